//! Walks over the rows that may have a match of a set. A pass rules the others out, a block of rows at a time.

use super::answers::{Entries, count_ones};
use super::grouping;
use super::rows::Column;
use super::tuning::{DENSE_PERCENT, ROWS_AFTER_A_LOSS};
use crate::set::{Set, SetCursor};

/// The rows for which a cursor remembers whether they have a match: all that it has room for.
const REMEMBERED_ROWS: usize = 6 * 64;

/// Where a listing of a column's matches resumes. The default value is the start of the column.
///
/// A cursor belongs to one set and one column. With any other it is still memory-safe, but the matches
/// mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct ColumnCursor {
    pub(super) in_row: SetCursor,
    row: u64,
    /// `has_match` is known for the rows from the last multiple of [`REMEMBERED_ROWS`] up to this.
    known_until: u64,
    /// A bit for each of those, which is clear only if the row has no match.
    has_match: [u8; REMEMBERED_ROWS / 8],
}

const _: () =
    assert!(size_of::<ColumnCursor>() == size_of::<[u64; 24]>(), "C callers provide 24 words");

impl Default for ColumnCursor {
    fn default() -> Self {
        Self { in_row: SetCursor::default(), row: 0, known_until: 0, has_match: [0; _] }
    }
}

impl ColumnCursor {
    /// Uses plain words as a cursor, to keep it outside Rust. The start is all zero, and any words are
    /// memory-safe.
    #[inline(always)]
    pub fn in_words(words: &mut [u64; 24]) -> &mut Self {
        // SAFETY: the type is as many words, with no padding, and any words are a cursor.
        unsafe { &mut *core::ptr::from_mut(words).cast() }
    }

    /// Moves to the start of a row. That is a later one, or one in the block that it is in.
    #[inline(always)]
    pub(super) fn move_to(&mut self, row: usize) {
        (self.row, self.in_row) = (row as u64, SetCursor::default());
    }

    /// Moves on to a row that may have a match, unless it is at one.
    pub(super) fn next_candidate(&mut self, set: &Set<'_>, column: &Column<'_>) -> Option<usize> {
        let mut row = usize::try_from(self.row).ok()?;
        while row < column.rows() {
            if row as u64 >= self.known_until {
                self.find_matching_rows(set, column, row / REMEMBERED_ROWS);
            }
            if let Some(candidate) = self.candidate_in_block(row, column) {
                self.row = candidate as u64;
                return Some(candidate);
            }
            row = (row + 1).next_multiple_of(REMEMBERED_ROWS);
        }
        self.row = column.rows() as u64;
        None
    }

    /// The next row after a candidate that may have a match too, if their block has one.
    #[inline(always)]
    pub(super) fn candidate_after(&self, row: usize, column: &Column<'_>) -> Option<usize> {
        let next = Some(row + 1).filter(|next| !next.is_multiple_of(REMEMBERED_ROWS))?;
        self.candidate_in_block(next, column)
    }

    /// The first from `row` on.
    #[inline(always)]
    fn candidate_in_block(&self, mut row: usize, column: &Column<'_>) -> Option<usize> {
        for &word in self.has_match.as_chunks().0.get(row % REMEMBERED_ROWS / 64..)? {
            match u64::from_le_bytes(word) >> (row % 64) {
                0 => row = (row | 63) + 1,
                bits => {
                    return Some(row + bits.trailing_zeros() as usize)
                        .filter(|&row| row < column.rows());
                }
            }
        }
        None
    }

    /// Remembers which rows have a match, in this block of [`REMEMBERED_ROWS`].
    #[inline(always)]
    fn find_matching_rows(&mut self, set: &Set<'_>, column: &Column<'_>, block: usize) {
        let first = block * REMEMBERED_ROWS;
        let rows = first..column.rows().min(first + REMEMBERED_ROWS);
        self.known_until = rows.end as u64;

        // If most rows of the block before had a match, a pass would rule out too few to pay, and every bit is
        // set without one. That makes the next block look dense too, until the pass is tried again.
        let was_dense = 100 * count_ones(&self.has_match) > DENSE_PERCENT * REMEMBERED_ROWS;
        let tries_pass = !was_dense || block.is_multiple_of(ROWS_AFTER_A_LOSS / REMEMBERED_ROWS);

        // After an error every row is listed too, so that it comes from the call that reaches the bad one.
        self.has_match = [0; _];
        let bits = Entries::Bits(&mut self.has_match);
        if !tries_pass || grouping::search_rows(set, column, rows, bits).is_err() {
            self.has_match = [u8::MAX; _];
        }
    }
}
