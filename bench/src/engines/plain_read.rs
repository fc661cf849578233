//! The limit for any search that looks at every byte.

use crate::work::{Answer, Job};

#[repr(align(64))]
struct CacheLine([u64; 8]);

pub fn job(haystack: &[u8]) -> Job<'_> {
    // SAFETY: any bytes make integers.
    let (_, lines, _) = unsafe { haystack.align_to::<CacheLine>() };
    Box::new(move || Answer {
        matches: 0,
        offset_sum: read_widest(std::hint::black_box(lines)) as usize,
    })
}

fn read_widest(lines: &[CacheLine]) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;

        #[target_feature(enable = "avx512f")]
        fn avx512(lines: &[CacheLine]) -> u64 {
            // SAFETY: a line is one register long.
            let load = |line: &CacheLine| unsafe { _mm512_loadu_si512(line.0.as_ptr().cast()) };
            _mm512_reduce_or_epi64(
                lines
                    .iter()
                    .fold(_mm512_setzero_si512(), |all, line| _mm512_xor_si512(all, load(line))),
            ) as u64
        }
        #[target_feature(enable = "avx2")]
        fn avx2(lines: &[CacheLine]) -> u64 {
            read(lines)
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: just detected.
            return unsafe { avx512(lines) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: just detected.
            return unsafe { avx2(lines) };
        }
    }
    read(lines)
}

#[inline(always)]
fn read(lines: &[CacheLine]) -> u64 {
    lines.iter().flat_map(|line| line.0).fold(0, |all, word| all ^ word)
}
