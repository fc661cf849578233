//! Reads text by depth: from a position into the match, whichever way that runs in memory.

use core::marker::PhantomData;

use crate::set::tuning::TRIE_DEPTH;
use crate::text::case::CASE_BIT;

/// How far from its position a [`ByteReader`] may read: a word beyond the trie's depth.
pub const MARGIN: usize = TRIE_DEPTH + 8;

/// A filter looks at no more than so many bytes of a needle: its *head*.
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

    /// The longest match that fits in the haystack at `position`.
    #[inline(always)]
    pub fn max_len(self, position: usize, haystack: &[u8]) -> usize {
        match self {
            Self::Forward => haystack.len() - position,
            Self::Backward => position + 1,
        }
    }
}

/// The text at one position.
pub trait Reader {
    /// The bytes from `depth` on, the shallowest in the low bits. `depth` is below [`TRIE_DEPTH`].
    /// Only the first `count` bytes need be right, and only as far as the text goes.
    fn word(&mut self, depth: usize, count: usize) -> u64;

    /// Whether the text has `len` bytes. [`word`](Self::word) has been asked for that many.
    fn has(&self, len: usize) -> bool;
}

/// Reads plain bytes that have padding around them.
#[derive(Clone, Copy)]
pub struct ByteReader<'a> {
    at_position: *const u8,
    /// The bytes from the position to the end of the text. Those beyond are padding.
    len: usize,
    orientation: Orientation,
    lowers_case: bool,
    text: PhantomData<&'a [u8]>,
}

impl ByteReader<'_> {
    /// # Safety
    /// [`MARGIN`] bytes in the direction of depth from `at_position` are readable.
    #[inline(always)]
    pub unsafe fn new(at_position: *const u8, len: usize, orientation: Orientation) -> Self {
        Self { at_position, len, orientation, lowers_case: false, text: PhantomData }
    }

    /// Takes the padding for text. That saves a check at each step, and leaves the caller to notice
    /// a match that is longer than the real text.
    #[inline(always)]
    pub fn with_padding(self) -> Self {
        Self { len: usize::MAX, ..self }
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
        debug_assert!(depth < TRIE_DEPTH);
        let depth = depth % TRIE_DEPTH;
        // SAFETY: the margin holds a word at any depth below the trie's.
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
