//! A column's search for a set.

use core::cell::RefCell;
use core::ops::ControlFlow;

use super::answers::{Entries, count_ones};
use super::grouping;
use super::pass::{AtPosition, Evidence, Mapper};
use super::row_search::{Needs, RowSearch};
use super::rows::Column;
use super::tuning::{Costs, DENSE_PERCENT, ROW_BATCH, ROWS_AFTER_A_LOSS, SET_COSTS};
use crate::error::Error;
use crate::set::{Match, Set, SetCursor};
use crate::support::invariant::OrBug;
use crate::text::Unit;

/// The rows for which a cursor remembers whether they have a match: all that it has room for.
const REMEMBERED_ROWS: usize = 6 * 64;

impl Match {
    /// What [`Set::column_find`] gives a row that has no match. No needle has this index.
    pub const NONE: Self = Self { start: 0, end: 0, needle: u32::MAX };
}

/// A match in one of a column's rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct RowMatch {
    /// The row's index.
    pub row: u64,
    /// The offset of its first byte, from the start of the row.
    pub start: u64,
    /// The offset just after its last.
    pub end: u64,
    /// The needle's index.
    pub needle: u32,
}

/// Where a listing of a column's matches resumes. The default value is the start of the column.
///
/// A cursor belongs to one set and one column. With any other it is still memory-safe, but the matches
/// mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct ColumnCursor {
    in_row: SetCursor,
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
}

impl Set<'_> {
    /// As [`Searcher::column_contains`](crate::Searcher::column_contains).
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if some row has no bit; [`Error::InvalidColumn`].
    pub fn column_contains(&self, column: &Column<'_>, bits: &mut [u8]) -> Result<usize, Error> {
        grouping::contains(self, column, bits)
    }

    /// Writes each row's number of matches, and returns their sum.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if there are fewer counts than rows; [`Error::InvalidColumn`].
    pub fn column_count(&self, column: &Column<'_>, counts: &mut [u64]) -> Result<u64, Error> {
        grouping::count(self, column, counts)
    }

    /// Writes each row's first match, as [`find`](Self::find) gives it, and returns how many rows have one. Any other
    /// row gets [`Match::NONE`].
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if there are fewer matches than rows; [`Error::InvalidColumn`].
    pub fn column_find(&self, column: &Column<'_>, matches: &mut [Match]) -> Result<usize, Error> {
        let matches = matches.get_mut(..column.rows()).ok_or(Error::MemoryTooSmall)?;
        matches.fill(Match::NONE);
        let (cursor, mut count) = (&mut ColumnCursor::default(), 0);
        while let Some(row) = self.next_row_to_list(column, cursor) {
            if let Some(found) = self.find(column.row(row)?) {
                matches.get_mut(row).map(|slot| *slot = found).or_bug();
                count += 1;
            }
            cursor.row += 1;
        }
        Ok(count)
    }

    /// Writes the next matches, by row and within a row in the set's order, and returns how many. Fewer than
    /// fit means that there are no more. The rest of `matches` is left as it was.
    ///
    /// # Errors
    /// [`Error::InvalidColumn`], from the call that reaches a bad row and from every later one. What that
    /// call has written to `matches` is not counted.
    pub fn column_find_all(
        &self,
        column: &Column<'_>,
        cursor: &mut ColumnCursor,
        matches: &mut [RowMatch],
    ) -> Result<usize, Error> {
        // A pass finds which rows have a match, and then each of those is listed alone.
        let (mut len, batch) = (0, &mut [Match::default(); ROW_BATCH]);
        while let Some(free @ [_, ..]) = matches.get_mut(len..)
            && let Some(row) = self.next_row_to_list(column, cursor)
        {
            let batch = &mut batch[..free.len().min(ROW_BATCH)];
            let count = self.find_all(column.row(row)?, &mut cursor.in_row, batch);
            for (slot, &Match { start, end, needle }) in free.iter_mut().zip(&*batch).take(count) {
                *slot = RowMatch { row: row as u64, start, end, needle };
            }
            len += count;
            if count < batch.len() {
                (cursor.row, cursor.in_row) = (cursor.row + 1, SetCursor::default());
            }
        }
        Ok(len)
    }

    /// Moves the cursor on to a row that may have a match, unless it is at one.
    fn next_row_to_list(&self, column: &Column<'_>, cursor: &mut ColumnCursor) -> Option<usize> {
        for row in usize::try_from(cursor.row).ok()?..column.rows() {
            cursor.row = row as u64;
            if cursor.row >= cursor.known_until {
                self.find_matching_rows(column, row / REMEMBERED_ROWS, cursor);
            }
            if cursor.has_match[row % REMEMBERED_ROWS / 8] >> (row % 8) & 1 != 0 {
                return Some(row);
            }
        }
        cursor.row = column.rows() as u64;
        None
    }

    /// Has the cursor remember which rows have a match, in this block of [`REMEMBERED_ROWS`].
    #[inline(always)]
    fn find_matching_rows(&self, column: &Column<'_>, block: usize, cursor: &mut ColumnCursor) {
        let first = block * REMEMBERED_ROWS;
        let rows = first..column.rows().min(first + REMEMBERED_ROWS);
        cursor.known_until = rows.end as u64;

        // If most rows of the block before had a match, a pass would rule out too few to pay, and every bit is
        // set without one. That makes the next block look dense too, until the pass is tried again.
        let was_dense = 100 * count_ones(&cursor.has_match) > DENSE_PERCENT * REMEMBERED_ROWS;
        let tries_pass = !was_dense || block.is_multiple_of(ROWS_AFTER_A_LOSS / REMEMBERED_ROWS);

        // After an error every row is listed too, so that it comes from the call that reaches the bad one.
        cursor.has_match = [0; _];
        let bits = Entries::Bits(&mut cursor.has_match);
        if !tries_pass || grouping::search_rows(self, column, rows, bits).is_err() {
            cursor.has_match = [u8::MAX; _];
        }
    }
}

