//! The positions of one round, with readable bytes on each side, so that no loop needs a case for
//! the haystack's ends.

use core::mem::MaybeUninit;

use super::depth::{ByteReader, MARGIN, Orientation};
use crate::set::tuning::{MAX_EDGE_ROUND, MAX_ROUND};
use crate::vector::BLOCK;

const _: () = assert!(0 < MAX_EDGE_ROUND && MAX_EDGE_ROUND <= MAX_ROUND);
const _: () = assert!(MAX_ROUND <= Offset::MAX as usize);

/// A position, counted from its chunk's start.
pub type Offset = u16;

/// Room for a padded copy of a chunk that lies near an end of the haystack.
pub type EdgeBuffer = [MaybeUninit<u8>; MARGIN + MAX_EDGE_ROUND + BLOCK + MARGIN];

/// Up to [`MAX_ROUND`] positions of the haystack. [`MARGIN`] bytes are readable before the first,
/// and as many after the last one's [`BLOCK`]. Those within a margin of any position are the
/// haystack's own, or zero beyond its ends.
#[derive(Clone, Copy)]
pub struct PaddedChunk<'a> {
    haystack: &'a [u8],
    start: usize,
    len: usize,
    /// The first position's byte, in the haystack or in the edge buffer.
    first: *const u8,
}

impl<'a> PaddedChunk<'a> {
    /// Up to `wanted` positions from `start`, and at least one if `wanted` and the haystack allow.
    #[inline(always)]
    pub fn new(haystack: &'a [u8], start: usize, wanted: usize, edge: &'a mut EdgeBuffer) -> Self {
        let start = start.min(haystack.len());
        let rest = &haystack[start..];
        let in_place = rest.len().saturating_sub(MARGIN) / BLOCK * BLOCK;
        if start >= MARGIN && in_place >= wanted.clamp(1, MAX_EDGE_ROUND) {
            let len = wanted.min(in_place).min(MAX_ROUND);
            return Self { haystack, start, len, first: rest.as_ptr() };
        }
        let len = wanted.min(rest.len()).min(MAX_EDGE_ROUND);
        let before = start.min(MARGIN);
        let after = rest.len().min(len + MARGIN);
        // SAFETY: the haystack has `before` bytes before `start`, and `after` from it. The buffer
        // has a margin, then room for `len` bytes, a block and a margin, all of which this writes.
        unsafe {
            let first = edge.as_mut_ptr().cast::<u8>().add(MARGIN);
            first.sub(MARGIN).write_bytes(0, MARGIN);
            first.add(len).write_bytes(0, BLOCK + MARGIN);
            let source = haystack.as_ptr().add(start - before);
            first.sub(before).copy_from_nonoverlapping(source, before + after);
            Self { haystack, start, len, first }
        }
    }

    #[inline(always)]
    pub fn haystack(&self) -> &'a [u8] {
        self.haystack
    }

    /// The first position, counted from the haystack's start.
    #[inline(always)]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The number of positions.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The first position's byte.
    #[inline(always)]
    pub fn as_ptr(&self) -> *const u8 {
        self.first
    }

    /// The positions' bytes, with so many more before and after them.
    #[inline(always)]
    pub fn with_margins<const BEFORE: usize, const AFTER: usize>(&self) -> &'a [u8] {
        const { assert!(BEFORE <= MARGIN && AFTER <= MARGIN) };
        // SAFETY: the margins are readable, and those of a copy have all been written.
        unsafe { core::slice::from_raw_parts(self.first.sub(BEFORE), BEFORE + self.len + AFTER) }
    }

    /// # Safety
    /// `offset` is below the chunk's length.
    #[inline(always)]
    pub unsafe fn reader(&self, offset: usize, orientation: Orientation) -> ByteReader<'a> {
        debug_assert!(offset < self.len);
        let len = orientation.max_len(self.start + offset, self.haystack);
        // SAFETY: each position has a margin on both sides.
        unsafe { ByteReader::new(self.first.add(offset), len, orientation) }
    }
}
