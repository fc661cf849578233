//! Lays a handle out in one block of memory: the handle itself, then the bytes that it borrows.

use core::mem::MaybeUninit;

#[cfg(not(feature = "freestanding"))]
use crate::c_library::{free, malloc};
use crate::status::{BMSEARCH_ERROR_BUFFER_TOO_SMALL, BMSEARCH_ERROR_TOO_LARGE, Failure};

/// An object, and the block to free with it: NULL in caller memory.
pub struct Placed<T> {
    pub object: T,
    #[cfg_attr(feature = "freestanding", expect(dead_code))]
    allocation: *mut u8,
}

/// Where a handle is to live.
#[derive(Clone, Copy)]
pub enum Home {
    Caller {
        memory: *mut u8,
        size: usize,
    },
    #[cfg(not(feature = "freestanding"))]
    Heap,
}

/// Initialises memory for an object that needs that.
pub fn zeroed(memory: &mut [MaybeUninit<u8>]) -> &mut [u8] {
    memory.fill(MaybeUninit::new(0));
    // SAFETY: the layout is the same, and every byte has just been written.
    unsafe { &mut *(core::ptr::from_mut(memory) as *mut [u8]) }
}

impl<T> Placed<T> {
    /// The size of a block, at any alignment, for an object that borrows `borrowed` bytes.
    pub fn size(borrowed: usize) -> Result<usize, Failure> {
        let size = borrowed.saturating_add(size_of::<Self>() + align_of::<Self>() - 1);
        if size > isize::MAX as usize { Err(Failure(BMSEARCH_ERROR_TOO_LARGE)) } else { Ok(size) }
    }

    /// Builds an object that borrows `borrowed` bytes.
    ///
    /// # Safety
    /// Caller memory is NULL, or writable and used by nothing else while the object lives.
    #[inline(always)]
    pub unsafe fn new(
        home: Home,
        borrowed: usize,
        build: impl FnOnce(&'static mut [MaybeUninit<u8>]) -> Result<T, bmsearch_core::Error>,
    ) -> Result<*mut Self, Failure> {
        let needed = Self::size(borrowed)?;
        let (block, allocation) = match home {
            Home::Caller { memory, size } => {
                crate::arguments::required((!memory.is_null()).then_some(()))?;
                if size > isize::MAX as usize {
                    return Err(Failure(BMSEARCH_ERROR_TOO_LARGE));
                }
                if size < needed {
                    return Err(Failure(BMSEARCH_ERROR_BUFFER_TOO_SMALL));
                }
                (memory, core::ptr::null_mut())
            }
            #[cfg(not(feature = "freestanding"))]
            // SAFETY: any size may be asked for.
            Home::Heap => match unsafe { malloc(needed) }.cast::<u8>() {
                block if block.is_null() => {
                    return Err(Failure(crate::status::BMSEARCH_ERROR_OUT_OF_MEMORY));
                }
                block => (block, block),
            },
        };
        let handle =
            block.wrapping_add(block.addr().wrapping_neg() % align_of::<Self>()).cast::<Self>();
        // SAFETY: `needed` leaves room for padding, the handle, and these bytes after it.
        let bytes = unsafe { core::slice::from_raw_parts_mut(handle.add(1).cast(), borrowed) };
        match build(bytes) {
            Ok(object) => {
                // SAFETY: `handle` is aligned and inside the block.
                unsafe { handle.write(Self { object, allocation }) };
                Ok(handle)
            }
            Err(error) => {
                #[cfg(not(feature = "freestanding"))]
                // SAFETY: nothing refers to the block any more.
                unsafe {
                    release(allocation)
                };
                Err(error.into())
            }
        }
    }

    /// # Safety
    /// `handle` is NULL or from [`new`](Self::new), and if on the heap is never used again.
    #[cfg(not(feature = "freestanding"))]
    pub unsafe fn free(handle: *mut Self) {
        if !handle.is_null() {
            // SAFETY: the caller's promise.
            unsafe { release((*handle).allocation) }
        }
    }
}

/// # Safety
/// `allocation` is NULL, or from `malloc` and never used again.
#[cfg(not(feature = "freestanding"))]
unsafe fn release(allocation: *mut u8) {
    // Users of caller memory are promised no call to the allocator at all.
    if !allocation.is_null() {
        // SAFETY: the caller's promise.
        unsafe { free(allocation.cast()) }
    }
}
