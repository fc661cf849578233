//! What a column's search needs of a searcher or a set.

use super::pass::Mapper;
use super::tuning::Costs;
use crate::text::Unit;

pub trait RowSearch {
    fn needs(&self) -> Needs;
    fn costs(&self) -> Costs;
    /// No match has fewer bytes than this.
    fn min_match_len(&self) -> usize;
    fn contains(&self, row: &[u8]) -> bool;
    fn count(&self, row: &[u8]) -> u64;
    /// Tells `mapper` of the occurrences in a group's text, until it breaks.
    fn pass(&self, text: &[u8], mapper: &mut Mapper<'_, '_>);

    /// Whether it has a [`skipping_pass`](Self::skipping_pass).
    fn can_skip(&self) -> bool {
        false
    }

    /// A pass that tells `mapper` of one occurrence in a row, and then goes on from the next row.
    fn skipping_pass(&self, _text: &[u8], _mapper: &mut Mapper<'_, '_>) {
        debug_assert!(false, "only a search that can skip is asked to");
    }
}

/// How rows must be laid out for a search to take them in one pass.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    /// They can be searched where they lie.
    Nothing,
    /// They must be copied, so that each is whole units. For a set of whole words, a unit of zero follows
    /// each, which makes its edges boundaries.
    Copies { unit: Unit, has_separators: bool },
    /// No pass is possible.
    EachAlone,
}
