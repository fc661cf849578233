//! Copies the needles' constraints, and divides the input into zones by their horizons.

use super::prefilter::PrefilterStats;
use super::prefilter::head::FilterNeedles;
use crate::error::Error;
use crate::set::needle::{Bounds, NeedleSource};
use crate::set::options::{MatchRule, SetOptions};
use crate::set::prefilter::Prefilter;
use crate::set::search::{MAX_ZONES, Zone, Zones};
use crate::set::shared::depth::Orientation;
use crate::set::tables::constraints::{ConstraintEntry, ConstraintTable};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::unicode::{MAX_GROWTH, SpellingScan};
use crate::support::arena::{Arena, room_for};
use crate::support::invariant::OrBug;
use crate::vector::BLOCK;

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
/// back up. Meanwhile each entry holds the index of the one above it, and the top one its own.
fn note_earliest(
    table: &NeedleTable<'_>,
    head: NeedleId,
    entries: &mut [ConstraintEntry],
) -> Option<()> {
    let (mut above, mut next, mut earliest) = (None, Some(head), usize::MAX);
    while let Some(id) = next {
        let entry = entries.get_mut(id.index())?;
        if entry.has(HAS_EARLIEST) {
            earliest = entry.index();
            break;
        }
        *entry = entry.with_index(above.unwrap_or(id.index()));
        (above, next) = (Some(id.index()), table.next(id));
    }
    while let Some(index) = above {
        let entry = entries.get_mut(index)?;
        above = Some(entry.index()).filter(|&above| above != index);
        earliest = earliest.min(index);
        *entry = ConstraintEntry(entry.0 | HAS_EARLIEST).with_index(earliest);
    }
    Some(())
}

impl<'a> Zones<'a> {
    /// `None` if no needle has a horizon. It leaves the set's own prefilter as much memory as it gives a zone's. A zone
    /// that gets too little is left out, which costs only speed.
    #[inline(never)]
    pub fn new(
        table: &NeedleTable<'_>,
        constraints: &ConstraintTable<'_>,
        scan: Option<&SpellingScan>,
        arena: &mut Arena<'a>,
        build_prefilter: &dyn Fn(
            &FilterNeedles<'_>,
            &mut Arena<'a>,
        ) -> Result<Prefilter<'a>, Error>,
    ) -> Option<Self> {
        let longest = |id| table.len(id) * if scan.is_some() { MAX_GROWTH } else { 1 };
        let horizon = |id| constraints.horizon(id, longest(id));
        let horizons = || table.ids().filter_map(horizon);
        let furthest = horizons().max()?;

        let starts: [Option<u64>; MAX_ZONES] = [best_split(horizons(), furthest), Some(furthest)];
        let mut zones = Self::default();
        for (index, (zone, start)) in zones.zones.iter_mut().zip(starts).enumerate() {
            let Some(start) = start else { continue };
            let can_match = |id| horizon(id).is_none_or(|horizon| horizon > start);
            let needles = FilterNeedles::new(table, scan, Some(&can_match));
            if needles.count() == 0 {
                *zone = Some(Zone { start, prefilter: None });
                continue;
            }
            let room = arena.room() as u64;
            let share = (room / (MAX_ZONES + 1 - index).max(1) as u64)
                .min(room.saturating_sub(PrefilterStats::MIN_MEMORY));
            let built =
                arena.split_off(share).and_then(|mut arena| build_prefilter(&needles, &mut arena));
            *zone = built.ok().map(|prefilter| Zone { start, prefilter: Some(prefilter) });
        }

        let at_end = table.ids().filter(|&id| constraints.entry(id).has(ConstraintEntry::AT_END));
        let positions =
            |id| if table.orientation() == Orientation::Forward { longest(id) } else { 1 };
        zones.tail_len = at_end.map(positions).max().unwrap_or(0);
        Some(zones)
    }
}

/// The horizon before the furthest at which a zone saves most. That is the needles that it leaves out, times the
/// doublings of the offset for which it lasts, since a haystack may have any order of length.
fn best_split(horizons: impl Iterator<Item = u64>, furthest: u64) -> Option<u64> {
    #[derive(Clone, Copy, Default)]
    struct Magnitude {
        needles: u32,
        last: u64,
    }
    // A filter takes as long for a whole block as for less.
    let magnitude = |horizon: u64| (horizon.max(BLOCK as u64) - 1).ilog2();
    let mut magnitudes = [Magnitude::default(); u64::BITS as usize];
    for horizon in horizons {
        let Magnitude { needles, last } = magnitudes.get_mut(magnitude(horizon) as usize)?;
        (*needles, *last) = (*needles + 1, horizon.max(*last));
    }
    let (mut left_out, mut best, mut best_saving) = (0, None, 0);
    for Magnitude { needles, last } in magnitudes.into_iter().filter(|it| it.needles > 0) {
        left_out += needles;
        let saving = left_out * (magnitude(furthest) - magnitude(last));
        if saving > best_saving {
            (best, best_saving) = (Some(last), saving);
        }
    }
    best
}
