//! Takes an operation over every chunk of a column.

use std::ops::Range;

use arrow_data::ffi::FFI_ArrowArray;
use bmsearch_core::Column;
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, Keys, Layout, Source, Strings, Validity, set_bit};
use super::pace::Pace;
use crate::memory::{push, zeroed};

/// Some rows of a chunk.
pub struct Block<'a> {
    pub column: Column<'a>,
    /// Where they lie in the chunk. The start is a multiple of 8.
    pub rows: Range<usize>,
    /// That of the whole chunk.
    pub validity: &'a Validity,
}

impl Block<'_> {
    /// `row` counts from the block's start.
    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        self.validity.is_valid(self.rows.start + row)
    }
}

/// The results for one chunk, and which of them are null.
pub struct Chunk<Results> {
    pub results: Results,
    pub validity: Validity,
}

/// Something to be worked out for each row. Rows come in order.
pub trait Operation: Sync {
    /// Those of one chunk.
    type Results;

    fn start(&self, rows: usize) -> PyResult<Self::Results>;

    /// The same for a dictionary's values, whose results are only copied from.
    fn start_dictionary(&self, values: usize) -> PyResult<Self::Results> {
        self.start(values)
    }

    fn search(
        &self,
        block: &Block<'_>,
        results: &mut Self::Results,
        pace: &mut Pace,
    ) -> PyResult<()>;

    /// Gives a row the result of a dictionary's value, or of a null.
    fn copy(
        dictionary: &Self::Results,
        value: Option<usize>,
        results: &mut Self::Results,
        row: usize,
    ) -> PyResult<()>;

    fn finish(&self, chunks: Vec<Chunk<Self::Results>>) -> PyResult<ArrowColumn>;
}

pub fn run<O: Operation>(
    py: Python<'_>,
    mut source: Source,
    operation: &O,
) -> PyResult<ArrowColumn> {
    py.detach(move || {
        let layout = source.strings.layout;
        let mut runner = Runner { operation, layout, pace: Pace::new(), scratch: Vec::new() };
        let (mut chunks, mut earlier) = (Vec::new(), None::<(FFI_ArrowArray, _)>);
        while let Some(array) = source.next_chunk()? {
            let Some(key_type) = source.keys else {
                push(&mut chunks, runner.search(&array, O::start)?)?;
                continue;
            };
            // Chunks often share a dictionary. Keeping the earlier chunk keeps its addresses in use.
            let keys = Keys::read(&array, key_type)?;
            let dictionary = match earlier.take() {
                Some((chunk, searched)) if keys.shares_dictionary_with(&chunk, layout) => searched,
                _ => runner.search(keys.dictionary, O::start_dictionary)?,
            };
            push(&mut chunks, runner.look_up(&keys, &dictionary)?)?;
            earlier = Some((array, dictionary));
        }
        operation.finish(chunks)
    })
}

struct Runner<'a, O> {
    operation: &'a O,
    layout: Layout,
    pace: Pace,
    scratch: Vec<u8>,
}

impl<O: Operation> Runner<'_, O> {
    fn search(
        &mut self,
        array: &FFI_ArrowArray,
        start: fn(&O, usize) -> PyResult<O::Results>,
    ) -> PyResult<Chunk<O::Results>> {
        // Reading checks the length, before any memory is taken for so many results.
        let strings = Strings::read(array, self.layout)?;
        let mut results = start(self.operation, array.len())?;
        self.pace.in_blocks(array.len(), |rows, pace| {
            let column = strings.column(rows.clone(), &mut self.scratch)?;
            let block = Block { column, rows, validity: &strings.validity };
            self.operation.search(&block, &mut results, pace)
        })?;
        Ok(Chunk { results, validity: strings.validity })
    }

    fn look_up(
        &mut self,
        keys: &Keys<'_>,
        dictionary: &Chunk<O::Results>,
    ) -> PyResult<Chunk<O::Results>> {
        let rows = keys.validity.rows;
        let (mut results, mut valid) = (self.operation.start(rows)?, zeroed(rows.div_ceil(8))?);
        self.pace.in_blocks(rows, |block, _| {
            for row in block {
                let value = keys.get(row)?.filter(|&value| dictionary.validity.is_valid(value));
                set_bit(&mut valid, row, value.is_some());
                O::copy(&dictionary.results, value, &mut results, row)?;
            }
            Ok(())
        })?;
        Ok(Chunk { results, validity: Validity { rows, bits: Some(valid) } })
    }
}
