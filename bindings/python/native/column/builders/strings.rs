//! Builds a chunk of strings, in any of Arrow's layouts.

use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use pyo3::prelude::*;

use super::Builder;
use super::view::{LONGEST_INLINE, View};
use crate::column::arrow::{Layout, StringType, Validity, array};
use crate::memory::{append, extend, push, reserve};
use crate::text::Kind;

/// Views move on to a new buffer after so many bytes, far below what their offsets can reach.
const VIEW_BUFFER_SIZE: usize = 16 << 20;

pub struct StringBuilder {
    kind: Kind,
    data: Vec<u8>,
    /// Where the unfinished row starts in the data.
    row_start: usize,
    index: Index,
}

enum Index {
    Offsets32(Vec<i32>),
    Offsets64(Vec<i64>),
    Views { views: Vec<View>, full_buffers: Vec<Vec<u8>> },
}

impl Index {
    /// Visits where each row ends in the data, and forgets the rows. Either size of offsets may be joined to the other.
    #[inline(always)]
    fn drain_ends(&mut self, mut visit: impl FnMut(usize)) {
        match self {
            Self::Offsets32(offsets) => offsets.drain(1..).for_each(|end| visit(end as usize)),
            Self::Offsets64(offsets) => offsets.drain(1..).for_each(|end| visit(end as usize)),
            Self::Views { .. } => unreachable!("offsets cannot be joined to views"),
        }
    }
}

impl StringBuilder {
    pub fn new(StringType { kind, layout }: StringType, rows: usize) -> PyResult<Self> {
        let index = match layout {
            Layout::Offsets32 | Layout::Null => Index::Offsets32(with_room(vec![0], rows)?),
            Layout::Offsets64 => Index::Offsets64(with_room(vec![0], rows)?),
            Layout::Views => {
                Index::Views { views: with_room(Vec::new(), rows)?, full_buffers: Vec::new() }
            }
        };
        Ok(Self { kind, data: Vec::new(), row_start: 0, index })
    }

    /// Adds to the unfinished row.
    #[inline]
    pub fn write(&mut self, piece: &[u8]) -> PyResult<()> {
        extend(&mut self.data, piece)
    }

    #[inline]
    pub fn end_row(&mut self) -> PyResult<()> {
        if self.data.len() > i32::MAX as usize {
            self.widen_offsets()?;
        }
        match &mut self.index {
            Index::Offsets32(offsets) => push(offsets, self.data.len() as i32)?,
            Index::Offsets64(offsets) => push(offsets, self.data.len() as i64)?,
            Index::Views { views, full_buffers } => {
                let row = &self.data[self.row_start..];
                if row.len() <= LONGEST_INLINE {
                    push(views, View::inline(row))?;
                    self.data.truncate(self.row_start);
                } else {
                    push(views, View::in_buffer(row, full_buffers.len(), self.row_start)?)?;
                    if self.data.len() >= VIEW_BUFFER_SIZE {
                        push(full_buffers, std::mem::take(&mut self.data))?;
                    }
                }
            }
        }
        self.row_start = self.data.len();
        Ok(())
    }

    /// Adds a whole row.
    #[inline]
    pub fn push(&mut self, row: &[u8]) -> PyResult<()> {
        match &mut self.index {
            Index::Views { views, .. } if row.len() <= LONGEST_INLINE => {
                push(views, View::inline(row))
            }
            _ => self.write(row).and_then(|()| self.end_row()),
        }
    }

    /// A finished row.
    #[inline]
    fn row(&self, row: usize) -> &[u8] {
        match &self.index {
            Index::Offsets32(offsets) => {
                &self.data[offsets[row] as usize..offsets[row + 1] as usize]
            }
            Index::Offsets64(offsets) => {
                &self.data[offsets[row] as usize..offsets[row + 1] as usize]
            }
            Index::Views { views, full_buffers } => {
                views[row].string(|buffer| full_buffers.get(buffer).unwrap_or(&self.data))
            }
        }
    }

