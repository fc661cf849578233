//! Stage 2: Boyer-Moore's skip, on grams. If a gram of the haystack is nowhere in the needle, no
//! alignment that contains it can match, and the filter never sees them.

use core::ops::Range;

use super::grams::Grams;
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// The cost of a sample, in units of [`Vector::PROBE_COST`]. Higher leaves more to the filter.
const SAMPLE_COST: usize = 3;
/// The same for starting the filter on a window whose sample hit.
const HIT_COST: usize = 48;
/// The saving that the skip can bank against later losses. More rides out a repetitive passage,
/// and gives way later on a repetitive haystack.
const MAX_SAVING: isize = 4096;
/// How long the skip gives way once it has lost. Longer wastes less on retries, and misses more
/// of the text that it could have skipped.
const PAUSE: usize = 64 << 10;
/// Samples in the first round, doubling to 64. Fewer waste less when the first match is near.
const FIRST_SAMPLES: usize = 8;

/// Chooses the stretches of the haystack that the filter sees.
pub struct Skip<'a> {
    grams: Option<&'a Grams<'a>>,
    /// One bit for each window of `stride` alignments still to filter.
    hits: u64,
    /// Where the window of bit 0 ends.
    window_end: usize,
    /// Where the last sampled window ends.
    sampled_end: usize,
    samples: usize,
    saving: isize,
    paused_until: usize,
}

impl<'a> Skip<'a> {
    #[inline(always)]
    pub fn new(grams: Option<&'a Grams<'a>>) -> Self {
        Self {
            grams,
            hits: 0,
            window_end: 0,
            sampled_end: 0,
            samples: FIRST_SAMPLES,
            saving: MAX_SAVING / 8,
            paused_until: 0,
        }
    }

    /// The next stretch that may hold a match, from `position` on; empty if the haystack has none.
    /// `scouts` is what the filter would compare at each alignment.
    #[inline(always)]
    pub fn next<V: Vector, D: Direction, C: Comparison>(
        &mut self,
        view: &View<'_, V, D, C>,
        position: usize,
        scouts: usize,
    ) -> Range<usize> {
        let Some(grams) = self.grams else { return position..view.alignments() };
        let window_cost = grams.stride() * scouts * V::PROBE_COST / BLOCK;
        self.next_by::<D, C>(grams, view.haystack(), position..view.alignments(), window_cost)
    }

    /// One copy serves every backend. `window_cost` is that of filtering one stride.
    #[inline(never)]
    fn next_by<D: Direction, C: Comparison>(
        &mut self,
        grams: &Grams<'_>,
        haystack: &[u8],
        Range { start: mut position, end: alignments }: Range<usize>,
        window_cost: usize,
    ) -> Range<usize> {
        let unskipped = |position, end: usize| position..end.min(alignments);
        let stride = grams.stride();
        loop {
            while self.hits != 0 {
                let misses = self.hits.trailing_zeros();
                self.hits >>= misses;
                self.window_end += misses as usize * stride;
                let run = self.hits.trailing_ones();
                let end = (self.window_end + (run as usize - 1) * stride).min(alignments);
                if position < end {
                    return position.max(self.window_end.saturating_sub(stride))..end;
                }
                self.hits = self.hits.checked_shr(run).unwrap_or(0);
                self.window_end += run as usize * stride;
            }
            position = position.max(self.sampled_end).min(alignments);
            if window_cost <= SAMPLE_COST || alignments - position < 2 * stride {
                return unskipped(position, alignments);
            }
            if position < self.paused_until {
                return unskipped(position, self.paused_until);
            }

            let first = grams.first_sample::<D>(haystack, position);
            let count =
                ((alignments - position).checked_div(stride).unwrap_or(1)).min(self.samples);
            self.hits = grams.sample::<D, C>(haystack, first, count);
            self.window_end = first + 1;
            self.sampled_end = self.window_end + (count - 1) * stride;
            self.samples = (2 * self.samples).min(64);

            let hits = self.hits.count_ones() as usize;
            let spent = count * SAMPLE_COST + hits * (HIT_COST + window_cost);
            self.saving =
                (self.saving + (count * window_cost) as isize - spent as isize).min(MAX_SAVING);
            if self.saving < 0 {
                *self = Self { paused_until: position + PAUSE, ..Self::new(self.grams) };
            }
        }
    }
}
