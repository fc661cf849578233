//! The first stage of a search. It filters with the planned probes, and sets up nothing but registers.
//!
//! `UP_TO` is the most alignments that the haystack can have. It is a constant, so that the code for
//! a short haystack has no loop.

use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::{Block, Filter, Mode, Prefetching, View};
use crate::searcher::engine::tuning::{
    INITIAL_PROBES, MAX_NEAR_LEADS, MIN_FAST_SKIP_NEEDLE_LEN, NearLimits,
};
use crate::searcher::shared::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Whether the lead probes alone show that a haystack of up to four blocks has no match. Most short
/// searches end here.
#[inline(always)]
pub fn rules_out<M: Mode, const LEADS: usize, const UP_TO: usize>(view: &View<'_, M>) -> bool {
    let filter = Filter::<M, LEADS>::planned(view);
    match covering_blocks::<UP_TO>(view.alignments()) {
        Some(start_of) => {
            // SAFETY: the covering blocks lie within the alignments, and a wide vector takes four.
            M::V::WIDE && !unsafe { filter.leads_match(LEADS, UP_TO / BLOCK, start_of) }
        }
        None if view.alignments() > BLOCK => false,
        None => matches!(filter.only_block_inline(), Some(Block { candidates: 0, .. })),
    }
}

/// If `UP_TO` is two or four blocks, the start of each. The first half begin with the first alignment
/// and the second half end with the last, so the halves may overlap.
#[inline(always)]
fn covering_blocks<const UP_TO: usize>(
    alignments: usize,
) -> Option<impl Fn(usize) -> usize + Copy> {
    let half = Some(UP_TO / BLOCK / 2).filter(|half| (1..=2).contains(half))?;
    let second_half = alignments.checked_sub(half * BLOCK).filter(|&at| at <= half * BLOCK)?;
    Some(move |index| index % half * BLOCK + index / half * second_half)
}

/// What the near stage finds next.
#[derive(Clone, Copy)]
pub enum Next {
    Block(Block),
    /// The far stage is to go on from this position.
    HandOver(usize),
    /// The haystack has no more candidates.
    End,
}

/// Yields a haystack's blocks that have candidates.
pub struct Near<'a, M: Mode, const PROBES: usize, const UP_TO: usize> {
    filter: Filter<'a, M, PROBES>,
    /// Grows with each false lead, and selects the loop: see [`MAX_NEAR_LEADS`].
    leads: usize,
    /// The position at which it hands over to the far stage.
    reach: usize,
}

impl<'a, M: Mode, const PROBES: usize, const UP_TO: usize> Near<'a, M, PROBES, UP_TO> {
    const LIMITS: NearLimits = NearLimits::of(M::V::LANES);

    /// `reach` is how far it goes if the haystack is long.
    #[inline(always)]
    pub fn new(view: &View<'a, M>, plan: &Plan<'_>, reach: usize) -> Self {
        let whole_len = match plan.len() {
            ..MIN_FAST_SKIP_NEEDLE_LEN => Self::LIMITS.whole_len,
            _ => NearLimits::NARROW.whole_len,
        };
        // The far stage has no better probes for a needle of one or two bytes, and its set-up
        // would not pay in a short haystack.
        let stays_near = PROBES < INITIAL_PROBES || view.alignments() <= whole_len;
        let reach = if stays_near { usize::MAX } else { reach };
        // A masked probe is dearer than an exact one, and has no loop for three leads.
        let least_leads = if M::C::MASKED { 2 } else { Self::LIMITS.least_leads };
        let leads = plan.probes().leads().max(least_leads);
        Self { filter: Filter::planned(view), leads, reach }
    }

    /// The first block with candidates among the haystack's first few. Failing that, it yields an empty
    /// block to go on after, or the end. It hands over a haystack that is too short for this function.
    #[inline(always)]
    pub fn first(&self) -> Next {
        let (filter, blocks) = (&self.filter, UP_TO / BLOCK);
        // SAFETY: the covering blocks lie within the alignments, and the last arms have a block of them.
        unsafe {
            match covering_blocks::<UP_TO>(filter.alignments()) {
                Some(start_of) if PROBES <= 2 && !filter.leads_match(PROBES, blocks, start_of) => {
                    Next::End
                }
                Some(start_of) => {
                    filter.first_among(blocks, start_of).map_or(Next::End, Next::Block)
                }
                None if UP_TO <= BLOCK => Next::Block(filter.only_block()),
                None if UP_TO <= 4 * BLOCK || filter.alignments() < BLOCK => Next::HandOver(0),
                None if M::V::LANES >= 16 => Next::Block(self.first_single_block()),
                None => Next::Block(filter.shared_block(0)),
            }
        }
    }

    /// Filters the first blocks one by one, until one has a candidate. A needle of one or two bytes
    /// gains nothing by more than one.
    ///
    /// # Safety
    /// The haystack has a block of alignments.
    #[inline(always)]
    unsafe fn first_single_block(&self) -> Block {
        let singles = if PROBES < INITIAL_PROBES { 1 } else { Self::LIMITS.single_blocks };
        // SAFETY: the caller's promise.
        let mut block = unsafe { self.filter.block(0) };
        if self.filter.alignments() >= singles * BLOCK {
            for index in 1..singles {
                if block.candidates != 0 {
                    break;
                }
                // SAFETY: the haystack has that many blocks.
                block = unsafe { self.filter.block(index * BLOCK) };
            }
        }
        block
    }

    /// The next block with candidates from position `from`, which lies beyond what `first` yielded. The
    /// block may start before `from`, and have candidates there.
    #[inline(always)]
    pub fn next(&mut self, from: usize) -> Next {
        let (filter, alignments) = (&self.filter, self.filter.alignments());
        let (group, mut start) = (Filter::<M, PROBES>::GROUP, from);
        // `block_start` below places the blocks of no other group.
        const { assert!(matches!(Filter::<M, PROBES>::GROUP, 1 | 4)) };
        let half = group.div_ceil(2) * BLOCK;
        if UP_TO > 4 * BLOCK && alignments.saturating_sub(from) > half {
            start = from.saturating_sub(filter.misalignment(from));
            let last_half = alignments - half;
            let end = last_half.min(self.reach);
            // Where the haystack ends within a group, its second half steps back.
            let block_start = |start: usize, index: usize| {
                let halves = [start, (start + half).min(last_half)];
                halves[index / 2 % 2] + index % 2 * BLOCK
            };
            while start < end {
                let leads = if PROBES < INITIAL_PROBES || !M::V::WIDE { 2 } else { self.leads };
                // SAFETY: neither half starts beyond `last_half`, so both lie within the alignments.
                unsafe {
                    start = match leads {
                        ..=2 => filter.next_group(2, start..end, block_start, Prefetching::Off),
                        3..MAX_NEAR_LEADS if !M::C::MASKED => {
                            filter.next_group(3, start..end, block_start, Prefetching::Off)
                        }
                        _ => start,
                    };
                    if start >= end {
                        break;
                    }
                    if let Some(block) =
                        filter.first_among(group, |index| block_start(start, index))
                    {
                        return Next::Block(block);
                    }
                }
                // One false lead costs as much as another lead does over many groups.
                self.leads += 1;
                start += group * BLOCK;
            }
            if start < last_half {
                return Next::HandOver(start.max(from));
            }
        }
        while UP_TO > BLOCK && start < alignments && alignments > BLOCK {
            // SAFETY: the haystack has a block of alignments.
            match unsafe { filter.block_from(start) } {
                Block { candidates: 0, .. } => start += BLOCK,
                block => return Next::Block(block),
            }
        }
        Next::End
    }
}
