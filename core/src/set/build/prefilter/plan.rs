//! Chooses the filters for a set, shares the memory out among them, and builds them.
//!
//! A set gets every filter that might be its best, since only a search can tell which is:
//!
//! - Teddy, unless there are many needles and they have little in common.
//! - Shift-or, unless Teddy has a bucket for each needle.
//! - The q-gram skip, if the needles are long enough.
//!
//! A few short needles would blunt the last two. Those go to a second Teddy, which runs beside them.

use super::estimate::{Chance, Estimate, TextModel};
use super::head::FilterNeedles;
use super::qgram_skip;
use super::shift_or::{self, Buckets};
use super::teddy::{self, TeddyBuilder, TeddyPlan};
use crate::error::Error;
use crate::set::prefilter::filters::{Form, Prefilter, SideFilter};
use crate::set::prefilter::qgram_skip::{PADDING, QGramSkip, Shape};
use crate::set::prefilter::runs::Runs;
use crate::set::prefilter::shift_or::{ShiftOr, Stride};
use crate::set::prefilter::teddy::{FORMS, Nibbles, Teddy};
use crate::set::prefilter::tracker::{LevelCosts, MAX_LEVELS};
use crate::set::tuning::{
    MAX_NEEDLES_WITHOUT_SHIFT_OR, MAX_SHORT_NEEDLES, MAX_TEDDY_NEEDLES, MIN_SKIP_NEEDLE_LEN,
    NEEDLES_PER_SHORT_ONE, SHORT_NEEDLE_LENS,
};
use crate::support::arena::{Arena, room_for};
use crate::support::invariant::OrBug;
use crate::vector::simd::Simd;

/// The sizes of the filters' tables.
#[derive(Clone, Copy)]
struct TableSizes {
    shift_or_entries: usize,
    skip_len: usize,
}

impl TableSizes {
    const LEAST: Self =
        Self { shift_or_entries: shift_or::MIN_ENTRIES, skip_len: qgram_skip::MIN_TABLE_LEN };

    fn wanted(needles: usize) -> Self {
        Self {
            shift_or_entries: shift_or::wanted_entries(needles),
            skip_len: qgram_skip::wanted_table_len(needles),
        }
    }

    const fn memory_size(self) -> u64 {
        let skip = (self.skip_len + PADDING) as u64;
        2 * teddy::MEMORY_SIZE + room_for::<u64>(self.shift_or_entries) + skip
    }

    /// Halves the larger table until both fit.
    fn shrunk_to(mut self, memory: usize) -> Self {
        while self.memory_size() > memory as u64 {
            let can_shrink_shift_or = self.shift_or_entries > Self::LEAST.shift_or_entries;
            let can_shrink_skip = self.skip_len > Self::LEAST.skip_len;
            let is_shift_or_larger = self.shift_or_entries * size_of::<u64>() > self.skip_len;
            if can_shrink_shift_or && (is_shift_or_larger || !can_shrink_skip) {
                self.shift_or_entries /= 2;
            } else if can_shrink_skip {
                self.skip_len /= 2;
            } else {
                break;
            }
        }
        self
    }
}

/// The forms that have been chosen so far.
struct Levels {
    forms: [Form; MAX_LEVELS],
    costs: LevelCosts,
}

impl Levels {
    fn new() -> Self {
        Self { forms: [Form::QGramSkip; _], costs: LevelCosts::default() }
    }

    #[inline(never)]
    fn add(&mut self, form: Form, estimate: Estimate) {
        let (level, costs) = (self.costs.count, &mut self.costs);
        if self.forms.iter().take(level).any(|&other| other == form) {
            return;
        }
        debug_assert!(level < MAX_LEVELS);
        self.forms[level % MAX_LEVELS] = form;
        costs.work[level % MAX_LEVELS] = estimate.work as u16;
        costs.penalties[level % MAX_LEVELS] = estimate.chance.cost() as u16;
        costs.count += 1;
        let total = |level: usize| {
            u32::from(costs.work[level % MAX_LEVELS])
                + u32::from(costs.penalties[level % MAX_LEVELS])
        };
        if total(level) < total(costs.start) {
            costs.start = level;
        }
    }
}

impl<'a> Prefilter<'a> {
    /// The least memory that the filters can do with.
    pub const MIN_MEMORY: u64 = TableSizes::LEAST.memory_size();

    /// The memory that they would like, for so many needles of which so many are too short for the skip.
    pub fn memory_size(needles: usize, too_short_to_skip: usize) -> u64 {
        let mut sizes = TableSizes::wanted(needles);
        if too_short_to_skip > MAX_SHORT_NEEDLES {
            sizes.skip_len = TableSizes::LEAST.skip_len;
        }
        sizes.memory_size()
    }

