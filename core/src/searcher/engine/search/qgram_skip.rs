//! The q-gram skip: Boyer and Moore's bad-character rule, applied to several bytes at once and at a
//! fixed stride.
//!
//! With grams of 3 bytes, `needles` has five: `nee`, `eed`, `edl`, `dle` and `les`. So wherever it
//! occurs, it covers one of the haystack's grams at offsets 4, 9, 14 and so on. If the gram at 9 is none
//! of the five, no match starts from 5 to 9, and the filter never sees that *window* of alignments.
//! Real grams have 8 bytes or more. Textbook Boyer-Moore must wait for each shift before its next load,
//! but at a fixed stride the loads are independent.
//!
//! The skip tracks the time that it has saved over the vector filter. When that goes negative, it
//! switches from one-word grams to wider ones. If those lose too, it pauses, and the filter runs alone.

use super::probe_tuner::ProbeTuner;
use crate::searcher::engine::plan::{Gram, GramTable, GramTables, Plan};
use crate::searcher::engine::scan::{Batch, Loops, Sampler, Windows};
use crate::searcher::engine::tuning::*;
use crate::searcher::shared::pattern::PatternKind;
use crate::vector::BLOCK;

pub struct Skip<'a> {
    haystack: &'a [u8],
    needle_len: usize,
    is_forward: bool,
    /// Zero if the needle cannot skip.
    pub longest_stride: usize,
    uses_wide_grams: bool,
    /// The time saved over the filter, in the units of the tuning file's costs.
    saving: isize,
    /// The most samples to take before the saving is next checked.
    max_samples: usize,
    paused_until: usize,
    /// The length of the last pause.
    pause: usize,
}

impl<'a> Skip<'a> {
    #[inline(always)]
    pub fn new(plan: &Plan<'_>, haystack: &'a [u8], is_forward: bool) -> Self {
        let needle_len = plan.len();
        let longest_stride = match plan.pattern().kind() {
            PatternKind::Wildcards => 0,
            _ => Gram::Word.stride(needle_len).max(Gram::Line.stride(needle_len)),
        };
        Self {
            haystack,
            needle_len,
            is_forward,
            longest_stride,
            uses_wide_grams: false,
            saving: INITIAL_SAVING,
            max_samples: FIRST_SAMPLES,
            paused_until: 0,
            pause: FIRST_PAUSE,
        }
    }

    /// Whether it is likely to beat the filter.
    pub fn pays(&self, position: usize, tuner: &ProbeTuner<'_>) -> bool {
        position >= self.paused_until
            && tuner.filter_cost(self.longest_stride) > tuner.costs.word_sample
    }

    /// The position up to which the filter should run before the skip is considered again.
    pub fn next_review(&self, position: usize) -> usize {
        if position < self.paused_until {
            self.paused_until
        } else {
            position + SKIP_REVIEW_DISTANCE
        }
    }

