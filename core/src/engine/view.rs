//! A needle and a haystack, seen in one direction through one instruction set.

use core::marker::PhantomData;
use core::ops::Range;

use crate::direction::Direction;
use crate::meter::{self, Stage};
use crate::pattern::{Comparison, Pattern};
use crate::vector::{Lanewise, Vector, partial_bits};

/// The needle is not empty and fits in the haystack.
#[derive(Clone, Copy)]
pub struct View<'a, V, D, C> {
    vector: V,
    haystack: &'a [u8],
    pattern: Pattern<'a>,
    mode: PhantomData<(D, C)>,
}

impl<'a, V: Vector, D: Direction, C: Comparison> View<'a, V, D, C> {
    #[inline(always)]
    pub fn new(vector: V, pattern: Pattern<'a>, haystack: &'a [u8]) -> Option<Self> {
        let fits = pattern.len().wrapping_sub(1) < haystack.len();
        fits.then_some(Self { vector, haystack, pattern, mode: PhantomData })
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
    pub fn pattern(&self) -> &Pattern<'a> {
        &self.pattern
    }

    /// The number of positions at which the needle fits: at least one.
    #[inline(always)]
    pub fn alignments(&self) -> usize {
        self.haystack.len() - self.pattern.len() + 1
    }

    /// The first needle position in `part` that differs when the needle lies at `position`.
    #[inline(always)]
    pub fn mismatch(&self, position: usize, part: Range<usize>) -> Option<usize> {
        if position >= self.alignments() {
            return Some(part.start);
        }
        let len = self.pattern.len();
        let window = Window::<C> {
            text: self.haystack.as_ptr().wrapping_add(D::offset(
                self.haystack.len(),
                position,
                len,
            )),
            pattern: self.pattern,
            comparison: PhantomData,
        };
        let (mut start, end) = (part.start, part.end.min(len));
        while start < end {
            let count = (end - start).min(V::LANES);
            meter::examined(Stage::Compare, count);
            // SAFETY: the needle fits at `position`, and these lanes lie within its length.
            let equal =
                unsafe { partial_bits(self.vector, &window, D::offset(len, start, count), count) };
            let different = equal ^ (u64::MAX >> (64 - count));
            if different != 0 {
                return Some(start + D::first(D::lane_set(different, count)));
            }
            start += count;
        }
        None
    }
}

/// Compares the needle with the text under it. There is a lane for each needle byte.
struct Window<'a, C> {
    text: *const u8,
    pattern: Pattern<'a>,
    comparison: PhantomData<C>,
}

impl<C: Comparison> Lanewise for Window<'_, C> {
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, vector: V, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the text, the needle and its mask each have a byte for every lane.
        unsafe {
            let mut text = vector.load_first(self.text.add(lane), count);
            if C::MASKED {
                text = vector
                    .and(text, vector.load_first(self.pattern.mask().as_ptr().add(lane), count));
            }
            vector.equal(text, vector.load_first(self.pattern.bytes().as_ptr().add(lane), count))
        }
    }
}
