//! Vectors made of plain integers, for any CPU and for runs too short for a register.

use super::{Detect, Vector};

const LOW_BITS: u64 = u64::from_le_bytes([0x01; 8]);
const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// Eight lanes in a `u64`.
#[derive(Clone, Copy)]
pub struct Word;

impl Detect for Word {
    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl Vector for Word {
    const LANES: usize = 8;
    type Bytes = u64;
    /// The bits that differ, so a zero byte is an equal lane.
    type Equal = u64;
    type Narrower = Byte;

    #[inline(always)]
    fn narrower(self) -> Byte {
        Byte
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> u64 {
        LOW_BITS * u64::from(byte)
    }

    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }

    #[inline(always)]
    fn equal(self, a: u64, b: u64) -> u64 {
        a ^ b
    }

    #[inline(always)]
    fn both(self, a: u64, b: u64) -> u64 {
        a | b
    }

    #[inline(always)]
    fn bits(self, differences: u64) -> u64 {
        // Adding 0x7F to a byte's low seven bits carries into its high bit unless they are zero.
        let zeros = !(((differences & !HIGH_BITS) + !HIGH_BITS) | differences) & HIGH_BITS;
        // The product lines the eight high bits up in the top byte.
        zeros.wrapping_mul(0x0002_0408_1020_4081) >> 56
    }

    #[inline(always)]
    fn any(self, words: &[u64]) -> bool {
        // A borrow can flag a lane above a zero byte, but never a word that has none.
        let borrows =
            words.iter().fold(0, |all, &word| all | (word.wrapping_sub(LOW_BITS) & !word));
        borrows & HIGH_BITS != 0
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> u64 {
        // SAFETY: the caller promises eight readable bytes.
        u64::from_le_bytes(unsafe { address.cast::<[u8; 8]>().read() })
    }
}

/// A single lane.
#[derive(Clone, Copy)]
pub struct Byte;

impl Vector for Byte {
    const LANES: usize = 1;
    type Bytes = u8;
    type Equal = bool;
    type Narrower = Self;

    #[inline(always)]
    fn narrower(self) -> Self {
        self
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> u8 {
        byte
    }

    #[inline(always)]
    fn and(self, a: u8, b: u8) -> u8 {
        a & b
    }

    #[inline(always)]
    fn equal(self, a: u8, b: u8) -> bool {
        a == b
    }

    #[inline(always)]
    fn both(self, a: bool, b: bool) -> bool {
        a & b
    }

    #[inline(always)]
    fn bits(self, equal: bool) -> u64 {
        equal.into()
    }

    #[inline(always)]
    fn any(self, lanes: &[bool]) -> bool {
        lanes.contains(&true)
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> u8 {
        // SAFETY: the caller promises a readable byte.
        unsafe { address.read() }
    }
}
