//! The methods of `SearcherSet`.

use bmsearch_core::Match;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};

use crate::listing::{Listing, Matches, SetMatches};
use crate::needles::{LONG, Needles};
use crate::owned::raise;
use crate::slot::Slot;
use crate::splice::Splice;
use crate::streams::SetStream;
use crate::text::{Held, Index, Span, clamped, share_gil, truth};

/// The characters that `find` copies first, where it must copy. More suit a distant match.
const FIRST_PART: usize = 1024;

#[pyclass(frozen, subclass, module = "bmsearch._native")]
pub struct SetBase(Slot<Needles>);

impl SetBase {
    /// Calls `search` with a listing of the part of the haystack that the arguments select.
    #[inline(always)]
    fn with_listing<R>(
        &self,
        haystack: &Bound<'_, PyAny>,
        span: Span,
        overlapping: bool,
        search: impl FnOnce(&Needles, &mut SetMatches<'_>) -> PyResult<R>,
    ) -> PyResult<R> {
        let (needles, held) = (self.0.get()?, self.hold(haystack)?);
        search(
            needles,
            &mut SetMatches::new(haystack.py(), needles, held.text().select(span), overlapping)?,
        )
    }

    /// The haystack must outlive what is held of it, as an argument does its call.
    #[inline(always)]
    fn hold(&self, haystack: &Bound<'_, PyAny>) -> PyResult<Held> {
        // SAFETY: each caller keeps to that.
        unsafe { Held::new(haystack, self.0.get()?.kind, "haystack") }
    }
}

#[pymethods]
impl SetBase {
    fn _prepare(
        &self,
        needles: &Bound<'_, PyTuple>,
        ignore_case: bool,
        prefer_first: bool,
    ) -> PyResult<()> {
        self.0.fill(needles.py(), Needles::new(needles, ignore_case, prefer_first)?);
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
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let (py, needles, span, held) =
            (haystack.py(), self.0.get()?, Span::new(start, end)?, self.hold(haystack)?);
        let Some((text, first)) = held.text().select(span) else { return Ok(None) };
        // Parts grow, so that a near match does not pay for a copy of all the text.
        let (mut from, mut found) = (0, [Match::default()]);
        loop {
            let to = text.len().min(2 * from + FIRST_PART + 2 * needles.longest);
            let count = SetMatches::new(
                py,
                needles,
                Some((text.slice(from..to), first + from)),
                overlapping,
            )?
            .fill(py, &mut found)?;
            if to == text.len()
                || (count > 0
                    && (overlapping || found[0].start as usize - first + needles.longest <= to))
            {
                return (count > 0).then(|| needles.object(py, &found[0])).transpose();
            }
            from = to - needles.longest;
        }
    }

    /// An iterator over the matches, in order of their ends.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn finditer(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<Matches> {
        let (span, held) = (Span::new(start, end)?, self.hold(haystack)?);
        // SAFETY: only the listing borrows.
        unsafe {
            Matches::new(self.0.get()?, (held, haystack), |needles, held| {
                SetMatches::new(haystack.py(), needles, held.text().select(span), overlapping)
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
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        self.with_listing(haystack, Span::new(start, end)?, overlapping, |_, listing| {
            listing.list(haystack.py())
        })
    }

    /// The number of matches.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn count(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<u64> {
        self.with_listing(haystack, Span::new(start, end)?, overlapping, |needles, listing| {
            let (set, text) = (needles.set(haystack.py(), overlapping)?, listing.bytes());
            Ok(share_gil(haystack.py(), text.len(), LONG, || set.count(text)))
        })
    }

    /// The indices of the needles that are among the matches, in order.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn which(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<Vec<usize>> {
        self.with_listing(haystack, Span::new(start, end)?, overlapping, |needles, listing| {
            let (set, text, mut seen) = (
                needles.set(haystack.py(), overlapping)?,
                listing.bytes(),
                vec![0; needles.len().div_ceil(8)],
            );
            share_gil(haystack.py(), text.len(), LONG, || set.which(text, &mut seen))
                .map_err(raise)?;
            let bytes = seen.iter().enumerate().filter(|(_, byte)| **byte != 0);
            Ok(bytes
                .flat_map(|(index, &byte)| {
                    (0..8).filter(move |bit| byte >> bit & 1 != 0).map(move |bit| 8 * index + bit)
                })
                .collect())
        })
    }

    /// The haystack with its first ``count`` matches replaced, or all if that is negative.
    /// ``replacement`` is one for all needles, or a sequence with one for each.
    #[pyo3(signature = (haystack, replacement, count=-1), text_signature = "($self, haystack, replacement, count=-1)")]
    fn replace<'py>(
        &self,
        haystack: &Bound<'py, PyAny>,
        replacement: &Bound<'py, PyAny>,
        #[pyo3(from_py_with = clamped)] count: isize,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, needles, held) = (haystack.py(), self.0.get()?, self.hold(haystack)?);
        // SAFETY: a live object.
        let is_text = replacement.is_instance_of::<PyString>()
            || unsafe { pyo3::ffi::PyObject_CheckBuffer(replacement.as_ptr()) } != 0;
        let objects: Vec<Bound<'_, PyAny>> =
            if is_text { vec![replacement.clone()] } else { replacement.extract()? };
        if !is_text && objects.len() != needles.len() {
            return Err(PyValueError::new_err(format!(
                "{} replacements for {} needles",
                objects.len(),
                needles.len()
            )));
        }
        // SAFETY: `objects` is dropped later.
        let new = objects
            .iter()
            .map(|object| unsafe { Held::new(object, Some(held.kind), "replacement") })
            .collect::<PyResult<Vec<_>>>()?;
        let mut splice = Splice::new(held.text(), new.iter().map(|new| new.text().unit));
        SetMatches::new(py, needles, Some((held.text(), 0)), false)?.visit(
            py,
            count.try_into().unwrap_or(usize::MAX),
            |_, found| {
                splice.replace(
                    found.range().start,
                    found.range().end,
                    new[found.needle as usize % new.len()].text(),
                )
            },
        )?;
        splice.finish(py, held.kind)
    }

    /// Starts a search of input that arrives in chunks.
    #[pyo3(signature = (*, overlapping=false))]
    fn stream(
        &self,
        py: Python<'_>,
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<SetStream> {
        SetStream::new(py, self.0.get()?.clone(), overlapping)
    }
}
