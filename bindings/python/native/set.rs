//! The methods of `SearcherSet`.

use bmsearch_core::{Match, SetBetween};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::arguments::{Index, Span, clamped, overlapping_flag};
use crate::column::{self, ArrowColumn, Threads};
use crate::gil::share_gil;
use crate::held::{Held, with_text};
use crate::labels::{LabelTable, SeenLabels};
use crate::listing::{Listing, Matches, SetMatches};
use crate::needles::{LONG, Needles};
use crate::objects::{self, empty_list, integer};
use crate::replacement::{ColumnReplacement, Replacement};
use crate::scope::Scope;
use crate::slot::Slot;
use crate::splice::Splice;
use crate::streams::{Replacer, SetStream};
use crate::tables::SetTables;
use crate::text::Part;
use crate::which::which;

#[pyclass(frozen, subclass, module = "bmsearch._native")]
pub struct SetBase(Slot<Needles>);

impl SetBase {
    /// Calls `search` once, on all that can match in the part that the arguments select.
    #[inline(always)]
    fn search_whole<R: Send>(
        &self,
        haystack: &Bound<'_, PyAny>,
        span: Span,
        overlapping: bool,
        search: impl FnOnce(SetBetween<'_>, &[u8]) -> R + Send,
    ) -> PyResult<R> {
        let (py, needles, held) = (haystack.py(), self.0.get()?, self.hold(haystack)?);
        let set = needles.set(py, overlapping)?;
        let scope = Scope::new(needles, span.select(held.text()));
        let part = scope.searched();
        share_gil(py, part.byte_len(), LONG, || {
            let (mut bytes, mut copy) = (part.text().bytes, Vec::new());
            if !needles.reads(part.text()) {
                needles.encode(part.text(), &mut copy)?;
                bytes = &copy;
            }
            Ok(search(scope.place(set, part), bytes))
        })
    }

    #[inline(always)]
    fn hold<'a>(&self, haystack: &'a Bound<'_, PyAny>) -> PyResult<Held<'a>> {
        Held::new(haystack, self.0.get()?.kind, "haystack")
    }

    fn replace_held<'py>(
        &self,
        py: Python<'py>,
        held: &Held<'_>,
        replacement: &Replacement,
        most: usize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (needles, mut splice) = (self.0.get()?, Splice::new(held.text()));
        let mut listing = SetMatches::new(py, needles, Some(Part::all_of(held.text())), false)?;
        listing.visit(py, most, |_, found| {
            let new = replacement.of(py, needles, found)?;
            with_text(&new, Some(held.kind), "replacement", |new, _| {
                splice.replace(found.range(), new)
            })
        })?;
        splice.finish(py, held.kind)
    }
}

#[pymethods]
impl SetBase {
    /// Makes the tables ready for a search without overlaps, and uses them from now on.
    fn _prepare(&self, py: Python<'_>, tables: &SetTables) -> PyResult<()> {
        tables.0.prepare(py)?;
        self.0.fill(tables.0.clone());
        Ok(())
    }

    fn __len__(&self) -> PyResult<usize> {
        Ok(self.0.get()?.len())
    }

