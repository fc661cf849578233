//! Stage 1: compares a few needle bytes, the *probes*, at 64 alignments at once.
//!
//! Loads are what a filter costs. So only the first probes, the *scouts*, run everywhere, and the
//! others join in where the scouts raise an alarm.

mod first;
mod gather;
mod probe;

use core::marker::PhantomData;

use self::probe::{AllOf, Probe};
use super::batch::Block;
use super::view::View;
use crate::direction::{Direction, LaneSet};
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector, any_in_blocks, block_bits, partial_bits, partial_bits_apart};

/// The positions that share one branch. More run faster, and make an alarm dearer.
const MAX_GROUP: usize = 4 * BLOCK;

/// `K` probes over one view, of which `S` are scouts.
pub struct Filter<'a, V, D, C, const S: usize, const K: usize> {
    vector: V,
    probes: [Probe; K],
    haystack: &'a [u8],
    alignments: usize,
    mode: PhantomData<(D, C)>,
}

impl<'a, V: Vector, D: Direction, C: Comparison, const S: usize, const K: usize>
    Filter<'a, V, D, C, S, K>
{
    const GROUP: usize = if V::WIDE { MAX_GROUP } else { BLOCK };

    /// Probes the needle at the first `K` of `offsets`, whatever they are.
    #[inline(always)]
    pub fn new(view: &View<'a, V, D, C>, offsets: &[usize]) -> Self {
        let mut clamped = [0; K];
        for (clamped, &offset) in clamped.iter_mut().zip(offsets) {
            *clamped = offset.min(view.pattern().len() - 1);
        }
        // SAFETY: just clamped.
        unsafe { Self::new_unchecked(view, &clamped) }
    }

    /// # Safety
    /// The offsets are below the needle's length.
    #[inline(always)]
    pub unsafe fn new_unchecked(view: &View<'a, V, D, C>, offsets: &[usize]) -> Self {
        let pattern = view.pattern();
        let mut probes = [Probe { text: view.haystack().as_ptr(), byte: 0, mask: 0 }; K];
        for (probe, &offset) in probes.iter_mut().zip(offsets) {
            debug_assert!(offset < pattern.len());
            // SAFETY: a view's mask and haystack are at least as long as its needle.
            *probe = unsafe {
                Probe {
                    text: view.haystack().as_ptr().add(offset),
                    byte: *pattern.bytes().get_unchecked(offset),
                    mask: *pattern.mask().get_unchecked(offset),
                }
            };
        }
        let (haystack, alignments) = (view.haystack(), view.alignments());
        Self { vector: view.vector(), probes, haystack, alignments, mode: PhantomData }
    }

    /// The block that holds `from`, an alignment, without the candidates before it.
    #[inline(always)]
    pub fn block_from(&self, from: usize) -> Block {
        // With few lanes a block takes much code, so one copy serves whole ones and partial.
        let whole = V::LANES >= 16;
        if whole && self.alignments.checked_sub(BLOCK).is_some_and(|last| from <= last) {
            // SAFETY: a block fits at `last`, and so before it.
            return Block { start: from, candidates: unsafe { self.block(from) } };
        }
        let Block { start, candidates } = self.block_near(if whole { usize::MAX } else { from });
        Block { start, candidates: D::starting_at(candidates, from - start) }
    }

    /// The number of candidates in `blocks` blocks from `start`, or in as many as fit.
    #[inline(always)]
    pub fn count(&self, mut start: usize, blocks: usize) -> u32 {
        start = start.saturating_sub(self.misalignment(start));
        let mut count = 0;
        for index in 0..blocks.min(self.alignments.saturating_sub(start) / BLOCK) {
            // SAFETY: the block ends at or before the last alignment.
            count += unsafe { self.block(start + index * BLOCK) }.count_ones();
        }
        count
    }

    /// The last [`BLOCK`] alignments, however few there are.
    #[inline(always)]
    pub fn last_block(&self) -> Block {
        self.block_near(usize::MAX)
    }

    /// The block at `start`, or the last one if that starts sooner.
    #[inline(always)]
    fn block_near(&self, start: usize) -> Block {
        let count = self.alignments.min(BLOCK);
        let start = start.min(self.alignments - count);
        meter::examined(Stage::Filter, K * count);
        let (probes, lane) = (self.first::<K>(), D::offset(self.alignments, start, count));
        // SAFETY: a view has at least one alignment, and `count` from `start` are among them.
        let bits = unsafe {
            if V::LANES < 16 {
                partial_bits_apart(self.vector, &probes, lane, count)
            } else {
                partial_bits(self.vector, &probes, lane, count)
            }
        };
        Block { start, candidates: D::lane_set(bits, count) }
    }

    /// Whether the first `N` probes all match anywhere in a few blocks.
    ///
    /// # Safety
    /// A block fits at each of the `count` starts, and they fill no more than a group.
    #[inline(always)]
    unsafe fn any<const N: usize>(&self, count: usize, start_of: impl Fn(usize) -> usize) -> bool {
        debug_assert!((0..count).all(|index| start_of(index) + BLOCK <= self.alignments));
        meter::examined(Stage::Filter, N * count * BLOCK);
        let lane_of = |index| D::offset(self.alignments, start_of(index), BLOCK);
        // SAFETY: the caller's promise.
        unsafe { any_in_blocks(self.vector, &self.first::<N>(), count, lane_of) }
    }

    /// # Safety
    /// `start + BLOCK` is at most the number of alignments.
    #[inline(always)]
    unsafe fn block(&self, start: usize) -> LaneSet {
        debug_assert!(start + BLOCK <= self.alignments);
        meter::examined(Stage::Filter, K * BLOCK);
        // SAFETY: the caller's promise.
        unsafe {
            block_bits(self.vector, &self.first::<K>(), D::offset(self.alignments, start, BLOCK))
        }
    }

    #[inline(always)]
    fn first<const N: usize>(&self) -> AllOf<'_, C, N, K> {
        AllOf(&self.probes, PhantomData)
    }

    /// How many positions to step back from `start` to bring the first probe onto a cache line.
    #[inline(always)]
    fn misalignment(&self, start: usize) -> usize {
        D::misalignment(self.probes[0].text.addr().wrapping_add(D::offset(
            self.alignments,
            start,
            BLOCK,
        )))
    }
}
