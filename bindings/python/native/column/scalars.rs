//! `contains_each` and `count_each`, which the core writes straight into the result.

use bmsearch_core::{Column, Error};
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, Source};
use super::builders::{BooleanBuilder, IntegerBuilder};
use super::pace::Pace;
use super::run::{Block, Operation, run};
use super::threads::Threads;
use crate::owned::raise;
use crate::text::Kind;
use crate::utf8::Counter;

type WriteBits<'a> = dyn Fn(&Column<'_>, &mut [u8]) -> Result<usize, Error> + Sync + 'a;
type WriteCounts<'a> = dyn Fn(&Column<'_>, &mut [u64]) -> Result<u64, Error> + Sync + 'a;

/// `for_null` is what a null row gives in place of null.
pub fn contains(
    column: &Bound<'_, PyAny>,
    kind: Option<Kind>,
    for_null: Option<bool>,
    threads: Threads,
    search: &WriteBits<'_>,
) -> PyResult<ArrowColumn> {
    run(column.py(), Source::open(column, kind)?, threads, &Contains { search, for_null })
}

pub fn count(
    column: &Bound<'_, PyAny>,
    kind: Option<Kind>,
    threads: Threads,
    search: &WriteCounts<'_>,
) -> PyResult<ArrowColumn> {
    run(column.py(), Source::open(column, kind)?, threads, &Count(search))
}

/// Counts the empty `str` around every character, where the core would count it around every byte.
pub fn count_empty_str(column: &Column<'_>, counts: &mut [u64]) -> Result<u64, Error> {
    for (row, count) in counts.iter_mut().enumerate() {
        *count = Counter::default().pass(column.row(row)?) + 1;
    }
    Ok(counts.iter().sum())
}

struct Contains<'a> {
    search: &'a WriteBits<'a>,
    for_null: Option<bool>,
}

impl Operation for Contains<'_> {
    type Builder = BooleanBuilder;

    fn start(&self, rows: usize) -> PyResult<BooleanBuilder> {
        BooleanBuilder::new(rows, self.for_null)
    }

    fn search(&self, block: &Block<'_>, bits: &mut BooleanBuilder, _: &mut Pace) -> PyResult<()> {
        (self.search)(&block.column, bits.add_rows(block.rows())?).map(drop).map_err(raise)
    }
}

struct Count<'a>(&'a WriteCounts<'a>);

impl Operation for Count<'_> {
    type Builder = IntegerBuilder;

    fn start(&self, rows: usize) -> PyResult<IntegerBuilder> {
        IntegerBuilder::new(rows)
    }

    fn search(&self, block: &Block<'_>, counts: &mut IntegerBuilder, _: &mut Pace) -> PyResult<()> {
        (self.0)(&block.column, counts.add_rows(block.rows())?).map(drop).map_err(raise)
    }
}
