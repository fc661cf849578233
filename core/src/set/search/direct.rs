//! Verifies each candidate as the selector asks for it.
//!
//! That takes the fewest instructions, has nothing to set up, and verifies no candidate that the selector would
//! pass over. So it serves short haystacks, first matches, and a match every few bytes. Its branches depend on
//! the text, so many unpredictable candidates do better in a batch.

use crate::set::prefilter::Marks;
use crate::set::verify::trie::Output;
use crate::set::verify::{Effort, Hit, Hits, PARTS};
use crate::support::meter::{self, Event};
use crate::vector::BLOCK;

pub struct DirectHits<'m, F> {
    marks: &'m mut Marks,
    chunk_start: usize,
    /// The marks that are left in the block that starts at this offset.
    bits: u64,
    block_offset: usize,
    /// Searches the tries at the offset of a mark, and counts the steps.
    outputs_at: F,
    pub effort: Effort,
    /// The first position that was not verified, if the effort was spent.
    pub stopped_at: Option<usize>,
}

impl<'m, F: FnMut(usize, &mut usize) -> [Output; PARTS]> DirectHits<'m, F> {
    #[inline(always)]
    pub fn new(marks: &'m mut Marks, chunk_start: usize, effort: Effort, outputs_at: F) -> Self {
        Self { marks, chunk_start, bits: 0, block_offset: 0, outputs_at, effort, stopped_at: None }
    }
}

impl<F: FnMut(usize, &mut usize) -> [Output; PARTS]> Hits for DirectHits<'_, F> {
    #[inline(always)]
    fn next_from(&mut self, from: usize) -> Option<Hit> {
        loop {
            if self.bits == 0 {
                let block = self.marks.pop()?;
                (self.bits, self.block_offset) = (block.bits, block.offset);
            }
            let offset = self.block_offset + self.bits.trailing_zeros() as usize;
            let position = self.chunk_start + offset;
            if position < from {
                let passed = from - self.chunk_start - self.block_offset;
                self.bits &= u64::MAX.unbounded_shl(passed.min(BLOCK) as u32);
                continue;
            } else if self.effort.is_spent() {
                self.stopped_at = Some(position);
                return None;
            }
            meter::happened(Event::Candidate, 1);
            self.bits &= self.bits - 1;
            let outputs = (self.outputs_at)(offset, &mut self.effort.steps);
            if outputs != [Output::NONE; PARTS] {
                return Some(Hit { position, outputs });
            }
            self.effort.failures += 1;
            self.effort.steps += 1;
        }
    }
}
