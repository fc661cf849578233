//! The few byte-wise operations that the tuned engine needs, once for each instruction set.

#[cfg(feature = "sets")]
pub mod lanes;
mod portable;
#[cfg(feature = "sets")]
pub mod shuffle;
#[cfg(feature = "sets")]
pub mod simd;

pub use portable::Word;

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod avx2;
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(bmsearch_avx512_model, path = "avx512_model.rs")]
mod avx512;
#[cfg(all(test, target_arch = "x86_64", not(bmsearch_avx512_model)))]
mod avx512_model;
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

/// The lanes that the engine handles at once: one bit each in a `u64`.
pub const BLOCK: usize = 64;
/// The most registers tested with one branch. A block of the portable backend has this many.
pub const MAX_REGISTERS: usize = 8;

/// An instruction set. A value exists only on a CPU that has it, so holding one is the proof that
/// makes these methods safe.
pub trait Vector: Copy {
    /// Bytes in a register: a divisor of [`BLOCK`].
    const LANES: usize;
    /// Whether four blocks fit in the registers. The loops for special cases are compiled only
    /// then: with narrow registers, they take more code and gain less.
    const WIDE: bool = Self::LANES >= 32;
    /// The bits that each lane has in [`differences`](Self::differences).
    const DIFFERENCE_BITS: usize = 1;
    /// Whether [`load_first`](Self::load_first) can read fewer than `LANES` bytes.
    const PARTIAL_LOADS: bool = false;

    type Bytes: Copy;
    /// Which lanes compared equal, in whatever form is cheapest to combine.
    type Equal: Copy;
    /// What reads runs shorter than `LANES`, if anything narrower does.
    type Narrower: Vector;

    fn narrower(self) -> Self::Narrower;
    fn splat(self, byte: u8) -> Self::Bytes;
    fn and(self, a: Self::Bytes, b: Self::Bytes) -> Self::Bytes;
    fn equal(self, a: Self::Bytes, b: Self::Bytes) -> Self::Equal;
    fn both(self, a: Self::Equal, b: Self::Equal) -> Self::Equal;
    /// One bit for each lane that is equal, the lowest address in bit 0.
    fn bits(self, equal: Self::Equal) -> u64;

    /// The lanes of `earlier` in which `a` and `b` are equal too.
    #[inline(always)]
    fn also_equal(self, earlier: Self::Equal, a: Self::Bytes, b: Self::Bytes) -> Self::Equal {
        self.both(earlier, self.equal(a, b))
    }

    /// Some bit is set for each lane that is not equal, the lowest address first.
    #[inline(always)]
    fn differences(self, equal: Self::Equal) -> u64 {
        self.bits(equal) ^ (u64::MAX >> (BLOCK - Self::LANES))
    }

    /// The [`bits`](Self::bits) of the registers of one block.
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

    /// Loads `count` bytes and leaves the other lanes zero.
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

/// The same for level 1.
#[inline(always)]
pub fn prefetch_near(_address: *const u8) {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    // SAFETY: the target has SSE2.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

/// An instruction set that can be a [`Backend`](crate::Backend).
pub trait Isa: Vector {
    #[allow(dead_code, reason = "only x86-64 chooses at run time")]
    const FEATURES: Features = Features::None;

    /// The default suits a set that the build's target guarantees.
    #[inline(always)]
    fn is_available() -> bool {
        true
    }

    /// # Safety
    /// [`is_available`](Self::is_available) is true.
    unsafe fn assume_available() -> Self;
}

/// Calls a macro with each instruction set of this build, and the features to enable for it.
macro_rules! for_each_isa {
    ($macro:ident) => {
        $macro!($crate::vector::Word<8>);
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        $macro!($crate::vector::Sse2);
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
        $macro!($crate::vector::Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", not(bmsearch_avx512_model)))]
        $macro!($crate::vector::Avx512, "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt");
        #[cfg(all(target_arch = "x86_64", target_feature = "sse2", bmsearch_avx512_model))]
        $macro!($crate::vector::Avx512);
        #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
        $macro!($crate::vector::Neon);
        #[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
        $macro!($crate::vector::Simd128);
    };
}
pub(crate) use for_each_isa;

/// What the compiler must be told that an instruction set has, beyond what the build's target does.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "only x86-64 chooses at run time")]
pub enum Features {
    None,
    Avx2,
    Avx512,
}

/// Evaluates `$work` in a function of its own, which is compiled for the instruction set `$vector`, and has
/// every register to itself. A profile shows it as `$name`.
macro_rules! apart {
    ($name:ident, $vector:expr, $work:expr) => {{
        // The compiler ignores `inline(never)` beside `target_feature`, hence the inner functions.
        #[inline(never)]
        fn $name<V: $crate::vector::Isa, R>(_: V, work: impl FnOnce() -> R) -> R {
            #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
            {
                #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
                fn avx2<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                #[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt")]
                fn avx512<R>(work: impl FnOnce() -> R) -> R {
                    work()
                }
                if const { matches!(V::FEATURES, $crate::vector::Features::Avx2) } {
                    // SAFETY: a value of `V` proves its features.
                    return unsafe { avx2(work) };
                } else if const { matches!(V::FEATURES, $crate::vector::Features::Avx512) } {
                    // SAFETY: as above.
                    return unsafe { avx512(work) };
                }
            }
            work()
        }
        $name(
            $vector,
            #[inline(always)]
            move || $work,
        )
    }};
}
pub(crate) use apart;
