//! Looks for needles of one or two bytes one by one, so that each can be switched off.
//!
//! Intrusion rules have needles such as `00` and `0D 0A`, which packets are full of. A caller that wants each needle
//! once needs only the first occurrence, but a filter that has them would go on marking every one. So in a zone they
//! are left out of the filter, and each has a pass of its own, which stops at its first occurrence.

use super::marks::{MarkedBlock, Marks};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tables::needles::NeedleId;
use crate::support::arena::Integer;
use crate::support::meter::{self, Stage};
use crate::vector::simd::{Simd, with_vector};
use crate::vector::{BLOCK, Vector};

pub const MAX_TINY_LEN: usize = 2;

/// Its position is its last byte.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct TinyNeedle {
    pub id: Option<NeedleId>,
    /// By depth, the bits that must match, and their values.
    pub masks: [u8; MAX_TINY_LEN],
    pub bytes: [u8; MAX_TINY_LEN],
}

// SAFETY: a word, which is `None` for zero, and four bytes.
unsafe impl Integer for TinyNeedle {}

/// Which of a needle's occurrences in a chunk are wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Occurrences {
    None,
    First,
    All,
}

/// Adds marks for the occurrences that are wanted.
#[inline(always)]
pub fn mark(
    needles: &[TinyNeedle],
    simd: Simd,
    chunk: &PaddedChunk<'_>,
    marks: &mut Marks,
    wanted: impl Fn(NeedleId) -> Occurrences,
) {
    with_vector!(tiny_needle_scan, simd, v => for needle in needles {
        match wanted(NeedleId::or_first(needle.id)) {
            Occurrences::None => {}
            // The padding before the haystack could pass for the start of one.
            Occurrences::First if chunk.start() > 0 => needle.mark(v, chunk, marks, true),
            _ => needle.mark(v, chunk, marks, false),
        }
    });
}

impl TinyNeedle {
    #[inline(always)]
    fn mark<V: Vector>(
        &self,
        v: V,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
        stops_at_first: bool,
    ) {
        for offset in (0..chunk.len().div_ceil(BLOCK)).map(|block| block * BLOCK) {
            meter::examined(Stage::Filter, BLOCK);
            let zero = v.splat(0);
            let mut found = [v.equal(zero, zero); BLOCK / 8];
            let found = &mut found[..BLOCK / V::LANES];
            for (register, found) in found.iter_mut().enumerate() {
                for depth in 0..MAX_TINY_LEN {
                    // SAFETY: a chunk's last block is readable, and so is a margin before its first.
                    let text = unsafe {
                        v.load(chunk.as_ptr().add(offset + register * V::LANES).sub(depth))
                    };
                    let masked = v.and(text, v.splat(self.masks[depth]));
                    *found = v.both(*found, v.equal(masked, v.splat(self.bytes[depth])));
                }
            }
            if !v.any(found) {
                continue;
            }
            let bits = v.block_bits(found);
            if stops_at_first {
                return marks.mark_offset(chunk, offset + bits.trailing_zeros() as usize);
            }
            marks.mark_block(chunk, MarkedBlock { offset, bits });
        }
    }
}
