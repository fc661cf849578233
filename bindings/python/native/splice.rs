//! Builds the result of `replace`.

use bmsearch_core::Unit;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::owned::reserve;
use crate::text::{Kind, Text, push_unit};

pub struct Splice<'a> {
    haystack: Text<'a>,
    copied: usize,
    /// Wide enough for the haystack and every replacement.
    unit: Unit,
    bytes: Vec<u8>,
}

impl<'a> Splice<'a> {
    pub fn new(haystack: Text<'a>, replacements: impl Iterator<Item = Unit>) -> Self {
        let unit =
            replacements.chain([haystack.unit]).max_by_key(|unit| unit.size()).unwrap_or_default();
        Self { haystack, copied: 0, unit, bytes: Vec::new() }
    }

    pub fn replace(&mut self, start: usize, end: usize, replacement: Text<'_>) -> PyResult<()> {
        self.append(self.haystack.slice(self.copied.min(start)..start))?;
        self.copied = end;
        self.append(replacement)
    }

    fn append(&mut self, piece: Text<'_>) -> PyResult<()> {
        reserve(&mut self.bytes, piece.len().saturating_mul(self.unit.size()))?;
        if piece.unit == self.unit {
            self.bytes.extend(piece.bytes);
        } else {
            piece.for_each(|point| push_unit(&mut self.bytes, self.unit, point));
        }
        Ok(())
    }

    pub fn finish(mut self, py: Python<'_>, kind: Kind) -> PyResult<Bound<'_, PyAny>> {
        self.append(self.haystack.slice(self.copied..self.haystack.len()))?;
        let (start, size, len) = (self.bytes.as_ptr(), self.unit.size(), self.bytes.len());
        if kind == Kind::Bytes {
            return Ok(PyBytes::new_with(py, len, |bytes| {
                bytes.copy_from_slice(&self.bytes);
                Ok(())
            })?
            .into_any());
        }
        assert!(len == 0 || start.addr() % size == 0, "the allocator aligns to four bytes");
        // SAFETY: so many aligned units. CPython narrows them if it can.
        unsafe {
            Bound::from_owned_ptr_or_err(
                py,
                ffi::PyUnicode_FromKindAndData(size as _, start.cast(), (len / size) as isize),
            )
        }
    }
}
