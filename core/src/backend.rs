use crate::error::Error;
use crate::vector::{self, Isa};

/// The instruction set that the tuned engine runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// 64-bit integer arithmetic, on any CPU.
    Portable,
    /// Any x86-64 CPU.
    Sse2,
    /// x86-64 with AVX2, BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// x86-64 with all that AVX2 needs, and AVX-512 F, BW and VL.
    Avx512,
    /// Little-endian AArch64.
    Neon,
    /// WebAssembly, when built with the `simd128` target feature.
    Simd128,
}

/// Evaluates `$body` with `$V` naming the backend's vector type, or `$absent` if this build has
/// no such type.
macro_rules! with_vector_type {
    ($backend:expr, $V:ident => $body:expr, else $absent:expr) => {
        match $backend {
            Backend::Portable => {
                type $V = vector::Word<8>;
                $body
            }
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Sse2 => {
                type $V = vector::Sse2;
                $body
            }
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx2 => {
                type $V = vector::Avx2;
                $body
            }
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            Backend::Avx512 => {
                type $V = vector::Avx512;
                $body
            }
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            Backend::Neon => {
                type $V = vector::Neon;
                $body
            }
            #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
            Backend::Simd128 => {
                type $V = vector::Simd128;
                $body
            }
            _ => $absent,
        }
    };
}
pub(crate) use with_vector_type;

impl Backend {
    /// Every backend, available or not, the most preferred first.
    pub const ALL: &[Self] =
        &[Self::Avx512, Self::Avx2, Self::Sse2, Self::Neon, Self::Simd128, Self::Portable];

    /// The fastest backend that this CPU and build have.
    #[inline]
    pub fn best() -> Self {
        Self::available().next().unwrap_or(Self::Portable)
    }

    /// The backends that this CPU and build have, the fastest first.
    #[inline]
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|backend| backend.is_available())
    }

    /// The backend that was asked for, or else the best.
    #[inline]
    pub(crate) fn choose(wanted: Option<Self>) -> Result<Self, Error> {
        match wanted {
            Some(backend) if !backend.is_available() => Err(Error::UnsupportedBackend),
            Some(backend) => Ok(backend),
            None => Ok(Self::best()),
        }
    }

    /// Whether this CPU and build have the backend.
    #[inline]
    pub fn is_available(self) -> bool {
        with_vector_type!(self, V => V::is_available(), else false)
    }
}
