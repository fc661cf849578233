//! Verifies many positions together. Each pass takes one step for every position that is still open.
//! No step branches on the text, so none is mispredicted, and their cache misses overlap.

use super::bloom::Classes;
use super::hits::{Effort, Hit, Hits};
use super::trie::{Descent, Output};
use super::verifier::Part;
use crate::set::shared::chunk::{Offset, PaddedChunk};
use crate::set::shared::depth::{ByteReader, Orientation};
use crate::set::shared::stack_vec::{StackVec, Storage, storage};
use crate::support::listing::retain;
use crate::vector::simd::{Simd, with_bmi2};

/// A candidate that has passed the Bloom filter, and what the trie has found there.
#[derive(Clone, Copy)]
pub struct Candidate {
    output: Output,
    offset: Offset,
    classes: Classes,
}

/// The candidates of a batch at which the trie has found something.
pub struct BatchHits<'b> {
    candidates: &'b [Candidate],
    chunk_start: usize,
}

impl BatchHits<'_> {
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.candidates.len()
    }
}

impl Hits for BatchHits<'_> {
    #[inline(always)]
    fn next_from(&mut self, from: usize) -> Option<Hit> {
        loop {
            let Candidate { output, offset, .. } = *self.candidates.split_off_first()?;
            let position = self.chunk_start + usize::from(offset);
            if position >= from {
                return Some(Hit::of_one_part(position, output));
            }
        }
    }
}

/// A candidate whose descent needs another step.
#[derive(Clone, Copy)]
struct Open {
    descent: Descent,
    index: u32,
}

impl Part<'_> {
    /// Searches the trie at each offset. `None` if that takes more than the effort allows.
    ///
    /// # Safety
    /// Each offset is below the chunk's length.
    #[inline(always)]
    pub unsafe fn verify_batch<'b>(
        &self,
        simd: Simd,
        chunk: &PaddedChunk<'_>,
        orientation: Orientation,
        offsets: &[Offset],
        room: &'b mut Storage<Candidate>,
        effort: &mut Effort,
    ) -> Option<BatchHits<'b>> {
        use Orientation::{Backward, Forward};
        let candidates = with_bmi2!(trie_batch, simd, {
            let chunk = *chunk;
            // SAFETY: the caller's promise.
            let text =
                |offset: Offset, orientation| unsafe { chunk.reader(offset.into(), orientation) };
            // The loops are compiled for each orientation and case.
            let candidates = match orientation {
                Forward => self.filter(offsets, room, |at| text(at, Forward)),
                Backward => self.filter(offsets, room, |at| text(at, Backward)),
            };
            match (orientation, self.caseless) {
                (Forward, false) => self.descend(candidates, effort, |at| text(at, Forward)),
                (Backward, false) => self.descend(candidates, effort, |at| text(at, Backward)),
                (Forward, true) => {
                    self.descend(candidates, effort, |at| text(at, Forward).lowering_case(true))
                }
                (Backward, true) => {
                    self.descend(candidates, effort, |at| text(at, Backward).lowering_case(true))
                }
            }
            .map(|()| retain(candidates, |candidate| candidate.output != Output::NONE))
        })?;
        Some(BatchHits { candidates, chunk_start: chunk.start() })
    }

    /// Keeps the offsets that pass the Bloom filter.
    #[inline(always)]
    fn filter<'b, 't>(
        &self,
        offsets: &[Offset],
        room: &'b mut Storage<Candidate>,
        text_at: impl Fn(Offset) -> ByteReader<'t>,
    ) -> &'b mut [Candidate] {
        let (mut passed, output) = (StackVec::new(room), Output::NONE);
        if self.trie.bloom.is_needless() {
            passed.extend(offsets, |offset| Candidate { output, offset, classes: Classes::ONLY });
        } else {
            for &offset in offsets {
                let classes = self.trie.classes_at(&mut text_at(offset));
                passed.push_if(!classes.is_empty(), Candidate { output, offset, classes });
            }
        }
        passed.into_slice()
    }

    /// Writes each candidate's output, unless the effort is spent first.
    #[inline(always)]
    fn descend<'t>(
        &self,
        candidates: &mut [Candidate],
        effort: &mut Effort,
        text_at: impl Fn(Offset) -> ByteReader<'t>,
    ) -> Option<()> {
        let trie = &self.trie;
        let open = &mut storage();
        let mut open = StackVec::new(open);
        for (index, candidate) in candidates.iter_mut().enumerate() {
            let descent = trie.first_step(candidate.classes, &mut text_at(candidate.offset));
            candidate.output = descent.output;
            open.push_if(
                descent.goes_down() | descent.falls_back(),
                Open { descent, index: index as u32 },
            );
        }

        let mut open = open.into_slice();
        while !open.is_empty() {
            effort.steps += open.len();
            if effort.is_spent() {
                return None;
            }
            open = retain(
                open,
                #[inline(always)]
                |Open { descent, index }| {
                    debug_assert!((*index as usize) < candidates.len());
                    // SAFETY: the index came from this slice.
                    let candidate = unsafe { candidates.get_unchecked_mut(*index as usize) };
                    trie.any_step(descent, &mut text_at(candidate.offset));
                    candidate.output = descent.output;
                    descent.goes_down() | descent.falls_back()
                },
            );
        }
        Some(())
    }
}
