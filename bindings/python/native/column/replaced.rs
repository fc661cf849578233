//! A set's `replace_each`, whose result has the column's own layout.

use std::collections::hash_map::{Entry, HashMap};
use std::sync::{PoisonError, RwLock};

use bmsearch_core::RowMatch;
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arrow::{ArrowColumn, Source, StringType};
use super::builders::StringBuilder;
use super::pace::Pace;
use super::row_matches::{RowCounter, RowMatches};
use super::run::{Block, Operation, run};
use super::threads::Threads;
use crate::gil::with_gil;
use crate::held::with_text;
use crate::memory::copy_of;
use crate::needles::Needles;
use crate::replacement::{Replacement, Table, copies, entry, returned_by};
use crate::text::Kind;

pub fn replace(
    column: &Bound<'_, PyAny>,
    needles: &Needles,
    replacement: &Replacement,
    threads: Threads,
) -> PyResult<ArrowColumn> {
    let (py, source) = (column.py(), Source::open(column, needles.kind)?);
    let strings = source.strings;
    let replacement = match replacement {
        Replacement::Listed(listed) => {
            Encoded::Listed(copies(py, listed, |item| with_encoded(item, strings.kind, copy_of))?)
        }
        Replacement::Table(table) => Encoded::Table(table, RwLock::default()),
        Replacement::Function(function) => Encoded::Function(function),
    };
    // A function may keep a state of its own, so it sees the matches in order.
    let threads = if let Encoded::Function(_) = replacement { Threads::ONE } else { threads };
    run(
        py,
        source,
        threads,
        &Replace { matches: RowMatches::new(py, needles, false)?, replacement, strings },
    )
}

/// Calls `read` with a replacement as a column holds it. A lone surrogate is an error.
pub fn with_encoded<R>(
    replacement: &Bound<'_, PyAny>,
    kind: Kind,
    read: impl FnOnce(&[u8]) -> PyResult<R>,
) -> PyResult<R> {
    with_text(replacement, Some(kind), "replacement", |text, _| match kind {
        Kind::Bytes => read(text.bytes),
        Kind::Str => read(replacement.cast::<PyString>()?.to_str()?.as_bytes()),
    })
}

/// The replacements that have been read from a table, by needle.
type Known = HashMap<u32, Vec<u8>>;

/// A replacement, as far as it can be read without the GIL.
enum Encoded<'a> {
    Listed(Vec<Vec<u8>>),
    Table(&'a Table, RwLock<Known>),
    Function(&'a Py<PyAny>),
}

struct Replace<'a> {
    matches: RowMatches<'a>,
    replacement: Encoded<'a>,
    strings: StringType,
}

impl Replace<'_> {
    /// Reads the replacements that the batch needs and that are not yet known.
    fn look_up(&self, table: &Table, batch: &[RowMatch], known: &RwLock<Known>) -> PyResult<()> {
        let mut known = known.write().unwrap_or_else(PoisonError::into_inner);
        known.try_reserve(batch.len()).map_err(|_| PyMemoryError::new_err(()))?;
        with_gil(|py| {
            for found in batch {
                if let Entry::Vacant(place) = known.entry(found.needle) {
                    let new = table.get(py, self.matches.needles, found.needle)?;
                    place.insert(with_encoded(&new, self.strings.kind, copy_of)?);
                }
            }
            Ok(())
        })
    }
}

impl Operation for Replace<'_> {
    type Builder = StringBuilder;

    fn start(&self, rows: usize) -> PyResult<StringBuilder> {
        StringBuilder::new(self.strings, rows)
    }

    fn search(
        &self,
        block: &Block<'_>,
        builder: &mut StringBuilder,
        pace: &mut Pace,
    ) -> PyResult<()> {
        let (mut splice, mut counter) =
            (RowSplice { block, builder, row: 0, copied: 0 }, RowCounter::default());
        self.matches.visit(block, pace, |batch| match &self.replacement {
            Encoded::Listed(listed) => batch.iter().try_for_each(|found| {
                splice.replace(found, entry(listed, found.needle).as_slice())
            }),
            Encoded::Table(table, known) => {
                let mut rest = batch;
                loop {
                    rest = splice.replace_known(rest, known)?;
                    if rest.is_empty() {
                        return Ok(());
                    }
                    self.look_up(table, rest, known)?;
                }
            }
            Encoded::Function(_) if batch.is_empty() => Ok(()),
            Encoded::Function(function) => with_gil(|py| {
                batch.iter().try_for_each(|found| {
                    let argument = self.matches.in_python_offsets(block, found, &mut counter)?;
                    let new = returned_by(function.bind(py), self.matches.needles, &argument)?;
                    with_encoded(&new, self.strings.kind, |new| splice.replace(found, new))
                })
            }),
        })?;
        splice.end_rows_before(block.rows())
    }
}

/// Copies a block's rows around their matches.
struct RowSplice<'a, 'b> {
    block: &'a Block<'b>,
    builder: &'a mut StringBuilder,
    /// The unfinished row, and how many of its bytes are done.
    row: usize,
    copied: usize,
}

impl RowSplice<'_, '_> {
    #[inline]
    fn replace(&mut self, found: &RowMatch, replacement: &[u8]) -> PyResult<()> {
        self.end_rows_before(found.row as usize)?;
        let text = self.block.row(self.row)?;
        self.builder.write(&text[self.copied..found.start as usize])?;
        self.copied = found.end as usize;
        self.builder.write(replacement)
    }

    /// Replaces the matches up to the first whose replacement is not known, and returns the rest.
    fn replace_known<'m>(
        &mut self,
        mut matches: &'m [RowMatch],
        known: &RwLock<Known>,
    ) -> PyResult<&'m [RowMatch]> {
        let known = known.read().unwrap_or_else(PoisonError::into_inner);
        while let [found, rest @ ..] = matches
            && let Some(replacement) = known.get(&found.needle)
        {
            self.replace(found, replacement)?;
            matches = rest;
        }
        Ok(matches)
    }

    #[inline]
    fn end_rows_before(&mut self, row: usize) -> PyResult<()> {
        while self.row < row {
            if self.block.is_valid(self.row) {
                let text = self.block.row(self.row)?;
                self.builder.write(&text[self.copied..])?;
            }
            self.builder.end_row()?;
            (self.row, self.copied) = (self.row + 1, 0);
        }
        Ok(())
    }
}
