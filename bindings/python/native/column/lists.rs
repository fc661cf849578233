//! `findall_each`, `extract_each` and `tags_each`, whose results have a list for each row.

use bmsearch_core::RowMatch;
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, Source, StringType};
use super::builders::{Builder, IntegerBuilder, ListBuilder, MatchBuilder, StringBuilder};
use super::pace::Pace;
use super::row_matches::{RowCounter, RowMatches};
use super::run::{Block, Operation, run};
use super::threads::Threads;
use crate::labels::{LabelId, LabelTable, LabelValues, SeenLabels};
use crate::needles::Needles;

pub fn find_all(
    column: &Bound<'_, PyAny>,
    needles: &Needles,
    overlapping: bool,
    threads: Threads,
) -> PyResult<ArrowColumn> {
    let matches = &RowMatches::new(column.py(), needles, overlapping)?;
    let source = Source::open(column, needles.kind)?;
    run(column.py(), source, threads, &Lists { matches, items: Spans(matches) })
}

pub fn extract(
    column: &Bound<'_, PyAny>,
    needles: &Needles,
    overlapping: bool,
    threads: Threads,
) -> PyResult<ArrowColumn> {
    let matches = &RowMatches::new(column.py(), needles, overlapping)?;
    let source = Source::open(column, needles.kind)?;
    let items = Texts(source.strings);
    run(column.py(), source, threads, &Lists { matches, items })
}

pub fn tags(
    column: &Bound<'_, PyAny>,
    needles: &Needles,
    labels: &LabelTable,
    overlapping: bool,
    threads: Threads,
) -> PyResult<ArrowColumn> {
    let matches = &RowMatches::new(column.py(), needles, overlapping)?;
    let source = Source::open(column, needles.kind)?;
    match &labels.values {
        LabelValues::Integers(values) => {
            let items = Tags {
                labels,
                start: || IntegerBuilder::new(0),
                push: |tags: &mut IntegerBuilder, id: LabelId| {
                    tags.push(values[id.index()].cast_unsigned())
                },
            };
            run(column.py(), source, threads, &Lists { matches, items })
        }
        LabelValues::Strings(values) => {
            let kind = values.kind.unwrap_or(source.strings.kind);
            let strings = StringType { kind, ..source.strings };
            let items = Tags {
                labels,
                start: || StringBuilder::new(strings, 0),
                push: |tags: &mut StringBuilder, id| tags.push(values.get(id)),
            };
            run(column.py(), source, threads, &Lists { matches, items })
        }
    }
}

/// What a row's list gets for each of its matches.
trait Items: Sync {
    type Builder: Builder;
    /// What is kept from one of a block's matches to the next.
    type State: Default;

    fn start(&self) -> PyResult<Self::Builder>;

    fn add(
        &self,
        block: &Block<'_>,
        found: &RowMatch,
        state: &mut Self::State,
        items: &mut Self::Builder,
    ) -> PyResult<()>;
}

struct Lists<'a, I> {
    matches: &'a RowMatches<'a>,
    items: I,
}

impl<I: Items> Operation for Lists<'_, I> {
    type Builder = ListBuilder<I::Builder>;

    fn start(&self, rows: usize) -> PyResult<Self::Builder> {
        ListBuilder::new(rows, self.items.start()?)
    }

    fn search(
        &self,
        block: &Block<'_>,
        lists: &mut Self::Builder,
        pace: &mut Pace,
    ) -> PyResult<()> {
        let (first_row, mut state) = (lists.rows(), I::State::default());
        self.matches.visit(block, pace, |batch| {
            batch.iter().try_for_each(|found| {
                lists.end_rows_before(first_row + found.row as usize)?;
                self.items.add(block, found, &mut state, &mut lists.items)
            })
        })?;
        lists.end_rows_before(first_row + block.rows())
    }
}

/// Each match itself, with offsets as Python counts them.
struct Spans<'a>(&'a RowMatches<'a>);

impl Items for Spans<'_> {
    type Builder = MatchBuilder;
    type State = RowCounter;

    fn start(&self) -> PyResult<MatchBuilder> {
        MatchBuilder::new(0)
    }

    #[inline]
    fn add(
        &self,
        block: &Block<'_>,
        found: &RowMatch,
        counter: &mut RowCounter,
        matches: &mut MatchBuilder,
    ) -> PyResult<()> {
        matches.push(self.0.in_python_offsets(block, found, counter)?)
    }
}

/// The text of each match, in strings of this type.
struct Texts(StringType);

impl Items for Texts {
    type Builder = StringBuilder;
    type State = ();

    fn start(&self) -> PyResult<StringBuilder> {
        StringBuilder::new(self.0, 0)
    }

    #[inline]
    fn add(
        &self,
        block: &Block<'_>,
        found: &RowMatch,
        (): &mut (),
        texts: &mut StringBuilder,
    ) -> PyResult<()> {
        texts.push(&block.row(found.row as usize)?[found.start as usize..found.end as usize])
    }
}

/// The label of each match, unless its row has that one already. The two functions make and fill a builder
/// for the labels' type.
struct Tags<'a, Start, Push> {
    labels: &'a LabelTable,
    start: Start,
    push: Push,
}

impl<B: Builder, Start, Push> Items for Tags<'_, Start, Push>
where
    Start: Fn() -> PyResult<B> + Sync,
    Push: Fn(&mut B, LabelId) -> PyResult<()> + Sync,
{
    type Builder = B;
    type State = SeenLabels;

    fn start(&self) -> PyResult<B> {
        (self.start)()
    }

    #[inline]
    fn add(
        &self,
        _: &Block<'_>,
        found: &RowMatch,
        seen: &mut SeenLabels,
        tags: &mut B,
    ) -> PyResult<()> {
        let id = self.labels.id_of(found.needle);
        if seen.insert(found.row as u32, id)? { (self.push)(tags, id) } else { Ok(()) }
    }
}
