//! A needle and a haystack, seen in one direction through one instruction set, and the comparison of
//! the two at one alignment.

use core::ops::Range;

use crate::searcher::engine::plan::Plan;
use crate::searcher::shared::direction::Direction;
use crate::searcher::shared::pattern::Comparison;
use crate::support::meter::{self, Stage};
use crate::vector::{Isa, Vector, Word};

/// What each loop is compiled for: an instruction set, a direction, and whether it applies a mask.
pub trait Mode: Copy {
    type V: Isa;
    type D: Direction;
    type C: Comparison;
}

impl<V: Isa, D: Direction, C: Comparison> Mode for (V, D, C) {
    type V = V;
    type D = D;
    type C = C;
}

/// The needle is not empty, and is no longer than the haystack. Every unchecked load relies on that.
#[derive(Clone, Copy)]
pub struct View<'a, M: Mode> {
    pub(super) vector: M::V,
    pub(super) plan: &'a Plan<'a>,
    pub(super) haystack: &'a [u8],
}

impl<'a, M: Mode> View<'a, M> {
    #[inline(always)]
    pub fn new(vector: M::V, plan: &'a Plan<'a>, haystack: &'a [u8]) -> Option<Self> {
        (plan.len().wrapping_sub(1) < haystack.len()).then_some(Self { vector, plan, haystack })
    }

    #[inline(always)]
    pub fn vector(&self) -> M::V {
        self.vector
    }

    /// The number of positions at which the needle fits: at least one.
    #[inline(always)]
    pub fn alignments(&self) -> usize {
        self.haystack.len() - self.plan.len() + 1
    }

    /// The haystack offset of the needle when it lies at `position`.
    #[inline(always)]
    pub fn offset(&self, position: usize) -> usize {
        M::D::offset(self.haystack.len(), position, self.plan.len())
    }

    /// Whether one load can compare the whole needle.
    #[inline(always)]
    pub fn fits_one_load(&self) -> bool {
        M::V::PARTIAL_LOADS && self.plan.len() <= M::V::LANES
    }

    /// Like [`is_match`](Self::is_match), in a function that is compiled for the instruction set. There
    /// a partial load can compare a short needle in one step.
    #[inline(always)]
    pub fn is_match_with_features(&self, position: usize) -> bool {
        let len = self.plan.len();
        if self.fits_one_load() && position < self.alignments() {
            // SAFETY: the needle fits at `position`, and the vector can load just that many bytes.
            return unsafe { self.differ(self.vector, position, 0, len) } == 0;
        }
        self.is_match(position)
    }

    /// Whether the needle matches at `position`. It makes no call, and needs no CPU features enabled.
    /// It is always false for a needle of under four bytes, which the probes cover anyway.
    #[inline(always)]
    pub fn is_match(&self, position: usize) -> bool {
        let (len, narrow, lanes) =
            (self.plan.len(), self.vector.narrower(), <M::V as Vector>::Narrower::LANES);
        // SAFETY: the needle fits at `position`, and each arm's loads fit in the needle.
        unsafe {
            let differences = match len {
                _ if position >= self.alignments() => 1,
                ..4 => 1,
                4..=8 => {
                    self.differ(Word::<4>, position, 0, 4)
                        | self.differ(Word::<4>, position, len - 4, 4)
                }
                9..=16 => {
                    self.differ(Word::<8>, position, 0, 8)
                        | self.differ(Word::<8>, position, len - 8, 8)
                }
                _ => {
                    let mut offset = 0;
                    while offset < len - lanes && self.differ(narrow, position, offset, lanes) == 0
                    {
                        offset += lanes;
                    }
                    u64::from(offset < len - lanes)
                        | self.differ(narrow, position, len - lanes, lanes)
                }
            };
            differences == 0
        }
    }

