//! Carves tables out of the caller's memory, which need not be initialised.

use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};

use crate::error::Error;

/// An integer, or a record of them: it has no padding, and every bit pattern is a value.
///
/// # Safety
/// Implement it only for such types.
pub unsafe trait Integer: Copy {}
// SAFETY: primitive integers.
unsafe impl Integer for u8 {}
// SAFETY: as above.
unsafe impl Integer for u16 {}
// SAFETY: as above.
unsafe impl Integer for u32 {}
// SAFETY: as above.
unsafe impl Integer for u64 {}
// SAFETY: an array has no padding between its elements.
unsafe impl<T: Integer, const LEN: usize> Integer for [T; LEN] {}

/// The most strictly that any [`Integer`] is aligned, on any target.
#[cfg(feature = "sets")]
pub const MAX_ALIGNMENT: usize = 8;

/// The bytes that [`Arena::filled`] may need for `len` values, whatever the memory's alignment.
///
/// Sizes are 64-bit so that their sum cannot overflow on a 32-bit target.
pub const fn room_for<T: Integer>(len: usize) -> u64 {
    len as u64 * size_of::<T>() as u64 + (align_of::<T>() as u64 - 1)
}

/// It hands out only values that it has written. Those are [`Integer`]s, so a byte that was initialised
/// stays so.
pub struct Arena<'a> {
    free: &'a mut [MaybeUninit<u8>],
}

impl<'a> Arena<'a> {
    #[inline(always)]
    pub fn new(memory: &'a mut [u8]) -> Self {
        // SAFETY: the layout is the same, and nothing can write an uninitialised byte through an arena.
        Self { free: unsafe { &mut *(core::ptr::from_mut(memory) as *mut [MaybeUninit<u8>]) } }
    }

    #[inline(always)]
    pub fn in_uninit(memory: &'a mut [MaybeUninit<u8>]) -> Self {
        Self { free: memory }
    }

    /// The bytes that are left.
    #[inline(always)]
    pub fn room(&self) -> usize {
        self.free.len()
    }

    /// Takes `len` values of zero.
    #[inline(always)]
    pub fn zeroed<T: Integer>(&mut self, len: usize) -> Result<&'a mut [T], Error> {
        // SAFETY: any bits are an `Integer`.
        self.filled(len, unsafe { core::mem::zeroed() })
    }

    /// Takes `len` copies of `value`.
    #[inline(always)]
    pub fn filled<T: Integer>(&mut self, len: usize, value: T) -> Result<&'a mut [T], Error> {
        let mut values = self.vec();
        values.grow_to(len, value).ok_or(Error::MemoryTooSmall)?;
        Ok(values.finish())
    }

    /// Moves one value into the arena.
    pub fn place<T: Integer>(&mut self, value: T) -> Result<&'a T, Error> {
        self.filled(1, value)?.first().ok_or(Error::MemoryTooSmall)
    }

    /// Takes a copy of some bytes.
    #[inline(always)]
    pub fn copy_of(&mut self, bytes: &[u8]) -> Result<&'a mut [u8], Error> {
        let copy = self.free.split_off_mut(..bytes.len()).ok_or(Error::MemoryTooSmall)?;
        let start = copy.as_mut_ptr().cast::<u8>();
        // SAFETY: `copy` is as long as `bytes`, and is borrowed by nothing else. All of it is written.
        unsafe {
            start.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            Ok(core::slice::from_raw_parts_mut(start, bytes.len()))
        }
    }

    /// Starts a table whose length is not yet known. It takes only as much as it grows to.
    #[inline(always)]
    pub fn vec<T: Integer>(&mut self) -> ArenaVec<'_, 'a, T> {
        let padding = self.free.as_ptr().addr().wrapping_neg() % align_of::<T>();
        let aligned = core::mem::take(&mut self.free).get_mut(padding..).unwrap_or_default();
        let capacity = aligned.len() / size_of::<T>();
        self.free = aligned;
        ArenaVec { arena: self, len: 0, capacity, values: core::marker::PhantomData }
    }

    /// Makes an arena of its own of the next `size` bytes.
    #[cfg(feature = "sets")]
    pub fn split_off(&mut self, size: u64) -> Result<Self, Error> {
        let size = usize::try_from(size).map_err(|_| Error::MemoryTooSmall)?;
        self.free.split_off_mut(..size).map(Self::in_uninit).ok_or(Error::MemoryTooSmall)
    }

    /// The same, but it starts at [`MAX_ALIGNMENT`], and has `size` bytes however much padding that took. So what fits
    /// in it does not depend on the memory's address. The padding takes up to `MAX_ALIGNMENT - 1` bytes more.
    #[cfg(feature = "sets")]
    pub fn split_off_aligned(&mut self, size: u64) -> Result<Self, Error> {
        let padding = self.free.as_ptr().addr().wrapping_neg() % MAX_ALIGNMENT;
        self.split_off(padding as u64)?;
        self.split_off(size)
    }

    /// An arena of the same memory, for tables that are needed only for a while.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn reborrow(&mut self) -> Arena<'_> {
        Arena { free: self.free }
    }
}

/// A table that grows at the start of an arena's free memory. Unless it is finished, it takes nothing.
pub struct ArenaVec<'v, 'a, T> {
    /// Its free memory is aligned for `T` and has room for `capacity` of them, or is empty.
    arena: &'v mut Arena<'a>,
    /// So many have been written.
    len: usize,
    capacity: usize,
    values: core::marker::PhantomData<T>,
}

impl<'a, T: Integer> ArenaVec<'_, 'a, T> {
    /// Appends copies of `value` until there are `len`. `None` if the arena has no room for them.
    #[inline(always)]
    pub fn grow_to(&mut self, len: usize, value: T) -> Option<()> {
        if len > self.capacity {
            return None;
        }
        let values = self.start();
        for index in self.len..len {
            // SAFETY: the index is below the capacity.
            unsafe { values.add(index).write(value) };
        }
        self.len = self.len.max(len);
        Some(())
    }

    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Takes its values from the arena for good.
    #[inline(always)]
    pub fn finish(self) -> &'a mut [T] {
        match self.arena.free.split_off_mut(..self.len * size_of::<T>()) {
            // SAFETY: these bytes are aligned, and hold the values that were written.
            Some(taken @ [_, ..]) => unsafe {
                core::slice::from_raw_parts_mut(taken.as_mut_ptr().cast(), self.len)
            },
            _ => &mut [],
        }
    }

    #[inline(always)]
    fn start(&mut self) -> *mut T {
        self.arena.free.as_mut_ptr().cast()
    }
}

impl<T: Integer> Deref for ArenaVec<'_, '_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        match self.len {
            0 => &[],
            // SAFETY: the free memory is aligned, and starts with the values that were written.
            len => unsafe { core::slice::from_raw_parts(self.arena.free.as_ptr().cast(), len) },
        }
    }
}

impl<T: Integer> DerefMut for ArenaVec<'_, '_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        match self.len {
            0 => &mut [],
            // SAFETY: as in `deref`.
            len => unsafe { core::slice::from_raw_parts_mut(self.start(), len) },
        }
    }
}

/// Copies as much of `from` as fits in `to`, and returns how much that is.
#[inline(always)]
pub fn copy_prefix(from: &[u8], to: &mut [u8]) -> usize {
    let len = from.len().min(to.len());
    to[..len].copy_from_slice(&from[..len]);
    len
}
