//! The filter: compares a few needle bytes, the *probes*, at a *block* of 64 alignments at once.
//! An alignment at which they all match is a *candidate*.
//!
//! Loads are what a filter costs. So only the first probes, the *leads*, run everywhere, and the
//! others join in where the leads raise an *alarm*.

use core::hint::select_unpredictable;
use core::marker::PhantomData;

use super::probe::{AllOf, Probe};
use super::view::View;
use crate::direction::{Direction, LaneSet};
use crate::engine::tuning::PREFETCH_DISTANCE;
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{
    BLOCK, Vector, any_in_blocks, block_bits, block_bits_apart, partial_bits, partial_bits_apart,
    prefetch_near,
};

/// The candidates among the [`BLOCK`] positions from `start`.
#[derive(Clone, Copy)]
pub struct Block {
    pub start: usize,
    pub candidates: LaneSet,
}

/// `K` probes over one view.
pub struct Filter<'a, V, D, C, const K: usize> {
    vector: V,
    probes: [Probe; K],
    haystack: &'a [u8],
    alignments: usize,
    mode: PhantomData<(D, C)>,
}

impl<'a, V: Vector, D: Direction, C: Comparison, const K: usize> Filter<'a, V, D, C, K> {
    /// The blocks that share one branch, as a *group*: as many as fit in the registers.
    pub const GROUP: usize = if V::WIDE && K <= 4 { 4 } else { 1 };

    /// Probes the needle at the first `K` of `offsets`, whatever they are.
    #[inline(always)]
    pub fn new(view: &View<'a, V, D, C>, offsets: &[usize]) -> Self {
        let last = view.pattern().len() - 1;
        // SAFETY: each offset is clamped.
        unsafe { Self::at(view, |index| offsets.get(index).map_or(last, |&at| at.min(last))) }
    }

    /// Probes the needle where its plan says.
    #[inline(always)]
    pub fn planned(view: &View<'a, V, D, C>) -> Self {
        let offsets = &view.plan().probes().offsets;
        // SAFETY: a plan's probes are those of its needle, and a view's needle is not empty.
        unsafe { Self::at(view, |index| offsets[index % offsets.len()]) }
    }

    /// # Safety
    /// The offsets are below the needle's length.
    #[inline(always)]
    unsafe fn at(view: &View<'a, V, D, C>, offset_of: impl Fn(usize) -> usize) -> Self {
        let (pattern, haystack) = (view.pattern(), view.haystack());
        let mut probes = [Probe { text: haystack.as_ptr(), byte: 0, mask: 0 }; K];
        for (index, probe) in probes.iter_mut().enumerate() {
            let offset = offset_of(index);
            debug_assert!(offset < pattern.len());
            // SAFETY: a view's mask and haystack are at least as long as its needle.
            *probe = unsafe {
                Probe {
                    text: haystack.as_ptr().add(offset),
                    byte: *pattern.bytes().get_unchecked(offset),
                    mask: *pattern.mask().get_unchecked(offset),
                }
            };
        }
        let (vector, alignments) = (view.vector(), view.alignments());
        Self { vector, probes, haystack, alignments, mode: PhantomData }
    }

    #[inline(always)]
    pub fn alignments(&self) -> usize {
        self.alignments
    }

    /// The one block of a haystack with no more than a block of alignments. It needs wide
    /// registers, and a haystack that fills a narrow one.
    #[inline(always)]
    pub fn only_block(&self) -> Option<Block> {
        let (count, narrow) = (self.alignments.min(BLOCK), self.vector.narrower());
        meter::examined(Stage::Filter, K * count);
        // SAFETY: there are `count` alignments, and each arm's vector can load that few.
        let bits = unsafe {
            match count {
                _ if !V::WIDE => return None,
                _ if V::PARTIAL_LOADS || count > V::LANES => {
                    partial_bits(self.vector, &self.first::<K>(), count)
                }
                _ if count > V::Narrower::LANES => partial_bits(narrow, &self.first::<K>(), count),
                _ => self.bits_by_shifting(narrow)?,
            }
        };
        Some(Block { start: 0, candidates: D::lane_set(bits, count) })
    }

    /// The same for any backend and haystack, by a call.
    #[inline(always)]
    pub fn only_block_apart(&self) -> Block {
        let (count, probes) = (self.alignments.min(BLOCK), self.probes);
        // SAFETY: there are `count` alignments.
        let bits = unsafe {
            partial_bits_apart(
                self.vector.narrower(),
                &AllOf::<C, K, K>(&probes, PhantomData),
                count,
            )
        };
        Block { start: 0, candidates: D::lane_set(bits, count) }
    }

