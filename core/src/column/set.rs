//! A column's search for a set.

use core::cell::RefCell;
use core::ops::ControlFlow;

use super::answers::count_ones;
use super::pass::{AtPosition, Evidence, Mapper};
use super::row_search::{Needs, RowSearch};
use super::rows::Column;
use super::tuning::{Costs, SET_COSTS};
use super::{grouping, set_contains};
use crate::error::Error;
use crate::set::Set;
use crate::text::Unit;

impl Set<'_> {
    /// As [`Searcher::column_contains`](crate::Searcher::column_contains).
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if some row has no bit; [`Error::InvalidColumn`].
    pub fn column_contains(&self, column: &Column<'_>, bits: &mut [u8]) -> Result<usize, Error> {
        let bits = bits.get_mut(..column.rows().div_ceil(8)).ok_or(Error::MemoryTooSmall)?;
        bits.fill(0);
        set_contains::contains(self, column, bits)?;
        Ok(count_ones(bits))
    }

    /// Writes each row's number of matches, and returns their sum.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if there are fewer counts than rows; [`Error::InvalidColumn`].
    pub fn column_count(&self, column: &Column<'_>, counts: &mut [u64]) -> Result<u64, Error> {
        grouping::count(self, column, counts)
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
