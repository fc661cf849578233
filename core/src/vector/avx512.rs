//! 64 lanes, with loads that stop at any byte.

use core::arch::x86_64::*;

#[cfg(feature = "sets")]
use super::shuffle::Shuffle;
use super::{Features, Isa, Sse2, Vector};

cpufeatures::new!(cpu, "avx512f", "avx512bw", "avx512vl", "bmi1", "bmi2", "lzcnt", "popcnt");

#[derive(Clone, Copy)]
pub struct Avx512(());

impl Isa for Avx512 {
    const FEATURES: Features = Features::Avx512;

    #[inline(always)]
    fn is_available() -> bool {
        cpu::get()
    }

    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self(())
    }
}

impl Vector for Avx512 {
    const LANES: usize = 64;
    const PARTIAL_LOADS: bool = true;
    type Bytes = __m512i;
    /// Zero in each lane that is equal: one ternary-logic instruction then adds a comparison to the others.
    type Equal = __m512i;
    type Narrower = Sse2;

    #[inline(always)]
    fn narrower(self) -> Sse2 {
        Sse2
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    #[inline(always)]
    fn and(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_and_si512(a, b) }
    }

    /// Only zero matters, so this mixes with an exclusive or. Unlike that, a subtraction and
    /// [`bits`](Vector::bits) compile to one comparison. `a` is the text, and so the memory operand.
    #[inline(always)]
    fn equal(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_sub_epi8(b, a) }
    }

    #[inline(always)]
    fn both(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_or_si512(a, b) }
    }

    /// Left to itself, the compiler regroups three or more comparisons into more instructions.
    #[inline(always)]
    fn also_equal(self, earlier: __m512i, a: __m512i, b: __m512i) -> __m512i {
        /// The truth table of `earlier | (a ^ b)`.
        const OR_XOR: i32 = 0xF0 | (0xCC ^ 0xAA);
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_ternarylogic_epi32::<OR_XOR>(earlier, b, a) }
    }

    #[inline(always)]
    fn bits(self, equal: __m512i) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_cmpeq_epi8_mask(equal, _mm512_setzero_si512()) }
    }

    #[inline(always)]
    fn any(self, registers: &[__m512i]) -> bool {
        // SAFETY: `self` proves AVX-512.
        unsafe {
            let mut least = _mm512_set1_epi8(-1);
            for &differences in registers {
                least = _mm512_min_epu8(least, differences);
            }
            self.bits(least) != 0
        }
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the caller promises 64 readable bytes.
        unsafe { _mm512_loadu_si512(address.cast()) }
    }

    #[inline(always)]
    unsafe fn load_first(self, address: *const u8, count: usize) -> __m512i {
        // SAFETY: `self` proves AVX-512, and lanes outside the mask are not read.
        unsafe { _mm512_maskz_loadu_epi8(u64::MAX >> (64 - count), address.cast()) }
    }
}

#[cfg(feature = "sets")]
impl Shuffle for Avx512 {
    #[inline(always)]
    fn table(self, entries: &[u8; 16]) -> __m512i {
        // SAFETY: `self` proves AVX-512, and the load is as long as the entries.
        unsafe { _mm512_broadcast_i32x4(_mm_loadu_si128(entries.as_ptr().cast())) }
    }

    #[inline(always)]
    fn look_up(self, table: __m512i, indices: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_shuffle_epi8(table, indices) }
    }

    #[inline(always)]
    fn shift_nibble(self, bytes: __m512i) -> __m512i {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_srli_epi16::<4>(bytes) }
    }
}
