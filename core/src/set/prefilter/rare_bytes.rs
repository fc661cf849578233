//! Finds the first of up to three bytes, as `memchr3` does.
//!
//! It serves a few needles that each contain a byte which text seldom has. For `FIXME` and `XXX`, only an `X` is
//! sought. Its loop has one load for each vector of text, where Teddy has one for each probe.

use crate::support::meter::{self, Stage};
use crate::vector::Vector;
use crate::vector::simd::{Simd, with_vector};

pub const MAX_RARE_BYTES: usize = 3;
/// The registers that are tested between two branches.
const REGISTERS: usize = 4;

#[derive(Debug)]
pub struct RareBytes {
    /// They have no bit outside the mask. Those beyond the count repeat the first.
    pub bytes: [u8; MAX_RARE_BYTES],
    pub count: usize,
    /// It leaves out the case bit, if any of them is a letter in a needle that ignores case.
    pub mask: u8,
    pub simd: Simd,
}

impl RareBytes {
    /// The offset of the first.
    #[inline(always)]
    pub fn find(&self, text: &[u8]) -> Option<usize> {
        let found = with_vector!(rare_byte_scan, self.simd, v => match self.count {
            1 => self.find_with::<_, 1>(v, text),
            2 => self.find_with::<_, 2>(v, text),
            _ => self.find_with::<_, MAX_RARE_BYTES>(v, text),
        });
        meter::examined(Stage::Filter, found.unwrap_or(text.len()));
        found
    }

    #[inline(always)]
    fn find_with<V: Vector, const COUNT: usize>(&self, v: V, text: &[u8]) -> Option<usize> {
        let Some(last) = text.len().checked_sub(V::LANES) else {
            return text.iter().position(|byte| self.bytes.contains(&(byte & self.mask)));
        };
        // SAFETY: here and below, each register lies at or before the last.
        if let found @ Some(_) = unsafe { self.find_in_register::<V, COUNT>(v, text, 0) } {
            return found;
        }
        // From here on the loads are aligned, so none crosses a cache line.
        let mut offset = V::LANES - text.as_ptr().addr() % V::LANES;
        while offset + (REGISTERS - 1) * V::LANES <= last {
            let mut equal = [[v.equal(v.splat(0), v.splat(0)); COUNT]; REGISTERS];
            for (register, equal) in equal.iter_mut().enumerate() {
                // SAFETY: as above.
                *equal = unsafe { self.compare(v, text, offset + register * V::LANES) };
            }
            if v.any(equal.as_flattened()) {
                break;
            }
            offset += REGISTERS * V::LANES;
        }
        loop {
            // SAFETY: as above.
            let found = unsafe { self.find_in_register::<V, COUNT>(v, text, offset.min(last)) };
            if found.is_some() || offset >= last {
                return found;
            }
            offset += V::LANES;
        }
    }

    /// # Safety
    /// The text has a register's bytes at `offset`.
    #[inline(always)]
    unsafe fn find_in_register<V: Vector, const COUNT: usize>(
        &self,
        v: V,
        text: &[u8],
        offset: usize,
    ) -> Option<usize> {
        let mut bits = 0;
        // SAFETY: the caller's promise.
        for equal in unsafe { self.compare::<V, COUNT>(v, text, offset) } {
            bits |= v.bits(equal);
        }
        (bits != 0).then_some(offset + bits.trailing_zeros() as usize)
    }

    /// # Safety
    /// As for [`find_in_register`](Self::find_in_register).
    #[inline(always)]
    unsafe fn compare<V: Vector, const COUNT: usize>(
        &self,
        v: V,
        text: &[u8],
        offset: usize,
    ) -> [V::Equal; COUNT] {
        debug_assert!(offset + V::LANES <= text.len());
        // SAFETY: the caller's promise.
        let bytes = v.and(unsafe { v.load(text.as_ptr().add(offset)) }, v.splat(self.mask));
        let mut equal = [v.equal(bytes, bytes); COUNT];
        for (equal, &byte) in equal.iter_mut().zip(&self.bytes) {
            *equal = v.equal(bytes, v.splat(byte));
        }
        equal
    }
}
