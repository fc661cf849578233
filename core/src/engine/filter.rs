//! Stage 1: compares a few needle bytes, the *probes*, at 64 alignments at once.
//!
//! Loads are what a filter costs. So only the first probes, the *scouts*, run everywhere, and the
//! others join in where the scouts raise an alarm.

use core::hint::select_unpredictable;
use core::marker::PhantomData;
use core::ops::Range;

use super::batch::{Batch, Block};
use super::view::View;
use crate::direction::{Direction, LaneSet};
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Lanewise, Vector, any_in_blocks, block_bits, partial_bits};

/// The positions that share one branch. More run faster, and make an alarm dearer.
const MAX_GROUP: usize = 4 * BLOCK;
/// The shortest range worth an extra block to bring the first probe's loads onto cache lines.
const MIN_ALIGNED_RANGE: usize = 8 * BLOCK;
/// With more scouts than this the loads set the pace, and batches are as fast as passing by.
const MAX_PASSING_SCOUTS: usize = 3;
/// False alarms before `gather` reports back. More spare calls, and delay better probes.
const MAX_ALARMS: usize = 8;

#[derive(Clone, Copy)]
struct Probe {
    /// The haystack byte under this probe when the needle lies at offset 0.
    text: *const u8,
    byte: u8,
    mask: u8,
}

/// `K` probes over one view, of which `S` are scouts.
pub struct Filter<'a, V, D, C, const S: usize, const K: usize> {
    vector: V,
    probes: [Probe; K],
    alignments: usize,
    view: PhantomData<View<'a, V, D, C>>,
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
        Self { vector: view.vector(), probes, alignments: view.alignments(), view: PhantomData }
    }

    /// The first block with a candidate, in a haystack with from half of `N` blocks of alignments
    /// to `N` blocks. The blocks overlap as much as it takes.
    #[inline(always)]
    pub fn first_of_few<const N: usize>(&self) -> Option<Block> {
        let half = N.div_ceil(2);
        let second_half = self.alignments.checked_sub(half * BLOCK)?;
        let start_of = |index| index % half * BLOCK + index / half * second_half;
        // SAFETY: half of the blocks fit, at the start or at the end.
        unsafe { if self.any::<S>(N, start_of) { self.first_among(N, start_of) } else { None } }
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

    /// The block that holds `from`, an alignment, without the candidates before it.
    #[inline(always)]
    pub fn block_from(&self, from: usize) -> Block {
        if self.alignments.checked_sub(BLOCK).is_some_and(|last| from <= last) {
            // SAFETY: a block fits at `last`, and so before it.
            return Block { start: from, candidates: unsafe { self.block(from) } };
        }
        let Block { start, candidates } = self.last_block();
        Block { start, candidates: D::starting_at(candidates, from - start) }
    }

    /// Passes to a candidate, then takes up to `max_blocks` blocks from there without a branch on
    /// their content: where candidates are frequent, such a branch is mispredicted each time.
    /// The batch ends beyond the range's start, and may begin before it. Without a whole block of
    /// alignments, it does nothing.
    #[inline(always)]
    pub fn gather(
        &self,
        Range { start: from, mut end }: Range<usize>,
        max_blocks: usize,
        batch: &mut Batch,
    ) {
        let Some(last) = self.alignments.checked_sub(BLOCK) else { return };
        let mut start = from;
        if end.saturating_sub(from) >= MIN_ALIGNED_RANGE {
            match from.checked_sub(self.misalignment(from)) {
                Some(aligned) => start = aligned,
                None => end = from + 1,
            }
        }
        let mut alarms = 0;
        if S <= MAX_PASSING_SCOUTS {
            (start, alarms) = self.pass(start..end.saturating_sub(Self::GROUP));
        }
        start = start.min(last);

        let wanted =
            end.saturating_sub(start).div_ceil(BLOCK).min(max_blocks.max(Self::GROUP / BLOCK));
        let blocks = wanted.min((self.alignments - start) / BLOCK).clamp(1, Batch::MAX_BLOCKS);
        // Built in reverse, since doubling and adding a carry is a single instruction.
        let mut occupied = 0;
        for (index, slot) in batch.candidates[..blocks].iter_mut().enumerate() {
            // SAFETY: `blocks` whole blocks fit between `start` and the last alignment.
            *slot = unsafe { self.block(start + index * BLOCK) };
            occupied = 2 * occupied + u64::from(*slot != 0);
        }
        (batch.start, batch.end, batch.alarms) = (start, start + blocks * BLOCK, alarms);
        batch.occupied = occupied.reverse_bits() >> (Batch::MAX_BLOCKS - blocks);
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
        let count = self.alignments.min(BLOCK);
        let start = self.alignments - count;
        meter::examined(Stage::Filter, K * count);
        // SAFETY: a view has at least one alignment, and `count` covers no more than all.
        let bits = unsafe {
            partial_bits(
                self.vector,
                &self.first::<K>(),
                D::offset(self.alignments, start, count),
                count,
            )
        };
        Block { start, candidates: D::lane_set(bits, count) }
    }

    /// The first of a few blocks that has a candidate, chosen without a branch to mispredict.
    ///
    /// # Safety
    /// A block fits at each of the `count` starts, and they fill no more than a group.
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

    /// Passes over the whole groups that start in `range`, until one has a candidate or there
    /// have been too many false alarms. Returns where it stopped, and their number.
    #[inline(always)]
    fn pass(&self, Range { mut start, end }: Range<usize>) -> (usize, usize) {
        let mut alarms = 0;
        let end = end.min(self.alignments.saturating_sub(Self::GROUP - 1));
        while start < end {
            let (count, start_of) = (Self::GROUP / BLOCK, |index| start + index * BLOCK);
            // SAFETY: a group that starts before `end` ends at or before the last alignment.
            if unsafe { self.any::<S>(count, start_of) } {
                // SAFETY: the same group.
                if S == K || alarms == MAX_ALARMS || unsafe { self.any::<K>(count, start_of) } {
                    break;
                }
                alarms += 1;
            }
            start += Self::GROUP;
        }
        (start, alarms)
    }

    /// Whether the first `N` probes all match anywhere in a few blocks.
    ///
    /// # Safety
    /// As for [`first_among`](Self::first_among).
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
    fn first<const N: usize>(&self) -> AllOf<'_, C> {
        AllOf(&self.probes[0], &self.probes[1..N.min(K)], PhantomData)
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

/// The first probe, and the others. There is a lane for each alignment.
struct AllOf<'a, C>(&'a Probe, &'a [Probe], PhantomData<C>);

impl<C: Comparison> Lanewise for AllOf<'_, C> {
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, vector: V, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the lanes are alignments, and the needle, probes included, fits at each.
        unsafe {
            let mut equal = self.0.test::<V, C>(vector, lane, count);
            for probe in self.1 {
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
