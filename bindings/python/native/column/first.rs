//! `find_each`, whose result is a struct or null for each row.

use bmsearch_core::{Match, RowMatch};
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, Source};
use super::builders::OptionalMatchBuilder;
use super::pace::Pace;
use super::run::{Block, Operation, run};
use super::threads::Threads;
use crate::needles::{ColumnSet, Needles};
use crate::owned::raise;
use crate::text::Kind;
use crate::utf8::Counter;

pub fn find(
    column: &Bound<'_, PyAny>,
    needles: &Needles,
    overlapping: bool,
    threads: Threads,
) -> PyResult<ArrowColumn> {
    let operation = Find { needles, set: needles.column_set(column.py(), overlapping)? };
    run(column.py(), Source::open(column, needles.kind)?, threads, &operation)
}

struct Find<'a> {
    needles: &'a Needles,
    set: ColumnSet<'a>,
}

impl Operation for Find<'_> {
    type Builder = OptionalMatchBuilder;

    fn start(&self, rows: usize) -> PyResult<Self::Builder> {
        OptionalMatchBuilder::new(rows)
    }

    fn search(&self, block: &Block<'_>, builder: &mut Self::Builder, _: &mut Pace) -> PyResult<()> {
        let (mut rows, mut outcome) = (builder.add_rows(block.rows())?, Ok(()));
        let mut answer = |RowMatch { row, start, end, needle }| {
            let row = row as usize;
            if !block.is_valid(row) {
                return;
            }
            let in_bytes = Match { start, end, needle: self.set.index_of(needle) };
            match self.in_python_offsets(block, row, in_bytes) {
                Ok(found) => rows.set(row, found),
                Err(error) => outcome = Err(error),
            }
        };
        self.set.set.column_visit_firsts(&block.column, &mut answer).map_err(raise)?;
        outcome
    }
}

impl Find<'_> {
    #[inline]
    fn in_python_offsets(&self, block: &Block<'_>, row: usize, found: Match) -> PyResult<Match> {
        if self.needles.kind != Some(Kind::Str) {
            return Ok(found);
        }
        let counter = &mut Counter::default();
        Ok(self.needles.in_characters(self.set.set, &found, counter, block.row(row)?))
    }
}
