//! Compiles the generic engine once for each instruction set.
//!
//! Everything below these functions is inlined into them, which is how it comes to use the
//! instructions that their `target_feature` attribute allows.

use super::{Plan, entry};
use crate::direction::Direction;
use crate::found::Found;
use crate::pattern::Comparison;
use crate::vector::{self, Detect};

/// The functions of [`entry`], compiled for one instruction set.
///
/// # Safety
/// Each `unsafe` method needs a CPU that has the instruction set.
pub trait Compiled: Detect {
    unsafe fn first<
        D: Direction,
        C: Comparison,
        const S: usize,
        const K: usize,
        const SIZE: usize,
    >(
        plan: &Plan<'_>,
        haystack: &[u8],
    ) -> Found;

    unsafe fn first_from<D: Direction, C: Comparison>(
        plan: &Plan<'_>,
        haystack: &[u8],
        position: usize,
    ) -> Found;

    unsafe fn once<const SIZE: usize>(haystack: &[u8], needle: &[u8]) -> Found;

    /// Runs an `#[inline(always)]` closure as a function of its own, with every register to itself.
    fn apart<R>(self, work: impl FnOnce() -> R) -> R;
}

macro_rules! compile_for {
    ($V:ty $(, $features:literal)?) => {
        impl Compiled for $V {
            $(#[target_feature(enable = $features)])?
            unsafe fn first<D: Direction, C: Comparison, const S: usize, const K: usize, const SIZE: usize>(
                plan: &Plan<'_>,
                haystack: &[u8],
            ) -> Found {
                // SAFETY: the caller's promise.
                let vector = unsafe { Self::assume_available() };
                entry::first::<Self, D, C, S, K, SIZE>(vector, plan, haystack)
            }

            #[inline(never)]
            $(#[target_feature(enable = $features)])?
            unsafe fn first_from<D: Direction, C: Comparison>(
                plan: &Plan<'_>,
                haystack: &[u8],
                position: usize,
            ) -> Found {
                // SAFETY: the caller's promise.
                let vector = unsafe { Self::assume_available() };
                entry::first_from::<Self, D, C>(vector, plan, haystack, position)
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn once<const SIZE: usize>(haystack: &[u8], needle: &[u8]) -> Found {
                // SAFETY: the caller's promise.
                entry::once::<Self, SIZE>(unsafe { Self::assume_available() }, haystack, needle)
            }

            // The compiler ignores `inline(never)` beside `target_feature`, hence two functions.
            #[inline(never)]
            fn apart<R>(self, work: impl FnOnce() -> R) -> R {
                $(#[target_feature(enable = $features)])?
                unsafe fn enabled<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                // SAFETY: `self` proves the instruction set.
                unsafe { enabled(work) }
            }
        }
    };
}

compile_for!(vector::Word);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
compile_for!(vector::Sse2);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
compile_for!(vector::Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
compile_for!(vector::Avx512, "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt");
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
compile_for!(vector::Neon);
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
compile_for!(vector::Simd128);
