//! The AVX-512 operations in plain Rust, for tests only. With `--cfg bmsearch_avx512_model` it
//! stands in for that backend, so that any CPU can run the paths that only 64 lanes take.

use core::array::from_fn;

#[cfg(feature = "sets")]
use super::shuffle::Shuffle;
use super::{Sse2, Vector};

type Register = [u8; 64];

#[derive(Clone, Copy)]
pub struct Avx512;

#[cfg(bmsearch_avx512_model)]
impl super::Isa for Avx512 {
    unsafe fn assume_available() -> Self {
        Self
    }
}

impl Vector for Avx512 {
    const LANES: usize = 64;
    const PARTIAL_LOADS: bool = true;
    type Bytes = Register;
    type Equal = u64;
    type Narrower = Sse2;

    fn narrower(self) -> Sse2 {
        Sse2
    }

    fn splat(self, byte: u8) -> Register {
        [byte; 64]
    }

    fn and(self, a: Register, b: Register) -> Register {
        from_fn(|lane| a[lane] & b[lane])
    }

    fn equal(self, a: Register, b: Register) -> u64 {
        (0..64).fold(0, |bits, lane| bits | u64::from(a[lane] == b[lane]) << lane)
    }

    fn both(self, a: u64, b: u64) -> u64 {
        a & b
    }

    fn bits(self, equal: u64) -> u64 {
        equal
    }

    fn any(self, registers: &[u64]) -> bool {
        registers.iter().any(|&equal| equal != 0)
    }

    unsafe fn load(self, address: *const u8) -> Register {
        // SAFETY: the caller promises 64 readable bytes.
        unsafe { self.load_first(address, 64) }
    }

    unsafe fn load_first(self, address: *const u8, count: usize) -> Register {
        assert!((1..=64).contains(&count));
        let mut register = [0; 64];
        // SAFETY: the caller promises `count` readable bytes.
        unsafe { address.copy_to_nonoverlapping(register.as_mut_ptr(), count) };
        register
    }
}

#[cfg(feature = "sets")]
impl Shuffle for Avx512 {
    fn table(self, entries: &[u8; 16]) -> Register {
        from_fn(|lane| entries[lane % 16])
    }

    /// Each lane looks in its own quarter of the table.
    fn look_up(self, table: Register, indices: Register) -> Register {
        assert!(indices.iter().fold(0, |bits, index| bits | index) < 16);
        from_fn(|lane| table[lane / 16 * 16 + usize::from(indices[lane] % 16)])
    }

    /// The CPU shifts pairs of lanes, so the first of each gets the second's low nibble.
    fn shift_nibble(self, bytes: Register) -> Register {
        from_fn(|lane| bytes[lane] >> 4 | if lane % 2 == 0 { bytes[lane | 1] << 4 } else { 0 })
    }
}

#[cfg(all(test, feature = "sets", not(bmsearch_avx512_model)))]
mod tests {
    use std::io::Write;

    use crate::vector::shuffle::Shuffle;
    use crate::vector::{self, Isa};

    /// The results of every operation, on two texts.
    fn results<V: Shuffle>(v: V, [a, b]: &[[u8; 64]; 2], byte: u8, count: usize) -> Vec<u64> {
        let table = v.table(b.first_chunk().unwrap());
        // SAFETY: both texts fill a register.
        let (a, b) = unsafe { (v.load(a.as_ptr()), v.load_first(b.as_ptr(), count)) };
        let tests = [v.equal(a, b), v.equal(v.and(a, b), v.splat(byte)), v.equal(b, v.splat(0))];
        let all = v.both(v.both(tests[0], tests[1]), tests[2]);
        let mut results = Vec::from(tests.map(|equal| v.bits(equal)));
        results.extend([v.bits(all), v.differences(all), v.block_bits(&[all])]);
        results.extend([v.any(&[all]), v.any(&[all, tests[1]])].map(u64::from));
        for bytes in [v.shift_nibble(a), v.look_up(table, v.and(a, v.splat(0xF)))] {
            results.extend(
                (0..8).map(|bit| v.bits(v.equal(v.and(bytes, v.splat(1 << bit)), v.splat(0)))),
            );
        }
        results
    }

    #[test]
    fn the_model_agrees_with_the_cpu() {
        if !vector::Avx512::is_available() {
            // Not `eprintln!`, which the test runner hides.
            return writeln!(std::io::stderr(), "skipped: no AVX-512 to compare its model with")
                .unwrap();
        }
        // SAFETY: just checked.
        let real = unsafe { vector::Avx512::assume_available() };
        let mut random = fastrand::Rng::with_seed(4);
        for _ in 0..20_000 {
            let bits = random.u8(..);
            let texts = [(); 2].map(|()| [(); 64].map(|()| random.u8(..) & bits));
            let (byte, count) = (random.u8(..) & bits, random.usize(1..=64));
            assert_eq!(
                results(real, &texts, byte, count),
                results(super::Avx512, &texts, byte, count)
            );
        }
    }
}
