//! Picks the needles that get a scan of their own.

use super::PrefilterStats;
use crate::set::prefilter::switchable::{MAX_RUN_LEN, PAIR_LEN, SwitchableNeedle};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::MAX_SWITCHABLE_NEEDLES;
use crate::support::arena::{Arena, room_for};
use crate::text::case::CASE_BIT;

/// All those of the needles that are a pair or a run. `None` if there are none, or too many, or no others.
pub fn choose<'a>(
    table: &NeedleTable<'_>,
    ids: impl Iterator<Item = NeedleId> + Clone,
    arena: &mut Arena<'a>,
) -> Option<&'a [SwitchableNeedle]> {
    let chosen = ids.clone().filter(|&id| is_pair_or_run(table, id));
    let count = chosen.clone().count();
    let fits =
        room_for::<SwitchableNeedle>(count) + PrefilterStats::MIN_MEMORY <= arena.room() as u64;
    if !(1..=MAX_SWITCHABLE_NEEDLES).contains(&count) || count == ids.count() || !fits {
        return None;
    }
    let needles = arena.zeroed(count).ok()?;
    needles.iter_mut().zip(chosen).for_each(|(slot, id)| *slot = switchable_needle(table, id));
    Some(needles)
}

pub fn is_pair_or_run(table: &NeedleTable<'_>, id: NeedleId) -> bool {
    let bytes = table.bytes(id);
    bytes.len() <= PAIR_LEN
        || (bytes.len() <= MAX_RUN_LEN && bytes.iter().all(|byte| Some(byte) == bytes.first()))
}

fn switchable_needle(table: &NeedleTable<'_>, id: NeedleId) -> SwitchableNeedle {
    let mut needle = SwitchableNeedle { id: Some(id), masks: [0; _], bytes: [0; _] };
    let by_depth = table.bytes(id).iter().rev();
    for ((mask, value), &byte) in needle.masks.iter_mut().zip(&mut needle.bytes).zip(by_depth) {
        let has_two_cases = table.is_caseless(id) && byte.is_ascii_alphabetic();
        *mask = if has_two_cases { !CASE_BIT } else { u8::MAX };
        *value = byte & *mask;
    }
    needle
}