    /// `only_filter` is the [`Overrides`](crate::set::options::Overrides)'s.
    #[inline(never)]
    pub fn new(
        needles: &FilterNeedles<'_>,
        simd: Simd,
        only_filter: Option<usize>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let short_len = if simd.has_shuffles() { longest_short_needle(needles) } else { 0 };
        let short = needles.of_lengths(|len| len <= short_len);
        let rest = needles.of_lengths(|len| len > short_len);
        let forced =
            only_filter.filter(|_| cfg!(test)).map(|index| Forced::new(index, &rest, simd));
        let memory = arena.room();
        let planner = &mut Planner { model: TextModel::new(needles), levels: Levels::new(), arena };

        let mut teddy = None;
        if simd.has_shuffles() {
            let may_give_up =
                needles.count() > MAX_TEDDY_NEEDLES && rest.count() > 0 && forced.is_none();
            teddy = planner.add_teddy(needles, may_give_up)?;
        }
        let (short_needles, short_estimate) = planner.build_short_needles(&short)?;

        let wants_shift_or = teddy.is_none()
            || (needles.count() > MAX_NEEDLES_WITHOUT_SHIFT_OR && rest.count() > 0)
            || forced.is_some();
        let wants_skip = rest.count() > 0 && rest.shortest() >= MIN_SKIP_NEEDLE_LEN;
        let wanted = TableSizes::wanted(rest.count());
        let sizes = TableSizes {
            shift_or_entries: if wants_shift_or { wanted.shift_or_entries } else { 0 },
            skip_len: if wants_skip { wanted.skip_len } else { TableSizes::LEAST.skip_len },
        };
        let sizes = sizes.shrunk_to(memory);

        let mut shift_or = None;
        if wants_shift_or {
            shift_or = Some(planner.add_shift_or(&rest, sizes.shift_or_entries, short_estimate)?);
        }
        let total =
            |shape: &Shape| shape.estimate(rest.count(), sizes.skip_len, &planner.model).total();
        let shape = match forced {
            Some(forced) => forced.shape,
            None => Shape::all(&rest).filter(|_| wants_skip).min_by_key(total),
        };
        let mut skip = None;
        if let Some(shape) = shape {
            skip = planner.add_skip(&rest, shape, sizes.skip_len, short_estimate)?;
        }

        if let Some(Forced { form, .. }) = forced
            && (form != Form::QGramSkip || skip.is_some())
        {
            planner.levels = Levels::new();
            planner.levels.add(form, Estimate::NOTHING);
        }
        let Levels { forms, costs } = core::mem::replace(&mut planner.levels, Levels::new());
        Ok(Self {
            teddy,
            short_needles,
            shift_or,
            skip,
            runs: Runs::new(needles),
            forms,
            costs,
            simd,
        })
    }
}

/// Builds one filter at a time. Each `add_` method also makes a level of each form that is worth
/// keeping. Where it takes `besides`, that is the estimate for the Teddy that runs with it.
struct Planner<'p, 'a> {
    model: TextModel,
    levels: Levels,
    arena: &'p mut Arena<'a>,
}

impl<'a> Planner<'_, 'a> {
    #[inline(never)]
    fn add_teddy(
        &mut self,
        needles: &FilterNeedles<'_>,
        may_give_up: bool,
    ) -> Result<Option<Teddy<'a>>, Error> {
        let builder = &mut TeddyBuilder::new(&self.model);
        let Some(plan) = plan_teddy(builder, needles, may_give_up) else { return Ok(None) };
        for index in teddy_choices(&plan.estimates) {
            self.levels.add(Form::Teddy(FORMS[index]), plan.estimates[index]);
        }
        builder.build(&plan, needles.table.orientation(), self.arena).map(Some)
    }

    fn build_short_needles(
        &mut self,
        needles: &FilterNeedles<'_>,
    ) -> Result<(Option<SideFilter<'a>>, Estimate), Error> {
        let builder = &mut TeddyBuilder::new(&self.model);
        let Some(plan) =
            (needles.count() > 0).then(|| plan_teddy(builder, needles, false)).flatten()
        else {
            return Ok((None, Estimate::NOTHING));
        };
        let teddy = builder.build(&plan, needles.table.orientation(), self.arena)?;
        let index = sharp_teddy_choice(&plan.estimates);
        Ok((Some(SideFilter { teddy, form: FORMS[index] }), plan.estimates[index]))
    }

    #[inline(never)]
    fn add_shift_or(
        &mut self,
        needles: &FilterNeedles<'_>,
        entries: usize,
        besides: Estimate,
    ) -> Result<ShiftOr<'a>, Error> {
        let buckets = Buckets::new(needles);
        for stride in [Stride::Two, Stride::One] {
            self.levels.add(
                Form::ShiftOr(stride),
                buckets.estimate(stride, entries, &self.model) + besides,
            );
        }
        ShiftOr::new(needles, &buckets, self.arena.zeroed(entries)?).ok_or(Error::MemoryTooSmall)
    }

    #[inline(never)]
    fn add_skip(
        &mut self,
        needles: &FilterNeedles<'_>,
        shape: Shape,
        len: usize,
        besides: Estimate,
    ) -> Result<Option<QGramSkip<'a>>, Error> {
        let skip = QGramSkip::new(needles, shape, self.arena.zeroed(len + PADDING)?);
        if skip.is_some() {
            self.levels
                .add(Form::QGramSkip, shape.estimate(needles.count(), len, &self.model) + besides);
        }
        Ok(skip)
    }
}

