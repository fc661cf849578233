//! The vector filter: compares a few needle bytes, the *probes*, at a *block* of 64 alignments at once.
//! An alignment at which all of them match is a *candidate*.
//!
//! For `lazy`, with probes at `z` and `l`, it loads the text from offset 2 and compares every byte with
//! `z`. It loads the text from offset 0 and compares every byte with `l`, and ANDs the two results. In
//! `a lazy lizard`, that leaves the candidates 2 and 7.
//!
//! A filter's cost is its loads. So only the first probes, the *leads*, run everywhere, over a *group*
//! of blocks at a time. The others run only in a group where the leads match. If they then leave no
//! candidate, the group was a *false lead*.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::probe::{Probe, ProbeSet};
use super::view::{Mode, View};
use crate::searcher::engine::tuning::{MAX_PROBES, PREFETCH_DISTANCE};
use crate::searcher::shared::direction::{Direction, LaneSet};
use crate::support::meter::{self, Stage};
use crate::vector::{BLOCK, Vector, prefetch_near};

/// The most blocks in a group.
pub const MAX_GROUP: usize = 4;

/// The candidates among the [`BLOCK`] positions from `start`.
#[derive(Clone, Copy)]
pub struct Block {
    pub start: usize,
    pub candidates: LaneSet,
}

/// The far stage prefetches. The near stage does not, since most of its haystacks are short, and it would
/// fetch what lies beyond them.
#[derive(Clone, Copy, PartialEq)]
pub enum Prefetching {
    On,
    Off,
}

/// Some probes over one view.
///
/// Its loads are unchecked, and rest on two facts. Each probe's offset is below the needle's length.
/// And the caller of each unsafe method promises that every block it names lies within the alignments.
/// So a probe reads only bytes that lie under the needle at some alignment.
pub struct Filter<'a, M: Mode, const PROBES: usize> {
    view: View<'a, M>,
    probes: ProbeSet<M::C, PROBES>,
}

impl<'a, M: Mode, const PROBES: usize> Filter<'a, M, PROBES> {
    /// The blocks that share one branch: as many as fit in the registers.
    pub const GROUP: usize = if M::V::WIDE && PROBES <= 4 { MAX_GROUP } else { 1 };

    /// Probes the needle where its plan says.
    #[inline(always)]
    pub fn planned(view: &View<'a, M>) -> Self {
        // SAFETY: a plan's probes lie within its needle.
        unsafe { Self::new(view, |index| view.plan.probes().offset(index)) }
    }

    /// Probes the needle at the first of these offsets. One beyond the needle stands for its last byte.
    #[inline(always)]
    pub fn at_offsets(view: &View<'a, M>, offsets: &[usize; MAX_PROBES]) -> Self {
        // SAFETY: a view's needle is not empty, so each offset lies within it.
        unsafe { Self::new(view, |index| offsets[index % MAX_PROBES].min(view.plan.len() - 1)) }
    }

    /// # Safety
    /// Each offset is below the needle's length.
    #[inline(always)]
    unsafe fn new(view: &View<'a, M>, offset_of: impl Fn(usize) -> usize) -> Self {
        let (pattern, text) = (view.plan.pattern(), view.haystack.as_ptr());
        let mut probes = [Probe { text, byte: 0, mask: 0 }; PROBES];
        for (index, probe) in probes.iter_mut().enumerate() {
            let at = offset_of(index);
            // SAFETY: the mask is as long as the needle, and the haystack is no shorter.
            *probe = unsafe {
                Probe {
                    text: text.add(at),
                    byte: *pattern.bytes().get_unchecked(at),
                    mask: *pattern.mask().get_unchecked(at),
                }
            };
        }
        Self { view: *view, probes: ProbeSet::new(probes) }
    }

    #[inline(always)]
    pub fn alignments(&self) -> usize {
        self.view.alignments()
    }

    /// The block of a haystack that has no more than one, if it can be filtered without a call.
    #[inline(always)]
    pub fn only_block_inline(&self) -> Option<Block> {
        let count = self.alignments().min(BLOCK);
        meter::examined(Stage::Filter, PROBES * count);
        // SAFETY: there are `count` alignments.
        let bits = unsafe { self.probes.few(self.view.vector, self.view.haystack, count) }?;
        Some(Block { start: 0, candidates: M::D::lane_set(bits, count) })
    }

    /// The block of a haystack that has no more than one.
    #[inline(always)]
    pub fn only_block(&self) -> Block {
        if let Some(block) = self.only_block_inline() {
            return block;
        }
        let count = self.alignments().min(BLOCK);
        // SAFETY: there are `count` alignments.
        let bits = unsafe { self.probes.few_apart(self.view.vector.narrower(), count) };
        Block { start: 0, candidates: M::D::lane_set(bits, count) }
    }

