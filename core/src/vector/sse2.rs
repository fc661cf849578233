//! 16 lanes, on every x86-64 CPU.

use core::arch::x86_64::*;

use super::{Isa, Vector};

#[derive(Clone, Copy)]
pub struct Sse2;

impl Isa for Sse2 {
    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl Vector for Sse2 {
    const LANES: usize = 16;
    type Bytes = __m128i;
    type Equal = __m128i;
    type Narrower = Self;

    #[inline(always)]
    fn narrower(self) -> Self {
        self
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m128i {
        // SAFETY: the target has SSE2.
        unsafe { _mm_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: the target has SSE2.
        unsafe { _mm_and_si128(a, b) }
    }

    #[inline(always)]
    fn equal(self, a: __m128i, b: __m128i) -> __m128i {
        // SAFETY: the target has SSE2.
        unsafe { _mm_cmpeq_epi8(a, b) }
    }

    #[inline(always)]
    fn both(self, a: __m128i, b: __m128i) -> __m128i {
        self.and(a, b)
    }

    #[inline(always)]
    fn bits(self, equal: __m128i) -> u64 {
        // SAFETY: the target has SSE2.
        unsafe { u64::from(_mm_movemask_epi8(equal) as u32) }
    }

    #[inline(always)]
    fn any(self, registers: &[__m128i]) -> bool {
        // SAFETY: the target has SSE2.
        unsafe {
            let mut all = _mm_setzero_si128();
            for &equal in registers {
                all = _mm_or_si128(all, equal);
            }
            self.bits(all) != 0
        }
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> __m128i {
        // SAFETY: the target has SSE2, and the caller promises 16 readable bytes.
        unsafe { _mm_loadu_si128(address.cast()) }
    }
}
