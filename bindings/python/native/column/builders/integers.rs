//! Builds a chunk of Arrow's `int64`.

use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::DataType;
use pyo3::prelude::*;

use super::Builder;
use crate::column::arrow::{Validity, array};
use crate::memory::{append, push, reserve, resize};

/// It holds them unsigned, as the core writes counts and offsets.
pub struct IntegerBuilder(Vec<u64>);

impl IntegerBuilder {
    pub fn new(rows: usize) -> PyResult<Self> {
        let mut values = Vec::new();
        reserve(&mut values, rows)?;
        Ok(Self(values))
    }

    #[inline]
    pub fn push(&mut self, value: u64) -> PyResult<()> {
        push(&mut self.0, value)
    }

    /// Adds so many rows, and lends them.
    pub fn add_rows(&mut self, rows: usize) -> PyResult<&mut [u64]> {
        let start = self.0.len();
        resize(&mut self.0, start + rows)?;
        Ok(&mut self.0[start..])
    }
}

impl Builder for IntegerBuilder {
    #[inline]
    fn rows(&self) -> usize {
        self.0.len()
    }

    #[inline]
    fn push_placeholder(&mut self) -> PyResult<()> {
        self.push(0)
    }

    #[inline]
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()> {
        self.push(other.0[row])
    }

    fn append(&mut self, other: &mut Self) -> PyResult<()> {
        append(&mut self.0, &mut other.0)
    }

    fn finish(self, validity: Validity) -> PyResult<ArrayData> {
        assert_eq!(self.rows(), validity.rows);
        // SAFETY: there are 64 bits for each row.
        Ok(unsafe { array(DataType::Int64, validity, vec![Buffer::from_vec(self.0)], vec![]) })
    }
}
