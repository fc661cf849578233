//! The search for one match. Each function ends with a tail call to the next, so that none saves
//! registers for the sake of a later one.

use super::far;
use super::near::{Near, Next};
use super::probe_tuner::Density;
use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::{Block, Mode, View};
use crate::searcher::engine::tuning::{INITIAL_PROBES, MAX_NEAR_NEEDLE_LEN, NEAR_REACH};
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::searcher::shared::direction::Direction;
use crate::support::found::Found;
use crate::support::sink::{Slots, as_slots};
use crate::vector::BLOCK;

/// A needle as a caller has it: a searcher's engine, which keeps a plan, or bare bytes, which do not.
pub trait PlanSource {
    /// Its plan, which may have to be made in `room`. Making a good one takes time, so that is done
    /// only if enough bytes are `remaining` to be searched.
    fn plan<'a>(&'a self, remaining: usize, room: &'a mut Option<Plan<'a>>) -> &'a Plan<'a>;

    /// Runs [`list`](super::list()) for this needle, forwards from just after the false candidate at
    /// this haystack offset.
    fn list_after(&self, false_candidate: usize, haystack: &[u8], slots: &mut Slots) -> usize;
}

/// The offset of the first match. If there are fewer than [`INITIAL_PROBES`] probes, they cover the
/// needle.
#[inline(always)]
pub fn first<M: Mode, const PROBES: usize, const UP_TO: usize>(
    v: M::V,
    needle: &(impl PlanSource + ?Sized),
    haystack: &[u8],
) -> Found {
    let room = &mut None;
    let plan = needle.plan(0, room);
    let Some(view) = View::<M>::new(v, plan, haystack) else { return Found::NOTHING };
    let mut near = Near::<M, PROBES, UP_TO>::new(&view, plan, NEAR_REACH);
    let next = match near.first() {
        Next::Block(Block { start, candidates: 0 }) => near.next(start + BLOCK),
        next => next,
    };
    let position = match next {
        Next::Block(Block { start, candidates }) => start + M::D::first(candidates),
        Next::HandOver(position) => return search_far::<M>(v, needle, haystack, position),
        Next::End => return Found::NOTHING,
    };
    if PROBES < INITIAL_PROBES
        || plan.probes().cover_needle
        || (view.fits_one_load() && view.is_match_with_features(position))
    {
        return Found::at(view.offset(position));
    }
    verify_first_candidate::<M>(v, needle, haystack, position)
}

#[inline(never)]
fn verify_first_candidate<M: Mode>(
    v: M::V,
    needle: &(impl PlanSource + ?Sized),
    haystack: &[u8],
    position: usize,
) -> Found {
    let room = &mut None;
    let plan = needle.plan(0, room);
    match View::<M>::new(v, plan, haystack).filter(|_| plan.len() <= MAX_NEAR_NEEDLE_LEN) {
        Some(view) if view.is_match(position) => Found::at(view.offset(position)),
        Some(_) if M::D::FORWARD => list_one(needle, haystack, position),
        _ => search_far::<M>(v, needle, haystack, position),
    }
}

/// After a false candidate, a forward search goes on as a listing with room for one match.
#[inline(never)]
fn list_one(needle: &(impl PlanSource + ?Sized), haystack: &[u8], false_candidate: usize) -> Found {
    let mut slot = [0];
    // SAFETY: a listing writes only integers.
    let slots = unsafe { as_slots(&mut slot) };
    match needle.list_after(false_candidate, haystack, slots) {
        0 => Found::NOTHING,
        _ => Found::at(slot[0]),
    }
}

#[inline(never)]
fn search_far<M: Mode>(
    v: M::V,
    needle: &(impl PlanSource + ?Sized),
    haystack: &[u8],
    position: usize,
) -> Found {
    let (room, mut slot) = (&mut None, [0]);
    let plan = needle.plan(haystack.len().saturating_sub(position), room);
    let cursor = &mut Cursor::at(Place::at(position));
    // SAFETY: a listing writes only integers.
    let slots = unsafe { as_slots(&mut slot) };
    match far::search::<M>(v, plan, haystack, cursor, slots, Density::Sparse) {
        0 => Found::NOTHING,
        _ => Found::at(M::D::offset(haystack.len(), slot[0], plan.len())),
    }
}
