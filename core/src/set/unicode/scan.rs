//! Finds which spellings of the needles' characters a round's text has, beyond ASCII's.

use crate::set::prefilter::Marks;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::HEAD_LEN;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::set::tables::needles::NeedleTable;
use crate::set::tuning::TRIE_DEPTH;
use crate::text::rare_scan::{BytePair, RareScan};
use crate::text::{Encoding, case};
use crate::vector::simd::{Simd, with_vector};
use crate::vector::{BLOCK, Vector};

/// The furthest from a position that a character within the trie's depth can start.
const REACH: usize = TRIE_DEPTH + 3;

const _: () = assert!(HEAD_LEN <= TRIE_DEPTH && REACH < MARGIN && REACH < BLOCK);

/// How a round's text may spell the needles, within the trie's depth of its positions.
#[derive(Clone, Copy, PartialEq)]
pub enum TextSpelling {
    /// Just as they are folded, but for the case of ASCII letters.
    AsciiCase,
    /// In as many bytes as they have.
    Usual,
    Rare,
}

#[derive(Debug)]
pub struct SpellingScan {
    /// Covers the needles' characters beyond ASCII that have more than one usual spelling.
    usual: Option<BytePair>,
    rare: RareScan,
    orientation: Orientation,
    simd: Simd,
}

impl SpellingScan {
    pub fn new(table: &NeedleTable<'_>, simd: Simd) -> Self {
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
            orientation: table.orientation(),
            simd,
        }
    }

    /// Also marks every position near a rare spelling, since that shifts the bytes that the
    /// prefilter looks at.
    #[inline(never)]
    pub fn scan(&self, chunk: &PaddedChunk<'_>, marks: &mut Marks) -> TextSpelling {
        with_vector!(spelling_scan, self.simd, v => self.scan_with(v, chunk, marks))
    }

    #[inline(always)]
    fn scan_with<V: Vector>(
        &self,
        v: V,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
    ) -> TextSpelling {
        let blocks = Blocks { chunk, orientation: self.orientation };
        let near_rare =
            if self.rare.is_empty() { 0 } else { blocks.within_reach_of(v, &self.rare) };
        if near_rare != 0 {
            marks.mark_blocks(chunk, near_rare);
            return TextSpelling::Rare;
        }
        match self.usual {
            Some(pair) if !marks.is_empty() && blocks.any_has(v, pair) => TextSpelling::Usual,
            _ => TextSpelling::AsciiCase,
        }
    }
}

/// The text within reach of a chunk's positions, as blocks: the chunk's own, and one more that
/// overlaps them and extends [`REACH`] beyond in the direction of depth.
struct Blocks<'a> {
    chunk: &'a PaddedChunk<'a>,
    orientation: Orientation,
}

impl Blocks<'_> {
    #[inline(always)]
    fn any_has<V: Vector>(&self, v: V, pair: BytePair) -> bool {
        for index in 0..self.count() {
            // SAFETY: a margin follows the chunk's last block.
            if unsafe { pair.is_in_block(v, self.own(index)) } {
                return true;
            }
        }
        // SAFETY: the chunk has a block, and its margins are wider than the reach.
        self.count() > 0 && unsafe { pair.is_in_block(v, self.outer()) }
    }

    /// A bit for each block of the chunk that may have a position within reach of a rare spelling.
    #[inline(always)]
    fn within_reach_of<V: Vector>(&self, v: V, rare: &RareScan) -> u64 {
        // SAFETY: as in `any_has`.
        let (own, outer) = unsafe {
            (
                rare.blocks(v, self.count(), |index| self.own(index)),
                rare.blocks(v, self.count().min(1), |_| self.outer()),
            )
        };
        match self.orientation {
            Orientation::Forward => {
                let found = own | outer << (self.count().saturating_sub(1) % 64);
                found | found >> 1
            }
            Orientation::Backward => own | own << 1 | outer,
        }
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.chunk.len().div_ceil(BLOCK)
    }

    #[inline(always)]
    fn own(&self, index: usize) -> *const u8 {
        self.chunk.as_ptr().wrapping_add(index * BLOCK)
    }

    #[inline(always)]
    fn outer(&self) -> *const u8 {
        self.chunk.as_ptr().wrapping_offset(match self.orientation {
            Orientation::Forward => {
                (self.count() * BLOCK + REACH).saturating_sub(BLOCK).cast_signed()
            }
            Orientation::Backward => -REACH.cast_signed(),
        })
    }
}
