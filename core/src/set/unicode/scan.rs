//! Finds which spellings of the needles' characters a round's text has, beyond ASCII's.

use core::ops::ControlFlow;

use crate::set::prefilter::Marks;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{Depths, Orientation};
use crate::support::invariant::OrBug;
use crate::text::MAX_CHARACTER_LEN;
use crate::text::rare_scan::{BytePair, RareScan};
use crate::vector::simd::{Simd, with_vector};
use crate::vector::{BLOCK, Vector};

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
    pub usual: Option<BytePair>,
    pub rare: RareScan,
    /// The depths at which some byte of a character may lie, if the trie covers any of that character.
    pub depths: Depths,
    pub orientation: Orientation,
    pub simd: Simd,
}

impl SpellingScan {
    /// Its own depths, given the verifier's.
    pub fn depths_for(verified: Depths) -> Depths {
        verified.with(verified.most + MAX_CHARACTER_LEN as u16 - 1)
    }

    /// Also marks every position near a rare spelling, since that shifts the bytes that the
    /// prefilter looks at.
    #[inline(always)]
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
        let haystack = chunk.haystack();
        let bytes =
            self.orientation.bytes_at(chunk.start()..chunk.end(), self.depths, haystack.len());
        let text = haystack.get(bytes.clone()).or_bug();

        let mut spelling = TextSpelling::AsciiCase;
        if !self.rare.is_empty() {
            let _ = self.rare.visit_blocks(v, text, |offset| {
                let block = bytes.start + offset..bytes.start + offset + BLOCK + MAX_CHARACTER_LEN;
                let near = self.orientation.positions_of(block, self.depths);
                marks.mark_offsets(
                    chunk,
                    near.start.saturating_sub(chunk.start())
                        ..near.end.saturating_sub(chunk.start()),
                );
                spelling = TextSpelling::Rare;
                ControlFlow::<()>::Continue(())
            });
        }
        match self.usual {
            Some(pair)
                if spelling != TextSpelling::Rare && !marks.is_empty() && pair.is_in(v, text) =>
            {
                TextSpelling::Usual
            }
            _ => spelling,
        }
    }
}
