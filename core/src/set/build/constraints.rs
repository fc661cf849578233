//! Copies the needles' constraints.

use crate::error::Error;
use crate::set::needle::{Bounds, NeedleSource};
use crate::set::options::{MatchRule, SetOptions};
use crate::set::tables::constraints::{ConstraintEntry, ConstraintTable};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::support::arena::{Arena, room_for};
use crate::support::invariant::OrBug;

/// A flag that only building uses: the entry's index is final.
const HAS_EARLIEST: u32 = 0x80;

impl<'a> ConstraintTable<'a> {
    pub fn memory_size(needles: usize, has_bounds: bool) -> u64 {
        let bounds = if has_bounds { room_for::<Bounds>(needles) } else { 0 };
        room_for::<ConstraintEntry>(needles) + bounds
    }

    /// The table's chains are complete.
    #[inline(never)]
    pub fn new(
        source: &dyn NeedleSource,
        table: &NeedleTable<'_>,
        has_bounds: bool,
        options: &SetOptions,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let entries = arena.zeroed::<ConstraintEntry>(table.count())?;
        let bounds = arena.zeroed(if has_bounds { table.count() } else { 0 })?;
        for (index, entry) in entries.iter_mut().enumerate() {
            let constraint = source.get(index).constraint;
            let ends = constraint.ends.or(options.ends);
            entry.0 = u32::from(ends.at_start) * ConstraintEntry::AT_START
                + u32::from(ends.at_end) * ConstraintEntry::AT_END
                + u32::from(constraint.bounds != Bounds::NONE) * ConstraintEntry::HAS_BOUNDS;
            if let Some(slot) = bounds.get_mut(index) {
                *slot = constraint.bounds;
            }
        }
        if options.rule == MatchRule::LeftmostFirst {
            table.ids().for_each(|id| note_earliest(table, id, entries).or_bug());
        }
        Ok(Self { entries, bounds })
    }
}

/// Gives each needle of a chain the lowest index from there on. It goes down to the first whose answer is known, and
/// back up. Meanwhile that field of each entry holds the index of the needle above it, or at the top its own.
fn note_earliest(
    table: &NeedleTable<'_>,
    head: NeedleId,
    entries: &mut [ConstraintEntry],
) -> Option<()> {
    let (mut above, mut next, mut earliest) = (None, Some(head), usize::MAX);
    while let Some(id) = next {
        let entry = entries.get_mut(id.index())?;
        if entry.has(HAS_EARLIEST) {
            earliest = entry.earliest_in_chain();
            break;
        }
        *entry = entry.with_earliest(above.unwrap_or(id.index()));
        (above, next) = (Some(id.index()), table.next(id));
    }
    while let Some(index) = above {
        let entry = entries.get_mut(index)?;
        above = Some(entry.earliest_in_chain()).filter(|&above| above != index);
        earliest = earliest.min(index);
        *entry = ConstraintEntry(entry.0 | HAS_EARLIEST).with_earliest(earliest);
    }
    Some(())
}
