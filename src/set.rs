//! Creating a set of needles.

use core::ffi::{c_int, c_void};

use bmsearch_core::Set;

use crate::arguments::{construct, output, required};
use crate::placement::{Home, Placed};
use crate::set_arguments::{RawNeedle, RawSetOptions, SetArguments};
use crate::status::{BMSEARCH_ERROR_INVALID_ARGUMENT, Failure, offset_or_status, size_or_status};

/// Many needles, prepared for searching at once. It never changes, so threads can share it.
pub struct SetHandle(());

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
        options: *const RawSetOptions,
    ) -> Result<*mut Self, Failure> {
        // SAFETY: the caller's promise.
        let arguments = unsafe { SetArguments::new(needles, count, options) }?.check_needles()?;
        let borrowed = Set::memory_size_from(&arguments, arguments.options)?;
        // SAFETY: the caller's promise.
        unsafe {
            Placed::new(home, borrowed, |memory| {
                Set::from_source(&arguments, arguments.options, memory)
            })
        }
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
///   AT_START, AT_END        For every needle.
///   a BACKEND_              As for a searcher.
///
/// With `BMSEARCH_IGNORE_UNICODE_CASE`, two cases are not linear:
///
///   - Occurrences of over 32 bytes overlap, in text that mixes spellings of different lengths (such as
///     k and the Kelvin sign). That is linear if the needles concerned have at most three different
///     lengths when every occurrence is wanted, two when merging or testing words or positions, and any
///     number otherwise. Beyond that, an occurrence can cost its own length.
///   - For whole words, one needle lies at an end of another, and next to it there is a character whose
///     spellings differ for the word test: k or s for ASCII words, or iota after a script without spaces.
///     So "cat" is no whole word in "cats", but is one if that s is a long s, which matches too. Each such
///     occurrence is then tested by itself, even in a count or in a column.
///
/// If any needle has bounds or an `AT_` flag, or a letter is a separator, each occurrence may be tested by itself,
/// even in a count.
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
    // SAFETY: the header's conventions.
    unsafe { bmsearch_set_memory_size_with(needles, count, &RawSetOptions::of_flags(flags)) }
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
    // SAFETY: the header's conventions.
    unsafe {
        bmsearch_set_init_with(memory, size, needles, count, &RawSetOptions::of_flags(flags), out)
    }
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
    unsafe { bmsearch_set_new_with(needles, count, &RawSetOptions::of_flags(flags), out) }
}

/// These three calls are the same with options. Bounds add at most 32 bytes for each needle to the size. They
/// also fail with `INVALID_ARGUMENT` for separators without `BMSEARCH_WHOLE_ASCII_WORDS`, or for a `size` of
/// the options that no release has had. Since 0.3.0.
///
/// A list of domains has `BMSEARCH_AT_END | BMSEARCH_WHOLE_ASCII_WORDS`, and the separator ".". Then
/// "k.example" matches "k.example" and "a.k.example", but not "a-k.example" or "k.example.org".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_memory_size_with(
    needles: *const RawNeedle,
    count: usize,
    options: *const RawSetOptions,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let arguments = unsafe { SetArguments::new(needles, count, options) }?.check_needles()?;
        Placed::<Set<'_>>::size(Set::memory_size_from(&arguments, arguments.options)?)
    })
}

/// `bmsearch_set_init` with options. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_init_with(
    memory: *mut c_void,
    size: usize,
    needles: *const RawNeedle,
    count: usize,
    options: *const RawSetOptions,
    out: *mut *mut SetHandle,
) -> c_int {
    let home = Home::Caller { memory: memory.cast(), size };
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SetHandle::new(home, needles, count, options)) }
}

/// `bmsearch_set_new` with options. Since 0.3.0.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_new_with(
    needles: *const RawNeedle,
    count: usize,
    options: *const RawSetOptions,
    out: *mut *mut SetHandle,
) -> c_int {
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SetHandle::new(Home::Heap, needles, count, options)) }
}

/// Returns the index of the first needle for which building would fail, or `BMSEARCH_NOT_FOUND`. That is one
/// that is empty, has a NULL pointer or a flag that a needle cannot have, is not valid text where it must be, or
/// takes the list over `BMSEARCH_MAX_NEEDLE_LEN` bytes.
///
/// Fails as `bmsearch_set_memory_size_with` does for the options and the count. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_bad_needle(
    needles: *const RawNeedle,
    count: usize,
    options: *const RawSetOptions,
) -> isize {
    offset_or_status(|| {
        // SAFETY: the header's conventions.
        let arguments = unsafe { SetArguments::new(needles, count, options) }?;
        Ok(Set::bad_needle(&arguments, arguments.options)?)
    })
}

/// Returns the number of needles. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_len(set: *const SetHandle) -> isize {
    // SAFETY: the header's conventions.
    size_or_status(|| Ok(unsafe { SetHandle::get(set) }?.len()))
}

/// Writes as much of a needle as fits in `out`, with no NUL after it, and returns its whole length. If it ignores
/// case, its bytes are folded.
///
/// Fails with `INVALID_ARGUMENT` if there is no needle at that index. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_needle(
    set: *const SetHandle,
    index: usize,
    out: *mut c_void,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (set, out) = unsafe { (SetHandle::get(set)?, output(out.cast(), capacity)?) };
        set.copy_needle(index, out).ok_or(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT))
    })
}

/// Frees a set. Does nothing for NULL, or for a set in caller memory.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_free(set: *mut SetHandle) {
    // SAFETY: the header's conventions; handles are made by casting a `Placed`.
    unsafe { Placed::<Set<'_>>::free(set.cast()) }
}
