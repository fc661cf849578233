//! Reads one chunk's buffers.
//!
//! The C interface gives no buffer's size, so each is taken to be what the layout requires. Within
//! those sizes, every offset, view and index is checked.

use std::ops::Range;

use arrow_data::ffi::FFI_ArrowArray;
use bmsearch_core::{Column, OffsetSize};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::bitmap::Validity;
use super::format::{KeyType, Layout};
use crate::memory::{push, resize};
use crate::owned::raise;

const VIEW_SIZE: usize = 16;

/// The views from which the size of a chunk's text is estimated. More notice rarer long rows, and each
/// may miss the cache.
const SAMPLED_VIEWS: usize = 256;

/// A chunk of strings.
pub struct Strings<'a> {
    pub validity: Validity,
    buffers: Buffers<'a>,
}

enum Buffers<'a> {
    Offsets { offsets: &'a [u8], size: OffsetSize, data: &'a [u8] },
    Views { views: &'a [u8], data: Vec<&'a [u8]> },
}

impl<'a> Strings<'a> {
    pub fn read(array: &'a FFI_ArrowArray, layout: Layout) -> PyResult<Self> {
        let buffers = read_buffers(array, layout)?;
        let validity = match layout {
            Layout::Null => Validity::all_null(array.len())?,
            _ => read_validity(array)?,
        };
        Ok(Self { validity, buffers })
    }

    /// About how many bytes the rows of such a chunk have.
    pub fn text_size(array: &FFI_ArrowArray, layout: Layout) -> PyResult<usize> {
        Ok(match read_buffers(array, layout)? {
            Buffers::Offsets { offsets, size, data } => {
                data.len().saturating_sub(unsigned(&offsets[..width_of(size)]) as usize)
            }
            Buffers::Views { views, .. } => {
                let views = views.as_chunks::<VIEW_SIZE>().0;
                let step = views.len().div_ceil(SAMPLED_VIEWS).max(1);
                let lengths = views.iter().step_by(step).map(|view| unsigned(&view[..4]) as usize);
                lengths.fold(0, usize::saturating_add).saturating_mul(step)
            }
        })
    }

    /// Some of the rows, for the core. `scratch` may be needed for a copy of their views.
    pub fn column<'s>(
        &'s self,
        rows: Range<usize>,
        scratch: &'s mut Vec<u8>,
    ) -> PyResult<Column<'s>> {
        match &self.buffers {
            Buffers::Offsets { offsets, size, data } => {
                let width = width_of(*size);
                Column::with_offsets(
                    data,
                    &offsets[rows.start * width..(rows.end + 1) * width],
                    *size,
                )
            }
            Buffers::Views { views, data } if self.validity.bits.is_none() => {
                Column::with_views(&views[rows.start * VIEW_SIZE..rows.end * VIEW_SIZE], data)
            }
            // A null row's view may hold anything, and the core knows nothing of nulls.
            Buffers::Views { views, data } => {
                resize(scratch, rows.len() * VIEW_SIZE)?;
                let views = views.as_chunks::<VIEW_SIZE>().0;
                for (row, copy) in rows.zip(scratch.as_chunks_mut().0) {
                    *copy = if self.validity.is_valid(row) { views[row] } else { [0; VIEW_SIZE] };
                }
                Column::with_views(scratch, data)
            }
        }
        .map_err(raise)
    }
}

/// A chunk of indices into a dictionary.
pub struct Keys<'a> {
    pub validity: Validity,
    pub dictionary: &'a FFI_ArrowArray,
    bytes: &'a [u8],
    key_type: KeyType,
}

impl<'a> Keys<'a> {
    pub fn read(array: &'a FFI_ArrowArray, key_type: KeyType) -> PyResult<Self> {
        let dictionary = array.dictionary().ok_or_else(|| malformed("it lacks its dictionary"))?;
        let bytes = items(array, array.len(), key_type.size)?;
        Ok(Self { validity: read_validity(array)?, dictionary, bytes, key_type })
    }

    /// A row's index in the dictionary, or `None` for a null.
    #[inline]
    pub fn get(&self, row: usize) -> PyResult<Option<usize>> {
        if !self.validity.is_valid(row) {
            return Ok(None);
        }
        let KeyType { size, is_signed } = self.key_type;
        let key = unsigned(&self.bytes[row * size..][..size]);
        if key >= self.dictionary.len() as u64 || (is_signed && key >> (8 * size - 1) != 0) {
            return Err(malformed("an index lies outside its dictionary"));
        }
        Ok(Some(key as usize))
    }

