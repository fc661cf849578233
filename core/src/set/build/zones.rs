//! Divides the input into zones by the needles' horizons, and builds the prefilter of each.

use super::prefilter::{PrefilterBuilder, PrefilterStats};
use crate::error::Error;
use crate::set::search::{MAX_ZONES, Zone, Zones};
use crate::set::shared::depth::Orientation;
use crate::set::tables::constraints::{ConstraintEntry, ConstraintTable, LiveLinks};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::unicode::MAX_GROWTH;
use crate::support::arena::{Arena, room_for};
use crate::vector::BLOCK;

pub fn live_links_size(needles: usize) -> u64 {
    room_for::<Option<NeedleId>>(needles)
}

pub struct ZonesBuilder<'b> {
    pub table: &'b NeedleTable<'b>,
    pub constraints: &'b ConstraintTable<'b>,
    pub prefilters: &'b PrefilterBuilder<'b>,
}

impl ZonesBuilder<'_> {
    /// `None` if every position needs the set's own prefilter. The arena is shared equally between the zones and that
    /// prefilter. A zone that gets too little is left out, which costs only speed.
    #[inline(never)]
    pub fn build<'a>(&self, arena: &mut Arena<'a>) -> Option<Zones<'a>> {
        let horizons = || self.table.ids().filter_map(|id| self.horizon(id));
        let first_offset =
            self.table.ids().map(|id| self.constraints.bounds(id).min_start).min()?;
        let starts: [Option<u64>; MAX_ZONES] = match horizons().max() {
            Some(furthest) => [best_split(horizons(), furthest), Some(furthest)],
            None if first_offset > 0 => [None; _],
            None => return None,
        };
        let mut zones = Zones { first_offset, tail_len: self.tail_len(), ..Zones::default() };
        let mut shares = 1 + starts.iter().flatten().count() as u64;
        for (zone, start) in zones.zones.iter_mut().zip(starts) {
            let Some(start) = start else { continue };
            let room = arena.room() as u64;
            let share = (room / shares.max(1)).min(room.saturating_sub(PrefilterStats::MIN_MEMORY));
            *zone = self.zone(start, share, arena).ok();
            shares -= 1;
        }
        Some(zones)
    }

    /// It takes `share` bytes of the arena, if any needle can match from `start` on.
    fn zone<'a>(&self, start: u64, share: u64, arena: &mut Arena<'a>) -> Result<Zone<'a>, Error> {
        let can_match = |id| self.horizon(id).is_none_or(|horizon| horizon > start);
        if !self.table.ids().any(can_match) {
            return Ok(Zone { start, prefilter: None, live: LiveLinks::ALL });
        }
        let arena = &mut arena.split_off(share)?;
        let live = self.live_links(&can_match, arena).unwrap_or(LiveLinks::ALL);
        Ok(Zone {
            start,
            prefilter: Some(self.prefilters.build_for_zone(&can_match, arena)?),
            live,
        })
    }

    /// `None` if that would leave the prefilter too little room.
    fn live_links<'a>(
        &self,
        is_live: &dyn Fn(NeedleId) -> bool,
        arena: &mut Arena<'a>,
    ) -> Option<LiveLinks<'a>> {
        let table = self.table;
        if live_links_size(table.count()) + PrefilterStats::MIN_MEMORY > arena.room() as u64 {
            return None;
        }
        // Each starts as a link to itself. For a needle that is not live, that means that its link is unknown.
        let links = arena.filled(table.count(), None).ok()?;
        links.iter_mut().zip(table.ids()).for_each(|(link, id)| *link = Some(id));
        for first in table.ids() {
            let chain = || core::iter::successors(Some(first), |&id| table.next(id));
            let link = |id: NeedleId| *links.get(id.index())?;
            let unknown = chain().take_while(|&id| link(id) == Some(id) && !is_live(id)).count();
            let known = chain().nth(unknown).and_then(link);
            for id in chain().take(unknown) {
                *links.get_mut(id.index())? = known;
            }
        }
        Some(LiveLinks(links))
    }

    fn tail_len(&self) -> usize {
        let at_end =
            self.table.ids().filter(|&id| self.constraints.entry(id).has(ConstraintEntry::AT_END));
        let positions = |id| match self.table.orientation() {
            Orientation::Forward => self.longest_match(id),
            Orientation::Backward => 1,
        };
        at_end.map(positions).max().unwrap_or(0)
    }

    fn horizon(&self, id: NeedleId) -> Option<u64> {
        self.constraints.horizon(id, self.longest_match(id))
    }

    fn longest_match(&self, id: NeedleId) -> usize {
        self.table.len(id) * if self.prefilters.scan.is_some() { MAX_GROWTH } else { 1 }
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
