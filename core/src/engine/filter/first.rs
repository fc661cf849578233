//! Finds the first candidate, in a way that suits each size of haystack.

use core::hint::select_unpredictable;

use super::Filter;
use super::probe::Probe;
use crate::direction::Direction;
use crate::engine::batch::Block;
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector, partial_bits};

impl<V: Vector, D: Direction, C: Comparison, const S: usize, const K: usize>
    Filter<'_, V, D, C, S, K>
{
    /// The only block, if the alignments fill a register of `W` and no more than a block.
    #[inline(always)]
    pub fn only_block<W: Vector>(&self, vector: W) -> Option<Block> {
        let count = Some(self.alignments).filter(|count| (W::LANES..=BLOCK).contains(count))?;
        meter::examined(Stage::Filter, K * count);
        // SAFETY: those are all the lanes, and no more than a block.
        let bits = unsafe {
            match partial_bits(vector, &self.first::<S>(), 0, count) {
                1.. if K > S => partial_bits(vector, &self.first::<K>(), 0, count),
                bits => bits,
            }
        };
        Some(Block { start: 0, candidates: D::lane_set(bits, count) })
    }

    /// The same where the haystack fills a register, and its alignments take no more. A probe
    /// whose load would pass the end reads the last register, and shifts its result to suit.
    #[inline(always)]
    pub fn only_register<W: Vector>(&self, vector: W) -> Option<Block> {
        let last = self.haystack.len().checked_sub(W::LANES)?;
        let mut bits = (u64::MAX >> (BLOCK - W::LANES)) >> W::LANES.checked_sub(self.alignments)?;
        for (index, probe) in self.probes.iter().enumerate() {
            if index == S && bits == 0 {
                break;
            }
            meter::examined(Stage::Filter, W::LANES);
            let offset = probe.text.addr() - self.haystack.as_ptr().addr();
            let start = offset.min(last);
            let moved = Probe { text: self.haystack.as_ptr().wrapping_add(start), ..*probe };
            // SAFETY: a register fits in the haystack at `last`, and so at `start`.
            let equal = unsafe { moved.test::<W, C>(vector, 0, W::LANES) };
            bits &= vector.bits(equal) >> (offset - start);
        }
        Some(Block { start: 0, candidates: D::lane_set(bits, self.alignments) })
    }

    /// The first block with a candidate, in a haystack with from half of `blocks` blocks of
    /// alignments to `blocks`, which is 2 or 4. The blocks overlap as much as it takes.
    #[inline(always)]
    pub fn first_of_few(&self, blocks: usize) -> Option<Block> {
        let half = blocks.div_ceil(2);
        let second_half = self.alignments.checked_sub(half * BLOCK)?;
        let start_of = |index| index % half * BLOCK + index / half * second_half;
        // SAFETY: half of the blocks fit, at the start or at the end.
        unsafe {
            if self.any::<S>(blocks, start_of) { self.first_among(blocks, start_of) } else { None }
        }
    }

    /// The first block with a candidate, or the position beyond `reach` at which it gave up.
    #[inline(always)]
    pub fn first_of_many(&self, reach: usize) -> Result<Option<Block>, usize> {
        let last = self.alignments.checked_sub(Self::GROUP).ok_or(0_usize)?;
        // SAFETY: a group fits, so a block does.
        if let Some(first) = unsafe { self.first_among(1, |_| 0) } {
            return Ok(Some(first));
        }
        let (mut next, mut alarmed) = (BLOCK - self.misalignment(0), false);
        while next < reach {
            let start = next.min(last);
            let (count, start_of) = (Self::GROUP / BLOCK, |index| start + index * BLOCK);
            // One false alarm costs more than a third scout does for a long way.
            let wary = V::WIDE && S == 2 && K > S && alarmed;
            // SAFETY: `start` is at most `last`, where a group fits.
            if unsafe {
                if wary { self.any::<3>(count, start_of) } else { self.any::<S>(count, start_of) }
            } {
                // SAFETY: the same group.
                if let Some(first) = unsafe { self.first_among(count, start_of) } {
                    return Ok(Some(first));
                }
                alarmed = true;
            }
            if next >= last {
                return Ok(None);
            }
            next += Self::GROUP;
        }
        Err(next)
    }

    /// The first of a few blocks that has a candidate, chosen without a branch to mispredict.
    ///
    /// # Safety
    /// As for [`any`](Self::any).
    #[inline(always)]
    unsafe fn first_among(&self, count: usize, start_of: impl Fn(usize) -> usize) -> Option<Block> {
        let mut first = Block { start: 0, candidates: 0 };
        for index in (0..count).rev() {
            let start = start_of(index);
            // SAFETY: the caller's promise.
            let candidates = unsafe { self.block(start) };
            first = select_unpredictable(candidates != 0, Block { start, candidates }, first);
        }
        (first.candidates != 0).then_some(first)
    }
}
