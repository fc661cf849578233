//! Tells a column's search where a set's matches lie.
//!
//! Where every occurrence is listed, many can end at one byte. If the needles alone tell which do, one summary
//! stands for them all, and the time does not grow with their number.

use core::ops::{ControlFlow, Range};

use super::interface::{Set, SetStrategy};
use super::search::Input;
use super::search::SetTables;
use super::unicode::MAX_GROWTH;
use crate::support::invariant::OrBug;

/// Some matches that all cover one position.
pub struct Summary {
    /// That position. It is a match's first byte, or its last where a set lists every occurrence.
    pub position: usize,
    /// They all lie within this.
    pub range: Range<usize>,
    pub count: u64,
}

impl Set<'_> {
    /// Shows `visit` all the matches, in order of their positions, until it breaks.
    pub(crate) fn summarise(&self, haystack: &[u8], visit: &impl Fn(Summary) -> ControlFlow<()>) {
        let input = &Input::whole(haystack);
        if let SetStrategy::Many(tables) = &self.strategy
            && tables.has_certain_chains()
        {
            let growth = if tables.spelling_scan().is_some() { MAX_GROWTH } else { 1 };
            return tables.visit_chains(input, &|position, first| {
                let (end, most) = (position + 1, tables.needles.len(first) * growth);
                let count = tables.chain_lengths.get(first.index()).copied().or_bug().into();
                visit(Summary { position, range: end.saturating_sub(most)..end, count })
            });
        }
        let _ = self.for_each(input, |found| {
            let range = found.range();
            let position = if self.rule().orders_by_start() { range.start } else { range.end - 1 };
            visit(Summary { position, range, count: 1 })
        });
    }

    /// `None` where a searcher's engine or an end index serves the set.
    #[inline(always)]
    pub(crate) fn tables(&self) -> Option<&SetTables<'_>> {
        match &self.strategy {
            SetStrategy::Many(tables) => Some(tables),
            _ => None,
        }
    }

    #[inline(always)]
    pub(crate) fn finds_whole_words(&self) -> bool {
        self.word_test().is_some()
    }
}