    /// That which was asked for, unless the data has outgrown 32-bit offsets.
    pub fn layout(&self) -> Layout {
        match self.index {
            Index::Offsets32(_) => Layout::Offsets32,
            Index::Offsets64(_) => Layout::Offsets64,
            Index::Views { .. } => Layout::Views,
        }
    }

    #[cold]
    pub fn widen_offsets(&mut self) -> PyResult<()> {
        if let Index::Offsets32(narrow) = &self.index {
            let mut wide = with_room(Vec::new(), narrow.capacity())?;
            wide.extend(narrow.iter().map(|&offset| i64::from(offset)));
            self.index = Index::Offsets64(wide);
        }
        Ok(())
    }
}

impl Builder for StringBuilder {
    #[inline]
    fn rows(&self) -> usize {
        match &self.index {
            Index::Offsets32(offsets) => offsets.len() - 1,
            Index::Offsets64(offsets) => offsets.len() - 1,
            Index::Views { views, .. } => views.len(),
        }
    }

    #[inline]
    fn push_placeholder(&mut self) -> PyResult<()> {
        self.end_row()
    }

    #[inline]
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()> {
        self.push(other.row(row))
    }

    fn append(&mut self, other: &mut Self) -> PyResult<()> {
        let (rows, earlier_len) = (other.rows(), self.data.len());
        if earlier_len + other.data.len() > i32::MAX as usize {
            self.widen_offsets()?;
        }
        match (&mut self.index, &mut other.index) {
            (Index::Offsets32(ours), theirs) => {
                reserve(ours, rows)?;
                theirs.drain_ends(|end| ours.push((earlier_len + end) as i32));
                append(&mut self.data, &mut other.data)?;
            }
            (Index::Offsets64(ours), theirs) => {
                reserve(ours, rows)?;
                theirs.drain_ends(|end| ours.push((earlier_len + end) as i64));
                append(&mut self.data, &mut other.data)?;
            }
            // Its buffers follow ours, so no text is copied.
            (
                Index::Views { views, full_buffers },
                Index::Views { views: their_views, full_buffers: their_buffers },
            ) => {
                reserve(full_buffers, 1 + their_buffers.len())?;
                let our_data = std::mem::replace(&mut self.data, std::mem::take(&mut other.data));
                if !our_data.is_empty() {
                    full_buffers.push(our_data);
                }
                reserve(views, rows)?;
                views.extend(
                    their_views.drain(..).map(|view| view.after_buffers(full_buffers.len())),
                );
                full_buffers.append(their_buffers);
            }
            _ => unreachable!("views cannot be joined to offsets"),
        }
        (self.row_start, other.row_start) = (self.data.len(), 0);
        Ok(())
    }

    fn strings(&mut self) -> Option<&mut StringBuilder> {
        Some(self)
    }

    fn finish(self, validity: Validity) -> PyResult<ArrayData> {
        assert_eq!(self.rows(), validity.rows);
        let data_type = StringType { kind: self.kind, layout: self.layout() }.data_type();
        let mut buffers = match self.index {
            Index::Offsets32(offsets) => vec![Buffer::from_vec(offsets)],
            Index::Offsets64(offsets) => vec![Buffer::from_vec(offsets)],
            Index::Views { views, full_buffers } => [View::into_buffer(views)]
                .into_iter()
                .chain(full_buffers.into_iter().map(Buffer::from_vec))
                .collect(),
        };
        buffers.push(Buffer::from_vec(self.data));
        // SAFETY: each row has been described as this layout requires.
        Ok(unsafe { array(data_type, validity, buffers, Vec::new()) })
    }
}

fn with_room<T>(mut values: Vec<T>, more: usize) -> PyResult<Vec<T>> {
    reserve(&mut values, more).map(|()| values)
}
