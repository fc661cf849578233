//! The way from each entry point to the driver, for searches that get that far. Each step is a
//! function of its own, so that a short search pays for none of the later ones.

use super::dispatch::Compiled;
use super::glance::glance;
use super::kernels::Kernels;
use super::opening::{OPENING_PROBES, Opening};
use super::peek::{Outcome, REACH, peek};
use super::short_match::is_short_match;
use super::size_class::LONG;
use super::view::View;
use super::{Plan, driver};
use crate::Cursor;
use crate::direction::{Direction, Forward};
use crate::found::Found;
use crate::pattern::{Comparison, Exact, Pattern};
use crate::sink::Sink;

/// From this haystack length on, a one-shot search repays choosing its probes.
const MIN_PLANNED_LEN: usize = 8192;
/// The same for what is left after a first candidate, which is a sign of poor probes.
const MIN_REPLANNED_LEN: usize = 1024;

/// Returns the answer if there is one, and otherwise evaluates to where the search goes on.
macro_rules! undecided {
    ($view:expr, $outcome:expr) => {
        match $outcome {
            Outcome::Match(position) => return Found($view.offset(position)),
            Outcome::NoMatch => return Found::NOTHING,
            Outcome::Undecided(position) => position,
        }
    };
}

#[inline(always)]
pub fn first<
    V: Compiled,
    D: Direction,
    C: Comparison,
    const S: usize,
    const K: usize,
    const SIZE: usize,
>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
) -> Found {
    let Some(view) = View::<V, D, C>::new(vector, &plan.pattern, haystack) else {
        return Found::NOTHING;
    };
    // SAFETY: a plan's opening is that of its pattern.
    let Some(outcome) = (unsafe { peek::<V, D, C, S, K, SIZE>(&view, &plan.opening) }) else {
        // SAFETY: the vector proves the instruction set.
        return unsafe { first_without_peek::<V, D, C>(plan, haystack) };
    };
    jump_to_first_from::<V, D, C>(vector, plan, haystack, undecided!(view, outcome))
}

/// A way out of its own lets a peek save registers only once it has met a candidate.
///
/// # Safety
/// The CPU has the instruction set.
#[inline(never)]
pub unsafe fn first_without_peek<V: Compiled, D: Direction, C: Comparison>(
    plan: &Plan<'_>,
    haystack: &[u8],
) -> Found {
    // SAFETY: the caller's promise.
    unsafe { V::first_from::<D, C>(plan, haystack, 0) }
}

/// Like [`Compiled::apart`], with the arguments in registers. It is usually a match that brings a
/// search here, so that is tried first.
#[inline(never)]
fn jump_to_first_from<V: Compiled, D: Direction, C: Comparison>(
    _proof: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    position: usize,
) -> Found {
    let offset = D::offset(haystack.len(), position, plan.pattern.len());
    if is_short_match::<C>(&plan.pattern, haystack, offset) {
        return Found(offset);
    }
    // SAFETY: the vector proves the instruction set.
    unsafe { V::first_from::<D, C>(plan, haystack, position) }
}

#[inline(always)]
pub fn first_from<V: Compiled, D: Direction, C: Comparison>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    mut position: usize,
) -> Found {
    let Some(view) = View::<V, D, C>::new(vector, &plan.pattern, haystack) else {
        return Found::NOTHING;
    };
    if position < REACH {
        position = undecided!(view, glance(&view, &plan.opening, position));
    }
    let mut slot = [0];
    let mut sink = Sink::storing(&mut slot, true);
    drive::<V, D, C>(vector, plan, haystack, &mut Cursor::at(position), &mut sink);
    if sink.is_full() { Found(view.offset(slot[0])) } else { Found::NOTHING }
}

#[inline(always)]
pub fn once<V: Compiled, const SIZE: usize>(vector: V, haystack: &[u8], needle: &[u8]) -> Found {
    let pattern = Pattern::exact(needle);
    let Some(view) = View::<V, Forward, Exact>::new(vector, &pattern, haystack) else {
        return if needle.is_empty() { Found(0) } else { Found::NOTHING };
    };
    if SIZE == LONG && haystack.len() >= MIN_PLANNED_LEN {
        return once_planned(vector, haystack, needle);
    }
    // SAFETY: the opening is made for this needle.
    let outcome = unsafe {
        peek::<V, Forward, Exact, 3, OPENING_PROBES, SIZE>(&view, &Opening::spread(needle.len()))
    };
    let Some(outcome) = outcome else { return once_glancing(vector, haystack, needle, 0) };
    once_from(vector, haystack, needle, undecided!(view, outcome))
}

#[inline(never)]
fn once_from<V: Compiled>(vector: V, haystack: &[u8], needle: &[u8], position: usize) -> Found {
    if is_short_match::<Exact>(&Pattern::exact(needle), haystack, position) {
        return Found(position);
    }
    once_glancing(vector, haystack, needle, position)
}

#[inline(never)]
pub fn once_glancing<V: Compiled>(
    _proof: V,
    haystack: &[u8],
    needle: &[u8],
    position: usize,
) -> Found {
    let plan = Plan::without_tables(needle, haystack.len() - position >= MIN_REPLANNED_LEN);
    // SAFETY: the vector proves the instruction set.
    plan.map_or(Found(0), |plan| unsafe {
        V::first_from::<Forward, Exact>(&plan, haystack, position)
    })
}

#[inline(never)]
fn once_planned<V: Compiled>(_proof: V, haystack: &[u8], needle: &[u8]) -> Found {
    let Some(plan) = Plan::without_tables(needle, true) else { return Found(0) };
    // SAFETY: the vector proves the instruction set.
    unsafe { Kernels::of::<V>(&plan.pattern) }.first::<Forward>(&plan, haystack)
}

/// Pushes the positions of matches from the cursor on, until the sink is full or there are no more.
#[inline(always)]
pub fn drive<V: Compiled, D: Direction, C: Comparison>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    sink: &mut Sink<'_>,
) {
    vector.apart(
        #[inline(always)]
        move || {
            let Some(view) = View::<V, D, C>::new(vector, &plan.pattern, haystack) else { return };
            // Local copies can live in registers.
            let mut local = (*cursor, core::mem::replace(sink, Sink::counting(false)));
            driver::search(&view, plan, &mut local.0, &mut local.1);
            (*cursor, *sink) = local;
        },
    );
}