    /// # Safety
    /// A block of alignments follows `start`.
    #[inline(always)]
    pub unsafe fn block(&self, start: usize) -> Block {
        meter::examined(Stage::Filter, PROBES * BLOCK);
        Block {
            start,
            // SAFETY: the caller's promise.
            candidates: unsafe { self.probes.block(self.view.vector, self.lane(start)) },
        }
    }

    /// The same outside a hot loop. In narrow registers a block takes much code, so these callers share
    /// one copy.
    ///
    /// # Safety
    /// As for [`block`](Self::block).
    #[inline(always)]
    pub unsafe fn shared_block(&self, start: usize) -> Block {
        if M::V::WIDE {
            // SAFETY: the caller's promise.
            return unsafe { self.block(start) };
        }
        meter::examined(Stage::Filter, PROBES * BLOCK);
        // SAFETY: the caller's promise.
        let candidates = unsafe { self.probes.block_apart(self.view.vector, self.lane(start)) };
        Block { start, candidates }
    }

    /// The block at `from`, or else the last one, without the candidates before `from`.
    ///
    /// # Safety
    /// The haystack has at least a block of alignments.
    #[inline(always)]
    pub unsafe fn block_from(&self, from: usize) -> Block {
        // SAFETY: this block ends by the last alignment.
        let Block { start, candidates } =
            unsafe { self.shared_block(from.min(self.alignments() - BLOCK)) };
        Block { start, candidates: M::D::starting_at(candidates, from - start) }
    }

    /// Whether so many leads all match at any alignment of a few blocks.
    ///
    /// # Safety
    /// There are from one to [`GROUP`](Self::GROUP) blocks, and a block of alignments follows the start
    /// of each.
    #[inline(always)]
    pub unsafe fn leads_match(
        &self,
        leads: usize,
        blocks: usize,
        start_of: impl Fn(usize) -> usize,
    ) -> bool {
        meter::examined(Stage::Filter, leads.min(PROBES) * blocks * BLOCK);
        // SAFETY: the caller's promise.
        unsafe {
            self.probes.any(self.view.vector, leads, blocks, |index| self.lane(start_of(index)))
        }
    }

    /// Steps through `starts` a group at a time. Returns the first start at which the leads match, or
    /// else one at or beyond `starts.end`.
    ///
    /// `block_start(start, index)` places the blocks of the group at `start`.
    ///
    /// # Safety
    /// For each of the starts, a block of alignments follows each place that `block_start` gives.
    #[inline(always)]
    pub unsafe fn next_group(
        &self,
        leads: usize,
        starts: Range<usize>,
        block_start: impl Fn(usize, usize) -> usize,
        prefetching: Prefetching,
    ) -> usize {
        let mut start = starts.start;
        while start < starts.end
            // SAFETY: the caller's promise.
            && !unsafe { self.leads_match(leads, Self::GROUP, |index| block_start(start, index)) }
        {
            if prefetching == Prefetching::On {
                self.prefetch(start);
            }
            start += Self::GROUP * BLOCK;
        }
        start
    }

    /// The first of a few blocks that has a candidate, chosen without a branch to mispredict.
    ///
    /// # Safety
    /// A block of alignments follows the start of each.
    #[inline(always)]
    pub unsafe fn first_among(
        &self,
        blocks: usize,
        start_of: impl Fn(usize) -> usize,
    ) -> Option<Block> {
        let mut first = Block { start: 0, candidates: 0 };
        for index in (0..blocks).rev() {
            // SAFETY: the caller's promise.
            let block = unsafe { self.shared_block(start_of(index)) };
            first = select_unpredictable(block.candidates != 0, block, first);
        }
        (first.candidates != 0).then_some(first)
    }

    /// Asks for the text that a group will need a little later.
    #[inline(always)]
    fn prefetch(&self, start: usize) {
        for index in 0..Self::GROUP {
            prefetch_near(self.text_at(start + PREFETCH_DISTANCE + index * BLOCK));
        }
    }

    /// How many positions to step back from `start` to bring the first probe onto a cache line.
    #[inline(always)]
    pub fn misalignment(&self, start: usize) -> usize {
        M::D::misalignment(self.text_at(start).addr())
    }

    /// Where the first probe would read the block at `start`. That may lie outside the haystack.
    #[inline(always)]
    fn text_at(&self, start: usize) -> *const u8 {
        self.probes.first().text.wrapping_add(M::D::offset(self.alignments(), start, BLOCK))
    }

    /// The lowest haystack offset among the alignments of the block at `start`.
    #[inline(always)]
    fn lane(&self, start: usize) -> usize {
        debug_assert!(start + BLOCK <= self.alignments());
        M::D::offset(self.alignments(), start, BLOCK)
    }
}
