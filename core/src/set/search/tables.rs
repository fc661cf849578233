//! All that a search of a set reads.

use super::input::Input;
use super::zones::Zones;
use crate::set::options::MatchRule;
use crate::set::prefilter::Prefilter;
use crate::set::select::{Conditions, WordFilter};
use crate::set::tables::constraints::{ConstraintTable, LiveLinks};
use crate::set::tables::needles::NeedleTable;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::unicode::SpellingScan;
use crate::set::verify::Verifier;
use crate::text::words::Neighbours;
use crate::vector::simd::Simd;

#[derive(Debug)]
pub struct SetTables<'a> {
    pub needles: NeedleTable<'a>,
    /// By index, the number of needles in each one's chain. Empty under a leftmost rule, or with constraints.
    pub chain_lengths: &'a [u32],
    pub prefilter: Prefilter<'a>,
    pub verifier: Verifier<'a>,
    pub prefixes: PrefixIndex<'a>,
    /// Only for whole words.
    pub words: Option<WordFilter<'a>>,
    /// Only if some needle has a constraint.
    pub constraints: Option<ConstraintTable<'a>>,
    /// Only if some needle has a horizon, or all have a `min_start`.
    pub zones: Option<Zones<'a>>,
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

    /// `between` is the input's own word filter, if it has one.
    #[inline(always)]
    pub(super) fn conditions<'c>(
        &'c self,
        input: &Input<'c>,
        between: Option<&'c WordFilter<'c>>,
        live: LiveLinks<'c>,
    ) -> Option<Conditions<'c>> {
        (self.words.is_some() || self.constraints.is_some() || input.seen.is_some()).then(|| {
            Conditions {
                words: between.or(self.words.as_ref()),
                constraints: self.constraints.as_ref(),
                live,
                extent: input.extent,
                seen: input.seen,
                table: &self.needles,
                prefers_first: self.rule == MatchRule::LeftmostFirst,
            }
        })
    }

    /// Whether some needle must end the input.
    #[inline(always)]
    pub fn has_tail(&self) -> bool {
        self.zones.as_ref().is_some_and(|zones| zones.tail_len > 0)
    }

    /// It is constant in a build without Unicode, which then leaves that code out.
    #[inline(always)]
    pub fn spelling_scan(&self) -> Option<&SpellingScan> {
        self.spelling_scan.as_ref().filter(|_| cfg!(feature = "unicode"))
    }
}
