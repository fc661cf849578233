//! Vectors made of plain integers, for any CPU and for runs too short for a register.

use super::{Isa, Vector};

const LOW_BITS: u64 = u64::from_le_bytes([0x01; 8]);
const HIGH_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// Up to eight lanes in a `u64`.
#[derive(Clone, Copy)]
pub struct Word<const LANES: usize>;

impl<const LANES: usize> Word<LANES> {
    const USED: u64 = u64::MAX >> (64 - 8 * LANES);
}

impl Isa for Word<8> {
    #[inline(always)]
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl<const LANES: usize> Vector for Word<LANES> {
    const LANES: usize = LANES;
    const DIFFERENCE_BITS: usize = 8;
    type Bytes = u64;
    /// The bits that differ, so a zero byte is an equal lane.
    type Equal = u64;
    type Narrower = Self;

    #[inline(always)]
    fn narrower(self) -> Self {
        self
    }

    #[inline(always)]
    fn splat(self, byte: u8) -> u64 {
        (LOW_BITS & Self::USED) * u64::from(byte)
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
        if LANES == 1 {
            return (differences == 0).into();
        }
        // Adding 0x7F to a byte's low seven bits carries into its high bit unless they are zero.
        let zeros = !(((differences & !HIGH_BITS) + !HIGH_BITS) | differences) & HIGH_BITS;
        // The product lines the eight high bits up in the top byte.
        (zeros & Self::USED).wrapping_mul(0x0002_0408_1020_4081) >> 56
    }

    #[inline(always)]
    fn differences(self, differences: u64) -> u64 {
        differences
    }

    #[inline(always)]
    fn any(self, words: &[u64]) -> bool {
        // A borrow can flag a lane above a zero byte, but never a word that has none.
        let borrows =
            words.iter().fold(0, |all, &word| all | (word.wrapping_sub(LOW_BITS) & !word));
        borrows & HIGH_BITS & Self::USED != 0
    }

    #[inline(always)]
    unsafe fn load(self, address: *const u8) -> u64 {
        let mut bytes = [0; 8];
        // SAFETY: the caller promises that many readable bytes.
        bytes[..LANES].copy_from_slice(&unsafe { address.cast::<[u8; LANES]>().read() });
        u64::from_le_bytes(bytes)
    }
}
