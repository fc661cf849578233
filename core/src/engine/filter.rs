//! Stage 1: compares a few needle bytes, the *probes*, at 64 alignments at once.

use core::marker::PhantomData;
use core::ops::Range;

use super::view::View;
use crate::direction::{Direction, LaneSet};
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Lanewise, Vector, any_in_block, block_bits, partial_bits};

/// The shortest range worth an extra block to bring the first probe's loads onto cache lines.
const MIN_ALIGNED_RANGE: usize = 8 * BLOCK;

/// The candidates among the [`BLOCK`] positions from `start`.
#[derive(Clone, Copy)]
pub struct Block {
    pub start: usize,
    pub candidates: LaneSet,
}

/// The candidates of consecutive blocks.
pub struct Batch {
    pub start: usize,
    /// Every candidate before this position is in the batch.
    pub end: usize,
    /// Bit `i` is set if block `i` has a candidate.
    pub occupied: u64,
    pub candidates: [LaneSet; Self::MAX_BLOCKS],
}

impl Batch {
    pub const MAX_BLOCKS: usize = 64;
    pub const EMPTY: Self =
        Self { start: 0, end: 0, occupied: 0, candidates: [0; Self::MAX_BLOCKS] };

    /// Removes the first block that has a candidate.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Block> {
        let index = self.occupied.trailing_zeros() as usize;
        let candidates = *self.candidates.get(index)?;
        self.occupied &= self.occupied - 1;
        Some(Block { start: self.start + index * BLOCK, candidates })
    }
}

/// What to filter next.
pub struct Stretch {
    pub positions: Range<usize>,
    /// How far ahead to prefetch, in positions.
    pub lookahead: usize,
}

#[derive(Clone, Copy)]
struct Probe {
    /// The haystack byte under this probe when the needle lies at offset 0.
    text: *const u8,
    byte: u8,
    mask: u8,
}

/// `K` probes over one view. There is a lane for each alignment.
pub struct Filter<'a, V, D, C, const K: usize> {
    vector: V,
    probes: [Probe; K],
    alignments: usize,
    view: PhantomData<View<'a, V, D, C>>,
}

impl<'a, V: Vector, D: Direction, C: Comparison, const K: usize> Filter<'a, V, D, C, K> {
    /// Probes the needle at the first `K` of `offsets`.
    #[inline(always)]
    pub fn new(view: &View<'a, V, D, C>, offsets: &[usize]) -> Self {
        let pattern = view.pattern();
        let mut probes = [Probe { text: view.haystack().as_ptr(), byte: 0, mask: 0 }; K];
        for (probe, &offset) in probes.iter_mut().zip(offsets) {
            // Clamping here is what makes every load sound, whoever chose the offsets.
            let offset = offset.min(pattern.len() - 1);
            // SAFETY: a view's needle is not empty, and its mask and haystack are at least as long.
            *probe = unsafe {
                Probe {
                    text: view.haystack().as_ptr().add(offset),
                    byte: *pattern.bytes().get_unchecked(offset),
                    mask: *pattern.mask().get_unchecked(offset),
                }
            };
        }
        Self { vector: view.vector(), probes, alignments: view.alignments(), view: PhantomData }
    }

    /// Passes over blocks without a candidate, and returns the one at which it stopped. That block
    /// ends beyond the stretch's start, and may be empty.
    #[inline(always)]
    pub fn seek(&self, stretch: &Stretch) -> Block {
        let Range { start: from, mut end } = stretch.positions;
        if self.alignments <= BLOCK {
            return Block { start: 0, candidates: D::starting_at(self.only_block(), from) };
        }
        let last = self.alignments - BLOCK;
        let mut start = from;
        if end.saturating_sub(from) >= MIN_ALIGNED_RANGE {
            match from.checked_sub(D::misalignment(self.address(from).addr())) {
                Some(aligned) => start = aligned,
                None => end = from + 1,
            }
        }
        // The stretch's final block is left to the code after the loop.
        let stop = end.saturating_sub(BLOCK).min(last);
        while start < stop {
            self.prefetch(start, stretch.lookahead);
            meter::examined(Stage::Filter, K * BLOCK);
            // SAFETY: `start` is below `last`.
            if unsafe { any_in_block(self.vector, self, self.lane(start)) } {
                break;
            }
            start += BLOCK;
        }
        let start = start.min(last);
        // SAFETY: `start` is at most `last`.
        let candidates = unsafe { self.block(start) };
        Block { start, candidates: D::starting_at(candidates, from.saturating_sub(start)) }
    }

