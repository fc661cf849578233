//! The instructions that a set uses for each backend.

use crate::backend::Backend;
use crate::vector::simd::Simd;

pub fn simd_of(backend: Backend) -> Simd {
    match backend {
        Backend::Portable => Simd::Portable,
        Backend::Sse2 => Simd::Baseline,
        _ => Simd::best(backend == Backend::Avx512),
    }
}
