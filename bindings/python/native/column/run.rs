//! Takes an operation over every chunk of a column.

use std::ops::Range;

use arrow_data::ffi::FFI_ArrowArray;
use bmsearch_core::Column;
use pyo3::prelude::*;

use super::arrow::{ArrowColumn, KeyType, Keys, Layout, Source, Strings, Validity, set_bit};
use super::builders::Builder;
use super::pace::Pace;
use super::threads::{ChunkSize, Piece, Threads, build_chunks};
use crate::memory::{collect, push, zeroed};
use crate::owned::raise;

/// Threads take chunks in batches of about so much work. More leave threads idle less often, and keep more of
/// a stream in memory.
const BATCH_WORK: usize = 64 << 20;
/// The most chunks in a batch, for the same trade where they are tiny.
const BATCH_CHUNKS: usize = 16 << 10;

/// Some rows of a chunk. Its methods count rows from the block's start.
pub struct Block<'a> {
    pub column: Column<'a>,
    /// Where they lie in the chunk.
    rows: Range<usize>,
    /// That of the whole chunk.
    validity: &'a Validity,
}

impl<'a> Block<'a> {
    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        self.validity.is_valid(self.rows.start + row)
    }

    #[inline]
    pub fn row(&self, row: usize) -> PyResult<&'a [u8]> {
        self.column.row(row).map_err(raise)
    }
}

/// Something to be worked out for each row.
pub trait Operation: Sync {
    type Builder: Builder;

    /// An empty builder, with room for so many rows.
    fn start(&self, rows: usize) -> PyResult<Self::Builder>;

    /// Adds a result for each of the block's rows. The builder's rows so far are a multiple of 8.
    fn search(
        &self,
        block: &Block<'_>,
        builder: &mut Self::Builder,
        pace: &mut Pace,
    ) -> PyResult<()>;
}

/// The results for one chunk, and which of them are null.
struct Chunk<B> {
    results: B,
    validity: Validity,
}

/// The results for a dictionary's values.
struct SearchedDictionary<B> {
    values: Chunk<B>,
    /// A chunk that has this dictionary. Keeping it keeps the dictionary's addresses in use.
    owner: FFI_ArrowArray,
}

pub fn run<O: Operation>(
    py: Python<'_>,
    mut source: Source,
    threads: Threads,
    operation: &O,
) -> PyResult<ArrowColumn> {
    py.detach(move || {
        let layout = source.strings.layout;
        let mut runner = Runner { operation, layout, threads, pace: Pace::new() };
        let (mut chunks, mut last_dictionary) = (Vec::new(), None);
        loop {
            let batch = runner.next_batch(&mut source)?;
            let searched = match source.keys {
                _ if batch.is_empty() => return runner.finish(chunks),
                None => runner.search(&collect(batch.iter().map(Ok))?)?,
                Some(key_type) => runner.search_encoded(batch, key_type, &mut last_dictionary)?,
            };
            searched.into_iter().try_for_each(|chunk| push(&mut chunks, chunk))?;
        }
    })
}

struct Runner<'a, O> {
    operation: &'a O,
    layout: Layout,
    threads: Threads,
    pace: Pace,
}

