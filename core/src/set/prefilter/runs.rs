//! Clears the marks inside long runs of one byte, such as padding, indentation or poly-A.
//!
//! A needle that begins with a run looks like a match, to any filter, all along a longer run in the
//! text. But it can match at only one place in it: where the two runs end together. So with the
//! needle `0000000000QZ`, a position inside a run keeps its mark only if the run's byte is at depth 9
//! and not at depth 10. A needle that is nothing but a run keeps the marks in runs of its own byte.

use super::marks::{MarkedBlock, Marks};
use crate::set::build::prefilter::head::FilterNeedles;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::support::meter::{self, Stage};
use crate::vector::simd::{Simd, with_vector};
use crate::vector::{BLOCK, Vector};

/// The most exceptions. More serve sets with more kinds of run, and slow the clearing of each block.
const MAX_EXCEPTIONS: usize = 32;

const _: () = assert!(Runs::MIN_LEN <= MARGIN);

/// Where some needle may match although its position is inside a run.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Exception {
    /// The run's byte is at the depth before this one, and not at this one.
    EndsAt(u32),
    /// The run is of this byte.
    Of(u8),
}

#[derive(Debug)]
pub struct Runs {
    exceptions: [Option<Exception>; MAX_EXCEPTIONS],
    /// The deepest byte that is read to clear a mark.
    max_depth: usize,
    /// The bits in which the bytes of a run agree: all but the case bit, if any needle ignores that.
    mask: u8,
    orientation: Orientation,
}

impl Runs {
    /// A position is inside a run if this many bytes from it are the same.
    pub const MIN_LEN: usize = 8;

    /// `None` if the needles have too many kinds of run.
    pub fn new(needles: &FilterNeedles<'_>) -> Option<Self> {
        let (orientation, mask) = (needles.table.orientation(), !needles.case_bit);
        let (mut exceptions, mut max_depth) = ([None; MAX_EXCEPTIONS], Self::MIN_LEN);
        for id in needles.ids() {
            let bytes = needles.table.bytes(id);
            let first =
                *if orientation == Orientation::Forward { bytes.first() } else { bytes.last() }?;
            let is_in_run = |byte: &&u8| (**byte ^ first) & mask == 0;
            let run_len = match orientation {
                Orientation::Forward => bytes.iter().take_while(is_in_run).count(),
                Orientation::Backward => bytes.iter().rev().take_while(is_in_run).count(),
            };
            if run_len < Self::MIN_LEN.min(bytes.len()) {
                continue;
            }
            let has_fixed_end = run_len < bytes.len()
                && needles.spelling.is_none_or(|spelling| spelling.is_always_one_byte(first));
            let exception = Some(match has_fixed_end {
                true => Exception::EndsAt(run_len as u32),
                false => Exception::Of(first & mask),
            });
            max_depth = max_depth.max(if has_fixed_end { run_len } else { 0 });
            *exceptions.iter_mut().find(|slot| slot.is_none() || **slot == exception)? = exception;
        }
        Some(Self { exceptions, max_depth, mask, orientation })
    }

    /// Returns the number of blocks that it had to clear one by one.
    #[inline(never)]
    pub fn clear(&self, simd: Simd, chunk: &PaddedChunk<'_>, marks: &mut Marks) -> usize {
        if self.rules_out_all(chunk) {
            *marks = Marks::new();
            return 0;
        }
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

    /// Whether the whole chunk lies in one run, which goes on beyond every exception's depth.
    #[inline(always)]
    fn rules_out_all(&self, chunk: &PaddedChunk<'_>) -> bool {
        let start = match self.orientation {
            Orientation::Forward => Some(chunk.start()),
            Orientation::Backward => chunk.start().checked_sub(self.max_depth),
        };
        let text = start
            .and_then(|start| chunk.haystack().get(start..)?.get(..chunk.len() + self.max_depth));
        // Reading further beyond a chunk than its own length would not be linear.
        let Some(text @ [first, rest @ ..]) = text.filter(|_| self.max_depth <= chunk.len()) else {
            return false;
        };
        let is_run = text.starts_with(rest);
        meter::examined(Stage::Filter, if is_run { text.len() } else { BLOCK });
        is_run && !self.exceptions.contains(&Some(Exception::Of(first & self.mask)))
    }

    /// The block's marks that lie inside a run, and at no exception.
    #[inline(always)]
    fn impossible<V: Vector>(&self, v: V, chunk: &PaddedChunk<'_>, block: MarkedBlock) -> u64 {
        let positions = chunk.as_ptr().wrapping_add(block.offset);
        // SAFETY: the chunk's margins are wider than a run's least length.
        let mut impossible = block.bits & unsafe { self.inside_runs(v, positions) };
        if impossible == 0 {
            return 0;
        }
        for exception in self.exceptions.iter().map_while(|&exception| exception) {
            impossible &= match exception {
                // SAFETY: each is a block long.
                Exception::Of(byte) => unsafe {
                    !self.same_bytes(v, positions, [byte; BLOCK].as_ptr())
                },
                Exception::EndsAt(depth) => {
                    !self.may_end_at(v, chunk, block.offset, depth as usize)
                }
            };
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
        let (low, high) = unsafe {
            (
                self.same_bytes(v, first, first.add(1)),
                self.same_bytes(v, first.add(PAIRS - 1), first.add(PAIRS)),
            )
        };
        let same = u128::from(low) | u128::from(high) << (PAIRS - 1);
        (0..PAIRS).fold(u64::MAX, |all, depth| all & (same >> depth) as u64)
    }

    /// The positions of a block whose own byte recurs at `depth - 1`, and not at `depth`; or all, if
    /// that is too near an end of the haystack to tell. The depth may lie beyond the chunk's margins.
    #[inline(always)]
    fn may_end_at<V: Vector>(
        &self,
        v: V,
        chunk: &PaddedChunk<'_>,
        offset: usize,
        depth: usize,
    ) -> u64 {
        let block_at = |depth: usize| {
            let start =
                (chunk.start() + offset).checked_add_signed(self.orientation.offset(depth))?;
            Some(chunk.haystack().get(start..)?.get(..BLOCK)?.as_ptr())
        };
        let (Some(positions), Some(last), Some(beyond)) =
            (block_at(0), block_at(depth - 1), block_at(depth))
        else {
            return u64::MAX;
        };
        // SAFETY: each is a block of the haystack.
        unsafe {
            match !self.same_bytes(v, positions, beyond) {
                0 => 0,
                changed => changed & self.same_bytes(v, positions, last),
            }
        }
    }

    /// # Safety
    /// A block is readable at each address.
    #[inline(always)]
    unsafe fn same_bytes<V: Vector>(&self, v: V, a: *const u8, b: *const u8) -> u64 {
        meter::examined(Stage::Filter, BLOCK);
        let mask = v.splat(self.mask);
        let mut bits = 0;
        for offset in (0..BLOCK).step_by(V::LANES) {
            // SAFETY: the caller's promise.
            let (a, b) = unsafe { (v.load(a.add(offset)), v.load(b.add(offset))) };
            bits |= v.bits(v.equal(v.and(a, mask), v.and(b, mask))) << offset;
        }
        bits
    }
}