    /// Samples the batch's positions, and filters the windows that hit. If the skip is losing, it may
    /// stop without having passed any.
    pub fn gather(
        &mut self,
        loops: &dyn Loops,
        tables: &GramTables<'_>,
        tuner: &ProbeTuner<'_>,
        batch: &mut Batch,
    ) {
        let Some(table) = self.choose_table(tables) else {
            return debug_assert!(false, "the caller has a table");
        };
        let stride = table.gram.stride(self.needle_len);
        let (mut sampler, mut window_end) = self.sampler(table, batch.unfiltered.start);
        let first_start = window_end.wrapping_sub(stride);
        let mut windows_left =
            batch.unfiltered.end.wrapping_sub(first_start).div_ceil(stride.max(1));

        let sample_cost = |gram| match gram {
            Gram::Word => tuner.costs.word_sample,
            Gram::Pair => tuner.costs.pair_sample,
            Gram::Line => tuner.costs.line_sample,
        };
        let gain = |gram: Gram| {
            tuner.filter_cost(gram.stride(self.needle_len)) as isize - sample_cost(gram) as isize
        };
        let can_widen =
            table.gram == Gram::Word && tables.wide.is_some_and(|wide| gain(wide.gram) > 0);
        let hit_cost = (HIT_COST + INITIAL_PROBES * tuner.costs.probe * stride.max(BLOCK)) as isize;
        // The cap makes frequent hits lose even against a dear filter, which can be tuned to a cheaper
        // one only while it runs alone.
        let max_gain = hit_cost / if can_widen { SAMPLES_PER_TOLERATED_HIT } else { 2 };
        let gain_per_sample = gain(table.gram).min(max_gain);

        while windows_left > 0 && !batch.is_full() {
            let samples = loops.sample(&mut sampler, windows_left.min(self.max_samples));
            let taken = samples.missed + samples.count;
            windows_left -= taken;
            self.max_samples = MAX_SAMPLES.min(2 * self.max_samples);

            self.saving = MAX_SAVING.min(self.saving + taken as isize * gain_per_sample);
            self.saving -= (samples.refuted_rows * REFUTED_HIT_COST) as isize;
            self.saving -= samples.hits.count_ones() as isize * hit_cost;

            window_end += samples.missed * stride;
            batch.unfiltered.start = batch.unfiltered.start.max(window_end.saturating_sub(stride));
            if self.saving < 0 {
                return self.widen_or_pause(can_widen, batch.unfiltered.start);
            }
            if samples.hits != 0 {
                let windows = Windows { first_end: window_end, width: stride, hits: samples.hits };
                loops.filter_windows(batch, &tuner.active, windows);
            }
            window_end += samples.count * stride;
            if !batch.is_full() {
                batch.unfiltered.start = batch.unfiltered.start.max(window_end - stride);
            }
        }
    }

    fn choose_table<'t>(&self, tables: &'t GramTables<'t>) -> Option<&'t GramTable<'t>> {
        // Wide grams are prefetched, which in main memory is worth the cost of a whole line.
        let is_uncached = self.haystack.len() >= MIN_UNCACHED_LEN;
        let is_preferred = |wide: &&GramTable<'_>| {
            self.uses_wide_grams || (is_uncached && wide.gram == Gram::Line)
        };
        let wide = tables.wide.as_ref();
        wide.filter(is_preferred).or(tables.words.as_ref()).or(wide)
    }

    /// A sampler whose first window includes position `from`, and the position just after that window.
    fn sampler<'t>(&self, table: &'t GramTable<'t>, from: usize) -> (Sampler<'t>, usize)
    where
        'a: 't,
    {
        let stride = table.gram.stride(self.needle_len);
        // The table has the grams at needle offsets below the stride. So a window's sample lies at the
        // highest haystack offset at which one of its alignments starts.
        let offset_of_sample = |window_end: usize| match self.is_forward {
            true => window_end.wrapping_sub(1) as isize,
            false => {
                (self.haystack.len() - self.needle_len + stride).wrapping_sub(window_end) as isize
            }
        };
        let mut window_end = from + stride;
        if table.gram == Gram::Line {
            // Step back, so that each sample is one whole cache line.
            let address =
                self.haystack.as_ptr().wrapping_offset(offset_of_sample(window_end)).addr();
            window_end -= if self.is_forward { address } else { address.wrapping_neg() } % 64;
        }
        let step = if self.is_forward { stride as isize } else { -(stride as isize) };
        let offset = offset_of_sample(window_end);
        (Sampler { table, haystack: self.haystack, offset, step }, window_end)
    }

    fn widen_or_pause(&mut self, can_widen: bool, position: usize) {
        self.uses_wide_grams = can_widen;
        (self.saving, self.max_samples) = (INITIAL_SAVING, FIRST_SAMPLES);
        if !can_widen {
            // The pause doubles, unless the skip has run for longer than the last one lasted.
            let has_run_long = position.saturating_sub(self.paused_until) > self.pause;
            self.pause = if has_run_long { FIRST_PAUSE } else { MAX_PAUSE.min(2 * self.pause) };
            self.paused_until = position + self.pause;
        }
    }
}
