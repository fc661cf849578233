//! A prefilter's levels, and the filters that they name.

use super::needles::is_needle;
use super::require::require;
use crate::set::prefilter::atoms::{Atoms, Slot};
use crate::set::prefilter::filters::{Filters, Form};
use crate::set::prefilter::qgram_skip::{PADDING, QGramSkip, Shape};
use crate::set::prefilter::tracker::UNFILTERED;
use crate::set::prefilter::{Level, Prefilter};
use crate::set::shared::depth::Depths;
use crate::set::tables::needles::NeedleTable;

#[inline(never)]
pub fn prefilter(prefilter: &Prefilter<'_>, table: &NeedleTable<'_>) -> Option<()> {
    let Prefilter { prefixes, atoms: own_atoms, seeker, costs, .. } = prefilter;
    filters(prefixes)?;
    require(has_form(prefixes, prefilter.sharp_form))?;
    own_atoms.iter().try_for_each(atoms)?;
    seeker.iter().try_for_each(|seeker| depths(seeker.depths))?;
    require(prefilter.switchable.iter().all(|needle| is_needle(table, needle.id)))?;

    for level in prefilter.levels.get(..costs.count)? {
        require(match *level {
            Level::Prefixes(form) | Level::Seeker(form) => has_form(prefixes, form),
            Level::Atoms(form) => has_form(&own_atoms.as_ref()?.filters, form),
            Level::Unfiltered | Level::Near => false,
        })?;
    }
    let is_level =
        |index| index < costs.count || (index == UNFILTERED && costs.unfiltered.is_some());
    require(is_level(costs.start) && is_level(costs.likeliest))
}

fn has_form(filters: &Filters<'_>, form: Form) -> bool {
    match form {
        Form::Teddy(_) => filters.teddy.is_some(),
        Form::ShiftOr(_) => filters.shift_or.is_some(),
        Form::QGramSkip => filters.skip.is_some(),
    }
}

fn filters(filters: &Filters<'_>) -> Option<()> {
    let has_teddy = filters.teddy.is_some() || filters.short_needles.is_some();
    require(filters.simd.has_shuffles() || !has_teddy)?;
    require(filters.shift_or.is_none_or(|shift_or| !shift_or.table.is_empty()))?;
    filters.skip.iter().try_for_each(qgram_skip)
}

fn qgram_skip(skip: &QGramSkip<'_>) -> Option<()> {
    // A sample is read unchecked, and these keep it within a chunk's margins.
    let Shape { stride, gram_len, has_second_bit } = skip.shape;
    require(matches!((stride, gram_len), (1 | 2, 1..=8) | (4 | 8, 1..=16)))?;
    require(skip.table.len().checked_sub(PADDING)?.is_power_of_two())?;
    // Without second bits, a search adds entries up.
    let used_bits = skip.table.iter().fold(0, |bits, entry| bits | entry);
    require(has_second_bit || u32::from(used_bits) < 1 << stride)
}

fn atoms(atoms: &Atoms<'_>) -> Option<()> {
    filters(&atoms.filters)?;
    depths(atoms.depths)?;
    // A lookup goes round the slots until it meets an empty one.
    require(atoms.slots.len().is_power_of_two() && atoms.slots.contains(&Slot::EMPTY))
}

fn depths(depths: Depths) -> Option<()> {
    require(depths.least <= depths.most)
}
