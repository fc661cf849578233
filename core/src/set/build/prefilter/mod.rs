//! Plans and builds the prefilter.
//!
//! `filters` builds the filters for the needles' prefixes, and again for their `atoms` if those are different
//! enough. `seeker` adds one of those if it can. This file then keeps as many levels as a cursor can track: those
//! that `estimate` expects to be best, and those that would be if it is far too hopeful or too gloomy.

mod atom_choice;
mod atoms;
mod estimate;
mod filters;
mod head;
mod qgram_skip;
mod seeker;
mod shift_or;
mod switchable;
mod teddy;

use self::atom_choice::ChosenAtoms;
use self::estimate::{Chance, Estimate};
use self::filters::{Choice, Choices, is_teddy, is_teddy_of_whole_bytes, sees_whole_bytes};
use self::head::FilterNeedles;
use super::backend::simd_of;
use crate::backend::Backend;
use crate::error::Error;
use crate::set::options::{Overrides, Source};
use crate::set::prefilter::atoms::{ATOM_LEN, Atoms};
use crate::set::prefilter::filters::{Filters, Form};
use crate::set::prefilter::seeker::Seeker;
use crate::set::prefilter::switchable::SwitchableNeedle;
use crate::set::prefilter::tracker::{LevelCosts, MAX_LEVELS, UNFILTERED};
use crate::set::prefilter::{Level, Prefilter};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::{
    ATOM_COST, ATOM_LEVEL_HOPE, CHEAP_TEDDY_HOPE, CHEAPEST_TEDDY_HOPE, FIRST_LEVEL_HOPE,
};
use crate::set::unicode::SpellingScan;
use crate::support::arena::Arena;

/// What the needles' lengths tell of the prefilter's size.
#[derive(Clone, Copy)]
pub struct PrefilterStats {
    pub needles: usize,
    pub too_short_to_skip: usize,
    pub longest: usize,
}

impl PrefilterStats {
    /// The least memory that a prefilter can do with.
    pub const MIN_MEMORY: u64 = Filters::MIN_MEMORY;

    /// What the filters for one head of each needle would like.
    pub fn filters_size(&self) -> u64 {
        Filters::memory_size(self.needles, self.too_short_to_skip)
    }

    /// What the whole would like.
    pub fn memory_size(&self) -> u64 {
        let atoms = match self.longest > ATOM_LEN {
            true => self.filters_size() + Atoms::memory_size(self.needles),
            false => 0,
        };
        self.filters_size() + atoms + if self.needles == 1 { Seeker::WANTED_MEMORY } else { 0 }
    }
}

/// What all of a set's prefilters have in common.
pub struct PrefilterBuilder<'b> {
    pub table: &'b NeedleTable<'b>,
    pub scan: Option<&'b SpellingScan>,
    pub backend: Backend,
    pub automaton_cost: Option<u32>,
    pub overrides: &'b Overrides,
}

impl PrefilterBuilder<'_> {
    /// The set's own prefilter, which has all its needles.
    pub fn build<'a>(&self, arena: &mut Arena<'a>) -> Result<Prefilter<'a>, Error> {
        self.assemble(&FilterNeedles::new(self.table, self.scan, None), &[], arena)
    }

    /// A zone's, which has only some. A zone is long, so a scan for each switchable needle repays its set-up.
    #[inline(never)]
    pub fn build_for_zone<'a>(
        &self,
        is_included: &dyn Fn(NeedleId) -> bool,
        arena: &mut Arena<'a>,
    ) -> Result<Prefilter<'a>, Error> {
        // Under a leftmost rule, even a needle that has been seen hides the matches that it overlaps.
        let can_switch_off =
            self.table.orientation() == Orientation::Backward && self.scan.is_none();
        let ids = self.table.ids().filter(|&id| can_switch_off && is_included(id));
        let switchable = switchable::choose(self.table, ids, arena);
        let is_filtered = |id| {
            is_included(id) && !(switchable.is_some() && switchable::is_pair_or_run(self.table, id))
        };
        let needles = FilterNeedles::new(self.table, self.scan, Some(&is_filtered));
        self.assemble(&needles, switchable.unwrap_or_default(), arena)
    }

    #[inline(never)]
    fn assemble<'a>(
        &self,
        needles: &FilterNeedles<'_>,
        switchable: &'a [SwitchableNeedle],
        arena: &mut Arena<'a>,
    ) -> Result<Prefilter<'a>, Error> {
        let Self { backend, automaton_cost, overrides, .. } = *self;
        let (simd, only_filter) = (simd_of(backend), overrides.only_filter);
        let only_source = overrides.only_source.filter(|_| cfg!(test));
        // A seeker would pass over the switchable needles.
        let seeker =
            if switchable.is_empty() { Seeker::new(needles, backend, arena) } else { None };
        let chosen = ChosenAtoms::new(needles, only_source == Some(Source::Atoms), arena);
        // Where the needles resemble each other, the atoms' filters are the ones that will run.
        let prefixes_are_shared = chosen.as_ref().is_some_and(|chosen| chosen.prefixes_are_shared);
        let share = match &chosen {
            None => arena.room(),
            Some(_) if prefixes_are_shared => arena.room() / 4,
            Some(_) => arena.room() - arena.room() / 4,
        };
        let (prefixes, choices) = Filters::new(needles, simd, only_filter, share, arena)?;
        let sharp = choices
            .sharp(sees_whole_bytes)
            .or(choices.iter().next())
            .ok_or(Error::MemoryTooSmall)?;
        let atoms = chosen.and_then(|chosen| {
            Atoms::new(&needles.at_depths(chosen.depths), simd, only_filter, arena)
        });

        let mut levels = Levels::new(automaton_cost);
        let is_wanted = |source| only_source.is_none_or(|only| only == source);
        if let Some((_, estimate)) = seeker.as_ref().filter(|_| is_wanted(Source::Seeker)) {
            levels.add(Level::Seeker(sharp.form), *estimate);
        }
        if let Some((_, choices)) = atoms.as_ref().filter(|_| is_wanted(Source::Atoms)) {
            levels.add_atoms(choices);
        }
        let is_unfiltered = only_source == Some(Source::Unfiltered) && automaton_cost.is_some();
        if is_wanted(Source::Prefixes) || (levels.costs.count == 0 && !is_unfiltered) {
            levels.add_prefixes(&choices);
        }
        levels.choose_first(prefixes_are_shared && levels.has_atoms());
        Ok(Prefilter {
            prefixes,
            switchable,
            sharp_form: sharp.form,
            atoms: atoms.map(|(atoms, _)| atoms),
            seeker: seeker.map(|(seeker, _)| seeker),
            levels: levels.levels,
            costs: levels.costs,
        })
    }
}

