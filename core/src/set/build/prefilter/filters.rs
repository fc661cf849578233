//! Chooses the filters for some heads, shares the memory out among them, and builds them.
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
use crate::set::prefilter::filters::{Filters, Form, SideFilter};
use crate::set::prefilter::qgram_skip::{PADDING, QGramSkip, Shape};
use crate::set::prefilter::runs::Runs;
use crate::set::prefilter::shift_or::{ShiftOr, Stride};
use crate::set::prefilter::teddy::{FORMS, Nibbles, Teddy};
use crate::set::shared::depth::{EACH_BYTE, HEAD_LEN};
use crate::set::tuning::{
    MAX_NEEDLES_WITHOUT_SHIFT_OR, MAX_SHORT_NEEDLES, MAX_TEDDY_NEEDLES, MIN_SKIP_NEEDLE_LEN,
    NEEDLES_PER_SHORT_ONE, SHORT_NEEDLE_LENS,
};
use crate::support::arena::{Arena, room_for};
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

    /// Shrinks the larger table until both fit. The skip's must stay a power of two.
    fn shrunk_to(mut self, memory: usize) -> Self {
        while self.memory_size() > memory as u64 {
            let can_shrink_shift_or = self.shift_or_entries > Self::LEAST.shift_or_entries;
            let can_shrink_skip = self.skip_len > Self::LEAST.skip_len;
            let is_shift_or_larger = self.shift_or_entries * size_of::<u64>() > self.skip_len;
            if can_shrink_shift_or && (is_shift_or_larger || !can_shrink_skip) {
                self.shift_or_entries =
                    (self.shift_or_entries / 8 * 7).max(Self::LEAST.shift_or_entries);
            } else if can_shrink_skip {
                self.skip_len /= 2;
            } else {
                break;
            }
        }
        self
    }
}

/// A form of a filter that has been built, and how well it should do.
#[derive(Clone, Copy)]
pub struct Choice {
    pub form: Form,
    pub estimate: Estimate,
}

/// Every form of the filters that have been built: Teddy's, shift-or's two, and the q-gram skip.
#[derive(Default)]
pub struct Choices([Option<Choice>; FORMS.len() + 3]);

impl Choices {
    fn add(&mut self, form: Form, estimate: Estimate) {
        let slot = self.0.iter_mut().find(|slot| slot.is_none());
        debug_assert!(slot.is_some());
        if let Some(slot) = slot {
            *slot = Some(Choice { form, estimate });
        }
    }

    fn add_teddy(&mut self, plan: &TeddyPlan) {
        for (form, estimate) in FORMS.into_iter().zip(plan.estimates) {
            self.add(Form::Teddy(form), estimate);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Choice> {
        self.0.iter().map_while(|&choice| choice)
    }

    /// The cheapest of the allowed forms, if false candidates cost what `adjust` makes of their estimate.
    #[inline(never)]
    pub fn best(&self, is_allowed: fn(Form) -> bool, adjust: fn(u32) -> u32) -> Option<Choice> {
        let total = |choice: &Choice| choice.estimate.work + adjust(choice.estimate.chance.cost());
        self.iter().filter(|choice| is_allowed(choice.form)).min_by_key(total)
    }

    /// A form that is hard to fool, for its cost.
    pub fn sharp(&self, is_allowed: fn(Form) -> bool) -> Option<Choice> {
        self.best(is_allowed, |penalty| penalty * 16)
    }
}

pub fn is_teddy(form: Form) -> bool {
    matches!(form, Form::Teddy(_))
}

/// Low nibbles alone cannot tell `0` from a space or from NUL.
pub fn sees_whole_bytes(form: Form) -> bool {
    !matches!(form, Form::Teddy(form) if form.nibbles == Nibbles::Low)
}

pub fn is_teddy_of_whole_bytes(form: Form) -> bool {
    is_teddy(form) && sees_whole_bytes(form)
}

impl<'a> Filters<'a> {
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

    /// They take no more than `memory`, unless that is under [`MIN_MEMORY`](Self::MIN_MEMORY). `only_filter` is the
    /// [`Overrides`](crate::set::options::Overrides)'s.
    #[inline(never)]
    pub fn new(
        needles: &FilterNeedles<'_>,
        simd: Simd,
        only_filter: Option<usize>,
        memory: usize,
        arena: &mut Arena<'a>,
    ) -> Result<(Self, Choices), Error> {
        let short_len = if simd.has_shuffles() { longest_short_needle(needles) } else { 0 };
        let short = needles.of_lengths(|len| len <= short_len);
        let rest = needles.of_lengths(|len| len > short_len);
        let forced =
            only_filter.filter(|_| cfg!(test)).map(|index| Forced::new(index, &rest, simd));
        let planner =
            &mut Planner { model: TextModel::new(needles), choices: Choices::default(), arena };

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

        let mut choices = core::mem::take(&mut planner.choices);
        if let Some(Forced { form, .. }) = forced
            && (form != Form::QGramSkip || skip.is_some())
        {
            choices = Choices::default();
            choices.add(form, Estimate::NOTHING);
        }
        Ok((Self { teddy, short_needles, shift_or, skip, runs: runs(needles), simd }, choices))
    }
}

/// Builds one filter at a time. Each `add_` method also notes each of its forms.
/// Where it takes `besides`, that is the estimate for the Teddy that runs with it.
struct Planner<'p, 'a> {
    model: TextModel,
    choices: Choices,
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
        self.choices.add_teddy(&plan);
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
        let mut choices = Choices::default();
        choices.add_teddy(&plan);
        match choices.sharp(is_teddy_of_whole_bytes) {
            Some(Choice { form: Form::Teddy(form), estimate }) => {
                Ok((Some(SideFilter { teddy, form }), estimate))
            }
            _ => Err(Error::MemoryTooSmall),
        }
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
            self.choices.add(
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
            self.choices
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
    // However many have one byte, they go: each would fill much of shift-or's table.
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

/// Notes the bytes in whose runs some head may match.
#[inline(never)]
fn runs(needles: &FilterNeedles<'_>) -> Runs {
    let mut exceptions = [0; 4];
    for id in needles.ids() {
        let head = needles.head(id);
        let word = |bytes: &[u8; HEAD_LEN]| {
            bytes.first_chunk::<{ Runs::MIN_LEN }>().map_or(0, |&word| u64::from_le_bytes(word))
        };
        for byte in head.choices(0) {
            let is_allowed =
                ((u64::from(byte) * EACH_BYTE) ^ word(&head.bytes)) & !word(&head.free) == 0;
            exceptions[usize::from(byte / 64)] |= u64::from(is_allowed) << (byte % 64);
        }
    }
    Runs { exceptions, orientation: needles.table.orientation() }
}
