//! Runs the filter over a range of alignments, and keeps its candidates for later. The filter's loop
//! then needs no branch on them, which would be mispredicted at each one.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::vector_filter::{Block, Filter, MAX_GROUP, Prefetching};
use super::view::Mode;
use crate::searcher::engine::tuning::{
    BATCH_BLOCKS, FALSE_LEADS_PER_ROUND, INITIAL_PROBES, MAX_PROBES,
};
use crate::searcher::shared::direction::Direction;
use crate::searcher::shared::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

const _: () = assert!(BATCH_BLOCKS > MAX_GROUP && FALSE_LEADS_PER_ROUND > 0);

/// The probes that the far stage's filter is using.
pub struct ActiveProbes {
    /// The needle offsets of those in use, and then of the ones to add next.
    pub offsets: [usize; MAX_PROBES],
    pub count: usize,
    /// How many of them lead. From [`INITIAL_PROBES`] on, all do.
    pub leads: usize,
    /// Whether candidates are so frequent that a branch on the lead probes would only mispredict.
    pub is_dense: bool,
}

/// Consecutive windows of alignments, as the q-gram skip has sampled them.
#[derive(Clone, Copy)]
pub struct Windows {
    /// The position just after the first window.
    pub first_end: usize,
    pub width: usize,
    /// Bit `i` is set if window `i` may hold a match.
    pub hits: u64,
}

/// Blocks with candidates, in order. No candidate is in two of them.
pub struct Batch {
    /// The first `len` are initialised.
    blocks: [MaybeUninit<Block>; BATCH_BLOCKS],
    len: usize,
    /// It is full at this many blocks.
    wanted: usize,
    /// The positions that are still to be filtered. The batch has every candidate before them.
    pub unfiltered: Range<usize>,
    /// The groups in which the lead probes matched, but the others did not.
    pub false_leads: usize,
}

impl Batch {
    #[inline(always)]
    pub fn new(unfiltered: Range<usize>, wanted: usize) -> Self {
        Self {
            blocks: [const { MaybeUninit::uninit() }; _],
            len: 0,
            // A batch that is not yet full has room for a whole group.
            wanted: wanted.min(BATCH_BLOCKS - MAX_GROUP),
            unfiltered,
            false_leads: 0,
        }
    }

    #[inline(always)]
    pub fn blocks(&self) -> &[Block] {
        debug_assert!(self.len <= BATCH_BLOCKS);
        // SAFETY: `push` writes blocks from the start, and counts only those that it wrote.
        unsafe {
            core::slice::from_raw_parts(self.blocks.as_ptr().cast(), self.len.min(BATCH_BLOCKS))
        }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len >= self.wanted
    }

    /// Keeps the block if it has a candidate. `len` is the batch's, which a loop holds in a register.
    #[inline(always)]
    fn push(&mut self, len: &mut usize, block: Block) {
        debug_assert!(*len < BATCH_BLOCKS);
        self.blocks[*len % BATCH_BLOCKS].write(block);
        *len += usize::from(block.candidates != 0);
    }

    /// Filters until the batch is full, or the lead probes have failed too often. In a haystack with
    /// less than a block of alignments, every one is a candidate.
    #[inline(always)]
    pub fn filter<M: Mode, const PROBES: usize>(
        &mut self,
        filter: &Filter<'_, M, PROBES>,
        active: &ActiveProbes,
    ) {
        let (group, alignments) = (Filter::<M, PROBES>::GROUP, filter.alignments());
        let (mut start, end) = (self.unfiltered.start, self.unfiltered.end.min(alignments));
        // A whole group of alignments follows each start before this.
        let groups_end = end.min(alignments.saturating_sub(group * BLOCK - 1));
        let all_lead = PROBES > INITIAL_PROBES || active.is_dense || active.leads >= INITIAL_PROBES;
        let (mut len, wanted, mut false_leads) = (self.len, self.wanted, 0);
        if alignments < BLOCK {
            let candidates = M::D::lane_set(u64::MAX >> (BLOCK - alignments), alignments);
            self.push(&mut len, Block { start: 0, candidates });
            (self.len, self.unfiltered.start) = (len, alignments);
            return;
        }
        while start < end && len < wanted && false_leads < FALSE_LEADS_PER_ROUND {
            // Single blocks bring the first probe onto a cache line, and finish the haystack.
            let misalignment = filter.misalignment(start);
            if misalignment > 0 || start >= groups_end {
                // SAFETY: the haystack has a block of alignments.
                let mut block = unsafe { filter.block_from(start) };
                start += BLOCK - misalignment;
                block.candidates ^= M::D::starting_at(block.candidates, start - block.start);
                self.push(&mut len, block);
                continue;
            }
            let adjacent = |start: usize, index: usize| start + index * BLOCK;
            // SAFETY: a group follows each start before `groups_end`.
            start = unsafe {
                match active.leads {
                    _ if all_lead => start,
                    3 if M::V::WIDE && PROBES > 2 && (M::D::FORWARD || !M::C::MASKED) => {
                        filter.next_group(3, start..groups_end, adjacent, Prefetching::On)
                    }
                    _ => filter.next_group(2, start..groups_end, adjacent, Prefetching::On),
                }
            };
            let len_before = len;
            while start < groups_end && len < wanted {
                for _ in 0..group {
                    // SAFETY: as above.
                    self.push(&mut len, unsafe { filter.block(start) });
                    start += BLOCK;
                }
                if !all_lead {
                    false_leads += usize::from(len == len_before);
                    break;
                }
            }
        }
        (self.len, self.unfiltered.start, self.false_leads) = (len, start, false_leads);
    }

    /// Filters the windows that hit, until the batch is full. The haystack has a block of alignments.
    #[inline(always)]
    pub fn filter_windows<M: Mode>(
        &mut self,
        filter: &Filter<'_, M, INITIAL_PROBES>,
        Windows { first_end, width, mut hits }: Windows,
    ) {
        let (mut start, mut len, alignments) =
            (self.unfiltered.start, self.len, filter.alignments());
        debug_assert!(alignments >= BLOCK);
        while hits != 0 && len < self.wanted && alignments >= BLOCK {
            let end = first_end + hits.trailing_zeros() as usize * width;
            (start, hits) = (start.max(end.saturating_sub(width)), hits & (hits - 1));
            while start < end.min(alignments) && len < self.wanted {
                // SAFETY: the haystack has a block of alignments, and each start has one after it.
                unsafe {
                    // In plain integers, it pays to try the lead probes first.
                    let last_start = alignments - BLOCK;
                    if M::V::LANES >= 16 || filter.leads_match(2, 1, |_| start.min(last_start)) {
                        self.push(&mut len, filter.block_from(start));
                    }
                }
                start += BLOCK;
            }
        }
        (self.len, self.unfiltered.start) = (len, start);
    }
}
