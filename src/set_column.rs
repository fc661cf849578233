//! Searching a column of strings for a set.

use core::mem::offset_of;

use bmsearch_core::{ColumnCursor, RowMatch};

use crate::arguments::{output, required};
use crate::column::RawColumn;
use crate::set::SetHandle;
use crate::set_search::RawMatch;
use crate::status::{BMSEARCH_ERROR_INVALID_ARGUMENT, Failure, size_or_status};

/// A match in one of a column's rows. Since 0.2.0.
#[repr(C)]
pub struct RawRowMatch {
    /// The row's index.
    pub row: u64,
    /// The offset of its first byte, from the start of the row.
    pub start: u64,
    /// The offset just after its last.
    pub end: u64,
    /// The needle's index.
    pub needle: u32,
}

// cbindgen needs a type of this crate, so the core's is repeated above.
const _: () = assert!(
    size_of::<RawRowMatch>() == size_of::<RowMatch>()
        && offset_of!(RawRowMatch, start) == offset_of!(RowMatch, start)
        && offset_of!(RawRowMatch, end) == offset_of!(RowMatch, end)
        && offset_of!(RawRowMatch, needle) == offset_of!(RowMatch, needle)
);

/// Where `bmsearch_set_column_find_all` resumes. All zero is the start. It belongs to one set and one
/// column; with any other content it is still memory-safe. Since 0.2.0.
#[repr(C)]
pub struct ColumnCursorWords {
    /// Private to the library.
    pub opaque: [u64; 24],
}

/// `bmsearch_column_contains` for a set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_column_contains(
    set: *const SetHandle,
    column: *const RawColumn,
    bits: *mut u8,
    size: usize,
) -> isize {
    // SAFETY: the header's conventions.
    size_or_status(|| unsafe {
        Ok(SetHandle::get(set)?.column_contains(&RawColumn::get(column)?, output(bits, size)?)?)
    })
}

/// `bmsearch_column_count` for a set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_column_count(
    set: *const SetHandle,
    column: *const RawColumn,
    counts: *mut u64,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (set, column, counts) =
            unsafe { (SetHandle::get(set)?, RawColumn::get(column)?, output(counts, capacity)?) };
        Ok(usize::try_from(set.column_count(&column, counts)?).unwrap_or(usize::MAX))
    })
}

/// Writes each row's first match, as `bmsearch_set_find` gives it, and returns how many rows have one. Any
/// other row gets the needle `UINT32_MAX`, and offsets of 0.
///
/// Fails with `BUFFER_TOO_SMALL` if `capacity` is less than the number of rows. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_column_find(
    set: *const SetHandle,
    column: *const RawColumn,
    matches: *mut RawMatch,
    capacity: usize,
) -> isize {
    // SAFETY: the header's conventions, and the two kinds of match are laid out alike.
    size_or_status(|| unsafe {
        let (set, column) = (SetHandle::get(set)?, RawColumn::get(column)?);
        Ok(set.column_find(&column, output(matches.cast(), capacity)?)?)
    })
}

/// Like `bmsearch_set_find_all`. Matches come by row, and within a row in the set's order.
///
/// Fails with `INVALID_ARGUMENT` if `capacity` is 0. It fails so for bad offsets only in the call that
/// reaches them, and in every later one. The matches that such a call has written are not counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_column_find_all(
    set: *const SetHandle,
    column: *const RawColumn,
    cursor: *mut ColumnCursorWords,
    matches: *mut RawRowMatch,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions, and the two kinds of match are laid out alike.
        let (set, column, words, matches) = unsafe {
            (
                SetHandle::get(set)?,
                RawColumn::get(column)?,
                required(cursor.as_mut())?,
                output(matches.cast(), capacity)?,
            )
        };
        if matches.is_empty() {
            return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT));
        }
        Ok(set.column_find_all(&column, ColumnCursor::in_words(&mut words.opaque), matches)?)
    })
}
