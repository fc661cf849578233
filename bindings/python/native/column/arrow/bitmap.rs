//! Arrow's bitmaps, whose first row is the lowest bit.

use arrow_buffer::Buffer;
use pyo3::prelude::*;

use crate::memory::{copy_of, reserve, zeroed};

#[inline]
pub fn bit(bits: &[u8], row: usize) -> bool {
    bits[row / 8] >> (row % 8) & 1 != 0
}

#[inline]
pub fn set_bit(bits: &mut [u8], row: usize, value: bool) {
    bits[row / 8] |= u8::from(value) << (row % 8);
}

/// Which of a chunk's rows are not null. It is a copy, since it becomes part of the result.
pub struct Validity {
    pub rows: usize,
    /// `None` if no row is null.
    pub bits: Option<Vec<u8>>,
}

impl Validity {
    pub fn no_nulls(rows: usize) -> Self {
        Self { rows, bits: None }
    }

    pub fn all_null(rows: usize) -> PyResult<Self> {
        Ok(Self { rows, bits: Some(zeroed(rows.div_ceil(8))?) })
    }

    /// Copies the bits of `rows` rows, from row `first` on.
    pub fn copy_of(bitmap: &[u8], first: usize, rows: usize) -> PyResult<Self> {
        let (bytes, mut bits) = (&bitmap[first / 8..], Vec::new());
        reserve(&mut bits, rows.div_ceil(8))?;
        bits.extend((0..rows.div_ceil(8)).map(|index| {
            let pair = [bytes[index], bytes.get(index + 1).copied().unwrap_or(0)];
            (u16::from_le_bytes(pair) >> (first % 8)) as u8
        }));
        Ok(Self { rows, bits: Some(bits) })
    }

    pub fn try_clone(&self) -> PyResult<Self> {
        Ok(Self { rows: self.rows, bits: self.bits.as_deref().map(copy_of).transpose()? })
    }

    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        self.bits.as_ref().is_none_or(|bits| bit(bits, row))
    }

    pub fn into_buffer(self) -> Option<Buffer> {
        self.bits.map(Buffer::from_vec)
    }
}
