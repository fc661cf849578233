//! The methods of `Searcher`, and the search that needs none.

use bmsearch_core::{Error, Searcher, Signature};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::listing::{Listing, Matches, Offsets};
use crate::needle::{LONG, Needle, in_units};
use crate::slot::Slot;
use crate::splice::Splice;
use crate::streams::Stream;
use crate::text::{Held, Index, Kind, Span, clamped, share_gil, truth};

#[pyclass(frozen, subclass, module = "bmsearch._native")]
pub struct SearcherBase(Slot<Needle>);

impl SearcherBase {
    /// The haystack must outlive what is held of it, as an argument does its call.
    #[inline(always)]
    fn hold(&self, haystack: &Bound<'_, PyAny>, name: &str) -> PyResult<Held> {
        // SAFETY: each caller keeps to that.
        unsafe { Held::new(haystack, Some(self.0.get()?.kind), name) }
    }

    #[inline(always)]
    fn first(
        &self,
        haystack: &Bound<'_, PyAny>,
        span: Span,
        search: fn(&Searcher<'_>, &[u8]) -> Option<usize>,
    ) -> PyResult<isize> {
        first(self.0.get()?, haystack.py(), &self.hold(haystack, "haystack")?, span, search)
    }
}

#[inline(always)]
fn first(
    needle: &Needle,
    py: Python<'_>,
    haystack: &Held,
    span: Span,
    search: fn(&Searcher<'_>, &[u8]) -> Option<usize>,
) -> PyResult<isize> {
    let Some((text, first)) = haystack.text().select(span) else { return Ok(-1) };
    let Some(searcher) = needle.searcher(text.unit, false)? else { return Ok(-1) };
    let found = share_gil(py, text.bytes.len(), LONG, || search(searcher, text.bytes));
    Ok(found.map_or(-1, |offset| (first + text.units(offset)) as isize))
}

#[pymethods]
impl SearcherBase {
    fn _prepare(
        &self,
        needle: &Bound<'_, PyAny>,
        mask: Option<&[u8]>,
        ignore_case: bool,
    ) -> PyResult<()> {
        // SAFETY: it is an argument.
        let held = unsafe { Held::new(needle, None, "needle") }?;
        self.0.fill(needle.py(), Needle::new(held.text(), held.kind, mask, ignore_case)?);
        Ok(())
    }

    /// The offset of the first match, or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn find(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
    ) -> PyResult<isize> {
        self.first(haystack, Span::new(start, end)?, |searcher, text| searcher.find(text))
    }

    /// The offset of the last match, or -1.
    #[pyo3(signature = (haystack, start=None, end=None))]
    fn rfind(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
    ) -> PyResult<isize> {
        self.first(haystack, Span::new(start, end)?, |searcher, text| searcher.rfind(text))
    }

    /// The number of matches.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn count(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<usize> {
        let (span, held) = (Span::new(start, end)?, self.hold(haystack, "haystack")?);
        let Some((text, _)) = held.text().select(span) else { return Ok(0) };
        let Some(searcher) = self.0.get()?.searcher(text.unit, overlapping)? else { return Ok(0) };
        Ok(share_gil(haystack.py(), text.bytes.len(), LONG, || searcher.count(text.bytes)))
    }

    /// An iterator over the offsets of the matches, in order.
    #[pyo3(signature = (haystack, start=None, end=None, *, overlapping=false))]
    fn finditer(
        &self,
        haystack: &Bound<'_, PyAny>,
        start: Index<'_, '_>,
        end: Index<'_, '_>,
        #[pyo3(from_py_with = truth)] overlapping: bool,
    ) -> PyResult<Matches> {
        let (span, held) = (Span::new(start, end)?, self.hold(haystack, "haystack")?);
        // SAFETY: only the listing borrows.
        unsafe {
            Matches::new(self.0.get()?, (held, haystack), |needle, held| {
                Ok(Offsets::new(needle, held, span, overlapping))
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
        let span = Span::new(start, end)?;
        Offsets::new(self.0.get()?, &self.hold(haystack, "haystack")?, span, overlapping)
            .list(haystack.py())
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
        let mut splice = Splice::new(held.text(), [new.text().unit].into_iter());
        Offsets::new(needle, &held, Span::WHOLE, false).visit(
            haystack.py(),
            count.try_into().unwrap_or(usize::MAX),
            |_, &start| splice.replace(start, start + needle.len(), new.text()),
        )?;
        splice.finish(haystack.py(), held.kind)
    }

    /// Starts a search of input that arrives in chunks.
    #[pyo3(signature = (*, overlapping=false))]
    fn stream(&self, #[pyo3(from_py_with = truth)] overlapping: bool) -> PyResult<Stream> {
        Stream::new(self.0.get()?.clone(), overlapping)
    }
}

/// The offset of the first occurrence of ``needle``, or -1, with no ``Searcher``. Both are ``str``, or
/// both are bytes-like.
#[pyfunction]
#[pyo3(signature = (haystack, needle, start=None, end=None))]
pub fn find(
    haystack: &Bound<'_, PyAny>,
    needle: &Bound<'_, PyAny>,
    start: Index<'_, '_>,
    end: Index<'_, '_>,
) -> PyResult<isize> {
    let (py, span) = (haystack.py(), Span::new(start, end)?);
    // SAFETY: both are arguments.
    let (haystack, needle) = unsafe {
        let haystack = Held::new(haystack, None, "haystack")?;
        let needle = Held::new(needle, Some(haystack.kind), "needle")?;
        (haystack, needle)
    };
    let Some((text, start)) = haystack.text().select(span) else { return Ok(-1) };
    let converted = if needle.text().unit == text.unit {
        None
    } else {
        Some(in_units(needle.text(), text.unit, false)?)
    };
    let Some(bytes) = converted.as_ref().map_or(Some(needle.text().bytes), Option::as_deref) else {
        return Ok(-1);
    };
    match share_gil(py, text.bytes.len(), LONG, || bmsearch_core::find(text.bytes, bytes)) {
        // Its bytes lie across the units.
        Some(offset) if offset % text.unit.size() != 0 => first(
            &Needle::new(needle.text(), Kind::Str, None, false)?,
            py,
            &haystack,
            span,
            |searcher, text| searcher.find(text),
        ),
        found => Ok(found.map_or(-1, |offset| (start + text.units(offset)) as isize)),
    }
}

/// A signature's needle and mask.
#[pyfunction]
pub fn read_signature(
    signature: &Bound<'_, pyo3::types::PyString>,
) -> PyResult<(Vec<u8>, Vec<u8>)> {
    let text = signature.to_str()?;
    let error = match Signature::read(text.as_bytes()) {
        Ok(signature) => return Ok((signature.needle().into(), signature.mask().into())),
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