    /// Seeks a candidate, then takes up to `max_blocks` blocks from there without a branch on
    /// their content: where candidates are frequent, such a branch is mispredicted each time.
    #[inline(always)]
    pub fn gather(&self, stretch: &Stretch, max_blocks: usize, batch: &mut Batch) {
        let Block { start, candidates } = self.seek(stretch);
        let wanted = stretch.positions.end.saturating_sub(start).div_ceil(BLOCK).min(max_blocks);
        let blocks = wanted.min((self.alignments - start) / BLOCK).clamp(1, Batch::MAX_BLOCKS);
        batch.candidates[0] = candidates;
        // Built in reverse, since doubling and adding a carry is a single instruction.
        let mut occupied = u64::from(candidates != 0);
        for (index, slot) in batch.candidates[..blocks].iter_mut().enumerate().skip(1) {
            self.prefetch(start + index * BLOCK, stretch.lookahead);
            // SAFETY: `blocks` whole blocks fit between `start` and the last alignment.
            *slot = unsafe { self.block(start + index * BLOCK) };
            occupied = 2 * occupied + u64::from(*slot != 0);
        }
        batch.start = start;
        batch.end = (start + blocks * BLOCK).min(self.alignments);
        batch.occupied = occupied.reverse_bits() >> (Batch::MAX_BLOCKS - blocks);
    }

    /// The number of candidates in `blocks` blocks from `start`, or in as many as fit.
    #[inline(always)]
    pub fn count(&self, start: usize, blocks: usize) -> u32 {
        let mut count = 0;
        for index in 0..blocks.min(self.alignments.saturating_sub(start) / BLOCK) {
            // SAFETY: the block ends at or before the last alignment.
            count += unsafe { self.block(start + index * BLOCK) }.count_ones();
        }
        count
    }

    /// # Safety
    /// `start + BLOCK` is at most the number of alignments.
    #[inline(always)]
    unsafe fn block(&self, start: usize) -> LaneSet {
        debug_assert!(start + BLOCK <= self.alignments);
        meter::examined(Stage::Filter, K * BLOCK);
        // SAFETY: the caller's promise.
        unsafe { block_bits(self.vector, self, self.lane(start)) }
    }

    /// The candidates of a haystack with at most [`BLOCK`] alignments.
    #[inline(always)]
    fn only_block(&self) -> LaneSet {
        let count = self.alignments.min(BLOCK);
        meter::examined(Stage::Filter, K * count);
        // SAFETY: a view has at least one alignment, and `count` covers no more than all.
        D::lane_set(unsafe { partial_bits(self.vector, self, 0, count) }, count)
    }

    #[inline(always)]
    fn lane(&self, start: usize) -> usize {
        D::offset(self.alignments, start, BLOCK)
    }

    /// Where the first probe reads the block at `start`, which need not exist.
    #[inline(always)]
    fn address(&self, start: usize) -> *const u8 {
        self.probes[0].text.wrapping_add(self.lane(start))
    }

    #[inline(always)]
    fn prefetch(&self, start: usize, lookahead: usize) {
        if lookahead != 0 {
            self.vector.prefetch(self.address(start.wrapping_add(lookahead)));
        }
    }
}

impl<W, D, C: Comparison, const K: usize> Lanewise for Filter<'_, W, D, C, K> {
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, vector: V, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the lanes are alignments, and the needle, probes included, fits at each.
        unsafe {
            let mut equal = self.probes[0].test::<V, C>(vector, lane, count);
            for probe in &self.probes[1..] {
                equal = vector.both(equal, probe.test::<V, C>(vector, lane, count));
            }
            equal
        }
    }
}

impl Probe {
    /// # Safety
    /// As for [`Lanewise::test`].
    #[inline(always)]
    unsafe fn test<V: Vector, C: Comparison>(
        &self,
        vector: V,
        lane: usize,
        count: usize,
    ) -> V::Equal {
        // SAFETY: the caller's promise.
        let text = unsafe { vector.load_first(self.text.add(lane), count) };
        let text = if C::MASKED { vector.and(text, vector.splat(self.mask)) } else { text };
        vector.equal(text, vector.splat(self.byte))
    }
}
