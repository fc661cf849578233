//! The way in for a searcher.

use super::compiled::Compiled;
use super::dispatch::{BySize, FirstFn, ListFn, firsts, list, lists, pick};
use crate::backend::{Backend, with_vector_type};
use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::search::PlanSource;
use crate::searcher::engine::tuning::NearLimits;
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::searcher::shared::direction::{Backward, BothWays, Direction, Forward};
use crate::searcher::shared::pattern::{Comparison, Exact, Masked, Pattern, PatternKind};
use crate::support::found::Found;
use crate::support::sink::Slots;
use crate::vector::{self, Isa, Vector};

/// What a caller expects of a listing. It changes only the speed on a short haystack.
#[derive(Clone, Copy)]
pub enum Matching {
    /// The haystack may well have a match.
    Likely,
    /// Most haystacks have none, so it pays to try to rule each out first.
    Unlikely,
}

/// A plan, and the compiled searches that suit it.
#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    plan: Plan<'a>,
    /// Made for this kind of needle, which is not empty, and for this CPU.
    entries: &'static PlannedEntries,
}

#[derive(Debug)]
struct PlannedEntries {
    firsts: BothWays<BySize<FirstFn<Engine<'static>>>>,
    /// By [`Matching`].
    lists: [BySize<ListFn>; 2],
}

impl PlannedEntries {
    /// Out of line, so that the searches are compiled in this crate alone. A needle of one or two
    /// bytes needs fewer probes. For a needle of a small alphabet, two leads would rule out nothing.
    #[inline(never)]
    fn new(backend: Backend, kind: PatternKind, len: usize, leads: usize) -> Option<&'static Self> {
        with_vector_type!(backend, V => V::is_available().then_some(match (kind, len) {
            (PatternKind::Exact, 1) if V::LANES >= 16 => const { &Self::of::<V, Exact, 1, 0>() },
            (PatternKind::Exact, 2) if V::WIDE => const { &Self::of::<V, Exact, 2, 0>() },
            (PatternKind::Exact, _) if V::WIDE && leads > 2 => const { &Self::of::<V, Exact, 4, 0>() },
            (PatternKind::Exact, _) if NearLimits::of(V::LANES).least_leads == 3 => const { &Self::of::<V, Exact, 4, 3>() },
            (PatternKind::Exact, _) => const { &Self::of::<V, Exact, 4, 2>() },
            _ => const { &Self::of::<V, Masked, 4, 2>() },
        }), else None)
    }

    const fn of<V: Compiled, C: Comparison, const PROBES: usize, const LEADS: usize>() -> Self {
        let forward = firsts::<(V, Forward, C), _, PROBES, LEADS>();
        // Searching backwards is too rare to repay as many functions.
        let backward = match PROBES {
            _ if C::MASKED => firsts::<(V, Backward, C), _, 4, 0>(),
            _ => firsts::<(V, Backward, C), _, PROBES, LEADS>(),
        };
        let lists =
            [lists::<(V, Forward, C), PROBES, 0>(), lists::<(V, Forward, C), PROBES, LEADS>()];
        Self { firsts: BothWays { forward, backward }, lists }
    }
}

impl<'a> Engine<'a> {
    /// Fails for the empty needle, and for a backend that is missing.
    #[inline(always)]
    pub fn new(plan: Plan<'a>, backend: Backend) -> Option<Self> {
        let entries =
            PlannedEntries::new(backend, plan.pattern().kind(), plan.len(), plan.probes().leads());
        Some(Self { plan, entries: entries.filter(|_| plan.len() > 0)? })
    }

    pub fn forbid_overlaps(&mut self) {
        self.plan.forbid_overlaps();
    }

    /// The same engine, but with overlaps.
    pub fn with_overlaps(mut self) -> Self {
        (self.plan.step, self.plan.reports_all) = (1, true);
        self
    }

    #[inline(always)]
    pub fn pattern(&self) -> &Pattern<'a> {
        self.plan.pattern()
    }

    /// The least distance between two matches that it lists.
    #[inline(always)]
    pub fn step(&self) -> usize {
        self.plan.step
    }

    /// The offset of the first match in direction `D`.
    #[inline(always)]
    pub fn first<D: Direction>(&self, haystack: &[u8]) -> Found {
        let first = pick(self.entries.firsts.get::<D>(), haystack.len(), self.plan.len());
        // SAFETY: the function suits the CPU, the needle and the size. The cast lengthens the
        // engine's lifetime to the one that the pointer's type names, but nothing outlives the call.
        first.map_or(Found::NOTHING, |first| unsafe {
            first(&*core::ptr::from_ref(self).cast(), haystack)
        })
    }

    /// Fills the slots with the offsets of matches from the cursor on, and returns how many.
    #[inline(always)]
    pub fn list(
        &self,
        text: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
        matching: Matching,
    ) -> usize {
        // SAFETY: the table suits the CPU and the needle.
        unsafe { list(&self.entries.lists[matching as usize], &self.plan, text, cursor, slots) }
    }
}

impl PlanSource for Engine<'_> {
    #[inline(always)]
    fn plan<'a>(&'a self, _remaining: usize, _room: &'a mut Option<Plan<'a>>) -> &'a Plan<'a> {
        &self.plan
    }

    #[inline(always)]
    fn list_after(&self, false_candidate: usize, haystack: &[u8], slots: &mut Slots) -> usize {
        let cursor = &mut Cursor::at(Place::at(false_candidate + 1));
        self.list(haystack, cursor, slots, Matching::Likely)
    }
}