/// The levels that have been chosen so far.
struct Levels {
    levels: [Level; MAX_LEVELS],
    costs: LevelCosts,
}

impl Levels {
    fn new(unfiltered: Option<u32>) -> Self {
        Self {
            levels: [Level::Unfiltered; _],
            costs: LevelCosts { unfiltered, ..LevelCosts::default() },
        }
    }

    fn has_atoms(&self) -> bool {
        self.levels.iter().any(|level| matches!(level, Level::Atoms(_)))
    }

    fn add_atoms(&mut self, choices: &Choices) {
        let looking_up = Estimate { work: ATOM_COST, chance: Chance::ZERO };
        let kept = [
            choices.best(|_| true, |penalty| penalty / ATOM_LEVEL_HOPE),
            choices.sharp(sees_whole_bytes),
        ];
        for Choice { form, estimate } in kept.into_iter().flatten() {
            self.add(Level::Atoms(form), estimate + looking_up);
        }
    }

    /// Takes the forms in order of their worth, since the last may find no room.
    fn add_prefixes(&mut self, choices: &Choices) {
        let others = choices.iter().filter(|choice| !matches!(choice.form, Form::Teddy(_)));
        let teddy = [
            choices.best(is_teddy, |penalty| penalty),
            choices.sharp(is_teddy_of_whole_bytes),
            choices.best(is_teddy, |penalty| penalty / CHEAP_TEDDY_HOPE),
            choices.best(is_teddy_of_whole_bytes, |penalty| penalty / CHEAPEST_TEDDY_HOPE),
            choices.sharp(is_teddy),
        ];
        for Choice { form, estimate } in others.chain(teddy.into_iter().flatten()) {
            self.add(Level::Prefixes(form), estimate);
        }
    }

    #[inline(never)]
    fn add(&mut self, level: Level, estimate: Estimate) {
        let (index, costs) = (self.costs.count, &mut self.costs);
        if index >= MAX_LEVELS || self.levels.contains(&level) {
            return;
        }
        self.levels[index] = level;
        costs.work[index] = estimate.work as u16;
        costs.penalties[index] = estimate.chance.cost() as u16;
        costs.count += 1;
    }

    /// Chooses the level at which a search starts, and the one that a short search falls back on.
    fn choose_first(&mut self, prefixes_are_shared: bool) {
        let (levels, costs) = (&self.levels, &mut self.costs);
        // An estimate takes a needle's bytes to be independent. But what many needles share is likely to be in
        // the text as well.
        let is_allowed =
            |level: &Level| !prefixes_are_shared || !matches!(level, Level::Prefixes(_));
        let best = |hope: u32| {
            let allowed = (0..costs.count.min(MAX_LEVELS))
                .filter(|&index| is_allowed(&levels[index % MAX_LEVELS]));
            allowed.min_by_key(|&index| costs.expected(index, hope)).unwrap_or(UNFILTERED)
        };
        (costs.start, costs.likeliest) = (best(FIRST_LEVEL_HOPE), best(1));
    }
}
