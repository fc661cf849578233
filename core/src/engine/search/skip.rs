//! Boyer-Moore's skip, on grams. If a gram of the haystack is nowhere in the needle, no alignment
//! that contains it can match, and the filter never sees that *window* of alignments.

use crate::engine::plan::GramSets;
use crate::engine::scan::{Batch, Loops, Round, WINDOWS, Windows};
use crate::engine::tuning::{
    HIT_COST, MAX_SAVING, OPENING_PROBES, SAMPLE_COST, SKIP_PAUSE, WIDE_GRAM_ODDS,
};
use crate::vector::BLOCK;

/// The skip's account. When it is overdrawn, the skip turns to its next set of grams, or after the
/// last gives way to the filter.
pub struct Skip {
    set: usize,
    saving: isize,
    paused_until: usize,
}

impl Skip {
    pub const FRESH: Self = Self { set: 0, saving: MAX_SAVING / 8, paused_until: 0 };

    /// Whether it is likely to beat a filter that costs `filter_cost` at two positions.
    #[inline(always)]
    pub fn pays(&self, position: usize, stride: usize, filter_cost: usize) -> bool {
        self.pause_left(position).is_none() && stride * filter_cost / 2 > SAMPLE_COST
    }

    #[inline(always)]
    pub fn pause_left(&self, position: usize) -> Option<usize> {
        self.paused_until.checked_sub(position).filter(|&left| left > 0)
    }

    /// Samples a stretch, and filters the windows that hit.
    #[inline(always)]
    pub fn gather(
        &mut self,
        loops: &dyn Loops,
        sets: &GramSets<'_>,
        filter_cost: usize,
        round: &Round<'_>,
        batch: &mut Batch,
    ) {
        let Some(grams) = &sets[self.set % 2] else { return };
        let has_next_set = self.set == 0 && sets[1].is_some();
        let (mut sampler, first_end) = loops.sampler(grams, round.stretch.start);
        let mut windows = Windows { len: sampler.row * grams.stride(), first_end, hits: 0 };

        let spent =
            (HIT_COST + OPENING_PROBES * loops.probe_cost() * windows.len.max(BLOCK)) as isize;
        let mut earned =
            (windows.len * filter_cost / 2).saturating_sub(sampler.row * SAMPLE_COST) as isize;
        if has_next_set {
            earned = earned.min(spent / WIDE_GRAM_ODDS as isize);
        }
        while batch.end < round.stretch.end && self.saving >= 0 {
            let count =
                match (round.stretch.end - 1 + windows.len).saturating_sub(windows.first_end) {
                    far if far >= WINDOWS * windows.len => WINDOWS,
                    near => near.checked_div(windows.len).unwrap_or(0) + 1,
                };
            windows.hits = loops.sample(&mut sampler, count);
            self.saving = (self.saving + count as isize * earned).min(MAX_SAVING);
            if windows.hits != 0 {
                self.saving -= windows.hits.count_ones() as isize * spent;
                loops.filter_windows(&windows, round, batch);
                if batch.blocks().len() >= round.wanted {
                    break;
                }
            }
            windows.first_end += count * windows.len;
            batch.end = batch.end.max(windows.first_end - windows.len);
        }
        if self.saving < 0 {
            *self = match has_next_set {
                true => Self { set: 1, ..Self::FRESH },
                false => Self { paused_until: batch.end + SKIP_PAUSE, ..Self::FRESH },
            };
        }
    }
}