impl<O: Operation> Runner<'_, O> {
    /// One thread takes one chunk at a time. The batch is empty at the column's end.
    fn next_batch(&self, source: &mut Source) -> PyResult<Vec<FFI_ArrowArray>> {
        let most_chunks = if self.threads == Threads::ONE { 1 } else { BATCH_CHUNKS };
        let (mut batch, mut work) = (Vec::new(), 0_usize);
        while batch.len() < most_chunks
            && work < BATCH_WORK
            && let Some(array) = source.next_chunk()?
        {
            let strings = if source.keys.is_some() { array.dictionary() } else { Some(&array) };
            let text = strings.map_or(Ok(0), |strings| Strings::text_size(strings, self.layout))?;
            work = work.saturating_add(ChunkSize { rows: array.len(), text }.work());
            push(&mut batch, array)?;
        }
        Ok(batch)
    }

    fn search(&mut self, arrays: &[&FFI_ArrowArray]) -> PyResult<Vec<Chunk<O::Builder>>> {
        let Self { operation, layout, .. } = *self;
        // Reading checks the lengths, before any memory is taken for so many results.
        let chunks = collect(arrays.iter().map(|array| Strings::read(array, layout)))?;
        let sizes = collect(arrays.iter().map(|array| {
            Ok(ChunkSize { rows: array.len(), text: Strings::text_size(array, layout)? })
        }))?;
        let search = |piece: &Piece, builder: &mut O::Builder, pace: &mut Pace| {
            let (strings, mut scratch) = (&chunks[piece.chunk], Vec::new());
            pace.in_blocks(piece.rows.clone(), |rows, pace| {
                let column = strings.column(rows.clone(), &mut scratch)?;
                operation.search(
                    &Block { column, rows, validity: &strings.validity },
                    builder,
                    pace,
                )
            })
        };
        let start = |rows| operation.start(rows);
        let results = build_chunks(&sizes, self.threads, &mut self.pace, &start, &search)?;
        let pairs = results.into_iter().zip(chunks);
        collect(pairs.map(|(results, strings)| Ok(Chunk { results, validity: strings.validity })))
    }

    /// Searches each dictionary, unless the chunk before has the same, and copies its results to the rows.
    /// `last` carries a dictionary from one batch to the next.
    fn search_encoded(
        &mut self,
        mut batch: Vec<FFI_ArrowArray>,
        key_type: KeyType,
        last: &mut Option<SearchedDictionary<O::Builder>>,
    ) -> PyResult<Vec<Chunk<O::Builder>>> {
        let keys = collect(batch.iter().map(|array| Keys::read(array, key_type)))?;
        // Each chunk gets the index of its dictionary among those that have been searched, or will be.
        let (mut dictionaries, mut unsearched, mut indices) = (Vec::new(), Vec::new(), Vec::new());
        if let Some(last) = last.take()
            && keys[0].shares_dictionary_with(&last.owner, self.layout)
        {
            dictionaries.push(last.values);
        }
        for (chunk, keys) in keys.iter().enumerate() {
            let is_shared = match chunk {
                0 => !dictionaries.is_empty(),
                _ => keys.shares_dictionary_with(&batch[chunk - 1], self.layout),
            };
            if !is_shared {
                push(&mut unsearched, keys.dictionary)?;
            }
            push(&mut indices, dictionaries.len() + unsearched.len() - 1)?;
        }
        for dictionary in self.search(&unsearched)? {
            push(&mut dictionaries, dictionary)?;
        }

        let chunks = self.look_up(&keys, |chunk| &dictionaries[indices[chunk]])?;
        let newest = dictionaries.pop().zip(batch.pop());
        *last = newest.map(|(values, owner)| SearchedDictionary { values, owner });
        Ok(chunks)
    }

    fn look_up<'d>(
        &mut self,
        keys: &[Keys<'_>],
        dictionary_of: impl Fn(usize) -> &'d Chunk<O::Builder> + Sync,
    ) -> PyResult<Vec<Chunk<O::Builder>>>
    where
        O::Builder: 'd,
    {
        let sizes = keys.iter().map(|keys| Ok(ChunkSize { rows: keys.validity.rows, text: 0 }));
        let copy = |piece: &Piece, builder: &mut O::Builder, pace: &mut Pace| {
            let (keys, dictionary) = (&keys[piece.chunk], dictionary_of(piece.chunk));
            pace.in_blocks(piece.rows.clone(), |mut rows, _| {
                rows.try_for_each(|row| match keys.get(row)? {
                    Some(value) => builder.push_copy(&dictionary.results, value),
                    None => builder.push_placeholder(),
                })
            })
        };
        let start = |rows| self.operation.start(rows);
        let results = build_chunks(&collect(sizes)?, self.threads, &mut self.pace, &start, &copy)?;
        collect(results.into_iter().enumerate().map(|(chunk, results)| {
            let validity = decoded_validity(&keys[chunk], &dictionary_of(chunk).validity)?;
            Ok(Chunk { results, validity })
        }))
    }

    fn finish(&self, mut chunks: Vec<Chunk<O::Builder>>) -> PyResult<ArrowColumn> {
        // All chunks have one type, so if one has outgrown 32-bit offsets, the others follow.
        let mut strings = collect(chunks.iter_mut().filter_map(|it| it.results.strings()).map(Ok))?;
        if strings.iter().any(|strings| strings.layout() == Layout::Offsets64) {
            strings.iter_mut().try_for_each(|strings| strings.widen_offsets())?;
        }
        let arrays = collect(chunks.into_iter().map(|chunk| chunk.results.finish(chunk.validity)))?;
        let data_type = match arrays.first() {
            Some(array) => array.data_type().clone(),
            None => self.operation.start(0)?.finish(Validity::no_nulls(0))?.data_type().clone(),
        };
        Ok(ArrowColumn::new(data_type, arrays))
    }
}

/// A row is null if its key is, or if the dictionary's value for that key is.
fn decoded_validity(keys: &Keys<'_>, values: &Validity) -> PyResult<Validity> {
    if values.bits.is_none() {
        return keys.validity.try_clone();
    }
    let rows = keys.validity.rows;
    let mut bits = zeroed(rows.div_ceil(8))?;
    for row in 0..rows {
        set_bit(&mut bits, row, keys.get(row)?.is_some_and(|value| values.is_valid(value)));
    }
    Ok(Validity { rows, bits: Some(bits) })
}
