//! The table of needles, and the links between them.

use super::require::require;
use crate::set::shared::depth::MARGIN;
use crate::set::tables::needles::{NeedleId, NeedleTable};

/// Returns the longest needle's length. Every other check relies on this one.
pub fn needle_table(table: &NeedleTable<'_>) -> Option<usize> {
    let (padding, entries) = table.entries.split_first()?;
    require(entries.len() == table.count() && padding.end() == MARGIN)?;
    let (mut end, mut longest) = (MARGIN, 0);
    for entry in entries {
        require(entry.end() > end)?;
        (end, longest) = (entry.end(), longest.max(entry.end() - end));
    }
    // A needle's reader goes into the margin unchecked.
    require(end + MARGIN == table.bytes.len())?;
    links(table, table.links)?;
    Some(longest)
}

/// Links by index, each of which leads further down a chain.
pub fn links(table: &NeedleTable<'_>, links: &[Option<NeedleId>]) -> Option<()> {
    require(links.len() == table.count())?;
    let mut links = links.iter().enumerate();
    require(
        links.all(|(index, link)| link.is_none_or(|next| follows(table, table.id(index), next))),
    )
}

/// Whether `next` may come after `id` in a chain: it is shorter, or else as long and later. So a chain has no cycle, and
/// each of its needles fits wherever its first does.
#[inline]
pub fn follows(table: &NeedleTable<'_>, id: NeedleId, next: NeedleId) -> bool {
    table.has(next)
        && (table.len(next) < table.len(id) || (table.len(next) == table.len(id) && next > id))
}

/// Whether it is the id of a needle.
#[inline]
pub fn is_needle(table: &NeedleTable<'_>, id: Option<NeedleId>) -> bool {
    id.is_some_and(|id| table.has(id))
}

/// Whether it is that, or absent.
#[inline]
pub fn is_needle_or_none(table: &NeedleTable<'_>, id: Option<NeedleId>) -> bool {
    id.is_none_or(|id| table.has(id))
}
