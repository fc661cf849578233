//! Collects the candidates of a stretch into a batch.

use core::ops::Range;

use super::Filter;
use crate::direction::Direction;
use crate::engine::batch::Batch;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// The shortest range worth an extra block to bring the first probe's loads onto cache lines.
const MIN_ALIGNED_RANGE: usize = 8 * BLOCK;
/// With more scouts than this the loads set the pace, and batches are as fast as passing by.
const MAX_PASSING_SCOUTS: usize = 3;
/// False alarms before `gather` reports back. More spare calls, and delay better probes.
const MAX_ALARMS: usize = 8;

impl<V: Vector, D: Direction, C: Comparison, const S: usize, const K: usize>
    Filter<'_, V, D, C, S, K>
{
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
}
