//! The comparison of one needle byte with a run of the haystack.

use core::marker::PhantomData;

use crate::pattern::Comparison;
use crate::vector::{Lanewise, Vector};

#[derive(Clone, Copy)]
pub struct Probe {
    /// The haystack byte under this probe when the needle lies at offset 0.
    pub text: *const u8,
    pub byte: u8,
    pub mask: u8,
}

/// The first `N` of `K` probes. There is a lane for each alignment.
pub struct AllOf<'a, C, const N: usize, const K: usize>(pub &'a [Probe; K], pub PhantomData<C>);

impl<C: Comparison, const N: usize, const K: usize> Lanewise for AllOf<'_, C, N, K> {
    #[inline(always)]
    unsafe fn test<V: Vector>(&self, vector: V, lane: usize, count: usize) -> V::Equal {
        // SAFETY: the lanes are alignments, and the needle, probes included, fits at each.
        unsafe {
            let mut equal = self.0[0].test::<V, C>(vector, lane, count);
            for probe in &self.0[1..N.min(K)] {
                equal = vector.both(equal, probe.test::<V, C>(vector, lane, count));
            }
            equal
        }
    }
}

impl Probe {
    /// # Safety
    /// `count` suits [`Vector::load_first`], and that many bytes at `text + lane` are readable.
    #[inline(always)]
    pub unsafe fn test<V: Vector, C: Comparison>(
        &self,
        vector: V,
        lane: usize,
        count: usize,
    ) -> V::Equal {
        // SAFETY: the caller's promise.
        let text = unsafe { vector.load_first(self.text.add(lane), count) };
        let text = if C::MASKED { vector.and(text, vector.splat(self.mask)) } else { text };
        vector.equal(text, vector.splat(self.byte))
    }
}
