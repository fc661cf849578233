//! Sixteen lanes of one byte that can be shifted as a whole, which is what shift-or needs.

use super::{Vector, Word};

/// Takes a hash to an index below `len`, by its high bits.
#[inline(always)]
pub fn scale(hash: u16, len: u16) -> u16 {
    ((u32::from(hash) * u32::from(len)) >> u16::BITS) as u16
}

pub trait Lanes: Vector {
    type Register: Copy;

    /// [`scale`] for sixteen hashes.
    #[inline(always)]
    fn scale_each(self, mut hashes: [u16; 16], len: u16) -> [u16; 16] {
        hashes.iter_mut().for_each(|hash| *hash = scale(*hash, len));
        hashes
    }

    /// All zero.
    fn no_lanes(self) -> Self::Register;

    /// Moves every lane up by `BY`, which is 1 or 2, and ORs `entry` into the low eight.
    fn shift_or<const BY: usize>(self, lanes: Self::Register, entry: &u64) -> Self::Register;

    /// Lays three registers eight lanes apart, and ORs them where they overlap. Returns a bit for
    /// each of the sixteen lanes from the start of `first`, which is set if the lane is all ones.
    fn full_lanes(
        self,
        before: Self::Register,
        first: Self::Register,
        second: Self::Register,
    ) -> u16;
}

/// Implements [`Lanes`] by integer arithmetic.
macro_rules! implement_with_integers {
    ($V:ty) => {
        impl Lanes for $V {
            type Register = u128;

            #[inline(always)]
            fn no_lanes(self) -> u128 {
                0
            }

            #[inline(always)]
            fn shift_or<const BY: usize>(self, lanes: u128, entry: &u64) -> u128 {
                lanes << (8 * BY) | u128::from(*entry)
            }

            #[inline(always)]
            fn full_lanes(self, before: u128, first: u128, second: u128) -> u16 {
                let full = |earlier: u128, later: u128| {
                    let lanes = (earlier >> 64) as u64 | later as u64;
                    Word::<8>.bits(Word::<8>.equal(lanes, u64::MAX)) as u16
                };
                full(before, first) | full(first, second) << 8
            }
        }
    };
}

implement_with_integers!(Word<8>);
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
implement_with_integers!(super::Neon);
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
implement_with_integers!(super::Simd128);

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2 {
    use core::arch::x86_64::*;
    use core::mem::transmute;

    use super::Lanes;
    use crate::vector::{Avx2, Sse2};

    macro_rules! implement_with_sse2 {
        ($V:ty $(, $more:item)?) => {
            impl Lanes for $V {
                type Register = __m128i;

                $($more)?

                #[inline(always)]
                fn no_lanes(self) -> __m128i {
                    // SAFETY: the target has SSE2.
                    unsafe { _mm_setzero_si128() }
                }

                #[inline(always)]
                fn shift_or<const BY: usize>(self, lanes: __m128i, entry: &u64) -> __m128i {
                    const { assert!(BY == 1 || BY == 2) };
                    // SAFETY: the target has SSE2.
                    unsafe {
                        let shifted = match BY {
                            1 => _mm_slli_si128::<1>(lanes),
                            _ => _mm_slli_si128::<2>(lanes),
                        };
                        _mm_or_si128(shifted, _mm_cvtsi64_si128(entry.cast_signed()))
                    }
                }

                #[inline(always)]
                fn full_lanes(self, before: __m128i, first: __m128i, second: __m128i) -> u16 {
                    // SAFETY: the target has SSE2.
                    unsafe {
                        let high_halves = _mm_unpackhi_epi64(before, first);
                        let lanes = _mm_or_si128(high_halves, _mm_unpacklo_epi64(first, second));
                        _mm_movemask_epi8(_mm_cmpeq_epi8(lanes, _mm_set1_epi8(-1))) as u16
                    }
                }
            }
        };
    }

    /// `_mm256_mulhi_epu16`. In a loop, the compiler makes seven instructions of that.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn high_products(mut a: __m256i, b: __m256i) -> __m256i {
        // SAFETY: the instruction is AVX2's, and touches only these registers.
        unsafe {
            core::arch::asm!(
                "vpmulhuw {a}, {a}, {b}",
                a = inout(ymm_reg) a,
                b = in(ymm_reg) b,
                options(pure, nomem, nostack, preserves_flags),
            );
        }
        a
    }

    implement_with_sse2!(Sse2);
    implement_with_sse2!(
        Avx2,
        #[inline(always)]
        fn scale_each(self, hashes: [u16; 16], len: u16) -> [u16; 16] {
            // SAFETY: `self` proves AVX2, and any bits are a value of either type.
            unsafe {
                let hashes = transmute::<[u16; 16], __m256i>(hashes);
                transmute(high_products(hashes, _mm256_set1_epi16(len.cast_signed())))
            }
        }
    );
}
