//! The few byte-wise operations that the tuned engine needs, once for each instruction set.

mod block;
mod portable;

pub use block::{BLOCK, Lanewise, any_in_blocks, block_bits, partial_bits, partial_bits_apart};
pub use portable::Word;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx512;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod sse2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub use {avx2::Avx2, avx512::Avx512, sse2::Sse2};

#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub use neon::Neon;

#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
mod simd128;
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
pub use simd128::Simd128;

/// An instruction set. A value exists only on a CPU that has it, so holding one is the proof that
/// makes these methods safe.
pub trait Vector: Copy {
    /// Bytes in a register: a divisor of [`BLOCK`].
    const LANES: usize;
    /// The time that one probe takes over a block. From 32 lanes on, the cache sets the pace.
    const PROBE_COST: usize = 32_usize.div_ceil(Self::LANES);
    /// Whether four blocks fit in the registers. The loops for special cases are compiled only
    /// then: with narrow registers, they take more code and gain less.
    const WIDE: bool = Self::LANES >= 32;
    /// The most probes that repay their cost: with few lanes, verifying is cheaper than more.
    const MAX_PROBES: usize = if Self::LANES < 16 { 4 } else { 8 };
    /// Whether [`load_first`](Self::load_first) can read fewer than `LANES` bytes.
    const PARTIAL_LOADS: bool = false;

    type Bytes: Copy;
    /// Which lanes compared equal, in whatever form is cheapest to combine.
    type Equal: Copy;
    /// What reads runs shorter than `LANES` where there are no partial loads.
    type Narrower: Vector;

    fn narrower(self) -> Self::Narrower;
    fn splat(self, byte: u8) -> Self::Bytes;
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn equal(self, a: Self::Bytes, b: Self::Bytes) -> Self::Equal;
    fn both(self, a: Self::Equal, b: Self::Equal) -> Self::Equal;
    /// One bit for each lane that is equal, the lowest address in bit 0.
    fn bits(self, equal: Self::Equal) -> u64;

    /// The same for the registers of one block.
    #[inline(always)]
    fn block_bits(self, registers: &[Self::Equal]) -> u64 {
        let mut bits = 0;
        for (index, &equal) in registers.iter().enumerate() {
            bits |= self.bits(equal) << (index * Self::LANES);
        }
        bits
    }

    /// Whether any lane of any register is equal.
    fn any(self, registers: &[Self::Equal]) -> bool;

    /// # Safety
    /// `LANES` bytes at `address` are readable.
    unsafe fn load(self, address: *const u8) -> Self::Bytes;

    /// Loads `count` bytes and leaves the other lanes unspecified.
    ///
    /// # Safety
    /// `count` bytes at `address` are readable. `count` is `LANES`, or with `PARTIAL_LOADS` from 1
    /// to `LANES`.
    #[inline(always)]
    unsafe fn load_first(self, address: *const u8, _count: usize) -> Self::Bytes {
        // SAFETY: without partial loads, `count` is `LANES`.
        unsafe { self.load(address) }
    }
}

/// Asks for `address` in the level-2 cache, which can have more lines on their way than level 1.
/// It reads nothing and cannot fault, so any address will do.
#[inline(always)]
pub fn prefetch(_address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has SSE2.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
    }
}

/// An instruction set that can be a [`Backend`](crate::Backend).
pub trait Detect: Vector {
    /// The default suits a set that the build's target guarantees.
    #[inline(always)]
    fn is_available() -> bool {
        true
    }

    /// # Safety
    /// [`is_available`](Self::is_available) is true.
    unsafe fn assume_available() -> Self;
}
