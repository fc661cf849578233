//! A needle and a haystack, seen in one direction through one instruction set.

use core::marker::PhantomData;
use core::ops::Range;

use crate::direction::Direction;
use crate::meter::{self, Stage};
use crate::pattern::{Comparison, Pattern};
use crate::vector::{Lanewise, Vector, partial_bits, partial_bits_apart};

/// The needle is not empty and fits in the haystack.
#[derive(Clone, Copy)]
pub struct View<'a, V, D, C> {
    vector: V,
    haystack: &'a [u8],
    pattern: &'a Pattern<'a>,
    mode: PhantomData<(D, C)>,
}

impl<'a, V: Vector, D: Direction, C: Comparison> View<'a, V, D, C> {
    #[inline(always)]
    pub fn new(vector: V, pattern: &'a Pattern<'a>, haystack: &'a [u8]) -> Option<Self> {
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
        self.pattern
    }

    /// The number of positions at which the needle fits: at least one.
    #[inline(always)]
    pub fn alignments(&self) -> usize {
        self.haystack.len() - self.pattern.len() + 1
    }

    /// The haystack offset of the needle when it lies at `position`.
    #[inline(always)]
    pub fn offset(&self, position: usize) -> usize {
        D::offset(self.haystack.len(), position, self.pattern.len())
    }

    #[inline(always)]
    pub fn is_match(&self, position: usize) -> bool {
        self.mismatch(position, 0..self.pattern.len()).is_none()
    }

    /// The first needle position in `part` that differs when the needle lies at `position`.
    #[inline(always)]
    pub fn mismatch(&self, position: usize, part: Range<usize>) -> Option<usize> {
        if position >= self.alignments() {
            return Some(part.start);
        }
        let len = self.pattern.len();
        let window = Window::<C> {
            text: self.haystack.as_ptr().wrapping_add(self.offset(position)),
            bytes: self.pattern.bytes().as_ptr(),
            mask: self.pattern.mask().as_ptr(),
            comparison: PhantomData,
        };
        let (mut start, end) = (part.start, part.end.min(len));
        while start < end {
            let count = (end - start).min(V::LANES);
            meter::examined(Stage::Compare, count);
            let lane = D::offset(len, start, count);
            // SAFETY: the needle fits at `position`, and these lanes lie within its length.
            let equal = unsafe {
                if V::PARTIAL_LOADS || count == V::LANES {
                    partial_bits(self.vector, &window, lane, count)
                } else {
                    partial_bits_apart(self.vector.narrower(), &window, lane, count)
                }
            };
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
struct Window<C> {
    text: *const u8,
    bytes: *const u8,
    mask: *const u8,
    comparison: PhantomData<C>,
}

impl<C: Comparison> Lanewise for Window<C> {
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, vector: V, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the text, the needle and its mask each have a byte for every lane.
        unsafe {
            let mut text = vector.load_first(self.text.add(lane), count);
            if C::MASKED {
                text = vector.and(text, vector.load_first(self.mask.add(lane), count));
            }
            vector.equal(text, vector.load_first(self.bytes.add(lane), count))
        }
    }
}
