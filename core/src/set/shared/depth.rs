//! Reads text by depth: from a position into the match, whichever way that runs in memory.

use core::marker::PhantomData;
use core::ops::Range;

use crate::set::tuning::TRIE_DEPTH;
use crate::text::case::CASE_BIT;

/// The bytes of padding around a text, which a filter or a [`ByteReader`] may read without a check.
pub const MARGIN: usize = 40;

/// A filter looks at no more than so many adjacent bytes of a needle, its *head*.
pub const HEAD_LEN: usize = 24;

/// One in each byte of a word.
pub const EACH_BYTE: u64 = u64::MAX / 0xFF;

/// Which way a needle is read from a match's position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    /// The position is the match's first byte.
    Forward,
    /// It is the last.
    Backward,
}

impl Orientation {
    /// The distance in memory from the position to the byte at `depth`.
    #[inline(always)]
    pub fn offset(self, depth: usize) -> isize {
        match self {
            Self::Forward => depth.cast_signed(),
            Self::Backward => depth.cast_signed().wrapping_neg(),
        }
    }

    /// The bytes of a match of `len` bytes at `position`. The match fits in its text.
    #[inline(always)]
    pub fn span(self, position: usize, len: usize) -> Range<usize> {
        match self {
            Self::Forward => position..position + len,
            Self::Backward => position + 1 - len..position + 1,
        }
    }

    /// The bytes that lie at these depths from any of these positions, in a text of `len` bytes.
    #[inline(always)]
    pub fn bytes_at(self, positions: Range<usize>, depths: Depths, len: usize) -> Range<usize> {
        let (least, most) = (usize::from(depths.least), usize::from(depths.most));
        match self {
            Self::Forward => len.min(positions.start + least)..len.min(positions.end + most),
            Self::Backward => {
                positions.start.saturating_sub(most)..positions.end.saturating_sub(least)
            }
        }
    }

    /// The positions from which any of these bytes lies at one of these depths. Some may lie beyond the text.
    #[inline(always)]
    pub fn positions_of(self, bytes: Range<usize>, depths: Depths) -> Range<usize> {
        let opposite = if self == Self::Forward { Self::Backward } else { Self::Forward };
        opposite.bytes_at(bytes, depths, usize::MAX)
    }
}

/// A range of depths, with both its ends.
#[derive(Clone, Copy, Debug)]
pub struct Depths {
    pub least: u16,
    pub most: u16,
}

impl Depths {
    /// The start of a range that grows by [`with`](Self::with).
    pub const NONE: Self = Self { least: u16::MAX, most: 0 };

    /// The depths of the first `len` bytes, as far as the trie goes.
    pub fn below(len: usize) -> Self {
        Self { least: 0, most: len.clamp(1, TRIE_DEPTH) as u16 - 1 }
    }

    /// How many there are from zero to the most.
    #[inline(always)]
    pub fn count(self) -> usize {
        usize::from(self.most) + 1
    }

    #[must_use]
    pub fn with(self, depth: u16) -> Self {
        Self { least: self.least.min(depth), most: self.most.max(depth) }
    }
}

/// The text at one position.
pub trait Reader {
    /// The bytes from `depth` on, the shallowest in the low bits.
    /// Only the first `count` bytes need be right, and only as far as the text goes.
    fn word(&mut self, depth: usize, count: usize) -> u64;

    /// Whether the text has `len` bytes. [`word`](Self::word) has been asked for that many.
    fn has(&self, len: usize) -> bool;
}

/// Reads plain bytes that have padding around them.
#[derive(Clone, Copy)]
pub struct ByteReader<'a> {
    at_position: *const u8,
    /// The bytes from the position to the end of the text, or as many of those as a search needs.
    len: usize,
    orientation: Orientation,
    lowers_case: bool,
    text: PhantomData<&'a [u8]>,
}

impl ByteReader<'_> {
    /// # Safety
    /// `len` bytes and a word more are readable from `at_position`, in the direction of depth.
    #[inline(always)]
    pub unsafe fn new(at_position: *const u8, len: usize, orientation: Orientation) -> Self {
        Self { at_position, len, orientation, lowers_case: false, text: PhantomData }
    }

    /// Whether to read `A`-`Z` as `a`-`z`.
    #[inline(always)]
    pub fn lowering_case(self, lowers_case: bool) -> Self {
        Self { lowers_case, ..self }
    }
}

impl Reader for ByteReader<'_> {
    #[inline(always)]
    fn word(&mut self, depth: usize, _count: usize) -> u64 {
        let depth = depth.min(self.len);
        // SAFETY: a word is readable at any depth up to the length.
        let word = unsafe {
            match self.orientation {
                Orientation::Forward => {
                    u64::from_le_bytes(self.at_position.add(depth).cast::<[u8; 8]>().read())
                }
                Orientation::Backward => {
                    u64::from_be_bytes(self.at_position.sub(depth + 7).cast::<[u8; 8]>().read())
                }
            }
        };
        if self.lowers_case { lower_case(word) } else { word }
    }

    #[inline(always)]
    fn has(&self, len: usize) -> bool {
        len <= self.len
    }
}

/// Turns `A`-`Z` into `a`-`z`, in each byte.
#[inline(always)]
pub fn lower_case(word: u64) -> u64 {
    word | case_bits_in_range(word, b'A', b'Z')
}

/// [`CASE_BIT`] in each byte that lies from `first` to `last`, which are ASCII.
#[inline(always)]
pub fn case_bits_in_range(word: u64, first: u8, last: u8) -> u64 {
    // Each sum carries into a byte's high bit if its low seven bits are large enough.
    let low_bits = word & (0x7F * EACH_BYTE);
    let from_first = low_bits + u64::from(0x80 - first) * EACH_BYTE;
    let beyond_last = low_bits + u64::from(0x7F - last) * EACH_BYTE;
    (from_first & !(beyond_last | word)) >> 2 & (u64::from(CASE_BIT) * EACH_BYTE)
}
