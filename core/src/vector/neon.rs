//! 16 lanes, on AArch64.

use core::arch::aarch64::*;

use super::{Isa, Vector};

#[derive(Clone, Copy)]
pub struct Neon;

impl Isa for Neon {
    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl Vector for Neon {
    const LANES: usize = 16;
    type Bytes = uint8x16_t;
    type Equal = uint8x16_t;
    type Narrower = Self;

    #[inline(always)]
    fn narrower(self) -> Self {
        self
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
        self.block_bits(&[equal]) & 0xFFFF
    }

    #[inline(always)]
    fn block_bits(self, registers: &[uint8x16_t]) -> u64 {
        // SAFETY: the target has NEON.
        unsafe {
            // NEON has no move-mask: give each lane its bit's value, and sum them in eights.
            let weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
            let [a, b, c, d] = core::array::from_fn(|index| {
                registers.get(index).map_or(weights, |&equal| vandq_u8(equal, weights))
            });
            let fours = vpaddq_u8(vpaddq_u8(a, b), vpaddq_u8(c, d));
            vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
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
