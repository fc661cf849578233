//! Verifies many positions together. Each pass takes one step for every position that is still open.
//! No step branches on the text, so none is mispredicted, and their cache misses overlap.

use super::bloom::Classes;
use super::trie::{Descent, Output};
use super::verifier::Part;
use crate::set::shared::chunk::{Offset, PaddedChunk};
use crate::set::shared::depth::{ByteReader, Orientation};
use crate::set::shared::stack_vec::{StackVec, Storage, storage};
use crate::support::listing::retain;
use crate::vector::simd::{Simd, with_bmi2};

/// A position that has passed the Bloom filter, and what the trie has found there.
#[derive(Clone, Copy)]
pub struct Hit {
    pub output: Output,
    pub offset: Offset,
    classes: Classes,
}

/// A hit whose descent needs another step.
#[derive(Clone, Copy)]
struct Open {
    descent: Descent,
    hit: u32,
}

impl Part<'_> {
    /// Searches the trie at each offset, and returns the hits in order. Some may have no output. It
    /// takes the chunk's padding for text, so an output may be too long to fit the haystack.
    ///
    /// # Safety
    /// Each offset is below the chunk's length.
    #[inline(never)]
    pub unsafe fn verify_batch<'h>(
        &self,
        simd: Simd,
        chunk: &PaddedChunk<'_>,
        orientation: Orientation,
        offsets: &[Offset],
        hits: &'h mut Storage<Hit>,
    ) -> &'h [Hit] {
        with_bmi2!(trie_batch, simd, {
            // SAFETY: the caller's promise.
            unsafe { self.specialise(*chunk, orientation, offsets, hits) }
        })
    }

    /// Compiles the loops for each direction and case.
    ///
    /// # Safety
    /// As for [`verify_batch`](Self::verify_batch).
    #[inline(always)]
    unsafe fn specialise<'h>(
        &self,
        chunk: PaddedChunk<'_>,
        orientation: Orientation,
        offsets: &[Offset],
        hits: &'h mut Storage<Hit>,
    ) -> &'h [Hit] {
        // SAFETY: the caller's promise.
        let text = |offset: Offset, orientation| unsafe {
            chunk.reader(offset.into(), orientation).with_padding()
        };
        let hits = match orientation {
            Orientation::Forward => {
                self.filter(offsets, hits, |offset| text(offset, Orientation::Forward))
            }
            Orientation::Backward => {
                self.filter(offsets, hits, |offset| text(offset, Orientation::Backward))
            }
        };
        match (orientation, self.caseless) {
            (Orientation::Forward, false) => {
                self.descend(hits, |at| text(at, Orientation::Forward))
            }
            (Orientation::Backward, false) => {
                self.descend(hits, |at| text(at, Orientation::Backward))
            }
            (Orientation::Forward, true) => {
                self.descend(hits, |at| text(at, Orientation::Forward).lowering_case(true))
            }
            (Orientation::Backward, true) => {
                self.descend(hits, |at| text(at, Orientation::Backward).lowering_case(true))
            }
        }
        hits
    }

    /// Makes a hit of each offset that passes the Bloom filter.
    #[inline(always)]
    fn filter<'h, 't>(
        &self,
        offsets: &[Offset],
        hits: &'h mut Storage<Hit>,
        text_at: impl Fn(Offset) -> ByteReader<'t>,
    ) -> &'h mut [Hit] {
        let mut hits = StackVec::new(hits);
        if self.trie.bloom.is_needless() {
            hits.extend(offsets, |offset| Hit {
                output: Output::NONE,
                offset,
                classes: Classes::ONLY,
            });
        } else {
            for &offset in offsets {
                let classes = self.trie.classes_at(&mut text_at(offset));
                hits.push_if(!classes.is_empty(), Hit { output: Output::NONE, offset, classes });
            }
        }
        hits.into_slice()
    }

    /// Writes each hit's output.
    #[inline(always)]
    fn descend<'t>(&self, hits: &mut [Hit], text_at: impl Fn(Offset) -> ByteReader<'t>) {
        let trie = &self.trie;
        let open = &mut storage();
        let mut open = StackVec::new(open);
        for (index, hit) in hits.iter_mut().enumerate() {
            let descent = trie.first_step(hit.classes, &mut text_at(hit.offset));
            hit.output = descent.output;
            open.push_if(
                descent.goes_down() | descent.falls_back(),
                Open { descent, hit: index as u32 },
            );
        }

        let mut open = open.into_slice();
        while !open.is_empty() {
            open = retain(
                open,
                #[inline(always)]
                |Open { descent, hit }| {
                    // SAFETY: the index came from this slice.
                    let hit = unsafe { hits.get_unchecked_mut(*hit as usize) };
                    trie.any_step(descent, &mut text_at(hit.offset));
                    hit.output = descent.output;
                    descent.goes_down() | descent.falls_back()
                },
            );
        }
    }
}
