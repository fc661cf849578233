//! The first stage: filters with the planned probes, and sets up nothing but registers.

use crate::direction::{Direction, Forward};
use crate::engine::plan::Plan;
use crate::engine::scan::{Block, Filter, View};
use crate::engine::tuning::{NEAR_ALARMS, NEAR_REACH, OPENING_PROBES};
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Whether the leads alone show that a haystack of up to four blocks has no match. That is all of
/// most short searches.
#[inline(always)]
pub fn rules_out<V: Vector, C: Comparison, const LEADS: usize, const UP_TO: usize>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
) -> bool {
    let Some(view) = View::<V, Forward, C>::new(vector, plan, haystack) else { return true };
    let filter = Filter::<V, Forward, C, LEADS>::planned(&view);
    if UP_TO <= BLOCK {
        return view.alignments() <= BLOCK
            && filter.only_block().is_some_and(|block| block.candidates == 0);
    }
    // SAFETY: `covering` gives whole blocks.
    V::WIDE
        && covering::<UP_TO>(view.alignments()).is_some_and(
            #[inline(always)]
            |start_of| !unsafe { filter.alarm::<LEADS>(UP_TO / BLOCK, start_of) },
        )
}

/// The starts of two or four blocks that cover a haystack of more than half as many, by
/// overlapping as much as it takes.
#[inline(always)]
fn covering<const UP_TO: usize>(alignments: usize) -> Option<impl Fn(usize) -> usize + Copy> {
    let half = (UP_TO / BLOCK / 2).clamp(1, 2);
    let second_half =
        alignments.checked_sub(half * BLOCK).filter(|&start| start <= half * BLOCK)?;
    Some(move |index| index % half * BLOCK + index / half * second_half)
}

pub enum Stop {
    End,
    /// The far stage is to go on from this position.
    Far(usize),
}

/// Yields a haystack's blocks that may have candidates, by `K` probes. The haystack has at most
/// `UP_TO` alignments.
pub struct Near<'a, V, D, C, const K: usize, const UP_TO: usize> {
    filter: Filter<'a, V, D, C, K>,
    leads: usize,
}

impl<'a, V: Vector, D: Direction, C: Comparison, const K: usize, const UP_TO: usize>
    Near<'a, V, D, C, K, UP_TO>
{
    /// Declines a haystack of another size, so that no load rests on the caller's choice.
    #[inline(always)]
    pub fn new(view: &View<'a, V, D, C>) -> Option<Self> {
        ((UP_TO <= BLOCK) == (view.alignments() <= BLOCK)).then(
            #[inline(always)]
            || Self { filter: Filter::planned(view), leads: view.plan().probes().leads },
        )
    }

    /// The first block. Of up to four, it is the first that has a candidate.
    #[inline(always)]
    pub fn first(&self) -> Block {
        let (filter, blocks) = (&self.filter, UP_TO / BLOCK);
        if let Some(start_of) =
            covering::<UP_TO>(filter.alignments()).filter(|_| (2..=4).contains(&blocks))
        {
            // SAFETY: `covering` gives whole blocks.
            let first = unsafe {
                if K > 2 || filter.alarm::<K>(blocks, start_of) {
                    filter.first_among(blocks, start_of)
                } else {
                    None
                }
            };
            return first.unwrap_or(Block { start: filter.alignments(), candidates: 0 });
        }
        // SAFETY: beyond the first arm, `new` saw a whole block.
        unsafe {
            match V::LANES {
                _ if UP_TO <= BLOCK => self.filter.only_block().unwrap_or_else(
                    #[inline(always)]
                    || self.filter.only_block_apart(),
                ),
                16.. => Block { start: 0, candidates: self.filter.candidates(0) },
                _ => self.filter.block_from(0),
            }
        }
    }

    /// The next block with a candidate, or else the last, from a position beyond the first block.
    /// It may reach back before `from`.
    #[inline(always)]
    pub fn next(&mut self, from: usize) -> Result<Block, Stop> {
        let (filter, alignments) = (&self.filter, self.filter.alignments());
        let (blocks, mut start) = (Filter::<V, D, C, K>::GROUP, from);
        if UP_TO <= BLOCK || from >= alignments {
            return Err(Stop::End);
        }
        let half = blocks.div_ceil(2) * BLOCK;
        if UP_TO > 4 * BLOCK && alignments - from > half {
            start = from.saturating_sub(filter.misalignment(from));
            // The far stage has nothing better for a needle that the leads cover, and would not repay
            // its set-up on a short rest.
            let reach = if K < OPENING_PROBES || alignments <= 2 * NEAR_REACH {
                usize::MAX
            } else {
                NEAR_REACH
            };
            let last_half = alignments - half;
            loop {
                // A group's second half steps back where the haystack ends within it.
                let halves = [start, (start + half).min(last_half)];
                let start_of = |index: usize| halves[index / 2 % 2] + index % 2 * BLOCK;
                // SAFETY: `start` is before `last_half`, so both halves fit.
                unsafe {
                    // A false alarm costs more than another lead does for a long way.
                    let alarm = match self.leads {
                        _ if K < OPENING_PROBES || !V::WIDE => filter.alarm::<2>(blocks, start_of),
                        ..=2 => filter.alarm::<2>(blocks, start_of),
                        3..NEAR_ALARMS if !C::MASKED => filter.alarm::<3>(blocks, start_of),
                        _ => true,
                    };
                    if alarm {
                        if let Some(block) = filter.first_among(blocks, start_of) {
                            return Ok(block);
                        }
                        self.leads += 1;
                    }
                }
                start += blocks * BLOCK;
                if start >= last_half.min(reach) {
                    break;
                }
            }
            if start >= alignments {
                return Err(Stop::End);
            } else if start < last_half {
                return Err(Stop::Far(start));
            }
        }
        loop {
            // SAFETY: there is a whole block.
            let block = unsafe { filter.block_from(start) };
            start += BLOCK;
            if block.candidates != 0 || start >= alignments {
                return Ok(block);
            }
        }
    }
}
