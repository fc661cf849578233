//! The skip's inner loops: they test grams at a fixed stride. No load waits for the one before, as
//! it does in textbook Boyer-Moore.

use crate::direction::Direction;
use crate::engine::plan::{Gram, Grams};
use crate::engine::tuning::MIN_PREFETCHED_LEN;
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{Isa, prefetch, prefetch_near};

/// The samples whose hits fit in a `u64`.
pub const MAX_HITS: usize = 64;
/// The words that share one branch.
const ROW: usize = 8;

/// What came of some samples. Each decides a *window* of `stride` alignments.
pub struct Sampled {
    /// The first so many missed.
    pub passed: usize,
    /// Of the `count` after them, bit `i` is set if window `i` may hold a match.
    pub count: usize,
    pub hits: u64,
    /// The rows with a hit that its neighbours then refuted.
    pub alarms: usize,
}

pub struct Sampler<'a> {
    grams: &'a Grams<'a>,
    haystack: &'a [u8],
    /// The offset of the next sample, and what to add for the one after. Either may wrap.
    offset: usize,
    step: usize,
}

impl<'a> Sampler<'a> {
    /// A sampler whose first window holds `position`, and where that window ends.
    #[inline(never)]
    pub fn new<D: Direction>(
        grams: &'a Grams<'a>,
        haystack: &'a [u8],
        needle_len: usize,
        position: usize,
    ) -> (Self, usize) {
        let stride = grams.stride();
        // A backward search first passes the needle's bytes that come after its last gram.
        let unused = if D::FORWARD { 0 } else { needle_len + 1 - stride - grams.span() };
        let offset_of = |last| D::offset(haystack.len(), last + unused, grams.span());
        // The last alignment that the first sample decides.
        let mut last = position + stride - 1;
        if grams.gram() == Gram::Line {
            last -= D::misalignment(haystack.as_ptr().addr().wrapping_add(offset_of(last)));
        }
        let step = if D::FORWARD { stride } else { stride.wrapping_neg() };
        (Self { grams, haystack, offset: offset_of(last), step }, last + 1)
    }

    /// Takes from 1 to `most` samples, whose windows start at alignments. One copy serves both
    /// directions.
    #[inline(always)]
    pub fn next<V: Isa, C: Comparison>(&mut self, vector: V, most: usize) -> Sampled {
        vector.apart(
            #[inline(always)]
            move || {
                let count = most.clamp(1, MAX_HITS);
                let mut sampled =
                    Sampled { passed: 0, count, hits: u64::MAX >> (MAX_HITS - count), alarms: 0 };
                // Within this bound no offset wraps all the way round.
                let is_bounded = most
                    .checked_mul(self.grams.stride())
                    .is_some_and(|len| len > 0 && len <= isize::MAX as usize);
                if is_bounded && self.fits(self.offset) && self.fits(self.offset_of(most - 1)) {
                    // SAFETY: the first and last samples fit, so all between them do.
                    unsafe {
                        match self.grams.gram() {
                            Gram::Word => sampled = self.words::<C>(most),
                            Gram::Pair => sampled.hits = self.wide::<C>(Gram::Pair, count),
                            Gram::Line => sampled.hits = self.wide::<C>(Gram::Line, count),
                        }
                    }
                }
                self.offset = self.offset_of(sampled.passed + sampled.count);
                sampled
            },
        )
    }

    /// Words are for text in which hits are rare, so it branches on them, and stops after a row
    /// that has any.
    ///
    /// # Safety
    /// The next `most` samples fit.
    #[inline(always)]
    unsafe fn words<C: Comparison>(&self, most: usize) -> Sampled {
        // SAFETY: the caller's promise, or `fits` below.
        let test = |at: usize| unsafe {
            self.grams.test(self.haystack.as_ptr().add(at), Gram::Word, C::MASKED)
        };
        let (mut offset, mut left, mut alarms, step) = (self.offset, most, 0, self.step);
        let nth = |offset: usize, index: usize| offset.wrapping_add(step.wrapping_mul(index));
        // A needle that covers a word also covers the word this far to one side of it.
        let side = (self.grams.stride() / 2).min(8);
        loop {
            while left > ROW && (0..ROW).fold(0, |any, index| any | test(nth(offset, index))) == 0 {
                meter::examined(Stage::Skip, 8 * ROW);
                (offset, left) = (nth(offset, ROW), left - ROW);
            }
            let count = left.min(ROW);
            meter::examined(Stage::Skip, 16 * count);
            let mut hits = (0..count)
                .rev()
                .fold(0, |hits, index| 2 * hits + u64::from(test(nth(offset, index))));
            let mut unchecked = hits;
            while unchecked != 0 {
                let index = unchecked.trailing_zeros();
                unchecked &= unchecked - 1;
                let at = nth(offset, index as usize);
                if self.fits(at.wrapping_sub(side)) && self.fits(at + side) {
                    hits ^= u64::from((test(at - side) | test(at + side)) ^ 1) << index;
                }
            }
            if hits != 0 || left == count {
                return Sampled { passed: most - left, count, hits, alarms };
            }
            (offset, left, alarms) = (nth(offset, ROW), left - ROW, alarms + 1);
        }
    }

    /// Wide grams are for text in which hits are common, so nothing branches on them.
    ///
    /// # Safety
    /// The next `count` samples fit, and `gram` is the set's.
    #[inline(always)]
    unsafe fn wide<C: Comparison>(&self, gram: Gram, count: usize) -> u64 {
        let (mut hits, mut text) = (0_u64, self.haystack.as_ptr().wrapping_add(self.offset));
        for _ in 0..count {
            meter::examined(Stage::Skip, 8 * gram as usize);
            if self.haystack.len() >= MIN_PREFETCHED_LEN {
                prefetch(text.wrapping_add(self.step.wrapping_mul(MAX_HITS)));
            } else {
                prefetch_near(text.wrapping_add(self.step.wrapping_mul(MAX_HITS / 2)));
            }
            // SAFETY: the caller's promise.
            hits = 2 * hits + u64::from(unsafe { self.grams.test(text, gram, C::MASKED) });
            text = text.wrapping_add(self.step);
        }
        if hits == 0 { 0 } else { hits.reverse_bits() >> (MAX_HITS - count) }
    }

    #[inline(always)]
    fn offset_of(&self, sample: usize) -> usize {
        self.offset.wrapping_add(self.step.wrapping_mul(sample))
    }

    #[inline(always)]
    fn fits(&self, offset: usize) -> bool {
        self.haystack.len().checked_sub(self.grams.span()).is_some_and(|last| offset <= last)
    }
}
