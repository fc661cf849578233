//! Folds UTF-8 from an anchor on, only as deep as it is asked.

use super::tuning::TRIE_DEPTH;
use crate::text::{Encoding, case};

pub struct Folder<'a> {
    rest: &'a [u8],
    forward: bool,
    /// By depth: a word beyond the trie's, and the rest of a character.
    bytes: [u8; TRIE_DEPTH + 12],
    /// How many it has folded. They end at the first byte that is no character.
    pub len: usize,
}

impl<'a> Folder<'a> {
    /// The anchor is the text's first byte, or else its last.
    #[inline(always)]
    pub fn new(text: &'a [u8], forward: bool) -> Self {
        Self { rest: text, forward, bytes: [0; _], len: 0 }
    }

    #[inline(always)]
    pub fn next_folding(&mut self) -> Option<u32> {
        let (point, len) = if self.forward {
            Encoding::UTF8.decode(self.rest)
        } else {
            Encoding::decode_last_utf8(self.rest)
        }?;
        self.rest = if self.forward {
            self.rest.get(len..)
        } else {
            self.rest.get(..self.rest.len() - len)
        }?;
        Some(case::fold(point))
    }

    /// The folded bytes from `depth` on, of which the first `count` are right if the text has them.
    #[inline(always)]
    pub fn word(&mut self, depth: usize, count: usize) -> u64 {
        while self.len < depth + count
            && let Some(folded) = self.next_folding()
            && let Some(room) = self.bytes.get_mut(self.len..).and_then(<[u8]>::first_chunk_mut)
        {
            let encoded = Encoding::UTF8.encode(folded);
            let reversed =
                u32::from_be_bytes(encoded.bytes).wrapping_shr(32 - 8 * encoded.len as u32);
            *room = if self.forward { encoded.bytes } else { reversed.to_le_bytes() };
            self.len += encoded.len;
        }
        self.bytes
            .get(depth..)
            .and_then(<[u8]>::first_chunk)
            .map_or(0, |&word| u64::from_le_bytes(word))
    }
}
