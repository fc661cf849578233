//! Looks up every lane in a table of 16 bytes at once. Each target has at most one usual instruction
//! set for that. On x86-64 it is AVX2, and AVX-512 has a wide form of the same instructions.

#![allow(dead_code, reason = "some targets have no such instructions")]

use super::{Isa, Vector};

pub trait Shuffle: Vector {
    fn table(self, entries: &[u8; 16]) -> Self::Bytes;
    /// Each lane of `indices` is below 16.
    fn look_up(self, table: Self::Bytes, indices: Self::Bytes) -> Self::Bytes;
    /// Moves each lane's high nibble down, and leaves anything above it.
    fn shift_nibble(self, bytes: Self::Bytes) -> Self::Bytes;
}

/// The proof that this CPU has its target's [`Shuffle`].
#[derive(Clone, Copy, Debug)]
pub struct Shuffles {
    /// Whether to use the wide form, where the CPU has it.
    may_be_wide: bool,
}

impl Shuffles {
    #[allow(unused_variables, reason = "some targets have no such instructions")]
    pub fn detect(may_be_wide: bool) -> Option<Self> {
        fn is_available<V: Isa>(_: fn(Shuffles) -> V) -> bool {
            V::is_available()
        }
        #[cfg(any(
            all(target_arch = "x86_64", target_feature = "sse2"),
            all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
            all(target_arch = "wasm32", target_feature = "simd128"),
        ))]
        if is_available(Self::vector) {
            return Some(Self { may_be_wide });
        }
        None
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2 {
    use core::arch::x86_64::*;

    use crate::vector::{Avx2, Avx512, Isa};

    impl super::Shuffles {
        #[inline(always)]
        pub fn vector(self) -> Avx2 {
            // SAFETY: `detect` checked.
            unsafe { Avx2::assume_available() }
        }

        #[inline(always)]
        pub fn wide_vector(self) -> Option<Avx512> {
            // SAFETY: it is called only if that is true.
            (self.may_be_wide && Avx512::is_available())
                .then(|| unsafe { Avx512::assume_available() })
        }
    }

    impl super::Shuffle for Avx2 {
        #[inline(always)]
        fn table(self, entries: &[u8; 16]) -> __m256i {
            // SAFETY: `self` proves AVX2, and the load is as long as the entries.
            unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(entries.as_ptr().cast())) }
        }

        #[inline(always)]
        fn look_up(self, table: __m256i, indices: __m256i) -> __m256i {
            // SAFETY: `self` proves AVX2.
            unsafe { _mm256_shuffle_epi8(table, indices) }
        }

        #[inline(always)]
        fn shift_nibble(self, bytes: __m256i) -> __m256i {
            // SAFETY: `self` proves AVX2.
            unsafe { _mm256_srli_epi16::<4>(bytes) }
        }
    }
}

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon {
    use core::arch::aarch64::*;

    use crate::vector::Neon;

    impl super::Shuffles {
        #[inline(always)]
        pub fn vector(self) -> Neon {
            Neon
        }
    }

    impl super::Shuffle for Neon {
        #[inline(always)]
        fn table(self, entries: &[u8; 16]) -> uint8x16_t {
            // SAFETY: the target has NEON, and the load is as long as the entries.
            unsafe { vld1q_u8(entries.as_ptr()) }
        }

        #[inline(always)]
        fn look_up(self, table: uint8x16_t, indices: uint8x16_t) -> uint8x16_t {
            // SAFETY: the target has NEON.
            unsafe { vqtbl1q_u8(table, indices) }
        }

        #[inline(always)]
        fn shift_nibble(self, bytes: uint8x16_t) -> uint8x16_t {
            // SAFETY: the target has NEON.
            unsafe { vshrq_n_u8::<4>(bytes) }
        }
    }
}

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128 {
    use core::arch::wasm32::*;

    use crate::vector::Simd128;

    impl super::Shuffles {
        #[inline(always)]
        pub fn vector(self) -> Simd128 {
            Simd128
        }
    }

    impl super::Shuffle for Simd128 {
        #[inline(always)]
        fn table(self, entries: &[u8; 16]) -> v128 {
            // SAFETY: the load is as long as the entries.
            unsafe { v128_load(entries.as_ptr().cast()) }
        }

        #[inline(always)]
        fn look_up(self, table: v128, indices: v128) -> v128 {
            u8x16_swizzle(table, indices)
        }

        #[inline(always)]
        fn shift_nibble(self, bytes: v128) -> v128 {
            u8x16_shr(bytes, 4)
        }
    }
}
