//! Builds a `str` or `bytes` from pieces of any width.

use bmsearch_core::Unit;
use pyo3::prelude::*;

use crate::memory::{extend, reserve};
use crate::objects;
use crate::text::{Kind, Text, push_unit};

#[derive(Default)]
pub struct TextBuffer {
    bytes: Vec<u8>,
    /// The widest of the pieces so far.
    unit: Unit,
}

impl TextBuffer {
    pub fn copy_of(text: Text<'_>) -> PyResult<Self> {
        let mut copy = Self::default();
        copy.append(text).map(|()| copy)
    }

    pub fn text(&self) -> Text<'_> {
        Text { bytes: &self.bytes, unit: self.unit }
    }

    #[inline]
    pub fn append(&mut self, piece: Text<'_>) -> PyResult<()> {
        if piece.unit == self.unit {
            extend(&mut self.bytes, piece.bytes)
        } else {
            self.append_other_width(piece)
        }
    }

    fn append_other_width(&mut self, piece: Text<'_>) -> PyResult<()> {
        if piece.unit.size() > self.unit.size() {
            let narrow = std::mem::replace(self, Self { bytes: Vec::new(), unit: piece.unit });
            self.append(narrow.text())?;
            return self.append(piece);
        }
        reserve(&mut self.bytes, piece.len().saturating_mul(self.unit.size()))?;
        piece.for_each(|point| push_unit(&mut self.bytes, self.unit, point));
        Ok(())
    }

    pub fn drop_first(&mut self, units: usize) {
        self.bytes.drain(..units * self.unit.size());
    }

    pub fn object<'py>(&self, py: Python<'py>, kind: Kind) -> PyResult<Bound<'py, PyAny>> {
        objects::text(py, self.text(), kind)
    }
}
