//! Builds a chunk of Arrow's `large_list`.

use std::sync::Arc;

use arrow_buffer::Buffer;
use arrow_data::ArrayData;
use arrow_schema::{DataType, Field};
use pyo3::prelude::*;

use super::{Builder, StringBuilder};
use crate::column::arrow::{Validity, array};
use crate::memory::{push, reserve};

pub struct ListBuilder<Items> {
    /// Where each finished row's items start, and where the last one's end.
    offsets: Vec<u64>,
    /// Whatever is added to these goes to the unfinished row.
    pub items: Items,
}

impl<Items: Builder> ListBuilder<Items> {
    pub fn new(rows: usize, items: Items) -> PyResult<Self> {
        let mut offsets = vec![0];
        reserve(&mut offsets, rows)?;
        Ok(Self { offsets, items })
    }

    /// Finishes every row before this one.
    #[inline]
    pub fn end_rows_before(&mut self, row: usize) -> PyResult<()> {
        let more = (row + 1).saturating_sub(self.offsets.len());
        reserve(&mut self.offsets, more)?;
        self.offsets.resize(row + 1, self.items.rows() as u64);
        Ok(())
    }
}

impl<Items: Builder> Builder for ListBuilder<Items> {
    fn rows(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn push_placeholder(&mut self) -> PyResult<()> {
        push(&mut self.offsets, self.items.rows() as u64)
    }

    #[inline]
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()> {
        for item in other.offsets[row]..other.offsets[row + 1] {
            self.items.push_copy(&other.items, item as usize)?;
        }
        push(&mut self.offsets, self.items.rows() as u64)
    }

    fn append(&mut self, other: &mut Self) -> PyResult<()> {
        let earlier_items = self.items.rows() as u64;
        reserve(&mut self.offsets, other.rows())?;
        self.offsets.extend(other.offsets.drain(1..).map(|offset| earlier_items + offset));
        self.items.append(&mut other.items)
    }

    fn strings(&mut self) -> Option<&mut StringBuilder> {
        self.items.strings()
    }

    fn finish(self, validity: Validity) -> PyResult<ArrayData> {
        assert_eq!(self.rows(), validity.rows);
        let all_items = Validity::no_nulls(self.items.rows());
        let items = self.items.finish(all_items)?;
        let field = Field::new_list_field(items.data_type().clone(), true);
        let buffers = vec![Buffer::from_vec(self.offsets)];
        // SAFETY: there is an offset for each row and one more, and they rise to the number of items.
        Ok(unsafe { array(DataType::LargeList(Arc::new(field)), validity, buffers, vec![items]) })
    }
}
