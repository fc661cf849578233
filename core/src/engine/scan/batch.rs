//! Runs the filter over a stretch, and keeps its candidates for later. Its loop then has no branch
//! on them, which would be mispredicted at each one.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::filter::{Block, Filter};
use crate::direction::Direction;
use crate::engine::tuning::{ALARMS_PER_ROUND, BATCH_BLOCKS, MAX_PROBES, OPENING_PROBES};
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// The probes of the far stage's filter.
pub struct Lineup {
    /// The probes in use, then the ones to use next.
    pub offsets: [usize; MAX_PROBES],
    pub probes: usize,
    /// From [`OPENING_PROBES`] on, every probe in use is a lead.
    pub leads: usize,
    /// Whether candidates come so often that passing by leads would only mispredict.
    pub dense: bool,
}

/// What one round of gathering is asked for.
pub struct Round<'a> {
    /// Not empty. The round may end sooner, or a little later.
    pub stretch: Range<usize>,
    /// The blocks with candidates that are enough: from 1 to [`Batch::MAX_WANTED`].
    pub wanted: usize,
    pub lineup: &'a Lineup,
    /// Those of the whole haystack.
    pub alignments: usize,
}

/// Consecutive windows of `len` alignments, and a bit for each that may hold a match.
pub struct Windows {
    pub len: usize,
    pub first_end: usize,
    pub hits: u64,
}

/// Blocks with candidates, in order. No candidate is in two of them.
pub struct Batch {
    blocks: [MaybeUninit<Block>; BATCH_BLOCKS],
    len: usize,
    /// Every candidate before this position is in the batch.
    pub end: usize,
    /// The groups in which the leads matched, and the other probes did not.
    pub alarms: usize,
}

impl Batch {
    /// Leaves room for a whole group.
    pub const MAX_WANTED: usize = BATCH_BLOCKS - 4;

    #[inline(always)]
    pub fn new() -> Self {
        Self { blocks: [const { MaybeUninit::uninit() }; _], len: 0, end: 0, alarms: 0 }
    }

    #[inline(always)]
    pub fn blocks(&self) -> &[Block] {
        // SAFETY: `extend` counts only the blocks that were written, which it does from the start.
        unsafe {
            core::slice::from_raw_parts(self.blocks.as_ptr().cast(), self.len.min(BATCH_BLOCKS))
        }
    }

    #[inline(always)]
    pub fn restart(&mut self, from: usize) {
        (self.len, self.end, self.alarms) = (0, from, 0);
    }

    /// Adds what `gather` pushes. That returns the batch's new end.
    #[inline(always)]
    pub fn extend(&mut self, gather: impl FnOnce(&mut Pushed<'_>) -> usize) {
        let mut pushed = Pushed { blocks: &mut self.blocks, len: self.len };
        self.end = gather(&mut pushed);
        self.len = pushed.len;
    }

    /// Filters the windows that hit. It does nothing without a whole block of alignments.
    #[inline(always)]
    pub fn filter_windows<V: Vector, D: Direction, C: Comparison>(
        &mut self,
        filter: &Filter<'_, V, D, C, OPENING_PROBES>,
        &Windows { len, first_end, mut hits }: &Windows,
        wanted: usize,
    ) {
        let (mut done, alignments) = (self.end, filter.alignments());
        self.extend(
            #[inline(always)]
            |pushed| {
                while hits != 0 && pushed.len < wanted && alignments >= BLOCK {
                    let end = first_end + hits.trailing_zeros() as usize * len;
                    hits &= hits - 1;
                    done = done.max(end.saturating_sub(len));
                    while done < end.min(alignments) && pushed.len < wanted {
                        // SAFETY: there is a whole block.
                        unsafe {
                            // In plain integers, the leads alone are much quicker.
                            if V::LANES >= 16
                                || filter.alarm::<2>(1, |_| done.min(alignments - BLOCK))
                            {
                                pushed.push(filter.block_from(done));
                            }
                        }
                        done += BLOCK;
                    }
                }
                done
            },
        );
    }

    /// Filters a stretch. It does nothing without a whole block of alignments.
    #[inline(always)]
    pub fn filter<V: Vector, D: Direction, C: Comparison, const K: usize>(
        &mut self,
        filter: &Filter<'_, V, D, C, K>,
        round: &Round<'_>,
    ) {
        let group = Filter::<V, D, C, K>::GROUP * BLOCK;
        let (mut start, end) = (round.stretch.start, round.stretch.end.min(filter.alignments()));
        let groups_end = end.min(filter.alignments().saturating_sub(group - 1));
        let (mut alarms, dense) =
            (0, K > OPENING_PROBES || round.lineup.dense || round.lineup.leads >= OPENING_PROBES);
        self.extend(
            #[inline(always)]
            |pushed| {
                while start < end
                    && pushed.len < round.wanted
                    && alarms < ALARMS_PER_ROUND
                    && filter.alignments() >= BLOCK
                {
                    let misalignment = filter.misalignment(start);
                    if misalignment > 0 || start >= groups_end {
                        // SAFETY: there is a whole block.
                        let mut block = unsafe { filter.block_from(start) };
                        start += BLOCK - misalignment;
                        block.candidates ^= D::starting_at(block.candidates, start - block.start);
                        pushed.push(block);
                        continue;
                    }
                    // SAFETY: a group fits at each start before `groups_end`.
                    start = unsafe {
                        match round.lineup.leads {
                            _ if dense => start,
                            1 if V::WIDE && D::FORWARD && K > 2 => {
                                pass::<V, D, C, K, 1>(filter, start..groups_end)
                            }
                            3 if V::WIDE && K > 2 && (D::FORWARD || !C::MASKED) => {
                                pass::<V, D, C, K, 3>(filter, start..groups_end)
                            }
                            _ => pass::<V, D, C, K, 2>(filter, start..groups_end),
                        }
                    };
                    let before = pushed.len;
                    while start < groups_end && pushed.len < round.wanted {
                        filter.prefetch(start);
                        for _ in 0..group / BLOCK {
                            // SAFETY: as above.
                            pushed.push(Block {
                                start,
                                candidates: unsafe { filter.candidates(start) },
                            });
                            start += BLOCK;
                        }
                        if !dense {
                            alarms += usize::from(pushed.len == before);
                            break;
                        }
                    }
                }
                start
            },
        );
        self.alarms = alarms;
    }
}

/// Passes over groups until `LEADS` probes raise an alarm, and returns where it stopped.
///
/// # Safety
/// A group fits at each start in `starts`.
#[inline(always)]
unsafe fn pass<V: Vector, D: Direction, C: Comparison, const K: usize, const LEADS: usize>(
    filter: &Filter<'_, V, D, C, K>,
    Range { mut start, end }: Range<usize>,
) -> usize {
    let group = Filter::<V, D, C, K>::GROUP;
    // SAFETY: the caller's promise.
    while start < end && !unsafe { filter.alarm::<LEADS>(group, |index| start + index * BLOCK) } {
        filter.prefetch(start);
        start += group * BLOCK;
    }
    start
}

/// A batch while it is filled, with its length in a register.
pub struct Pushed<'a> {
    blocks: &'a mut [MaybeUninit<Block>; BATCH_BLOCKS],
    len: usize,
}

impl Pushed<'_> {
    /// Keeps the block if it has a candidate.
    #[inline(always)]
    pub fn push(&mut self, block: Block) {
        debug_assert!(self.len < BATCH_BLOCKS);
        self.blocks[self.len % BATCH_BLOCKS].write(block);
        self.len += usize::from(block.candidates != 0);
    }
}
