//! The skip's inner loop: tests grams at a fixed stride. No load waits for the one before, as it
//! does in textbook Boyer-Moore, and nothing branches on a result.

use crate::direction::Direction;
use crate::engine::plan::{Gram, Grams};
use crate::engine::tuning::{MAX_ROW_STRIDE, MIN_PREFETCHED_LEN};
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::{Isa, prefetch, prefetch_near};

/// The windows judged at a time: one bit each in a `u64`.
pub const WINDOWS: usize = 64;

pub struct Sampler<'a> {
    grams: &'a Grams<'a>,
    haystack: &'a [u8],
    /// The offset of the next sample, and what to add for the one after. Either may wrap.
    offset: usize,
    step: usize,
    /// The samples of one window.
    pub row: usize,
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
        let row = if grams.gram() == Gram::Word && stride <= MAX_ROW_STRIDE { 4 } else { 1 };
        (
            Self { grams, haystack, offset: offset_of(last), step, row },
            last + 1 + (row - 1) * stride,
        )
    }

    /// Judges from 1 to [`WINDOWS`] windows. Bit `i` of the result is clear if window `i` holds no
    /// match. One copy serves both directions.
    #[inline(always)]
    pub fn next<V: Isa, C: Comparison>(&mut self, vector: V, count: usize) -> u64 {
        vector.apart(
            #[inline(always)]
            move || {
                let hits = match self.grams.gram() {
                    Gram::Word if self.row > 1 => self.windows::<C, 4>(Gram::Word, count),
                    Gram::Word => self.windows::<C, 1>(Gram::Word, count),
                    Gram::Pair => self.windows::<C, 1>(Gram::Pair, count),
                    Gram::Line => self.windows::<C, 1>(Gram::Line, count),
                };
                let mut hits = if hits == 0 { 0 } else { hits.reverse_bits() >> (WINDOWS - count) };
                if self.grams.gram() == Gram::Word && self.row == 1 {
                    hits = self.with_neighbours::<C>(hits);
                }
                self.offset = self.offset_of(count * self.row);
                hits
            },
        )
    }

    /// The last window is in bit 0. One that reaches outside the haystack counts as a hit.
    #[inline(always)]
    fn windows<C: Comparison, const ROW: usize>(&self, gram: Gram, count: usize) -> u64 {
        let inside = count - usize::from(!self.fits(self.offset_of(count * ROW - 1)));
        if inside == 0 || !self.fits(self.offset) || !self.fits(self.offset_of(inside * ROW - 1)) {
            return u64::MAX;
        }
        let (mut hits, mut text) = (0, self.haystack.as_ptr().wrapping_add(self.offset));
        let is_in_memory = self.haystack.len() >= MIN_PREFETCHED_LEN;
        for _ in 0..inside {
            meter::examined(Stage::Skip, ROW * 8 * gram as usize);
            if gram != Gram::Word && !is_in_memory {
                prefetch_near(text.wrapping_add(self.step.wrapping_mul(WINDOWS / 2)));
            } else if ROW == 1 && is_in_memory {
                // The next call's sample: far enough ahead to hide main memory's latency.
                prefetch(text.wrapping_add(self.step.wrapping_mul(WINDOWS)));
            }
            let mut hit = 0;
            for index in 0..ROW {
                let sample = text.wrapping_add(self.step.wrapping_mul(index));
                // SAFETY: the first and last samples fit, so all between them do.
                hit |= unsafe { self.grams.test(sample, gram, C::MASKED) };
            }
            hits = 2 * hits + u64::from(hit);
            text = text.wrapping_add(self.step.wrapping_mul(ROW));
        }
        if inside < count { 2 * hits + 1 } else { hits }
    }

    /// Drops each hit whose word has no word of the needle on either side. That takes no other
    /// cache line, as a rule, where filtering its window would take several.
    #[inline(always)]
    fn with_neighbours<C: Comparison>(&self, mut hits: u64) -> u64 {
        let mut unchecked = hits;
        while unchecked != 0 {
            let index = unchecked.trailing_zeros();
            unchecked &= unchecked - 1;
            let offset = self.offset_of(index as usize);
            let [before, after] = [offset.wrapping_sub(8), offset.wrapping_add(8)];
            if self.fits(before) && self.fits(after) {
                meter::examined(Stage::Skip, 16);
                // SAFETY: both fit.
                let test = |at| unsafe {
                    self.grams.test(self.haystack.as_ptr().add(at), Gram::Word, C::MASKED)
                };
                hits ^= u64::from((test(before) | test(after)) ^ 1) << index;
            }
        }
        hits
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
