//! All that a search of a set reads.

use super::input::Input;
use crate::set::options::MatchRule;
use crate::set::prefilter::Prefilter;
use crate::set::select::WordFilter;
use crate::set::tables::needles::NeedleTable;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::unicode::SpellingScan;
use crate::set::verify::Verifier;
use crate::text::words::Neighbours;
use crate::vector::simd::Simd;

#[derive(Debug)]
pub struct SetTables<'a> {
    pub needles: NeedleTable<'a>,
    /// By index. Empty under a leftmost rule.
    pub chain_lengths: &'a [u32],
    pub prefilter: Prefilter<'a>,
    pub verifier: Verifier<'a>,
    pub prefixes: PrefixIndex<'a>,
    /// Only for whole words.
    pub words: Option<WordFilter<'a>>,
    /// Only if Unicode case is ignored.
    pub spelling_scan: Option<SpellingScan>,
    pub rule: MatchRule,
    /// Whether most matches take one step in one trie.
    pub is_shallow: bool,
    pub simd: Simd,
}

impl SetTables<'_> {
    /// The word filter for an input that has neighbours. Any other input uses the set's own.
    #[inline(always)]
    pub(super) fn words_between(&self, input: &Input<'_>) -> Option<WordFilter<'_>> {
        let words = self.words.as_ref().filter(|_| *input.neighbours != Neighbours::default())?;
        Some(WordFilter { test: words.test.between(*input.neighbours), ..*words })
    }

    /// It is constant in a build without Unicode, which then leaves that code out.
    #[inline(always)]
    pub fn spelling_scan(&self) -> Option<&SpellingScan> {
        self.spelling_scan.as_ref().filter(|_| cfg!(feature = "unicode"))
    }
}
