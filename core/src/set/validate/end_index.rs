//! The hash table of needles that are all at one end.

use super::needles::{is_needle, needle_table};
use super::require::require;
use crate::set::ends::index::{Candidates, EndIndex};
use crate::set::ends::table::{AffixTable, offset_of};
use crate::set::needle::Ends;
use crate::set::tuning::MAX_INDEXED_LEN;

/// `longest` is the set's longest possible occurrence.
#[inline(never)]
pub fn end_index(index: &EndIndex<'_>, longest: usize) -> Option<()> {
    let AffixTable { needles, items, buckets } = &index.table;
    require(needle_table(needles)? == longest && longest <= MAX_INDEXED_LEN)?;
    require(index.ends != Ends::NONE && index.lens.start > 0 && index.lens.end == longest + 1)?;
    require(!matches!(index.candidates, Candidates::Hinted([])))?;

    // A listing goes on at the next length once a chain ends. A shorter needle in the chain would take it back.
    for (at, link) in needles.links.iter().enumerate() {
        require(link.is_none_or(|next| needles.len(next) == needles.range(at).len()))?;
    }
    for &item in *items {
        require(is_needle(needles, item.id))?;
        require(offset_of(item) == needles.range(item.id().index()).start)?;
    }
    require(buckets.is_sorted_by_key(|bucket| bucket.start))?;
    require(buckets.last()?.start as usize <= items.len())
}
