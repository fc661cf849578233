//! Boyer-Moore's skip, on grams. If a gram of the haystack is nowhere in the needle, no alignment
//! that contains it can match, and the filter never sees that *window* of alignments.

use crate::engine::plan::{Gram, GramSets};
use crate::engine::scan::{Batch, Loops, Round, Sampled, Windows};
use crate::engine::tuning::{
    FIRST_PAUSE, FIRST_SAMPLES, HIT_COST, MAX_PAUSE, MAX_SAMPLES, MAX_SAVING, MIN_PREFETCHED_LEN,
    OPENING_PROBES, ROW_ALARM_COST, WIDE_GRAM_COST, WIDE_GRAM_ODDS, WORD_COST,
};
use crate::vector::BLOCK;

/// The skip's account. When it is overdrawn, the skip turns to its next set of grams, or after the
/// last gives way to the filter.
pub struct Skip {
    set: usize,
    saving: isize,
    /// The most samples to take next, which start few and double.
    count: usize,
    paused_until: usize,
    pause: usize,
}

impl Skip {
    pub const FRESH: Self = Self {
        set: 0,
        saving: MAX_SAVING / 8,
        count: FIRST_SAMPLES,
        paused_until: 0,
        pause: FIRST_PAUSE,
    };

    /// Whether it is likely to beat a filter that costs `filter_cost` at two positions.
    #[inline(always)]
    pub fn pays(&self, position: usize, stride: usize, filter_cost: usize) -> bool {
        self.pause_left(position).is_none() && stride * filter_cost / 2 > WORD_COST
    }

    #[inline(always)]
    pub fn pause_left(&self, position: usize) -> Option<usize> {
        self.paused_until.checked_sub(position).filter(|&left| left > 0)
    }

    /// Samples a stretch, and filters the windows that hit. The batch may end where it began.
    #[inline(always)]
    pub fn gather(
        &mut self,
        loops: &dyn Loops,
        sets: &GramSets<'_>,
        filter_cost: usize,
        round: &Round<'_>,
        batch: &mut Batch,
    ) {
        // Only wide grams are prefetched, which is worth more than their cost in main memory.
        if round.alignments >= MIN_PREFETCHED_LEN && sets[1].is_some() {
            self.set = 1;
        }
        let Some(grams) = &sets[self.set % 2] else { return };
        let has_next_set = self.set == 0 && sets[1].is_some();
        let ((mut sampler, first_end), len) =
            (loops.sampler(grams, round.stretch.start), grams.stride());
        let mut windows = Windows { len, first_end, hits: 0 };
        let mut left =
            (round.stretch.end - 1 + len).saturating_sub(first_end).checked_div(len).unwrap_or(0)
                + 1;

        let spent = (HIT_COST + OPENING_PROBES * loops.probe_cost() * len.max(BLOCK)) as isize;
        let sample_cost = if grams.gram() == Gram::Word { WORD_COST } else { WIDE_GRAM_COST };
        let mut earned = (len * filter_cost / 2) as isize - sample_cost as isize;
        // However dear the filter is, it can adapt only while the skip gives way.
        earned = earned.min(spent / if has_next_set { WIDE_GRAM_ODDS as isize } else { 2 });
        while left > 0 && batch.blocks().len() < round.wanted {
            let Sampled { passed, count, hits, alarms } =
                loops.sample(&mut sampler, left.min(self.count));
            (left, self.count) = (left - passed - count, MAX_SAMPLES.min(2 * self.count));
            self.saving += (passed + count) as isize * earned - (alarms * ROW_ALARM_COST) as isize;
            self.saving = self.saving.min(MAX_SAVING) - hits.count_ones() as isize * spent;
            (windows.first_end, windows.hits) = (windows.first_end + passed * len, hits);
            batch.end = batch.end.max(windows.first_end.saturating_sub(len));
            if self.saving < 0 {
                return self.give_way(has_next_set, batch.end);
            }
            if hits != 0 {
                loops.filter_windows(&windows, round, batch);
            }
            windows.first_end += count * len;
            if batch.blocks().len() < round.wanted {
                batch.end = batch.end.max(windows.first_end - len);
            }
        }
    }

    fn give_way(&mut self, has_next_set: bool, position: usize) {
        // Having lasted longer than it was paused, it starts afresh.
        let pause = if position.saturating_sub(self.paused_until) > self.pause {
            FIRST_PAUSE
        } else {
            self.pause
        };
        *self = match has_next_set {
            true => Self { set: 1, paused_until: self.paused_until, pause, ..Self::FRESH },
            false => Self {
                paused_until: position + pause,
                pause: MAX_PAUSE.min(2 * pause),
                ..Self::FRESH
            },
        };
    }
}
