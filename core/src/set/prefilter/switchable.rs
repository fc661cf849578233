//! Looks for the commonest kinds of needle one by one, so that each can be switched off.
//!
//! Intrusion rules have needles such as `2E`, `0D 0A` and `00 00 00 00`, which packets are full of. A caller that wants
//! each needle once needs only the first occurrence, but a filter that has them would go on marking every one. So a
//! zone's prefilter leaves out the needles of one or two bytes, and the runs of one byte. Each of those *switchable*
//! needles has a scan of its own, which can stop at its first occurrence.

use super::marks::{MarkedBlock, Marks};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tables::needles::NeedleId;
use crate::support::arena::Integer;
use crate::support::meter::{self, Stage};
use crate::vector::simd::{Simd, with_vector};
use crate::vector::{BLOCK, Vector};

/// The bytes that a scan compares at each position.
pub const PAIR_LEN: usize = 2;
/// A longer run would reach back beyond the block before.
pub const MAX_RUN_LEN: usize = BLOCK;

/// Its position is its last byte.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct SwitchableNeedle {
    pub id: Option<NeedleId>,
    /// For its last two bytes by depth, the bits that must match, and their values.
    pub masks: [u8; PAIR_LEN],
    pub bytes: [u8; PAIR_LEN],
}

// SAFETY: a word, which is `None` for zero, and four bytes.
unsafe impl Integer for SwitchableNeedle {}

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
    needles: &[SwitchableNeedle],
    simd: Simd,
    chunk: &PaddedChunk<'_>,
    marks: &mut Marks,
    wanted: impl Fn(NeedleId) -> Occurrences,
) {
    with_vector!(switchable_needle_scan, simd, v => for needle in needles {
        match wanted(NeedleId::or_first(needle.id)) {
            Occurrences::None => {}
            wanted => needle.mark(v, chunk, marks, wanted == Occurrences::First),
        }
    });
}

impl SwitchableNeedle {
    #[inline(always)]
    fn mark<V: Vector>(
        &self,
        v: V,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
        stops_at_first: bool,
    ) {
        // A run has its pair at so many earlier positions too.
        let repeats = NeedleId::or_first(self.id).capped_len().saturating_sub(PAIR_LEN);
        let mut before = self.pairs_before(chunk, repeats);
        // At the haystack's first position, a pair's earlier byte would be padding.
        let mut possible = !u64::from(chunk.start() == 0 && self.masks[1] != 0);
        for offset in (0..chunk.len().div_ceil(BLOCK)).map(|block| block * BLOCK) {
            // SAFETY: a chunk's last block is readable, and so is a margin before its first.
            let pairs = unsafe { self.pairs_in_block(v, chunk.as_ptr().add(offset)) } & possible;
            possible = u64::MAX;
            let earlier = core::mem::replace(&mut before, pairs);
            if pairs == 0 {
                continue;
            }
            match ends_of_runs(earlier, pairs, repeats) {
                0 => {}
                bits if stops_at_first => {
                    return marks.mark_offset(chunk, offset + bits.trailing_zeros() as usize);
                }
                bits => marks.mark_block(chunk, MarkedBlock { offset, bits }),
            }
        }
    }

    /// A bit for each of a block's positions at which the pair ends.
    ///
    /// # Safety
    /// The block is readable, and so is the byte before it.
    #[inline(always)]
    unsafe fn pairs_in_block<V: Vector>(&self, v: V, block: *const u8) -> u64 {
        meter::examined(Stage::Filter, BLOCK);
        let zero = v.splat(0);
        let mut found = [v.equal(zero, zero); BLOCK / 8];
        let found = &mut found[..BLOCK / V::LANES];
        for (register, found) in found.iter_mut().enumerate() {
            for depth in 0..PAIR_LEN {
                // SAFETY: the caller's promise.
                let text = unsafe { v.load(block.add(register * V::LANES).sub(depth)) };
                let masked = v.and(text, v.splat(self.masks[depth]));
                *found = v.both(*found, v.equal(masked, v.splat(self.bytes[depth])));
            }
        }
        if v.any(found) { v.block_bits(found) } else { 0 }
    }

    /// The same for the block before the chunk, as far back as a run needs them and they have no gap.
    #[inline(always)]
    fn pairs_before(&self, chunk: &PaddedChunk<'_>, repeats: usize) -> u64 {
        let before = chunk.haystack().iter().take(chunk.start()).rev().take(repeats + 1);
        let run_len = before.take_while(|&&byte| byte & self.masks[0] == self.bytes[0]).count();
        !u64::MAX.unbounded_shr(run_len.saturating_sub(1) as u32)
    }
}

/// Those of a block's bits that directly follow `repeats` more. `before` has the bits of the block before.
#[inline(always)]
fn ends_of_runs(before: u64, bits: u64, repeats: usize) -> u64 {
    let (mut runs, mut covered) = (u128::from(bits) << BLOCK | u128::from(before), 0);
    while covered < repeats {
        // Each step can double the length that a bit stands for.
        let step = (covered + 1).min(repeats - covered);
        runs &= runs << (step % BLOCK);
        covered += step;
    }
    (runs >> BLOCK) as u64
}
