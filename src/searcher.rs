//! Creating and freeing searchers.

#[cfg(not(feature = "freestanding"))]
use core::ffi::c_int;
use core::ffi::c_void;

use bmsearch_core::{Error, MAX_MASKED_NEEDLE_LEN, Options, Searcher};

#[cfg(not(feature = "freestanding"))]
use crate::arguments::construct;
use crate::arguments::{input, required};
use crate::flags::{BMSEARCH_IGNORE_ASCII_CASE, BMSEARCH_NON_OVERLAPPING, options};
use crate::placement::{Home, Placed};
use crate::status::{Failure, size_or_status};

/// # Types
///
/// A needle, prepared for searching. It never changes, so any number of threads can use it at once.
pub struct SearcherHandle(());

impl SearcherHandle {
    /// # Safety
    /// `handle` is NULL, or a searcher that lives for `'a`.
    #[inline(always)]
    pub(crate) unsafe fn get<'a>(handle: *const Self) -> Result<&'a Searcher<'a>, Failure> {
        // SAFETY: the caller's promise; handles are made by casting a `Placed`.
        required(unsafe { handle.cast::<Placed<Searcher<'a>>>().as_ref() })
            .map(|placed| &placed.object)
    }

    pub(crate) fn size(needle_len: usize, options: Options) -> Result<usize, Failure> {
        Placed::<Searcher<'_>>::size(Searcher::memory_size(needle_len, options)?)
    }

    /// # Safety
    /// The pointers keep the header's conventions.
    pub(crate) unsafe fn new(
        home: Home,
        needle: *const c_void,
        mask: Option<*const u8>,
        len: usize,
        flags: u32,
    ) -> Result<*mut Self, Failure> {
        // The usual searcher gets a copy of its own, in which the compiler can see its strategy. It is
        // then written straight to its block, and not built on the stack and copied.
        const USUAL_FLAGS: u32 = BMSEARCH_IGNORE_ASCII_CASE | BMSEARCH_NON_OVERLAPPING;
        // SAFETY: the caller's promise.
        unsafe {
            match mask.is_none() && len > 0 && flags & !USUAL_FLAGS == 0 {
                true => Self::build(home, needle, None, len, flags & USUAL_FLAGS),
                false => Self::build(home, needle, mask, len, flags),
            }
        }
    }

    /// # Safety
    /// As for [`new`](Self::new).
    #[inline(always)]
    unsafe fn build(
        home: Home,
        needle: *const c_void,
        mask: Option<*const u8>,
        len: usize,
        flags: u32,
    ) -> Result<*mut Self, Failure> {
        required(
            (len == 0 || !(needle.is_null() || mask.is_some_and(<*const u8>::is_null)))
                .then_some(()),
        )?;
        let options = options(flags)?;
        // The limits come first, so that an absurd length never becomes a slice or an allocation.
        let borrowed = Searcher::memory_size(len, options)?;
        if mask.is_some() && len > MAX_MASKED_NEEDLE_LEN {
            return Err(Error::TooLarge.into());
        }
        // SAFETY: the caller's promise.
        let (needle, mask) =
            unsafe { (input(needle.cast(), len)?, mask.map(|mask| input(mask, len)).transpose()?) };
        // SAFETY: the caller's promise.
        unsafe {
            Placed::new(
                home,
                borrowed,
                #[inline(always)]
                |memory| Searcher::in_uninit(needle, mask, options, memory),
            )
        }
        .map(<*mut _>::cast)
    }
}

/// # Creating a searcher
///
/// Prepares a copy of `needle`, in O(m) time and memory, and stores the searcher in `*out`.
///
/// Returns `BMSEARCH_OK`, or fails with `INVALID_ARGUMENT` for an unknown flag, `TOO_LARGE` over
/// `BMSEARCH_MAX_NEEDLE_LEN`, `UNSUPPORTED` for a missing backend, `OUT_OF_MEMORY`, or as a flag says.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_new(
    needle: *const c_void,
    needle_len: usize,
    flags: u32,
    out: *mut *mut SearcherHandle,
) -> c_int {
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SearcherHandle::new(Home::Heap, needle, None, needle_len, flags)) }
}

/// Like `bmsearch_new`, but byte `i` matches where `(haystack[i] & mask[i]) == (needle[i] & mask[i])`.
/// `mask` has `needle_len` bytes. With `BMSEARCH_IGNORE_ASCII_CASE`, the letters whose mask is 0xFF
/// fold.
///
/// A masked search is not linear: hostile input can make it compare the whole needle at every
/// offset, a vector at a time.
///
/// Also fails with `TOO_LARGE` over `BMSEARCH_MAX_MASKED_NEEDLE_LEN`, and with `UNSUPPORTED` for a
/// classic algorithm.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_new_masked(
    needle: *const c_void,
    mask: *const u8,
    needle_len: usize,
    flags: u32,
    out: *mut *mut SearcherHandle,
) -> c_int {
    // SAFETY: the header's conventions.
    unsafe {
        construct(out, || SearcherHandle::new(Home::Heap, needle, Some(mask), needle_len, flags))
    }
}

/// Returns the needle's length, which is that of every match unless Unicode case is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_needle_len(searcher: *const SearcherHandle) -> isize {
    // SAFETY: the header's conventions.
    size_or_status(|| unsafe { SearcherHandle::get(searcher) }.map(Searcher::needle_len))
}

/// Frees a searcher that no thread or stream is using any more. Does nothing for NULL, or for a
/// searcher in caller memory.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_free(searcher: *mut SearcherHandle) {
    // SAFETY: the header's conventions; handles are made by casting a `Placed`.
    unsafe { Placed::<Searcher<'_>>::free(searcher.cast()) }
}
