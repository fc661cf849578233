//! `replace_each`, whose result has the column's own layout.

use bmsearch_core::RowMatch;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::arrow::{ArrowColumn, Layout, Source, StringBuilder, StringType};
use super::pace::Pace;
use super::row_matches::{RowCounter, RowMatches};
use super::run::{Block, Chunk, Operation, run};
use crate::gil::with_gil;
use crate::held::with_text;
use crate::memory::copy_of;
use crate::needles::Needles;
use crate::owned::raise;
use crate::replacement::{Replacement, Stored, entry};
use crate::text::Kind;

pub fn replace(
    column: &Bound<'_, PyAny>,
    needles: &Needles,
    replacement: &Bound<'_, PyAny>,
) -> PyResult<ArrowColumn> {
    let (py, source) = (column.py(), Source::open(column, needles.kind)?);
    let strings = source.strings;
    let replacement = Replacement::new(replacement, needles, Some(strings.kind))?
        .store(needles, |item| with_encoded(item, strings.kind, copy_of))?;
    run(
        py,
        source,
        &Replace { matches: RowMatches::new(py, needles, false)?, replacement, strings },
    )
}

/// Calls `read` with a replacement as a column holds it. A lone surrogate is an error.
fn with_encoded<R>(
    replacement: &Bound<'_, PyAny>,
    kind: Kind,
    read: impl FnOnce(&[u8]) -> PyResult<R>,
) -> PyResult<R> {
    with_text(replacement, Some(kind), "replacement", |text, _| match kind {
        Kind::Bytes => read(text.bytes),
        Kind::Str => read(replacement.cast::<PyString>()?.to_str()?.as_bytes()),
    })
}

struct Replace<'a> {
    matches: RowMatches<'a>,
    replacement: Stored<Vec<u8>>,
    strings: StringType,
}

impl Operation for Replace<'_> {
    type Results = StringBuilder;

    fn start(&self, rows: usize) -> PyResult<StringBuilder> {
        StringBuilder::new(self.strings.layout, rows)
    }

    fn start_dictionary(&self, values: usize) -> PyResult<StringBuilder> {
        StringBuilder::new(Layout::Offsets64, values)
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
            Stored::Listed(listed) => batch.iter().try_for_each(|found| {
                splice.replace(found, entry(listed, found.needle).as_slice())
            }),
            Stored::Function(_) if batch.is_empty() => Ok(()),
            Stored::Function(function) => with_gil(|py| {
                batch.iter().try_for_each(|found| {
                    let argument = self.matches.in_python_offsets(block, found, &mut counter)?;
                    let new =
                        function.bind(py).call1((self.matches.needles.object(py, &argument)?,))?;
                    with_encoded(&new, self.strings.kind, |new| splice.replace(found, new))
                })
            }),
        })?;
        splice.end_rows_before(block.rows.len())
    }

    fn copy(
        dictionary: &StringBuilder,
        value: Option<usize>,
        builder: &mut StringBuilder,
        _: usize,
    ) -> PyResult<()> {
        builder.append(value.map_or(&[], |value| dictionary.row(value)))?;
        builder.end_row()
    }

    fn finish(&self, mut chunks: Vec<Chunk<StringBuilder>>) -> PyResult<ArrowColumn> {
        let mut strings = self.strings;
        // All chunks have one type, so if one has outgrown 32-bit offsets, the others follow.
        if chunks.iter().any(|chunk| chunk.results.layout() == Layout::Offsets64) {
            strings.layout = Layout::Offsets64;
            chunks.iter_mut().try_for_each(|chunk| chunk.results.widen_offsets())?;
        }
        let arrays =
            chunks.into_iter().map(|chunk| chunk.results.finish(strings.kind, chunk.validity));
        Ok(ArrowColumn::new(strings.data_type(), arrays.collect()))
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
        let text = self.block.column.row(self.row).map_err(raise)?;
        self.builder.append(&text[self.copied..found.start as usize])?;
        self.copied = found.end as usize;
        self.builder.append(replacement)
    }

    #[inline]
    fn end_rows_before(&mut self, row: usize) -> PyResult<()> {
        while self.row < row {
            if self.block.is_valid(self.row) {
                let text = self.block.column.row(self.row).map_err(raise)?;
                self.builder.append(&text[self.copied..])?;
            }
            self.builder.end_row()?;
            (self.row, self.copied) = (self.row + 1, 0);
        }
        Ok(())
    }
}
