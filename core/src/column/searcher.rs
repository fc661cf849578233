//! A column's search for one needle.

use super::grouping;
use super::pass::{AtPosition, Evidence, Mapper};
use super::row_search::{Needs, RowSearch};
use super::rows::Column;
use super::tuning::{BATCH, BYTE_COSTS, CASE_FOLD_COSTS, Costs};
use crate::error::Error;
use crate::searcher::Searcher;
use crate::searcher::shared::cursor::Cursor;
use crate::support::listing::BatchBuffer;
use crate::support::window::Sequel;
use crate::text::Unit;
use crate::text::words::Neighbours;

impl Searcher<'_> {
    /// Sets bit `i % 8` of `bits[i / 8]` if row `i` has a match, and clears it if not. Returns how many
    /// have. The last byte's spare bits are cleared, and later bytes are left as they were.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if some row has no bit; [`Error::InvalidColumn`].
    pub fn column_contains(&self, column: &Column<'_>, bits: &mut [u8]) -> Result<usize, Error> {
        grouping::contains(&self.for_rows(), column, bits)
    }

    /// Writes each row's number of matches, and returns their sum.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if there are fewer counts than rows; [`Error::InvalidColumn`].
    pub fn column_count(&self, column: &Column<'_>, counts: &mut [u64]) -> Result<u64, Error> {
        grouping::count(&self.for_rows(), column, counts)
    }

    /// A row's edges are word boundaries, whatever neighbours the caller has given this searcher.
    #[inline(always)]
    fn for_rows(&self) -> Self {
        self.between(Neighbours::default())
    }
}

impl RowSearch for Searcher<'_> {
    fn needs(&self) -> Needs {
        match self.unit() {
            _ if self.needle_len() == 0 => Needs::EachAlone,
            Unit::Byte => Needs::Nothing,
            unit => Needs::Copies { unit, has_separators: false },
        }
    }

    fn costs(&self) -> Costs {
        if self.folds_characters() { CASE_FOLD_COSTS } else { BYTE_COSTS }
    }

    fn min_match_len(&self) -> usize {
        // A match may spell its characters in fewer bytes than the needle does.
        if self.folds_characters() { 1 } else { self.needle_len() }
    }

    fn contains(&self, row: &[u8]) -> bool {
        self.contains(row)
    }

    fn count(&self, row: &[u8]) -> u64 {
        self.count(row) as u64
    }

    fn pass(&self, text: &[u8], mapper: &mut Mapper<'_, '_>) {
        // At a row's edge, the word test would see the next row. So it is left to the search of each row alone.
        let evidence = if self.finds_whole_words() { Evidence::Candidate } else { Evidence::Match };
        let searcher = self.without_word_test();
        // A match that may be longer than its needle is taken to be as long as it can be.
        let at_start =
            &AtPosition { count: 1, reach_back: 0, reach_ahead: self.max_match_len(), evidence };
        let (cursor, mut buffer) = (&mut Cursor::default(), BatchBuffer::<_, BATCH>::new());
        loop {
            let list = |slots: &mut _| searcher.list(text, cursor, slots, Sequel::Nothing);
            // SAFETY: a listing writes as many slots as it counts.
            let listed = unsafe { buffer.fill(BATCH, list) };
            if mapper.take(listed.matches, at_start).is_break() || listed.is_last {
                return;
            }
        }
    }
}