    /// For no more alignments than lanes, if the haystack fills a register: a probe whose load would
    /// pass the end reads the last register, and shifts its result to suit.
    #[inline(always)]
    fn bits_by_shifting<W: Vector>(&self, vector: W) -> Option<u64> {
        let last = self.haystack.len().checked_sub(W::LANES)?;
        let mut bits = (1 << (self.alignments % BLOCK)) - 1;
        for probe in &self.probes {
            let offset = probe.text.addr() - self.haystack.as_ptr().addr();
            let start = offset.min(last);
            let moved = Probe { text: self.haystack.as_ptr().wrapping_add(start), ..*probe };
            // SAFETY: a register fits in the haystack at `last`, and so at `start`.
            let equal = unsafe { moved.test::<W, C>(vector, 0, W::LANES) };
            bits &= vector.bits(equal) >> (offset - start);
        }
        Some(bits)
    }

    /// The block at `from`, or else the last one, without the candidates before `from`.
    ///
    /// # Safety
    /// There is a whole block of alignments.
    #[inline(always)]
    pub unsafe fn block_from(&self, from: usize) -> Block {
        let start = from.min(self.alignments - BLOCK);
        // SAFETY: the block ends at or before the last alignment.
        let candidates = unsafe { self.few_candidates(start) };
        Block { start, candidates: D::starting_at(candidates, from - start) }
    }

    /// Whether the first `N` probes all match anywhere in a few blocks.
    ///
    /// # Safety
    /// A block fits at each of the `count` starts.
    #[inline(always)]
    pub unsafe fn alarm<const N: usize>(
        &self,
        count: usize,
        start_of: impl Fn(usize) -> usize,
    ) -> bool {
        let count = count.min(Self::GROUP);
        debug_assert!((0..count).all(|index| start_of(index) + BLOCK <= self.alignments));
        meter::examined(Stage::Filter, N.min(K) * count * BLOCK);
        let lane_of = |index| D::offset(self.alignments, start_of(index), BLOCK);
        // SAFETY: the caller's promise.
        unsafe { any_in_blocks(self.vector, &self.first::<N>(), count, lane_of) }
    }

    /// The first of a few blocks that has a candidate, chosen without a branch to mispredict.
    ///
    /// # Safety
    /// As for [`alarm`](Self::alarm).
    #[inline(always)]
    pub unsafe fn first_among(
        &self,
        count: usize,
        start_of: impl Fn(usize) -> usize,
    ) -> Option<Block> {
        let mut first = Block { start: 0, candidates: 0 };
        for index in (0..count).rev() {
            let start = start_of(index);
            // SAFETY: the caller's promise.
            let candidates = unsafe { self.few_candidates(start) };
            first = select_unpredictable(candidates != 0, Block { start, candidates }, first);
        }
        (first.candidates != 0).then_some(first)
    }

    /// # Safety
    /// `start + BLOCK` is at most the number of alignments.
    #[inline(always)]
    pub unsafe fn candidates(&self, start: usize) -> LaneSet {
        debug_assert!(start + BLOCK <= self.alignments);
        meter::examined(Stage::Filter, K * BLOCK);
        let lane = D::offset(self.alignments, start, BLOCK);
        // SAFETY: the caller's promise.
        unsafe { block_bits(self.vector, &self.first::<K>(), lane) }
    }

    /// The same where it is not a loop's whole work. In narrow registers a block takes much code,
    /// so all such callers share one copy.
    ///
    /// # Safety
    /// As for [`candidates`](Self::candidates).
    #[inline(always)]
    unsafe fn few_candidates(&self, start: usize) -> LaneSet {
        if V::WIDE {
            // SAFETY: the caller's promise.
            return unsafe { self.candidates(start) };
        }
        meter::examined(Stage::Filter, K * BLOCK);
        let (probes, lane) = (self.probes, D::offset(self.alignments, start, BLOCK));
        // SAFETY: the caller's promise.
        unsafe { block_bits_apart(self.vector, &AllOf::<C, K, K>(&probes, PhantomData), lane) }
    }

    /// Asks for the text that a group will need a little later.
    #[inline(always)]
    pub fn prefetch(&self, start: usize) {
        for index in 0..Self::GROUP {
            let lane = D::offset(self.alignments, start + PREFETCH_DISTANCE + index * BLOCK, BLOCK);
            prefetch_near(self.probes[0].text.wrapping_add(lane));
        }
    }

    /// How many positions to step back from `start` to bring the first probe onto a cache line.
    #[inline(always)]
    pub fn misalignment(&self, start: usize) -> usize {
        let lane = D::offset(self.alignments, start, BLOCK);
        D::misalignment(self.probes[0].text.addr().wrapping_add(lane))
    }

    #[inline(always)]
    fn first<const N: usize>(&self) -> AllOf<'_, C, N, K> {
        AllOf(&self.probes, PhantomData)
    }
}