    /// Whether another chunk, which is still alive, has this one's dictionary in the same memory.
    pub fn shares_dictionary_with(&self, other: &FFI_ArrowArray, layout: Layout) -> bool {
        let ours = self.dictionary;
        let shape = |array: &FFI_ArrowArray| (array.len(), array.offset(), array.num_buffers());
        // Each export of views has its own last buffer, which lists the sizes of the others.
        let compared = ours.num_buffers().saturating_sub(usize::from(layout == Layout::Views));
        other.dictionary().is_some_and(|theirs| {
            shape(ours) == shape(theirs)
                && (0..compared).all(|index| ours.buffer(index) == theirs.buffer(index))
        })
    }
}

fn read_validity(array: &FFI_ArrowArray) -> PyResult<Validity> {
    let has_bitmap = array.num_buffers() > 0 && !array.buffer(0).is_null();
    if array.is_empty() || array.null_count_opt() == Some(0) || !has_bitmap {
        return Ok(Validity::no_nulls(array.len()));
    }
    let end = array.offset().checked_add(array.len()).ok_or_else(too_large)?;
    Validity::copy_of(buffer(array, 0, end.div_ceil(8))?, array.offset(), array.len())
}

fn read_buffers(array: &FFI_ArrowArray, layout: Layout) -> PyResult<Buffers<'_>> {
    let no_views = Buffers::Views { views: &[], data: Vec::new() };
    match layout {
        Layout::Null => Ok(no_views),
        // An empty chunk need not have any buffers.
        _ if array.is_empty() => Ok(no_views),
        Layout::Offsets32 => read_offsets(array, OffsetSize::U32),
        Layout::Offsets64 => read_offsets(array, OffsetSize::U64),
        Layout::Views => read_views(array),
    }
}

fn read_offsets(array: &FFI_ArrowArray, size: OffsetSize) -> PyResult<Buffers<'_>> {
    let width = width_of(size);
    let offsets = items(array, array.len().saturating_add(1), width)?;
    let end = unsigned(&offsets[offsets.len() - width..]);
    if end >> (8 * width - 1) != 0 {
        return Err(malformed("its last offset is negative"));
    }
    let data = buffer(array, 2, end.try_into().map_err(|_| too_large())?)?;
    Ok(Buffers::Offsets { offsets, size, data })
}

/// The buffers are the validity, the views, those of the data, and one that lists the data's sizes.
fn read_views(array: &FFI_ArrowArray) -> PyResult<Buffers<'_>> {
    let count = array.num_buffers().checked_sub(3).ok_or_else(|| malformed("it lacks a buffer"))?;
    let sizes = buffer(array, 2 + count, count.saturating_mul(size_of::<u64>()))?;
    let mut data = Vec::new();
    for (index, size) in sizes.chunks(size_of::<u64>()).enumerate() {
        let size = unsigned(size).try_into().map_err(|_| too_large())?;
        push(&mut data, buffer(array, 2 + index, size)?)?;
    }
    Ok(Buffers::Views { views: items(array, array.len(), VIEW_SIZE)?, data })
}

/// The chunk's own part of the buffer that has an item for each row.
fn items(array: &FFI_ArrowArray, count: usize, item_size: usize) -> PyResult<&[u8]> {
    if count == 0 {
        return Ok(&[]);
    }
    let len = array.offset().saturating_add(count).saturating_mul(item_size);
    Ok(&buffer(array, 1, len)?[array.offset() * item_size..])
}

/// `len` is what the layout requires of this buffer.
fn buffer(array: &FFI_ArrowArray, index: usize, len: usize) -> PyResult<&[u8]> {
    if len == 0 {
        return Ok(&[]);
    } else if isize::try_from(len).is_err() {
        return Err(too_large());
    } else if index >= array.num_buffers() || array.buffer(index).is_null() {
        return Err(malformed("it lacks a buffer"));
    }
    // SAFETY: the producer promises so many bytes, unchanged until the array is released.
    Ok(unsafe { std::slice::from_raw_parts(array.buffer(index), len) })
}

fn width_of(size: OffsetSize) -> usize {
    match size {
        OffsetSize::U32 => 4,
        OffsetSize::U64 => 8,
    }
}

#[inline]
fn unsigned(bytes: &[u8]) -> u64 {
    match *bytes {
        [byte] => byte.into(),
        [first, second] => u16::from_ne_bytes([first, second]).into(),
        _ => match bytes.try_into() {
            Ok(four) => u32::from_ne_bytes(four).into(),
            Err(_) => u64::from_ne_bytes(bytes.try_into().expect("1, 2, 4 or 8 bytes")),
        },
    }
}

fn too_large() -> PyErr {
    malformed("a size is negative or too large")
}

fn malformed(problem: &str) -> PyErr {
    PyValueError::new_err(format!("the column is malformed: {problem}"))
}
