//! A needle and a haystack, seen in one direction through one instruction set.

use core::marker::PhantomData;
use core::ops::Range;

use crate::direction::Direction;
use crate::engine::plan::Plan;
use crate::meter::{self, Stage};
use crate::pattern::{Comparison, Pattern};
use crate::vector::{Vector, Word};

/// The needle is not empty and fits in the haystack.
#[derive(Clone, Copy)]
pub struct View<'a, V, D, C> {
    vector: V,
    haystack: &'a [u8],
    plan: &'a Plan<'a>,
    mode: PhantomData<(D, C)>,
}

impl<'a, V: Vector, D: Direction, C: Comparison> View<'a, V, D, C> {
    #[inline(always)]
    pub fn new(vector: V, plan: &'a Plan<'a>, haystack: &'a [u8]) -> Option<Self> {
        let fits = plan.pattern().len().wrapping_sub(1) < haystack.len();
        fits.then_some(Self { vector, haystack, plan, mode: PhantomData })
    }

    #[inline(always)]
    pub fn vector(&self) -> V {
        self.vector
    }

    #[inline(always)]
    pub fn haystack(&self) -> &'a [u8] {
        self.haystack
    }

    #[inline(always)]
    pub fn plan(&self) -> &'a Plan<'a> {
        self.plan
    }

    #[inline(always)]
    pub fn pattern(&self) -> &'a Pattern<'a> {
        self.plan.pattern()
    }

    /// The number of positions at which the needle fits: at least one.
    #[inline(always)]
    pub fn alignments(&self) -> usize {
        self.haystack.len() - self.pattern().len() + 1
    }

    /// The haystack offset of the needle when it lies at `position`.
    #[inline(always)]
    pub fn offset(&self, position: usize) -> usize {
        D::offset(self.haystack.len(), position, self.pattern().len())
    }

    /// Whether the needle, of four bytes or more, matches at `position`. It makes no call.
    #[inline(always)]
    pub fn is_match(&self, position: usize) -> bool {
        let len = self.pattern().len();
        // SAFETY: the needle fits at `position`, and each arm's vector fits in the needle.
        position < self.alignments()
            && unsafe {
                match len {
                    _ if V::PARTIAL_LOADS => self.compare(self.vector, position, 0..len).is_none(),
                    4..=8 => self.ends_match(Word::<4>, position),
                    9..=16 => self.ends_match(Word::<8>, position),
                    17.. => self.compare(self.vector.narrower(), position, 0..len).is_none(),
                    _ => false,
                }
            }
    }

    /// The first needle position in `part` that differs when the needle lies at `position`.
    #[inline(always)]
    pub fn mismatch(&self, position: usize, part: Range<usize>) -> Option<usize> {
        if position >= self.alignments() {
            Some(part.start)
        } else if V::PARTIAL_LOADS || self.pattern().len() >= V::LANES {
            // SAFETY: just checked.
            unsafe { self.compare(self.vector, position, part) }
        } else {
            let Self { haystack, plan, mode, .. } = *self;
            View { vector: Word::<8>, haystack, plan, mode }.mismatch_in_words(position, part)
        }
    }

    /// For a needle shorter than a register. One copy serves every backend.
    #[inline(never)]
    fn mismatch_in_words(&self, position: usize, part: Range<usize>) -> Option<usize> {
        // SAFETY: the needle fits at `position`, and each arm's vector fits in the needle.
        unsafe {
            match self.pattern().len() {
                _ if position >= self.alignments() => Some(part.start),
                8.. => self.compare(Word::<8>, position, part),
                _ => self.compare(Word::<1>, position, part),
            }
        }
    }

    /// # Safety
    /// `position` is an alignment, and a register of `W` fits in the needle.
    #[inline(always)]
    unsafe fn ends_match<W: Vector>(&self, w: W, position: usize) -> bool {
        let last = self.pattern().len() - W::LANES;
        // SAFETY: the caller's promise.
        unsafe {
            self.differences(w, position, 0, W::LANES)
                | self.differences(w, position, last, W::LANES)
                == 0
        }
    }

    /// # Safety
    /// `position` is an alignment, and `W` can load `count` bytes of the needle from `lane`.
    #[inline(always)]
    unsafe fn differences<W: Vector>(
        &self,
        w: W,
        position: usize,
        lane: usize,
        count: usize,
    ) -> u64 {
        meter::examined(Stage::Compare, count);
        // SAFETY: the text there, the needle and its mask are equally long.
        unsafe {
            let mut text =
                w.load_first(self.haystack.as_ptr().add(self.offset(position) + lane), count);
            if C::MASKED {
                text = w.and(text, w.load_first(self.pattern().mask().as_ptr().add(lane), count));
            }
            w.differences(
                w.equal(text, w.load_first(self.pattern().bytes().as_ptr().add(lane), count)),
            )
        }
    }

    /// Without partial loads, the last load steps back to end with the needle.
    ///
    /// # Safety
    /// `position` is an alignment, and `W` can load no more than the needle.
    #[inline(always)]
    unsafe fn compare<W: Vector>(
        &self,
        w: W,
        position: usize,
        part: Range<usize>,
    ) -> Option<usize> {
        let pattern = self.pattern();
        let (mut next, end) = (part.start, part.end.min(pattern.len()));
        while next < end {
            let count = if W::PARTIAL_LOADS { (end - next).min(W::LANES) } else { W::LANES };
            let start = next.min(pattern.len() - count);
            let lane = D::offset(pattern.len(), start, count);
            // SAFETY: the needle has `count` bytes from `lane`.
            let differences = unsafe { self.differences(w, position, lane, count) };
            if differences != 0 {
                let differences = D::lane_set(differences, count * W::DIFFERENCE_BITS);
                let unseen = D::starting_at(differences, (next - start) * W::DIFFERENCE_BITS);
                // Bytes before `part` are compared only when a load steps back over them.
                if part.start == 0 || unseen != 0 {
                    let first = D::first(if part.start == 0 { differences } else { unseen });
                    let mismatch = start + first / W::DIFFERENCE_BITS;
                    return (end == pattern.len() || mismatch < end).then_some(mismatch);
                }
            }
            next += count;
        }
        None
    }
}
