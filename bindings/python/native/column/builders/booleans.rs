//! Builds a chunk of booleans.

use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::DataType;
use pyo3::prelude::*;

use super::Builder;
use crate::column::arrow::{Validity, array, bit, set_bit};
use crate::memory::{append, push, reserve, resize};

pub struct BooleanBuilder {
    /// The last byte's spare bits are clear.
    bits: Vec<u8>,
    rows: usize,
    /// What a null row gives in place of null.
    for_null: Option<bool>,
}

impl BooleanBuilder {
    pub fn new(rows: usize, for_null: Option<bool>) -> PyResult<Self> {
        let mut bits = Vec::new();
        reserve(&mut bits, rows.div_ceil(8))?;
        Ok(Self { bits, rows: 0, for_null })
    }

    #[inline]
    pub fn push(&mut self, value: bool) -> PyResult<()> {
        if self.rows.is_multiple_of(8) {
            push(&mut self.bits, 0)?;
        }
        set_bit(&mut self.bits, self.rows, value);
        self.rows += 1;
        Ok(())
    }

    /// Adds so many rows, and lends their bits. The rows so far must fill whole bytes.
    pub fn add_rows(&mut self, rows: usize) -> PyResult<&mut [u8]> {
        assert!(self.rows.is_multiple_of(8), "a block starts a byte");
        let start = self.bits.len();
        self.rows += rows;
        resize(&mut self.bits, self.rows.div_ceil(8))?;
        Ok(&mut self.bits[start..])
    }

    #[inline]
    pub fn get(&self, row: usize) -> bool {
        bit(&self.bits, row)
    }

    /// Takes the rows that are true for those that are not null.
    pub fn into_validity(self) -> Validity {
        Validity { rows: self.rows, bits: Some(self.bits) }
    }
}

impl Builder for BooleanBuilder {
    fn rows(&self) -> usize {
        self.rows
    }

    #[inline]
    fn push_placeholder(&mut self) -> PyResult<()> {
        self.push(false)
    }

    #[inline]
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()> {
        self.push(other.get(row))
    }

    fn append(&mut self, other: &mut Self) -> PyResult<()> {
        let used_bits = self.rows % 8;
        self.rows += std::mem::take(&mut other.rows);
        if used_bits == 0 {
            return append(&mut self.bits, &mut other.bits);
        }
        // Each of its bytes fills up our last one, and starts the next.
        for byte in other.bits.drain(..) {
            let [low, high] = (u16::from(byte) << used_bits).to_le_bytes();
            *self.bits.last_mut().expect("some bits are used") |= low;
            if self.bits.len() < self.rows.div_ceil(8) {
                push(&mut self.bits, high)?;
            }
        }
        Ok(())
    }

    fn finish(mut self, mut validity: Validity) -> PyResult<ArrayData> {
        assert_eq!(self.rows, validity.rows);
        if let Some(for_null) = self.for_null
            && let Some(valid) = validity.bits.take()
        {
            for (bits, valid) in self.bits.iter_mut().zip(valid) {
                *bits = if for_null { *bits | !valid } else { *bits & valid };
            }
        }
        // SAFETY: there is a bit for each row.
        Ok(unsafe { array(DataType::Boolean, validity, vec![Buffer::from_vec(self.bits)], vec![]) })
    }
}
