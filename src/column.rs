//! Searching a column of strings for one needle.

use core::ffi::c_void;

use bmsearch_core::{Column, OffsetSize};

use crate::arguments::{input, output, required};
use crate::searcher::SearcherHandle;
use crate::status::{BMSEARCH_ERROR_INVALID_ARGUMENT, Failure, size_or_status};

/// Many strings in one buffer, as Arrow, Parquet readers and ClickHouse hold them. Since 0.2.0.
#[repr(C)]
pub struct RawColumn {
    /// Row `i` is the bytes from `data[offsets[i]]` up to `data[offsets[i + 1]]`.
    pub data: *const c_void,
    /// The bytes at `data`.
    pub len: usize,
    /// `rows + 1` unsigned integers, at any address. The first need not be 0. With no rows, none is read.
    pub offsets: *const c_void,
    /// The number of rows.
    pub rows: usize,
    /// The bytes of each offset: 4 or 8.
    pub offset_size: u32,
}

impl RawColumn {
    /// # Safety
    /// The pointer, and those in the column, keep the header's conventions for `'a`.
    #[inline(never)]
    pub(crate) unsafe fn get<'a>(column: *const Self) -> Result<Column<'a>, Failure> {
        // SAFETY: the caller's promise.
        let Self { data, len, offsets, rows, offset_size } = *required(unsafe { column.as_ref() })?;
        let size = match offset_size {
            4 => OffsetSize::U32,
            8 => OffsetSize::U64,
            _ => return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
        };
        let count = if rows == 0 { 0 } else { rows.saturating_add(1) };
        // SAFETY: the caller's promise. A length that saturates is refused as too large.
        let (data, offsets) = unsafe {
            (
                input(data.cast(), len)?,
                input(offsets.cast(), count.saturating_mul(offset_size as usize))?,
            )
        };
        Ok(Column::with_offsets(data, offsets, size)?)
    }
}

/// # Columns
///
/// These calls search a whole column in one pass, and allocate nothing. Each row gets exactly the answer
/// that it would get alone, under every flag. So no match crosses a row's edge, and an edge is a word
/// boundary. They take O(len + rows + matches reported) time, unless a row alone would not be linear.
///
/// Each fails with `INVALID_ARGUMENT` for any other `offset_size` than 4 or 8, or for offsets that go down
/// or pass `len`. Its output then means nothing. All exist since 0.2.0.
///
/// Sets bit `i % 8` of `bits[i / 8]` if row `i` has a match, and clears it if not. Returns how many have.
/// The last byte's spare bits are cleared, and later bytes are left as they were.
///
/// Fails with `BUFFER_TOO_SMALL` if `size` bytes do not hold a bit for each row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_column_contains(
    searcher: *const SearcherHandle,
    column: *const RawColumn,
    bits: *mut u8,
    size: usize,
) -> isize {
    // SAFETY: the header's conventions.
    size_or_status(|| unsafe {
        Ok(SearcherHandle::get(searcher)?
            .column_contains(&RawColumn::get(column)?, output(bits, size)?)?)
    })
}

/// Writes each row's number of matches to `counts`, and returns their sum.
///
/// Fails with `BUFFER_TOO_SMALL` if `capacity` is less than the number of rows, or with `TOO_LARGE` if the
/// sum is over `PTRDIFF_MAX`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_column_count(
    searcher: *const SearcherHandle,
    column: *const RawColumn,
    counts: *mut u64,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (searcher, column, counts) = unsafe {
            (SearcherHandle::get(searcher)?, RawColumn::get(column)?, output(counts, capacity)?)
        };
        Ok(usize::try_from(searcher.column_count(&column, counts)?).unwrap_or(usize::MAX))
    })
}
