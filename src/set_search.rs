//! Searching a buffer for a set.

use core::ffi::{c_int, c_void};
use core::mem::offset_of;

use bmsearch_core::{Match, Set, SetCursor};

use crate::arguments::{input, output, required};
use crate::set::SetHandle;
use crate::status::{
    BMSEARCH_ERROR_INVALID_ARGUMENT, BMSEARCH_NOT_FOUND, BMSEARCH_OK, Failure, size_or_status,
    status,
};

/// An occurrence of one of a set's needles.
#[repr(C)]
pub struct RawMatch {
    /// The offset of its first byte.
    pub start: u64,
    /// The offset just after its last.
    pub end: u64,
    /// The needle's index.
    pub needle: u32,
}

// cbindgen needs a type of this crate, so the core's is repeated above.
const _: () = assert!(
    size_of::<RawMatch>() == size_of::<Match>()
        && offset_of!(RawMatch, end) == offset_of!(Match, end)
        && offset_of!(RawMatch, needle) == offset_of!(Match, needle)
);

/// Where `bmsearch_set_find_all` resumes. All zero is the start. It belongs to one set and one
/// haystack; with any other content it is still memory-safe.
#[repr(C)]
pub struct SetCursorWords {
    /// Private to the library.
    pub opaque: [u64; 16],
}

/// What takes a match's place.
#[repr(C)]
pub struct RawReplacement {
    /// Its bytes.
    pub bytes: *const c_void,
    /// 0 deletes the match.
    pub len: usize,
}

impl RawReplacement {
    /// The bytes of a needle's own replacement, or else of the only one.
    ///
    /// # Safety
    /// That replacement keeps the header's conventions.
    #[inline(always)]
    pub(crate) unsafe fn of_needle(replacements: &[Self], needle: u32) -> Result<&[u8], Failure> {
        let used = required(replacements.get(needle as usize).or(replacements.first()))?;
        // SAFETY: the caller's promise.
        unsafe { input(used.bytes.cast(), used.len) }
    }
}

/// # Safety
/// The pointers keep the header's conventions.
#[inline(always)]
unsafe fn operands<'a>(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
) -> Result<(&'a Set<'a>, &'a [u8]), Failure> {
    // SAFETY: the caller's promise.
    unsafe { Ok((SetHandle::get(set)?, input(haystack.cast(), len)?)) }
}

/// # Safety
/// The pointers keep the header's conventions.
#[inline(always)]
unsafe fn listing<'a>(
    cursor: *mut SetCursorWords,
    matches: *mut RawMatch,
    capacity: usize,
) -> Result<(&'a mut SetCursor, &'a mut [Match]), Failure> {
    // SAFETY: the caller's promise, and the two kinds of match are laid out alike.
    match unsafe { (required(cursor.as_mut())?, output(matches.cast(), capacity)?) } {
        (_, []) => Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
        (words, matches) => Ok((SetCursor::in_words(&mut words.opaque), matches)),
    }
}

/// Writes the next matches to `matches`, in the set's order, and returns how many: `capacity` until
/// the last batch, and 0 once there are no more. Call it in a loop with the same haystack and
/// cursor. The whole loop is linear at any capacity; a few hundred or more is fastest.
///
/// Fails with `INVALID_ARGUMENT` if `capacity` is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_find_all(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
    cursor: *mut SetCursorWords,
    matches: *mut RawMatch,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let ((set, haystack), (cursor, matches)) =
            unsafe { (operands(set, haystack, len)?, listing(cursor, matches, capacity)?) };
        Ok(set.find_all(haystack, cursor, matches))
    })
}

