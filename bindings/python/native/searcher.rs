//! The methods of `Searcher`, and the search that needs none.

use std::sync::Arc;

use bmsearch_core::{Error, Signature, Unit};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::arguments::{Index, Span, clamped, overlapping_flag};
use crate::column::{self, ArrowColumn, Threads};
use crate::first::{Direction, first};
use crate::gil::share_gil;
use crate::held::{Held, with_text};
use crate::listing::{Listing, Matches, Offsets};
use crate::memory::copy_of;
use crate::needle::{LONG, Needle, NeedleOptions, in_units};
use crate::objects::{self, integer, offset_or_minus_one};
use crate::slot::Slot;
use crate::splice::Splice;
use crate::streams::Stream;
use crate::text::{Kind, Part, Text};

#[pyclass(frozen, subclass, module = "bmsearch._native")]
pub struct SearcherBase(Slot<Needle>);

impl SearcherBase {
    #[inline(always)]
    fn hold<'a>(&self, haystack: &'a Bound<'_, PyAny>, name: &str) -> PyResult<Held<'a>> {
        Held::new(haystack, Some(self.0.get()?.kind), name)
    }

    #[inline(always)]
    fn first<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        span: Span,
        direction: Direction,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, held) = (haystack.py(), self.hold(haystack, "haystack")?);
        let Some(part) = span.select(held.text()) else { return offset_or_minus_one(py, None) };
        offset_or_minus_one(py, first_of_needle(py, self.0.get()?, part, direction)?)
    }
}

#[inline(always)]
fn first_of_needle(
    py: Python<'_>,
    needle: &Needle,
    part: Part<'_>,
    direction: Direction,
) -> PyResult<Option<usize>> {
    let Some(searcher) = needle.searcher(part.whole.unit, false)? else { return Ok(None) };
    Ok(first(py, part, needle.len(), direction, |part| {
        needle.search(searcher, part, |searcher, text| match direction {
            Direction::Forward => searcher.find(text),
            Direction::Backward => searcher.rfind(text),
        })
    }))
}

#[pymethods]
impl SearcherBase {
    fn _prepare(
        &self,
        needle: &Bound<'_, PyAny>,
        mask: Option<&[u8]>,
        ignore_case: bool,
        whole_words: bool,
    ) -> PyResult<()> {
        let options =
            NeedleOptions { mask: mask.map(copy_of).transpose()?, ignore_case, whole_words };
        let needle =
            with_text(needle, None, "needle", |text, kind| Needle::new(text, kind, options))?;
        self.0.fill(Arc::new(needle));
        Ok(())
    }