    /// The first needle position in `part` that differs when the needle lies at `position`.
    #[inline(always)]
    pub fn first_mismatch(&self, position: usize, part: Range<usize>) -> Option<usize> {
        if position < self.alignments() && (M::V::PARTIAL_LOADS || self.plan.len() >= M::V::LANES) {
            // SAFETY: just checked.
            return unsafe { self.compare(self.vector, position, part) };
        }
        let Self { plan, haystack, .. } = *self;
        View::<(Word<8>, M::D, M::C)> { vector: Word, plan, haystack }
            .first_mismatch_apart(position, part)
    }

    /// For a needle shorter than a register. One copy serves every backend.
    #[inline(never)]
    fn first_mismatch_apart(&self, position: usize, part: Range<usize>) -> Option<usize> {
        match self.plan.len() {
            _ if position >= self.alignments() => Some(part.start),
            // SAFETY: the needle fits at `position`, and a word fits in the needle.
            8.. => unsafe { self.compare(Word::<8>, position, part) },
            // SAFETY: as above, for a byte.
            _ => unsafe { self.compare(Word::<1>, position, part) },
        }
    }

    /// # Safety
    /// `position` is an alignment. `W` has partial loads, or its register fits in the needle.
    #[inline(always)]
    unsafe fn compare<W: Vector>(
        &self,
        w: W,
        position: usize,
        part: Range<usize>,
    ) -> Option<usize> {
        let (len, mut next, end) = (self.plan.len(), part.start, part.end.min(self.plan.len()));
        while next < end {
            let count = if W::PARTIAL_LOADS { (end - next).min(W::LANES) } else { W::LANES };
            // The last load may step back, over bytes that do not count.
            let start = next.min(len - count);
            // SAFETY: the needle has `count` bytes from `start`.
            let differences =
                unsafe { self.differ(w, position, M::D::offset(len, start, count), count) };
            let differences = M::D::lane_set(differences, count * W::DIFFERENCE_BITS);
            let unseen = M::D::starting_at(differences, (next - start) * W::DIFFERENCE_BITS);
            if differences != 0 && unseen != 0 {
                return Some(start + M::D::first(unseen) / W::DIFFERENCE_BITS)
                    .filter(|&at| at < end);
            }
            next += count;
        }
        None
    }

    /// Compares `count` bytes from `offset` in the needle, and returns their [`Vector::differences`].
    ///
    /// # Safety
    /// `position` is an alignment, and `W` can load `count` bytes of the needle from `offset`.
    #[inline(always)]
    unsafe fn differ<W: Vector>(&self, w: W, position: usize, offset: usize, count: usize) -> u64 {
        meter::examined(Stage::Compare, count);
        let (pattern, text) = (self.plan.pattern(), self.haystack.as_ptr());
        // SAFETY: the text there, the needle and its mask are equally long.
        unsafe {
            let mut text = w.load_first(text.add(self.offset(position) + offset), count);
            if M::C::MASKED {
                text = w.and(text, w.load_first(pattern.mask().as_ptr().add(offset), count));
            }
            w.differences(w.equal(text, w.load_first(pattern.bytes().as_ptr().add(offset), count)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Plan, View, Word};
    use crate::searcher::shared::direction::Forward;
    use crate::searcher::shared::pattern::Exact;

    /// No search asks these things, but the methods are safe, and so must read nothing for them.
    #[test]
    fn nothing_matches_where_a_load_would_not_fit() {
        let text = [b'a'; 40];
        for len in [3, 6, 20] {
            let plan = Plan::bare(&text[..len]);
            let view = View::<(Word<8>, Forward, Exact)>::new(Word, &plan, &text[..30]).unwrap();
            let beyond = view.alignments();
            assert_eq!(view.is_match(0), len >= 4);
            assert!(!view.is_match(beyond));
            assert_eq!(view.first_mismatch(beyond - 1, 0..len), None);
            assert_eq!(view.first_mismatch(beyond, 0..len), Some(0));
        }
    }
}
