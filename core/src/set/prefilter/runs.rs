//! Clears the marks inside runs of one byte, such as padding, indentation or poly-A.
//!
//! A filter lets many needles share a bucket. If one has zeros at its first depths and another at the next, the
//! bucket passes every position in a run of zeros, though neither needle could match there. So a position that
//! has eight equal bytes loses its mark, unless some needle's head could be those bytes.

use super::marks::{MarkedBlock, Marks};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::support::meter::{self, Stage};
use crate::vector::simd::{Simd, with_vector};
use crate::vector::{BLOCK, Vector};

const _: () = assert!(Runs::MIN_LEN <= MARGIN);

#[derive(Debug)]
pub struct Runs {
    /// A bit for each byte in whose runs some head may match.
    pub exceptions: [u64; 4],
    pub orientation: Orientation,
}

impl Runs {
    /// A position is inside a run if this many bytes from it are the same.
    pub const MIN_LEN: usize = 8;

    /// Returns the number of blocks in which it has cleared any.
    #[inline(always)]
    pub fn clear(&self, simd: Simd, chunk: &PaddedChunk<'_>, marks: &mut Marks) -> usize {
        with_vector!(run_clearing, simd, v => {
            let mut cleared_blocks = 0;
            marks.retain(
                #[inline(always)]
                |block| {
                    let impossible = self.impossible(v, chunk, block);
                    cleared_blocks += usize::from(impossible != 0);
                    !impossible
                },
            );
            cleared_blocks
        })
    }

    /// The block's marks that lie inside a run of a byte that is no exception.
    #[inline(always)]
    fn impossible<V: Vector>(&self, v: V, chunk: &PaddedChunk<'_>, block: MarkedBlock) -> u64 {
        let positions = chunk.as_ptr().wrapping_add(block.offset);
        // SAFETY: the chunk's margins are wider than a run's least length.
        let (mut inside, mut impossible) =
            (block.bits & unsafe { self.inside_runs(v, positions) }, 0);
        while inside != 0 {
            // Adding its lowest bit carries through the first stretch of positions, which lie in one run.
            let rest = inside & inside.wrapping_add(inside & inside.wrapping_neg());
            // SAFETY: the position lies in the block.
            let byte =
                usize::from(unsafe { positions.add(inside.trailing_zeros() as usize).read() });
            if self.exceptions[byte / 64] >> (byte % 64) & 1 == 0 {
                impossible |= inside & !rest;
            }
            inside = rest;
        }
        impossible
    }

    /// The positions of a block that have [`MIN_LEN`](Self::MIN_LEN) equal bytes.
    ///
    /// # Safety
    /// That many bytes are readable on each side of the block.
    #[inline(always)]
    unsafe fn inside_runs<V: Vector>(&self, v: V, positions: *const u8) -> u64 {
        const PAIRS: usize = Runs::MIN_LEN - 1;
        let first = positions.wrapping_sub(if self.orientation == Orientation::Forward {
            0
        } else {
            PAIRS
        });
        // A bit for each byte that equals the next, from two blocks that overlap.
        // SAFETY: the caller's promise.
        let (low, high) =
            unsafe { (equal_to_next(v, first), equal_to_next(v, first.add(PAIRS - 1))) };
        let same = u128::from(low) | u128::from(high) << (PAIRS - 1);
        (0..PAIRS).fold(u64::MAX, |all, depth| all & (same >> depth) as u64)
    }
}

/// # Safety
/// A block and one more byte are readable.
#[inline(always)]
unsafe fn equal_to_next<V: Vector>(v: V, block: *const u8) -> u64 {
    meter::examined(Stage::Filter, BLOCK);
    let mut bits = 0;
    for offset in (0..BLOCK).step_by(V::LANES) {
        // SAFETY: the caller's promise.
        let (bytes, next) = unsafe { (v.load(block.add(offset)), v.load(block.add(offset + 1))) };
        bits |= v.bits(v.equal(bytes, next)) << offset;
    }
    bits
}
