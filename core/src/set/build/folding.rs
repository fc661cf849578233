//! Folds the needles, and notes how else a text may spell them.

use crate::error::Error;
use crate::set::shared::depth::{Depths, HEAD_LEN, Orientation};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::unicode::{SpellingScan, take_character};
use crate::support::arena::copy_prefix;
use crate::text::rare_scan::{BytePair, RareScan};
use crate::text::{Encoding, case};
use crate::vector::simd::Simd;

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

/// Frees the bits in which the usual spellings of a folded needle differ. `free` starts at `depth`.
pub fn free_usual_spellings(
    table: &NeedleTable<'_>,
    id: NeedleId,
    depth: usize,
    free: &mut [u8; HEAD_LEN],
) {
    let (mut rest, mut at) = (table.bytes(id), 0);
    while at < depth + HEAD_LEN
        && let Some(folded) = take_character(&mut rest, table.orientation())
    {
        let (len, varying) = (case::utf8_len(folded), case::varying_utf8_bits(folded));
        for index in 0..len {
            if let Some(free) = free.get_mut((at + index).wrapping_sub(depth)) {
                *free |= match table.orientation() {
                    Orientation::Forward => varying[index % 4],
                    Orientation::Backward => varying[(len - 1 - index) % 4],
                };
            }
        }
        at += len;
    }
}

impl SpellingScan {
    /// `depths` are the verifier's.
    pub fn new(table: &NeedleTable<'_>, depths: Depths, simd: Simd) -> Self {
        let (mut usual, mut rare) = (None::<BytePair>, 0);
        for id in table.ids() {
            for (folded, len) in Encoding::UTF8.characters(table.bytes(id)) {
                rare |= case::rare_spellings(folded);
                let varying = case::varying_utf8_bits(folded);
                if len > 1 && varying != [0; 4] {
                    let [first, second, ..] = Encoding::UTF8.encode(folded).bytes;
                    let pair = BytePair::new([first, second], [!varying[0], !varying[1]]);
                    usual = Some(usual.map_or(pair, |others| others.union(pair)));
                }
            }
        }
        Self {
            usual,
            rare: RareScan::new(rare, Encoding::UTF8),
            depths: Self::depths_for(depths),
            orientation: table.orientation(),
            simd,
        }
    }
}
