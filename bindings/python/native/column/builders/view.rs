//! Arrow's string view: a length and the string itself; or a length, the string's first four bytes, the
//! index of a buffer and an offset in that.

use arrow_buffer::{Buffer, ToByteSlice};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The longest string that a view holds itself.
pub const LONGEST_INLINE: usize = 12;

// Where each field starts. The numbers have four bytes, in the CPU's order.
const LEN: usize = 0;
const TEXT: usize = 4;
const BUFFER: usize = 8;
const OFFSET: usize = 12;

/// An integer, so that it has the alignment that consumers expect.
#[derive(Clone, Copy)]
pub struct View(u128);

impl View {
    #[inline(always)]
    pub fn inline(string: &[u8]) -> Self {
        debug_assert!(string.len() <= LONGEST_INLINE);
        // Two loads that overlap cover any length, and spare a call of `memcpy`.
        let text = if let (Some(&first), Some(&last)) = (string.first_chunk(), string.last_chunk())
        {
            let last = u128::from(u64::from_le_bytes(last)) << (8 * (string.len() - 8));
            u128::from(u64::from_le_bytes(first)) | last
        } else if let (Some(&first), Some(&last)) = (string.first_chunk(), string.last_chunk()) {
            let last = u64::from(u32::from_le_bytes(last)) << (8 * (string.len() - 4));
            u128::from(u64::from(u32::from_le_bytes(first)) | last)
        } else {
            string.iter().rfold(0, |text, &byte| text << 8 | u128::from(byte))
        };
        let len = u128::from((string.len() as u32).to_le());
        Self((text << (8 * TEXT) | len).to_le())
    }

    #[inline]
    pub fn in_buffer(string: &[u8], buffer: usize, offset: usize) -> PyResult<Self> {
        if i32::try_from(string.len()).is_err() {
            return Err(PyValueError::new_err(
                "a string of the result is too long for a string view",
            ));
        }
        let view = Self::inline(&string[..BUFFER - TEXT]);
        Ok(view.with(LEN, string.len()).with(BUFFER, buffer).with(OFFSET, offset))
    }

    /// The same string, once so many buffers have been put before its own.
    #[inline]
    pub fn after_buffers(self, buffers: usize) -> Self {
        if self.is_inline() { self } else { self.with(BUFFER, buffers + self.get(BUFFER)) }
    }

    #[inline]
    pub fn string<'a>(&'a self, buffer_at: impl FnOnce(usize) -> &'a [u8]) -> &'a [u8] {
        let from_start = match self.is_inline() {
            true => &self.0.to_byte_slice()[TEXT..],
            false => &buffer_at(self.get(BUFFER))[self.get(OFFSET)..],
        };
        &from_start[..self.get(LEN)]
    }

    pub fn into_buffer(views: Vec<Self>) -> Buffer {
        // Collecting reuses the vector's memory.
        Buffer::from_vec(views.into_iter().map(|view| view.0).collect())
    }

    #[inline]
    fn is_inline(self) -> bool {
        self.get(LEN) <= LONGEST_INLINE
    }

    #[inline(always)]
    fn get(self, field: usize) -> usize {
        u32::from_ne_bytes(self.0.to_ne_bytes().as_chunks().0[field / 4]) as usize
    }

    #[inline(always)]
    fn with(self, field: usize, value: usize) -> Self {
        let mut bytes = self.0.to_ne_bytes();
        bytes[field..][..4].copy_from_slice(&(value as u32).to_ne_bytes());
        Self(u128::from_ne_bytes(bytes))
    }
}
