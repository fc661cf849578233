//! Boyer-Moore's skip, on grams. If a gram of the haystack is nowhere in the needle, no alignment
//! that contains it can match, and the filter never sees that *window* of alignments.

use crate::engine::plan::{Gram, GramSets};
use crate::engine::scan::{Batch, Loops, Round, WINDOWS, Windows};
use crate::engine::tuning::{
    FIRST_PAUSE, FIRST_WINDOWS, HIT_COST, MAX_PAUSE, MAX_ROW_STRIDE, MAX_SAVING, OPENING_PROBES,
    ROW_SAMPLE_COST, WIDE_GRAM_ODDS, WIDE_SAMPLE_COST, WORD_SAMPLE_COST,
};
use crate::vector::BLOCK;

/// The skip's account. When it is overdrawn, the skip turns to its next set of grams, or after the
/// last gives way to the filter.
pub struct Skip {
    set: usize,
    saving: isize,
    /// The windows to judge next, which start few and double.
    count: usize,
    paused_until: usize,
    pause: usize,
}

impl Skip {
    pub const FRESH: Self = Self {
        set: 0,
        saving: MAX_SAVING / 8,
        count: FIRST_WINDOWS,
        paused_until: 0,
        pause: FIRST_PAUSE,
    };

    /// Whether it is likely to beat a filter that costs `filter_cost` at two positions.
    #[inline(always)]
    pub fn pays(&self, position: usize, stride: usize, filter_cost: usize) -> bool {
        self.pause_left(position).is_none()
            && stride * filter_cost / 2 > sample_cost(Gram::Word, stride)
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
        let Some(grams) = &sets[self.set % 2] else { return };
        let has_next_set = self.set == 0 && sets[1].is_some();
        let (mut sampler, first_end) = loops.sampler(grams, round.stretch.start);
        let mut windows = Windows { len: sampler.row * grams.stride(), first_end, hits: 0 };

        let spent =
            (HIT_COST + OPENING_PROBES * loops.probe_cost() * windows.len.max(BLOCK)) as isize;
        let mut earned = (windows.len * filter_cost / 2) as isize
            - (sampler.row * sample_cost(grams.gram(), grams.stride())) as isize;
        if has_next_set {
            earned = earned.min(spent / WIDE_GRAM_ODDS as isize);
        }
        while batch.end < round.stretch.end && batch.blocks().len() < round.wanted {
            let count =
                match (round.stretch.end - 1 + windows.len).saturating_sub(windows.first_end) {
                    far if far >= self.count * windows.len => self.count,
                    near => near.checked_div(windows.len).unwrap_or(0) + 1,
                };
            windows.hits = loops.sample(&mut sampler, count);
            self.count = WINDOWS.min(2 * self.count);
            self.saving = (self.saving + count as isize * earned).min(MAX_SAVING);
            self.saving -=
                if windows.hits == 0 { 0 } else { windows.hits.count_ones() as isize * spent };
            if self.saving < 0 {
                return self.give_way(has_next_set, batch.end);
            }
            if windows.hits != 0 {
                loops.filter_windows(&windows, round, batch);
            }
            windows.first_end += count * windows.len;
            if batch.blocks().len() < round.wanted {
                batch.end = batch.end.max(windows.first_end - windows.len);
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

#[inline(always)]
fn sample_cost(gram: Gram, stride: usize) -> usize {
    match gram {
        Gram::Word if stride <= MAX_ROW_STRIDE => ROW_SAMPLE_COST,
        Gram::Word => WORD_SAMPLE_COST,
        _ => WIDE_SAMPLE_COST,
    }
}
