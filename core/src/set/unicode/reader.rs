//! Reads UTF-8 by depth, folding it only as deep as it is asked.

use crate::set::shared::depth::{Orientation, Reader};
use crate::set::tuning::TRIE_DEPTH;
use crate::support::invariant::OrBug;
use crate::text::{Encoded, Encoding, case};

/// Removes the character at the position's end of `text`. `None` if there is no valid one.
#[inline(always)]
pub fn take_character(text: &mut &[u8], orientation: Orientation) -> Option<u32> {
    let (point, len) = match orientation {
        Orientation::Forward => Encoding::UTF8.decode(text),
        Orientation::Backward => Encoding::decode_last_utf8(text),
    }?;
    *text = match orientation {
        Orientation::Forward => text.get(len..),
        Orientation::Backward => text.get(..text.len() - len),
    }?;
    Some(point)
}

/// A character's folding, with its bytes in order of depth.
#[inline(always)]
pub fn fold_by_depth(point: u32, orientation: Orientation) -> Encoded {
    let mut folded = Encoding::UTF8.encode(case::fold(point));
    if orientation == Orientation::Backward {
        let unused_bits = 32 - 8 * folded.len as u32;
        folded.bytes = u32::from_be_bytes(folded.bytes).wrapping_shr(unused_bits).to_le_bytes();
    }
    folded
}

/// Room for folded bytes, by depth: as far as the deepest word, and the rest of a character.
pub struct FoldBuffer([u8; TRIE_DEPTH + 8 + 4]);

impl FoldBuffer {
    #[inline(always)]
    pub fn new() -> Self {
        Self([0; _])
    }
}

pub struct CaseFoldReader<'a> {
    unread: &'a [u8],
    orientation: Orientation,
    folded: &'a mut [u8],
    /// How many bytes have been folded. They end at the first byte that is no character.
    len: usize,
}

impl<'a> CaseFoldReader<'a> {
    #[inline(always)]
    pub fn new(
        haystack: &'a [u8],
        position: usize,
        orientation: Orientation,
        buffer: &'a mut FoldBuffer,
    ) -> Self {
        let unread = match orientation {
            Orientation::Forward => haystack.get(position..),
            Orientation::Backward => haystack.get(..position + 1),
        };
        Self { unread: unread.or_bug(), orientation, folded: &mut buffer.0, len: 0 }
    }

    /// How many bytes it has folded.
    #[inline(always)]
    pub fn folded_len(&self) -> usize {
        self.len
    }
}

impl CaseFoldReader<'_> {
    /// Folds until there are `len` bytes, or the text has no further character.
    #[inline(never)]
    fn fold_to(&mut self, len: usize) {
        // Two calls, so that neither loop has to ask for the direction.
        match self.orientation {
            Orientation::Forward => self.fold_towards(len, Orientation::Forward),
            Orientation::Backward => self.fold_towards(len, Orientation::Backward),
        }
    }

    #[inline(always)]
    fn fold_towards(&mut self, len: usize, orientation: Orientation) {
        while self.len < len
            && let Some(room) = self.folded.get_mut(self.len..).and_then(<[u8]>::first_chunk_mut)
            && let Some(point) = take_character(&mut self.unread, orientation)
        {
            let folded = fold_by_depth(point, orientation);
            *room = folded.bytes;
            self.len += folded.len;
        }
    }
}

impl Reader for CaseFoldReader<'_> {
    #[inline(always)]
    fn word(&mut self, depth: usize, count: usize) -> u64 {
        if self.len < depth + count {
            self.fold_to(depth + count);
        }
        let word = self.folded.get(depth..).and_then(<[u8]>::first_chunk);
        word.map_or(0, |&word| u64::from_le_bytes(word))
    }

    #[inline(always)]
    fn has(&self, len: usize) -> bool {
        len <= self.len
    }
}
