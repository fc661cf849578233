//! The q-gram skip's inner loops, which test grams at a fixed stride.
//!
//! Each sample speaks for one *window*: the `stride` alignments that cover it. A sample *hits* if its
//! gram may be one of the needle's.

use crate::searcher::engine::plan::{Gram, GramTable};
use crate::searcher::engine::tuning::MIN_UNCACHED_LEN;
use crate::searcher::shared::pattern::Comparison;
use crate::support::meter::{self, Stage};
use crate::vector::{Isa, apart, prefetch, prefetch_near};

/// The one-word samples that share a branch, as a *row*.
const ROW: usize = 8;

/// What came of some samples.
#[derive(Default)]
pub struct Samples {
    /// The first so many missed.
    pub missed: usize,
    /// The number taken after those.
    pub count: usize,
    /// Bit `i` is set if sample `i` of that number hit.
    pub hits: u64,
    /// The rows whose hits were all refuted by their neighbouring grams.
    pub refuted_rows: usize,
}

pub struct Sampler<'a> {
    pub table: &'a GramTable<'a>,
    pub haystack: &'a [u8],
    /// The offset of the next sample.
    pub offset: isize,
    /// The stride, which is negative in a backward search.
    pub step: isize,
}

impl Sampler<'_> {
    /// Takes from 1 to `most` samples. One copy serves both directions.
    #[inline(always)]
    pub fn next<V: Isa, C: Comparison>(&mut self, vector: V, most: usize) -> Samples {
        apart!(qgram_sampling, vector, {
            let last = self.offset.saturating_add(self.step.saturating_mul(most as isize - 1));
            let samples = if most > 0 && self.fits(self.offset) && self.fits(last) {
                // SAFETY: the first and last samples fit in the haystack, so all between them do.
                unsafe {
                    match self.table.gram {
                        Gram::Word => self.sample_words::<C>(most),
                        Gram::Pair => self.sample_wide::<C>(Gram::Pair, most.min(64)),
                        Gram::Line => self.sample_wide::<C>(Gram::Line, most.min(64)),
                    }
                }
            } else {
                // A window whose sample cannot be read is left to the filter.
                Samples { count: 1, hits: 1, ..Samples::default() }
            };
            self.offset += self.step * (samples.missed + samples.count) as isize;
            samples
        })
    }

    /// Words are for text in which hits are rare. So this branches on them, and stops after the first
    /// row that has any.
    ///
    /// # Safety
    /// The table's grams are words, and the next `most` samples fit in the haystack.
    #[inline(always)]
    unsafe fn sample_words<C: Comparison>(&self, most: usize) -> Samples {
        // SAFETY: each offset is one of those samples, or has been checked by `fits`.
        let test = |at| unsafe {
            self.table.test(self.haystack.as_ptr().offset(at), Gram::Word, C::MASKED)
        };
        let nth = |row: isize, index: usize| row + self.step * index as isize;
        let has_hit = |row| (0..ROW).fold(0, |any, index| any | test(nth(row, index))) != 0;
        // An alignment that covers a sample also covers the gram this far before it or after it.
        let aside = (self.step.abs() / 2).min(8);

        let (mut row, mut left, mut refuted_rows) = (self.offset, most, 0);
        loop {
            while left > ROW && !has_hit(row) {
                meter::examined(Stage::Skip, 8 * ROW);
                (row, left) = (nth(row, ROW), left - ROW);
            }
            let count = left.min(ROW);
            meter::examined(Stage::Skip, 16 * count);
            let mut hits =
                (0..count).rfold(0, |hits, index| 2 * hits + u64::from(test(nth(row, index))));
            let mut unchecked = hits;
            while unchecked != 0 {
                let index = unchecked.trailing_zeros();
                let at = nth(row, index as usize);
                if self.fits(at - aside) && self.fits(at + aside) {
                    let is_refuted = (test(at - aside) | test(at + aside)) ^ 1;
                    hits ^= u64::from(is_refuted) << index;
                }
                unchecked &= unchecked - 1;
            }
            if hits != 0 || left == count {
                return Samples { missed: most - left, count, hits, refuted_rows };
            }
            (row, left, refuted_rows) = (nth(row, ROW), left - ROW, refuted_rows + 1);
        }
    }

    /// Wide grams are for text in which hits are common, so nothing here branches on them.
    ///
    /// # Safety
    /// `gram` is the table's. The next `count` samples fit in the haystack, and there are from 1 to 64.
    #[inline(always)]
    unsafe fn sample_wide<C: Comparison>(&self, gram: Gram, count: usize) -> Samples {
        let (mut hits, mut text) = (0_u64, self.haystack.as_ptr().wrapping_offset(self.offset));
        for _ in 0..count {
            meter::examined(Stage::Skip, gram.span().min(32));
            match self.haystack.len() {
                MIN_UNCACHED_LEN.. => prefetch(text.wrapping_offset(64 * self.step)),
                _ => prefetch_near(text.wrapping_offset(32 * self.step)),
            }
            // SAFETY: the caller's promise.
            hits = 2 * hits + u64::from(unsafe { self.table.test(text, gram, C::MASKED) });
            text = text.wrapping_offset(self.step);
        }
        Samples { count, hits: hits.reverse_bits() >> (64 - count), ..Samples::default() }
    }

    /// Whether a gram at this offset lies within the haystack.
    #[inline(always)]
    fn fits(&self, offset: isize) -> bool {
        (0..=self.haystack.len() as isize - self.table.gram.span() as isize).contains(&offset)
    }
}