/// The one loop that a test asks for.
#[derive(Clone, Copy)]
struct Forced {
    form: Form,
    shape: Option<Shape>,
}

impl Forced {
    fn new(index: usize, needles: &FilterNeedles<'_>, simd: Simd) -> Self {
        let plain = |form| Self { form, shape: None };
        let all = || {
            let teddy = FORMS.map(Form::Teddy).into_iter().filter(|_| simd.has_shuffles());
            let skips =
                Shape::all(needles).map(|shape| Self { form: Form::QGramSkip, shape: Some(shape) });
            teddy.chain([Stride::One, Stride::Two].map(Form::ShiftOr)).map(plain).chain(skips)
        };
        all().nth(index % all().count().max(1)).unwrap_or(plain(Form::ShiftOr(Stride::One)))
    }
}

/// The length up to which needles get a Teddy of their own, so as not to blunt the others' filter.
fn longest_short_needle(needles: &FilterNeedles<'_>) -> usize {
    let most = MAX_SHORT_NEEDLES.min(needles.count() / NEEDLES_PER_SHORT_ONE);
    let are_few = |&len: &usize| needles.of_lengths(|other| other <= len).count() <= most;
    // However many have one byte, they go: shift-or sees too few of its bits to tell it from others.
    SHORT_NEEDLE_LENS.into_iter().find(are_few).unwrap_or(1)
}

/// Any number of needles suit Teddy if they share a few affixes at their positions, as domain names
/// do. So it takes them all, but may give up as soon as it would pass too much.
#[inline(never)]
fn plan_teddy(
    builder: &mut TeddyBuilder<'_>,
    needles: &FilterNeedles<'_>,
    may_give_up: bool,
) -> Option<TeddyPlan> {
    let plan = |builder: &TeddyBuilder<'_>| {
        let is_hopeful =
            |plan: &TeddyPlan| plan.estimates.iter().any(|form| form.chance < Chance::ratio(1, 4));
        Some(builder.plan()).filter(|plan| !may_give_up || is_hopeful(plan))
    };
    for (added, head) in (1_usize..).zip(needles.heads()) {
        builder.add(&head);
        if may_give_up && added >= MAX_TEDDY_NEEDLES / 2 && added.is_power_of_two() {
            plan(builder)?;
        }
    }
    plan(builder)
}

type TeddyEstimates = [Estimate; FORMS.len()];

/// The indices of the forms of Teddy that are worth keeping: the best if the estimates are right, and
/// the best if they are far too gloomy or too hopeful.
fn teddy_choices(estimates: &TeddyEstimates) -> [usize; 5] {
    [
        best_teddy(estimates, Some(Nibbles::Both), |penalty| penalty / 256),
        best_teddy(estimates, None, |penalty| penalty / 32),
        best_teddy(estimates, None, |penalty| penalty),
        best_teddy(estimates, None, |penalty| penalty * 16),
        sharp_teddy_choice(estimates),
    ]
}

/// A form that is hard to fool. Low nibbles alone cannot tell `0` from a space or from NUL.
fn sharp_teddy_choice(estimates: &TeddyEstimates) -> usize {
    best_teddy(estimates, Some(Nibbles::Both), |penalty| penalty * 16)
}

/// The index of the cheapest form, if false candidates cost what `adjust` makes of their estimate.
#[inline(never)]
fn best_teddy(
    estimates: &TeddyEstimates,
    nibbles: Option<Nibbles>,
    adjust: fn(u32) -> u32,
) -> usize {
    let is_allowed = |&index: &usize| nibbles.is_none_or(|wanted| FORMS[index].nibbles == wanted);
    let total = |&index: &usize| estimates[index].work + adjust(estimates[index].chance.cost());
    (0..FORMS.len()).filter(is_allowed).min_by_key(total).or_bug() % FORMS.len()
}