    /// The first match, or ``None``.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn find<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (py, needles, span, held) =
            (haystack.py(), self.0.get()?, Span::new(start, end)?, self.hold(haystack)?);
        let mut found = [Match::default()];
        let mut listing = SetMatches::new(py, needles, span.select(held.text()), overlapping)?;
        (listing.fill(py, &mut found)? > 0).then(|| needles.object(py, &found[0])).transpose()
    }

    /// An iterator over the matches, in order of their ends.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn finditer(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Matches> {
        let (span, needles) = (Span::new(start, end)?, self.0.get()?);
        // SAFETY: only the listing borrows.
        unsafe {
            Matches::new(needles, haystack, needles.kind, |needles, held| {
                SetMatches::new(haystack.py(), needles, span.select(held.text()), overlapping)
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
        let (py, span, held) = (haystack.py(), Span::new(start, end)?, self.hold(haystack)?);
        SetMatches::new(py, self.0.get()?, span.select(held.text()), overlapping)?.list(py)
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
        let span = Span::new(start, end)?;
        let count = self.search_whole(haystack, span, overlapping, |set, text| set.count(text))?;
        integer(haystack.py(), count)
    }

    /// The indices of the needles that are among the matches, in order.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn which<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, span) = (haystack.py(), Span::new(start, end)?);
        let indices = empty_list(py)?;
        let needles = self.0.get()?.len();
        let search = |set: SetBetween<'_>, text: &[u8]| which(set, needles, text);
        for index in self.search_whole(haystack, span, overlapping, search)?? {
            indices.append(integer(py, index.into())?)?;
        }
        Ok(indices)
    }

    /// The text of each match, as the haystack spells it.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn extract<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, span, held) = (haystack.py(), Span::new(start, end)?, self.hold(haystack)?);
        let texts = empty_list(py)?;
        let mut listing =
            SetMatches::new(py, self.0.get()?, span.select(held.text()), overlapping)?;
        listing.visit(py, usize::MAX, |_, found| {
            texts.append(objects::text(py, held.text().slice(found.range()), held.kind)?)
        })?;
        Ok(texts)
    }

    #[pyo3(signature = (labels, haystack, start=None, end=None, overlapping=false))]
    fn _tags<'py>(
        &self,
        labels: &LabelTable,
        haystack: &Bound<'py, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, span, held) = (haystack.py(), Span::new(start, end)?, self.hold(haystack)?);
        let (tags, mut seen) = (empty_list(py)?, SeenLabels::default());
        let mut listing =
            SetMatches::new(py, self.0.get()?, span.select(held.text()), overlapping)?;
        listing.visit(py, usize::MAX, |_, found| {
            let id = labels.id_of(found.needle);
            if seen.insert(0, id)? { tags.append(labels.object(py, id)?) } else { Ok(()) }
        })?;
        Ok(tags)
    }

    /// The haystack with its first ``count`` matches replaced, or all if that is negative.
    ///
    /// ``replacement`` is one for all needles, a sequence with one for each, a mapping from needle to
    /// replacement, or a function of a ``Match``. A pandas Series is a mapping if its index has every
    /// needle. To redact, build the set with ``secret`` and ``merge_overlaps``: without the second, part
    /// of a secret that overlaps another is left in the result.
    #[pyo3(signature = (haystack, replacement, count=-1), text_signature = "($self, haystack, replacement, count=-1)")]
    fn replace<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        replacement: &Bound<'py, PyAny>,
        #[pyo3(from_py_with = clamped)] count: isize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let held = self.hold(haystack)?;
        let replacement = Replacement::new(replacement, self.0.get()?, Some(held.kind))?;
        self.replace_held(
            haystack.py(),
            &held,
            &replacement,
            count.try_into().unwrap_or(usize::MAX),
        )
    }

    fn _read_replacement(&self, replacement: &Bound<'_, PyAny>) -> PyResult<ColumnReplacement> {
        Replacement::for_column(replacement, self.0.get()?).map(ColumnReplacement)
    }

    /// A row of a list, replaced, or ``None`` for a null.
    fn _replace_row<'py>(
        &self,
        replacement: &ColumnReplacement,
        row: &Bound<'py, PyAny>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        if row.is_none() {
            return Ok(None);
        }
        self.replace_held(row.py(), &self.hold(row)?, &replacement.0, usize::MAX).map(Some)
    }

    /// Whether a row of a list has a match, or ``None`` for a null.
    fn _contains_row(&self, row: &Bound<'_, PyAny>) -> PyResult<Option<bool>> {
        if row.is_none() {
            return Ok(None);
        }
        let (py, held) = (row.py(), self.hold(row)?);
        let mut listing =
            SetMatches::new(py, self.0.get()?, Some(Part::all_of(held.text())), false)?;
        Ok(Some(listing.fill(py, &mut [Match::default()])? > 0))
    }

    fn _contains_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        null: Option<bool>,
    ) -> PyResult<ArrowColumn> {
        let needles = self.0.get()?;
        let set = needles.column_set(column.py(), false)?.set;
        column::contains(column, needles.kind, null, Threads::new(threads), &|rows, bits| {
            set.column_contains(rows, bits)
        })
    }

    fn _count_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        overlapping: bool,
    ) -> PyResult<ArrowColumn> {
        let needles = self.0.get()?;
        let set = needles.column_set(column.py(), overlapping)?.set;
        column::count(column, needles.kind, Threads::new(threads), &|rows, counts| {
            set.column_count(rows, counts)
        })
    }

    fn _find_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        overlapping: bool,
    ) -> PyResult<ArrowColumn> {
        column::find(column, self.0.get()?, overlapping, Threads::new(threads))
    }

    fn _findall_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        overlapping: bool,
    ) -> PyResult<ArrowColumn> {
        column::find_all(column, self.0.get()?, overlapping, Threads::new(threads))
    }

    fn _extract_arrow(
        &self,
        column: &Bound<'_, PyAny>,
        threads: usize,
        overlapping: bool,
    ) -> PyResult<ArrowColumn> {
        column::extract(column, self.0.get()?, overlapping, Threads::new(threads))
    }

    fn _tags_arrow(
        &self,
        labels: &LabelTable,
        column: &Bound<'_, PyAny>,
        threads: usize,
        overlapping: bool,
    ) -> PyResult<ArrowColumn> {
        column::tags(column, self.0.get()?, labels, overlapping, Threads::new(threads))
    }

    fn _replace_arrow(
        &self,
        replacement: &ColumnReplacement,
        column: &Bound<'_, PyAny>,
        threads: usize,
    ) -> PyResult<ArrowColumn> {
        column::replace(column, self.0.get()?, &replacement.0, Threads::new(threads))
    }

    /// Starts to replace matches in input that arrives in chunks. ``replacement`` is as for
    /// ``replace``.
    fn replacer(&self, replacement: &Bound<'_, PyAny>) -> PyResult<Replacer> {
        Replacer::new(self.0.get()?.clone(), replacement)
    }

    /// Starts a search of input that arrives in chunks.
    #[pyo3(signature = (*, overlapping=false))]
    fn stream(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = overlapping_flag)] overlapping: bool,
    ) -> PyResult<SetStream> {
        SetStream::new(py, self.0.get()?.clone(), overlapping)
    }
}
