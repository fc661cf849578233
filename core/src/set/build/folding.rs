//! Folds the needles.

use super::prefilter::head::{Head, Spelling};
use crate::error::Error;
use crate::set::shared::depth::{HEAD_LEN, Orientation};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::support::arena::copy_prefix;
use crate::text::{Encoding, case};

/// A needle's lengths in bytes.
pub struct FoldedLens {
    pub folded: usize,
    /// With each character in its longest spelling.
    pub longest_match: usize,
}

impl FoldedLens {
    pub fn of(needle: &[u8]) -> Result<Self, Error> {
        let mut lens = Self { folded: 0, longest_match: 0 };
        let mut decoded = 0;
        for (point, len) in Encoding::UTF8.characters(needle) {
            let folded = case::fold(point);
            decoded += len;
            lens.folded += case::utf8_len(folded);
            lens.longest_match += case::utf8_len(case::widest_spelling(folded));
        }
        if decoded == needle.len() { Ok(lens) } else { Err(Error::InvalidText) }
    }
}

/// Writes a needle's folding at the start of `room`, as far as it fits, and returns its length.
pub fn copy_folded(needle: &[u8], room: &mut [u8]) -> usize {
    let mut len = 0;
    for (point, _) in Encoding::UTF8.characters(needle) {
        let folded = Encoding::UTF8.encode(case::fold(point));
        match room.get_mut(len..).unwrap_or_default() {
            // A copy of fixed length is quicker, and what follows will overwrite the excess.
            [a, b, c, d, ..] => [*a, *b, *c, *d] = folded.bytes,
            end => _ = copy_prefix(folded.as_slice(), end),
        }
        len += folded.len;
    }
    len
}

/// Tells the prefilters how a folded needle may be spelled in as many bytes.
pub struct UsualSpellings;

impl Spelling for UsualSpellings {
    fn free_bits(&self, table: &NeedleTable<'_>, id: NeedleId, head: &mut Head) {
        let needle = table.bytes(id);
        // The head has freed the case of ASCII letters already.
        if head.bytes.is_ascii() {
            return;
        }
        let (mut rest, mut depth) = (needle, 0);
        while depth < HEAD_LEN
            && let Some(folded) =
                crate::set::unicode::take_character(&mut rest, table.orientation())
        {
            let len = case::utf8_len(folded);
            let varying = case::varying_utf8_bits(folded);
            for (index, free) in head.free.iter_mut().skip(depth).take(len).enumerate() {
                *free |= match table.orientation() {
                    Orientation::Forward => varying[index % 4],
                    Orientation::Backward => varying[(len - 1 - index) % 4],
                };
            }
            depth += len;
        }
    }

    fn is_always_one_byte(&self, byte: u8) -> bool {
        case::widest_spelling(byte.into()) == u32::from(byte)
    }
}