    /// The offset of the first match, or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn find<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.first(haystack, Span::new(start, end)?, Direction::Forward)
    }

    /// The offset of the last match, or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn rfind<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.first(haystack, Span::new(start, end)?, Direction::Backward)
    }

    /// The number of matches.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn count<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, needle) = (haystack.py(), self.0.get()?);
        let (span, held) = (Span::new(start, end)?, self.hold(haystack, "haystack")?);
        let Some(part) = span.select(held.text()) else { return integer(py, 0) };
        let Some(searcher) = needle.searcher(part.whole.unit, overlapping)? else {
            return integer(py, 0);
        };
        let count = || needle.search(searcher, part, |searcher, text| searcher.count(text));
        integer(py, share_gil(py, part.byte_len(), LONG, count) as u64)
    }

    /// An iterator over the offsets of the matches, in order.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn finditer(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Matches> {
        let (span, needle) = (Span::new(start, end)?, self.0.get()?);
        // SAFETY: only the listing borrows.
        unsafe {
            Matches::new(needle, haystack, Some(needle.kind), |needle, held| {
                Offsets::new(needle, span.select(held.text()), overlapping)
            })
        }
    }

    /// The list that ``finditer`` would give.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn findall<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let (span, held) = (Span::new(start, end)?, self.hold(haystack, "haystack")?);
        Offsets::new(self.0.get()?, span.select(held.text()), overlapping)?.list(haystack.py())
    }

    /// The haystack with its first ``count`` matches replaced, or all if that is negative.
    #[pyo3(signature = (haystack, replacement, count=-1), text_signature = "($self, haystack, replacement, count=-1)")]
    fn replace<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        replacement: &Bound<'py, PyAny>,
        #[pyo3(from_py_with = clamped)] count: isize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (needle, held, new) = (
            self.0.get()?,
            self.hold(haystack, "haystack")?,
            self.hold(replacement, "replacement")?,
        );
        let mut splice = Splice::new(held.text());
        Offsets::new(needle, Some(Part::all_of(held.text())), false)?.visit(
            haystack.py(),
            count.try_into().unwrap_or(usize::MAX),
            |_, &start| splice.replace(start..start + needle.len(), new.text()),
        )?;
        splice.finish(haystack.py(), held.kind)
    }

    /// Whether a row of a list has a match, or ``None`` for a null.
    fn _contains_row(&self, row: &Bound<'_, PyAny>) -> PyResult<Option<bool>> {
        if row.is_none() {
            return Ok(None);
        }
        let held = self.hold(row, "haystack")?;
        let part = Part::all_of(held.text());
        Ok(Some(first_of_needle(row.py(), self.0.get()?, part, Direction::Forward)?.is_some()))
    }

    fn _contains_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        null: Option<bool>,
    ) -> PyResult<ArrowColumn> {
        let needle = self.0.get()?;
        let searcher = needle.column_searcher(false)?;
        column::contains(column, Some(needle.kind), null, Threads::new(threads), &|rows, bits| {
            searcher.column_contains(rows, bits)
        })
    }

    fn _count_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        overlapping: bool,
    ) -> PyResult<ArrowColumn> {
        let (needle, threads) = (self.0.get()?, Threads::new(threads));
        if needle.kind == Kind::Str && needle.len() == 0 {
            return column::count(column, Some(Kind::Str), threads, &column::count_empty_str);
        }
        let searcher = needle.column_searcher(overlapping)?;
        column::count(column, Some(needle.kind), threads, &|rows, counts| {
            searcher.column_count(rows, counts)
        })
    }

    fn _replace_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        replacement: &Bound<'_, PyAny>,
    ) -> PyResult<ArrowColumn> {
        column::replace_needle(column, self.0.get()?, replacement, Threads::new(threads))
    }

    /// Starts a search of input that arrives in chunks.
    #[pyo3(signature = (*, overlapping=false))]
    fn stream(
        &self,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Stream> {
        Stream::new(self.0.get()?.clone(), overlapping)
    }
}

/// The offset of the first occurrence of ``needle``, or -1, with no ``Searcher``. Both are ``str``, or
/// both are bytes-like.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None))]
pub fn find<'py>(
    haystack: &Bound<'py, PyAny>,
    needle: &Bound<'_, PyAny>,
    start: Index<'_, '_>,
    end: Index<'_, '_>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, span) = (haystack.py(), Span::new(start, end)?);
    let found = with_text(haystack, None, "haystack", |haystack, kind| {
        with_text(needle, Some(kind), "needle", |needle, _| {
            span.select(haystack).map_or(Ok(None), |part| find_unprepared(py, part, needle))
        })
    })?;
    offset_or_minus_one(py, found)
}

#[inline(always)]
fn find_unprepared(py: Python<'_>, part: Part<'_>, needle: Text<'_>) -> PyResult<Option<usize>> {
    let unit = part.whole.unit;
    let converted;
    let bytes = if needle.unit == unit {
        needle.bytes
    } else {
        converted = in_units(needle, unit, false)?;
        let Some(bytes) = &converted else { return Ok(None) };
        bytes
    };
    let search = |part: Part<'_>| bmsearch_core::find(part.text().bytes, bytes);
    let Some(start) = first(py, part, needle.len(), Direction::Forward, search) else {
        return Ok(None);
    };
    let rest = Part { start, ..part };
    if unit == Unit::Byte || rest.text().bytes.starts_with(bytes) {
        return Ok(Some(start));
    }
    // The bytes that were found lie across the units.
    let needle = Needle::new(needle, Kind::Str, NeedleOptions::default())?;
    first_of_needle(py, &needle, rest, Direction::Forward)
}

/// A signature's needle and mask.
#[pyfunction]
pub fn read_signature<'py>(signature: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyAny>> {
    let (py, text) = (signature.py(), signature.to_str()?);
    let error = match Signature::read(text.as_bytes()) {
        Ok(signature) => {
            let needle = objects::bytes(py, signature.needle())?;
            return objects::tuple(py, [needle, objects::bytes(py, signature.mask())?]);
        }
        Err(error) => error,
    };
    let offset = text.char_indices().take_while(|&(offset, _)| offset < error.offset).count();
    let problem = if error.kind == Error::TooLarge {
        "is too large"
    } else {
        "is not a hex signature like '48 8B ?? 4?'"
    };
    Err(PyValueError::new_err(format!(
        "{} {problem}: at offset {offset}, expected {}",
        signature.repr()?,
        error.expected.to_string_lossy()
    )))
}