/// Like `bmsearch_set_find_all`, but it passes over a match whose needle's bit in `seen` is set, and sets the
/// bit of each that it reports. So it gives each needle once, with the place of its first match. The bits are
/// those of `bmsearch_set_which`. It clears none, and takes no time for the set's size.
///
/// Set a bit beforehand to switch that needle off. The match rule chooses first, so under
/// `BMSEARCH_NON_OVERLAPPING` a match that is passed over still hides those that it overlaps.
///
/// Also fails with `BUFFER_TOO_SMALL` if `size` bytes do not hold a bit for each needle. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_find_unseen(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
    cursor: *mut SetCursorWords,
    seen: *mut u8,
    size: usize,
    matches: *mut RawMatch,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (((set, haystack), seen), (cursor, matches)) = unsafe {
            (
                (operands(set, haystack, len)?, output(seen, size)?),
                listing(cursor, matches, capacity)?,
            )
        };
        Ok(set.find_unseen(haystack, cursor, seen, matches)?)
    })
}

/// Stores the first of the set's matches in `*out` and returns `BMSEARCH_OK`, or returns
/// `BMSEARCH_NOT_FOUND`. It takes time in proportion to the distance to that match's end plus the
/// longest needle. Each call starts afresh, so list matches with `bmsearch_set_find_all`, not a loop of these.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_find(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
    out: *mut RawMatch,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions, and the two kinds of match are laid out alike.
        let ((set, haystack), out) =
            unsafe { (operands(set, haystack, len)?, required(out.cast::<Match>().as_mut())?) };
        *out = set.find(haystack).ok_or(Failure(BMSEARCH_NOT_FOUND))?;
        Ok(BMSEARCH_OK)
    })
}

/// Returns whether there is a match: false for an error too. It costs at most what `bmsearch_set_find` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_contains(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
) -> bool {
    // SAFETY: the header's conventions.
    unsafe { operands(set, haystack, len) }.is_ok_and(|(set, haystack)| set.contains(haystack))
}

/// Returns the number of matches, in O(n) time however many there are, but for the exceptions under "Sets".
///
/// Fails with `TOO_LARGE` if that is over `PTRDIFF_MAX`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_count(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
) -> isize {
    // SAFETY: the header's conventions.
    let count = unsafe { operands(set, haystack, len) }.map(|(set, haystack)| set.count(haystack));
    size_or_status(|| Ok(usize::try_from(count?).unwrap_or(usize::MAX)))
}

/// Sets bit `i % 8` of `seen[i / 8]` if needle `i` is among the matches, and clears it if not.
/// Returns the number of bits set. Bytes beyond the last needle's are left as they were.
///
/// Fails with `BUFFER_TOO_SMALL` if `size` bytes do not hold a bit for each needle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_which(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
    seen: *mut u8,
    size: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let ((set, haystack), seen) =
            unsafe { (operands(set, haystack, len)?, output(seen, size)?) };
        Ok(set.which(haystack, seen)?)
    })
}

/// Like `bmsearch_replace`. `count` is the number of needles, each with its own replacement, or 1
/// to replace them all alike. A replacement is read and checked only when a match uses it, even one
/// beyond `capacity`, so unused ones cost nothing and may hold anything.
///
/// To hide secrets, build the set with `BMSEARCH_MERGE_OVERLAPS`. Under another rule, a secret that
/// overlaps an earlier match is left partly in the open.
///
/// Fails with `UNSUPPORTED` for a set without `BMSEARCH_NON_OVERLAPPING`, `INVALID_ARGUMENT` for
/// any other count, or `TOO_LARGE`. A bad replacement that is used fails with `NULL_POINTER` or
/// `TOO_LARGE`; `out` then holds what fits of the result before that match, and the rest of it is
/// left as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_replace(
    set: *const SetHandle,
    haystack: *const c_void,
    len: usize,
    replacements: *const RawReplacement,
    count: usize,
    out: *mut c_void,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let ((set, haystack), out, replacements) = unsafe {
            (
                operands(set, haystack, len)?,
                output(out.cast(), capacity)?,
                input(replacements, count)?,
            )
        };
        set.check_replacements(count)?;
        // SAFETY: a replacement that is used keeps the header's conventions.
        set.replace_with(haystack, out, |found| unsafe {
            RawReplacement::of_needle(replacements, found.needle)
        })
    })
}
