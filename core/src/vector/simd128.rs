//! 16 lanes, on WebAssembly.

use core::arch::wasm32::*;

use super::{Isa, Vector};

#[derive(Clone, Copy)]
pub struct Simd128;

impl Isa for Simd128 {
    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl Vector for Simd128 {
    const LANES: usize = 16;
    type Bytes = v128;
    type Equal = v128;
    type Narrower = Self;

    #[inline(always)]
    fn narrower(self) -> Self {
        self
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> v128 {
        u8x16_splat(byte)
    }

    #[inline(always)]
    fn and(self, a: v128, b: v128) -> v128 {
        v128_and(a, b)
    }

    #[inline(always)]
    fn equal(self, a: v128, b: v128) -> v128 {
        u8x16_eq(a, b)
    }

    #[inline(always)]
    fn both(self, a: v128, b: v128) -> v128 {
        v128_and(a, b)
    }

    #[inline(always)]
    fn bits(self, equal: v128) -> u64 {
        u8x16_bitmask(equal).into()
    }

    #[inline(always)]
    fn any(self, registers: &[v128]) -> bool {
        v128_any_true(registers.iter().fold(u8x16_splat(0), |all, &equal| v128_or(all, equal)))
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> v128 {
        // SAFETY: the caller promises 16 readable bytes.
        unsafe { v128_load(address.cast()) }
    }
}
