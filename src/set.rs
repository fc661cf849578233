//! Creating a set of needles.

use core::ffi::{c_int, c_void};

use bmsearch_core::{AsNeedle, Needle, Set, SetOptions};

use crate::arguments::{construct, input, required};
use crate::flags::{BMSEARCH_IGNORE_ASCII_CASE, BMSEARCH_MAX_SET_NEEDLES, set_options};
use crate::placement::{Home, Placed};
use crate::status::{
    BMSEARCH_ERROR_INVALID_ARGUMENT, BMSEARCH_ERROR_TOO_LARGE, Failure, size_or_status,
};

/// Many needles, prepared for searching at once. It never changes, so threads can share it.
pub struct SetHandle(());

/// One of a set's needles.
#[repr(C)]
pub struct RawNeedle {
    /// Its bytes, which the set does not keep.
    pub bytes: *const c_void,
    /// At least 1.
    pub len: usize,
    /// 0, or `BMSEARCH_IGNORE_ASCII_CASE` for this needle alone.
    pub flags: u32,
}

/// A needle whose bytes are readable.
#[repr(transparent)]
struct Checked(RawNeedle);

impl AsNeedle for Checked {
    #[inline(always)]
    fn as_needle(&self) -> Needle<'_> {
        // SAFETY: `arguments` makes these only from needles that keep the header's conventions.
        let bytes = unsafe { input(self.0.bytes.cast(), self.0.len) };
        Needle::new(bytes.unwrap_or_default()).ignore_ascii_case(self.0.flags != 0)
    }
}

/// # Safety
/// The pointers keep the header's conventions.
unsafe fn arguments<'a>(
    needles: *const RawNeedle,
    count: usize,
    flags: u32,
) -> Result<(&'a [Checked], SetOptions), Failure> {
    let options = set_options(flags)?;
    // SAFETY: the caller's promise; `Checked` is transparent, and only used once the loop has run.
    unsafe {
        if count > BMSEARCH_MAX_SET_NEEDLES && !needles.is_null() {
            return Err(Failure(BMSEARCH_ERROR_TOO_LARGE));
        }
        let needles = input(needles.cast::<Checked>(), count)?;
        for Checked(needle) in needles {
            input(needle.bytes.cast::<u8>(), needle.len)?;
            if needle.flags & !BMSEARCH_IGNORE_ASCII_CASE != 0 {
                return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT));
            }
        }
        Ok((needles, options))
    }
}

impl SetHandle {
    /// # Safety
    /// `handle` is NULL, or a set that lives for `'a`.
    #[inline(always)]
    pub(crate) unsafe fn get<'a>(handle: *const Self) -> Result<&'a Set<'a>, Failure> {
        // SAFETY: the caller's promise; handles are made by casting a `Placed`.
        required(unsafe { handle.cast::<Placed<Set<'a>>>().as_ref() }).map(|placed| &placed.object)
    }

    /// # Safety
    /// The pointers keep the header's conventions.
    unsafe fn new(
        home: Home,
        needles: *const RawNeedle,
        count: usize,
        flags: u32,
    ) -> Result<*mut Self, Failure> {
        // SAFETY: the caller's promise.
        let (needles, options) = unsafe { arguments(needles, count, flags) }?;
        let borrowed = Set::memory_size(needles, options)?;
        // SAFETY: the caller's promise.
        unsafe { Placed::new(home, borrowed, |memory| Set::in_uninit(needles, options, memory)) }
            .map(<*mut _>::cast)
    }
}

/// # Sets
///
/// A set searches for many needles in one pass, in O(n + matches) time. Its flags are:
///
///   none                    Every occurrence, ordered by end, then start, then index.
///   NON_OVERLAPPING         The leftmost match; of those the longest, then the lowest index;
///                           then on from its end.
///   that | PREFER_FIRST     Of the leftmost matches the lowest index, as a regex's a|ab chooses.
///   that | MERGE_OVERLAPS   One match for each group of occurrences that overlap.
///   a WHOLE_ flag           For every needle.
///   IGNORE_ASCII_CASE       For every needle.
///   IGNORE_UNICODE_CASE     For every needle, in UTF-8.
///   a BACKEND_              As for a searcher.
///
/// With `BMSEARCH_IGNORE_UNICODE_CASE`, two cases are not linear:
///
///   - Occurrences of over 32 bytes overlap, in text that mixes spellings of different lengths (such as
///     k and the Kelvin sign). That is linear if the needles concerned have at most three different
///     lengths when every occurrence is wanted, two when merging or testing words, and any number
///     otherwise. Beyond that,
///     an occurrence can cost its own length.
///   - For whole words, one needle lies at an end of another, and next to it there is a character whose
///     spellings differ for the word test: k or s for ASCII words, or iota after a script without spaces.
///     Each such occurrence is then tested by itself, even in a count.
///
/// Returns the bytes that `bmsearch_set_init` needs: at most 32 for each byte of the needles, plus
/// 16 KiB. It reads their bytes only for Unicode's case or words. With that case it counts them as folded.
///
/// Fails with `INVALID_ARGUMENT` for an empty or malformed needle or a flag that makes no sense,
/// `UNSUPPORTED` for an algorithm or a unit, or `TOO_LARGE` over `BMSEARCH_MAX_SET_NEEDLES` needles or
/// `BMSEARCH_MAX_NEEDLE_LEN` bytes in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_memory_size(
    needles: *const RawNeedle,
    count: usize,
    flags: u32,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (needles, options) = unsafe { arguments(needles, count, flags) }?;
        Placed::<Set<'_>>::size(Set::memory_size(needles, options)?)
    })
}

/// Builds a set in the `size` bytes at `memory`, as `bmsearch_init` builds a searcher, and stores
/// it in `*out`. It keeps no pointer to the needles. A set of none matches nothing.
///
/// Returns `BMSEARCH_OK`. Fails as `bmsearch_set_memory_size` does, or with `UNSUPPORTED` for a
/// missing backend, or `BUFFER_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_init(
    memory: *mut c_void,
    size: usize,
    needles: *const RawNeedle,
    count: usize,
    flags: u32,
    out: *mut *mut SetHandle,
) -> c_int {
    let home = Home::Caller { memory: memory.cast(), size };
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SetHandle::new(home, needles, count, flags)) }
}

/// The same on the heap, where it may fail with `OUT_OF_MEMORY`.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_new(
    needles: *const RawNeedle,
    count: usize,
    flags: u32,
    out: *mut *mut SetHandle,
) -> c_int {
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SetHandle::new(Home::Heap, needles, count, flags)) }
}

/// Frees a set. Does nothing for NULL, or for a set in caller memory.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_free(set: *mut SetHandle) {
    // SAFETY: the header's conventions; handles are made by casting a `Placed`.
    unsafe { Placed::<Set<'_>>::free(set.cast()) }
}
