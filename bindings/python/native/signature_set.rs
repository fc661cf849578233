//! The methods of `SignatureSet`.

use std::ops::ControlFlow;

use bmsearch_core::{Error, Match, SignatureSet};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyTuple};

use crate::gil::{Signals, share_gil};
use crate::held::with_text;
use crate::memory::{push, zeroed};
use crate::needles::LONG;
use crate::objects::{empty_list, integer, tuple};
use crate::owned::Owned;
use crate::text::Kind;

/// A scan looks for Ctrl-C between pieces of this many bytes.
const PIECE: usize = 1 << 20;
/// `fullword` looks so many bytes beyond each end of a match.
const WORD_MARGIN: usize = 2;

#[pyclass(frozen, module = "bmsearch._native")]
pub struct Signatures(Owned<SignatureSet<'static>>);

impl Signatures {
    /// Shows `visit` each match, in no order, until it breaks.
    fn scan(
        &self,
        haystack: &Bound<'_, PyAny>,
        mut visit: impl FnMut(Match) -> PyResult<ControlFlow<()>> + Send,
    ) -> PyResult<()> {
        with_text(haystack, Some(Kind::Bytes), "haystack", |text, _| {
            share_gil(haystack.py(), text.bytes.len(), LONG, || {
                let mut signals = Signals::new();
                for start in (0..text.bytes.len()).step_by(PIECE) {
                    if self.scan_piece(text.bytes, start, &mut visit)?.is_break() {
                        break;
                    }
                    signals.check()?;
                }
                Ok(())
            })
        })
    }

    /// Shows `visit` the matches that start in one piece.
    fn scan_piece(
        &self,
        haystack: &[u8],
        start: usize,
        visit: &mut impl FnMut(Match) -> PyResult<ControlFlow<()>>,
    ) -> PyResult<ControlFlow<()>> {
        let origin = start.saturating_sub(WORD_MARGIN);
        let end = haystack.len().min(start + PIECE + self.0.max_match_len() + WORD_MARGIN);
        let mut outcome = Ok(ControlFlow::Continue(()));
        let _ = self.0.scan(&haystack[origin..end], |mut found| {
            found.start += origin as u64;
            found.end += origin as u64;
            if (start..start + PIECE).contains(&found.range().start) {
                outcome = visit(found);
            }
            *outcome.as_ref().unwrap_or(&ControlFlow::Break(()))
        });
        outcome
    }
}

#[pymethods]
impl Signatures {
    /// Takes each signature in UTF-8.
    #[new]
    fn new(signatures: &Bound<'_, PyTuple>) -> PyResult<Self> {
        let (mut texts, mut text_len) = (Vec::new(), 0);
        for signature in signatures.as_slice() {
            let text = signature.cast::<PyBytes>()?.as_bytes();
            push(&mut texts, text)?;
            text_len += text.len();
        }
        share_gil(signatures.py(), text_len, LONG, || {
            let size = SignatureSet::memory_size(&texts);
            if size.is_err() {
                texts.iter().enumerate().try_for_each(|(index, text)| check(index, text))?;
            }
            // SAFETY: only the set keeps the memory, and nothing copies it.
            unsafe {
                Owned::in_uninit(size, |memory| SignatureSet::in_uninit(&texts, None, memory))
            }
            .map(Self)
        })
    }

    #[getter]
    fn max_len(&self) -> usize {
        self.0.max_match_len()
    }

    /// The fields of each match.
    fn findall<'py>(&self, haystack: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, mut matches) = (haystack.py(), Vec::new());
        self.scan(haystack, |found| push(&mut matches, found).map(ControlFlow::Continue))?;
        matches.sort_unstable_by_key(|found| (found.start, found.needle));
        let list = empty_list(py)?;
        for Match { start, end, needle } in matches {
            let fields = [integer(py, start)?, integer(py, end)?, integer(py, needle.into())?];
            list.append(tuple(py, fields)?)?;
        }
        Ok(list)
    }

    fn which<'py>(&self, haystack: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, mut seen) = (haystack.py(), zeroed::<bool>(self.0.len())?);
        self.scan(haystack, |found| {
            seen[found.needle as usize] = true;
            Ok(ControlFlow::Continue(()))
        })?;
        let list = empty_list(py)?;
        for index in (0..seen.len()).filter(|&index| seen[index]) {
            list.append(integer(py, index as u64)?)?;
        }
        Ok(list)
    }

    fn contains(&self, haystack: &Bound<'_, PyAny>) -> PyResult<bool> {
        let mut has_match = false;
        self.scan(haystack, |_| {
            has_match = true;
            Ok(ControlFlow::Break(()))
        })?;
        Ok(has_match)
    }
}

/// The error's offset counts characters.
fn check(index: usize, text: &[u8]) -> PyResult<()> {
    SignatureSet::check(text).map_err(|error| {
        let problem = if error.kind == Error::TooLarge { "is too large" } else { "is malformed" };
        let offset = String::from_utf8_lossy(&text[..error.offset]).chars().count();
        let expected = error.expected.to_string_lossy();
        PyValueError::new_err(format!(
            "signature {index} {problem}: at offset {offset}, expected {expected}"
        ))
    })
}
