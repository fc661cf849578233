//! The vector instructions that a set searches with. Sets have fewer variants than one needle has
//! backends, to keep their code small: the AVX-512 backend has its own Teddy, and uses AVX2's for the
//! rest. Those loops wait for table look-ups, which wider registers would not speed up.

use super::shuffle::Shuffles;

#[derive(Clone, Copy, Debug)]
pub enum Simd {
    /// AVX2, NEON or SIMD128.
    #[allow(dead_code, reason = "some targets have no shuffles")]
    Shuffles(Shuffles),
    /// SSE2, on the targets that have it. Elsewhere it is the same as `Portable`.
    Baseline,
    Portable,
}

impl Simd {
    /// With `may_be_wide`, Teddy uses AVX-512 if the CPU has it.
    pub fn best(may_be_wide: bool) -> Self {
        Shuffles::detect(may_be_wide).map_or(Self::Baseline, Self::Shuffles)
    }

    pub fn has_shuffles(self) -> bool {
        matches!(self, Self::Shuffles(_))
    }
}

/// If `$simd` has shuffles, evaluates `$work` with `$v` as the instruction set, in the function `$name`,
/// which is compiled for it. Otherwise evaluates `$plain`.
macro_rules! with_shuffles {
    ($name:ident, $simd:expr, $v:ident => $work:expr, else $plain:expr) => {
        match $simd {
            #[cfg(any(
                all(target_arch = "x86_64", target_feature = "sse2"),
                all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"),
                all(target_arch = "wasm32", target_feature = "simd128"),
            ))]
            $crate::vector::simd::Simd::Shuffles(shuffles) => {
                let $v = shuffles.vector();
                $crate::vector::apart!($name, $v, $work)
            }
            _ => $plain,
        }
    };
}
pub(crate) use with_shuffles;

/// Evaluates `$work` with `$v` as the instruction set, in the function `$name`, which is compiled for it.
macro_rules! with_vector {
    ($name:ident, $simd:expr, $v:ident => $work:expr) => {
        $crate::vector::simd::with_shuffles!($name, $simd, $v => $work, else match $simd {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::vector::simd::Simd::Baseline => {
                let $v = $crate::vector::Sse2;
                $crate::vector::apart!($name, $v, $work)
            }
            _ => {
                let $v = $crate::vector::Word::<8>;
                $crate::vector::apart!($name, $v, $work)
            }
        })
    };
}
pub(crate) use with_vector;

/// Evaluates scalar `$work` in the function `$name`. On a CPU with AVX2 that is compiled with BMI2, whose
/// shifts and bit counts are quicker.
macro_rules! with_bmi2 {
    ($name:ident, $simd:expr, $work:expr) => {
        match $simd {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            $crate::vector::simd::Simd::Shuffles(shuffles) => {
                $crate::vector::apart!($name, shuffles.vector(), $work)
            }
            _ => $crate::vector::apart!($name, $crate::vector::Word::<8>, $work),
        }
    };
}
pub(crate) use with_bmi2;