impl RowSearch for Set<'_> {
    fn needs(&self) -> Needs {
        match self.finds_whole_words() {
            _ if self.needs_each_row_alone => Needs::EachAlone,
            true => Needs::Copies { unit: Unit::Byte, has_separators: true },
            false => Needs::Nothing,
        }
    }

    fn costs(&self) -> Costs {
        SET_COSTS
    }

    fn min_match_len(&self) -> usize {
        1
    }

    fn contains(&self, row: &[u8]) -> bool {
        self.contains(row)
    }

    fn count(&self, row: &[u8]) -> u64 {
        self.count(row)
    }

    fn pass(&self, text: &[u8], mapper: &mut Mapper<'_, '_>) {
        let mapper = RefCell::new(mapper);
        self.summarise(text, &|summary| {
            let (position, range) = (summary.position, summary.range);
            let at_position = &AtPosition {
                count: summary.count,
                reach_back: position - range.start,
                reach_ahead: range.end - position,
                evidence: Evidence::Match,
            };
            let taken =
                mapper.try_borrow_mut().map(|mut mapper| mapper.take(&[position], at_position));
            debug_assert!(taken.is_ok(), "the mapper does not call back");
            taken.unwrap_or(ControlFlow::Break(()))
        });
    }

    fn can_skip(&self) -> bool {
        self.tables().is_some()
    }

    fn skipping_pass(&self, text: &[u8], mapper: &mut Mapper<'_, '_>) {
        debug_assert!(self.can_skip());
        let Some(tables) = self.tables() else { return };
        let mapper = RefCell::new(mapper);
        tables.search_skipping(text, &|position, range| {
            let next_row =
                mapper.try_borrow_mut().map(|mut mapper| mapper.take_first_of_row(position, range));
            debug_assert!(next_row.is_ok(), "the mapper does not call back");
            next_row.unwrap_or(text.len())
        });
    }
}
