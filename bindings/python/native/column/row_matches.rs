//! Lists a set's matches in a block of rows.

use bmsearch_core::{ColumnCursor, Match, RowMatch};
use pyo3::prelude::*;

use super::pace::Pace;
use super::run::Block;
use crate::needles::{ColumnSet, Needles};
use crate::owned::raise;
use crate::text::Kind;
use crate::utf8::Counter;

/// More spread the cost of resuming the search, and take stack.
const BATCH: usize = 512;

pub struct RowMatches<'a> {
    pub needles: &'a Needles,
    set: ColumnSet<'a>,
}

/// Counts the characters of one row after another.
#[derive(Default)]
pub struct RowCounter {
    row: u64,
    counter: Counter,
}

impl<'a> RowMatches<'a> {
    pub fn new(py: Python<'_>, needles: &'a Needles, overlapping: bool) -> PyResult<Self> {
        Ok(Self { needles, set: needles.column_set(py, overlapping)? })
    }

    /// Visits batches of the matches in rows that are not null. Their offsets count bytes.
    pub fn visit(
        &self,
        block: &Block<'_>,
        pace: &mut Pace,
        mut visit: impl FnMut(&[RowMatch]) -> PyResult<()>,
    ) -> PyResult<()> {
        let (mut cursor, mut batch) = (ColumnCursor::default(), [RowMatch::default(); BATCH]);
        loop {
            let count = self
                .set
                .set
                .column_find_all(&block.column, &mut cursor, &mut batch)
                .map_err(raise)?;
            let mut kept = 0;
            for index in 0..count {
                let found = batch[index];
                batch[kept] = RowMatch { needle: self.set.index_of(found.needle), ..found };
                kept += usize::from(block.is_valid(found.row as usize));
            }
            visit(&batch[..kept])?;
            if count < BATCH {
                return Ok(());
            }
            pace.check()?;
        }
    }

    /// The block's next match, with offsets as Python counts them.
    #[inline]
    pub fn in_python_offsets(
        &self,
        block: &Block<'_>,
        found: &RowMatch,
        counter: &mut RowCounter,
    ) -> PyResult<Match> {
        let in_bytes = Match { start: found.start, end: found.end, needle: found.needle };
        if self.needles.kind != Some(Kind::Str) {
            return Ok(in_bytes);
        } else if counter.row != found.row {
            *counter = RowCounter { row: found.row, counter: Counter::default() };
        }
        let text = block.row(found.row as usize)?;
        Ok(self.needles.in_characters(self.set.set, &in_bytes, &mut counter.counter, text))
    }
}
