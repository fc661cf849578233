//! 16 lanes, on AArch64.

use core::arch::aarch64::*;

use super::{Detect, Vector, Word};

#[derive(Clone, Copy)]
pub struct Neon;

impl Detect for Neon {
    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl Vector for Neon {
    const LANES: usize = 16;
    type Bytes = uint8x16_t;
    type Equal = uint8x16_t;
    type Narrower = Word;

    #[inline(always)]
    fn narrower(self) -> Word {
        Word
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vdupq_n_u8(byte) }
    }

    #[inline(always)]
    fn and(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vandq_u8(a, b) }
    }

    #[inline(always)]
    fn equal(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vceqq_u8(a, b) }
    }

    #[inline(always)]
    fn both(self, a: uint8x16_t, b: uint8x16_t) -> uint8x16_t {
        self.and(a, b)
    }

    #[inline(always)]
    fn bits(self, equal: uint8x16_t) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            // NEON has no move-mask: give each lane its bit's value, and sum each half.
            let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let weighted = vandq_u8(equal, weights);
            u64::from(vaddv_u8(vget_low_u8(weighted)))
                | u64::from(vaddv_u8(vget_high_u8(weighted))) << 8
        }
    }

    #[inline(always)]
    fn any(self, registers: &[uint8x16_t]) -> bool {
        // SAFETY: the target has NEON.
        unsafe {
            let mut all = vdupq_n_u8(0);
            for &equal in registers {
                all = vorrq_u8(all, equal);
            }
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(all, all))) != 0
        }
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> uint8x16_t {
        // SAFETY: the target has NEON, and the caller promises 16 readable bytes.
        unsafe { vld1q_u8(address) }
    }
}
