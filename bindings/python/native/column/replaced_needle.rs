//! A searcher's `replace_each`. One pass finds the rows that have a match, and only those are searched again.

use bmsearch_core::Searcher;
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, Source, StringType, bit};
use super::builders::StringBuilder;
use super::pace::Pace;
use super::replaced::with_encoded;
use super::run::{Block, Operation, run};
use super::threads::Threads;
use crate::memory::{copy_of, zeroed};
use crate::needle::Needle;
use crate::owned::raise;
use crate::text::Kind;
use crate::utf8::starts_character;

pub fn replace_needle(
    column: &Bound<'_, PyAny>,
    needle: &Needle,
    replacement: &Bound<'_, PyAny>,
    threads: Threads,
) -> PyResult<ArrowColumn> {
    let source = Source::open(column, Some(needle.kind))?;
    let operation = ReplaceNeedle {
        searcher: needle.column_searcher(false)?,
        is_empty_str: needle.kind == Kind::Str && needle.len() == 0,
        replacement: with_encoded(replacement, needle.kind, copy_of)?,
        strings: source.strings,
    };
    run(column.py(), source, threads, &operation)
}

struct ReplaceNeedle<'a> {
    searcher: &'a Searcher<'a>,
    /// That matches around every character, where the core would match it around every byte.
    is_empty_str: bool,
    replacement: Vec<u8>,
    strings: StringType,
}

impl ReplaceNeedle<'_> {
    fn write_replaced(&self, row: &[u8], builder: &mut StringBuilder) -> PyResult<()> {
        let mut copied = 0;
        for start in self.searcher.matches(row) {
            let rest = &row[start..];
            if self.is_empty_str && rest.first().is_some_and(|&byte| !starts_character(byte)) {
                continue;
            }
            builder.write(&row[copied..start])?;
            builder.write(&self.replacement)?;
            copied = start + self.searcher.match_len(rest).unwrap_or_default();
        }
        builder.write(&row[copied..])
    }
}

impl Operation for ReplaceNeedle<'_> {
    type Builder = StringBuilder;

    fn start(&self, rows: usize) -> PyResult<StringBuilder> {
        StringBuilder::new(self.strings, rows)
    }

    fn search(&self, block: &Block<'_>, builder: &mut StringBuilder, _: &mut Pace) -> PyResult<()> {
        let mut has_match = zeroed(block.rows().div_ceil(8))?;
        self.searcher.column_contains(&block.column, &mut has_match).map_err(raise)?;
        for row in 0..block.rows() {
            match (block.is_valid(row), bit(&has_match, row)) {
                (true, true) => self.write_replaced(block.row(row)?, builder)?,
                (true, false) => builder.write(block.row(row)?)?,
                (false, _) => {}
            }
            builder.end_row()?;
        }
        Ok(())
    }
}
