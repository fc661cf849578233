//! Reads UTF-8 by depth, folding it only as deep as it is asked.

use crate::set::shared::depth::{MARGIN, Orientation, Reader};
use crate::support::invariant::OrBug;
use crate::text::{Encoding, case};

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

pub struct CaseFoldReader<'a> {
    unread: &'a [u8],
    orientation: Orientation,
    /// By depth. There is room for the rest of a character beyond the deepest word.
    folded: [u8; MARGIN + 4],
    /// How many bytes have been folded. They end at the first byte that is no character.
    len: usize,
}

impl<'a> CaseFoldReader<'a> {
    #[inline(always)]
    pub fn new(haystack: &'a [u8], position: usize, orientation: Orientation) -> Self {
        let unread = match orientation {
            Orientation::Forward => haystack.get(position..),
            Orientation::Backward => haystack.get(..position + 1),
        };
        Self { unread: unread.or_bug(), orientation, folded: [0; _], len: 0 }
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
            let encoded = Encoding::UTF8.encode(case::fold(point));
            *room = match orientation {
                Orientation::Forward => encoded.bytes,
                Orientation::Backward => {
                    let unused_bits = 32 - 8 * encoded.len as u32;
                    u32::from_be_bytes(encoded.bytes).wrapping_shr(unused_bits).to_le_bytes()
                }
            };
            self.len += encoded.len;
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
