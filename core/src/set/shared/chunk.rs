//! The positions of one round, with readable bytes on each side, so that no loop needs a case for
//! the haystack's ends.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::depth::{ByteReader, MARGIN, Orientation};
use crate::set::tuning::{MAX_EDGE_ROUND, MAX_ROUND, TRIE_DEPTH};
use crate::vector::BLOCK;

const _: () = assert!(0 < MAX_EDGE_ROUND && MAX_EDGE_ROUND <= MAX_ROUND);
const _: () = assert!(MAX_ROUND <= Offset::MAX as usize);

/// A position, counted from its chunk's start.
pub type Offset = u16;

/// The widest margin: a word beyond the trie's depth.
const MAX_MARGIN: usize = TRIE_DEPTH + 8;

/// Room for a padded copy of a chunk that lies near an end of the haystack.
pub type EdgeBuffer =
    [MaybeUninit<u8>; MARGIN + MAX_MARGIN + MAX_EDGE_ROUND + MAX_MARGIN + BLOCK + MARGIN];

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
    /// So many of the haystack's bytes lie before that byte, and so many from it on. A word more is
    /// readable on each side.
    before: usize,
    after: usize,
}

impl<'a> PaddedChunk<'a> {
    /// The first of these positions, and at least one unless the haystack has none of them. A reader at
    /// any of them sees `depth` bytes, if the haystack and the trie go so far.
    #[inline(always)]
    pub fn new(
        haystack: &'a [u8],
        positions: Range<usize>,
        depth: usize,
        edge: &'a mut EdgeBuffer,
    ) -> Self {
        let (start, wanted) = (positions.start.min(haystack.len()), positions.len());
        let (rest, margin) = (&haystack[start..], (depth + 8).clamp(MARGIN, MAX_MARGIN));
        let in_place = rest.len().saturating_sub(margin) / BLOCK * BLOCK;
        if start >= margin && in_place >= wanted.clamp(1, MAX_EDGE_ROUND) {
            let len = wanted.min(in_place).min(MAX_ROUND);
            let (before, after) = (start - 8, rest.len() - 8);
            return Self { haystack, start, len, first: rest.as_ptr(), before, after };
        }
        Self::copied(haystack, start..start + wanted.min(rest.len()), margin, edge)
    }

    /// All the positions of a haystack, if it has no more than [`MAX_EDGE_ROUND`].
    #[inline(always)]
    pub fn whole(haystack: &'a [u8], edge: &'a mut EdgeBuffer) -> Self {
        Self::copied(haystack, 0..haystack.len(), MAX_MARGIN, edge)
    }

    /// The positions lie in the haystack, and the margin is from [`MARGIN`] to [`MAX_MARGIN`].
    #[inline(always)]
    fn copied(
        haystack: &'a [u8],
        positions: Range<usize>,
        margin: usize,
        edge: &'a mut EdgeBuffer,
    ) -> Self {
        debug_assert!(positions.end <= haystack.len() && (MARGIN..=MAX_MARGIN).contains(&margin));
        let (start, len) = (positions.start, positions.len().min(MAX_EDGE_ROUND));
        let (before, after) = (start.min(margin), (haystack.len() - start).min(len + margin));
        // SAFETY: the haystack has `before` bytes before `start`, and `after` from it. The buffer has room
        // for both, and for the zeros on each side.
        unsafe {
            let copy = edge.as_mut_ptr().cast::<u8>().add(MARGIN);
            copy.sub(MARGIN).write_bytes(0, MARGIN);
            copy.add(before + after).write_bytes(0, BLOCK + MARGIN);
            copy.copy_from_nonoverlapping(haystack.as_ptr().add(start - before), before + after);
            Self { haystack, start, len, first: copy.add(before), before, after }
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

    /// The position after the last.
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.start + self.len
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
        let len = match orientation {
            Orientation::Forward => self.after - offset,
            Orientation::Backward => self.before + offset + 1,
        };
        // SAFETY: those bytes are readable, and so is a word beyond them.
        unsafe { ByteReader::new(self.first.add(offset), len, orientation) }
    }
}
