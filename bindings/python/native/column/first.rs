//! `find_each`, whose result is a struct or null for each row.

use bmsearch_core::Match;
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, Source};
use super::builders::OptionalMatchBuilder;
use super::pace::Pace;
use super::run::{Block, Operation, run};
use super::threads::Threads;
use crate::memory::zeroed;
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
        let (set, mut matches) = (self.set.set, zeroed(block.rows())?);
        set.column_find(&block.column, &mut matches).map_err(raise)?;
        for (row, found) in matches.iter_mut().enumerate() {
            if found.needle == Match::NONE.needle {
                continue;
            } else if !block.is_valid(row) {
                *found = Match::NONE;
                continue;
            }
            found.needle = self.set.index_of(found.needle);
            if self.needles.kind == Some(Kind::Str) {
                let counter = &mut Counter::default();
                *found = self.needles.in_characters(set, found, counter, block.row(row)?);
            }
        }
        builder.extend(&matches)
    }
}
