//! 32 lanes.

use core::arch::x86_64::*;

use super::{Features, Isa, Sse2, Vector};

cpufeatures::new!(cpu, "avx2", "bmi1", "bmi2", "lzcnt", "popcnt");

#[derive(Clone, Copy)]
pub struct Avx2(());

impl Isa for Avx2 {
    const FEATURES: Features = Features::Avx2;

    #[inline(always)]
    fn is_available() -> bool {
        cpu::get()
    }

    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self(())
    }
}

impl Vector for Avx2 {
    const LANES: usize = 32;
    type Bytes = __m256i;
    type Equal = __m256i;
    type Narrower = Sse2;

    #[inline(always)]
    fn narrower(self) -> Sse2 {
        Sse2
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_and_si256(a, b) }
    }

    #[inline(always)]
    fn equal(self, a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: `self` proves AVX2.
        unsafe { _mm256_cmpeq_epi8(a, b) }
    }

    #[inline(always)]
    fn both(self, a: __m256i, b: __m256i) -> __m256i {
        self.and(a, b)
    }

    #[inline(always)]
    fn bits(self, equal: __m256i) -> u64 {
        // SAFETY: `self` proves AVX2.
        unsafe { u64::from(_mm256_movemask_epi8(equal) as u32) }
    }

    #[inline(always)]
    fn any(self, registers: &[__m256i]) -> bool {
        // SAFETY: `self` proves AVX2.
        unsafe {
            let mut all = _mm256_setzero_si256();
            for &equal in registers {
                all = _mm256_or_si256(all, equal);
            }
            self.bits(all) != 0
        }
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> __m256i {
        // SAFETY: `self` proves AVX2, and the caller promises 32 readable bytes.
        unsafe { _mm256_loadu_si256(address.cast()) }
    }
}
