//! Compiles the searches once for each instruction set. The near stage is inlined into these
//! functions, so it is compiled with the features that they enable.

use core::hint::{assert_unchecked, black_box};

use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::{Mode, View};
use crate::searcher::engine::search::{self, PlanSource};
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::support::found::Found;
use crate::support::sink::Slots;
use crate::vector::{Isa, for_each_isa};

/// The searches of one instruction set.
///
/// With `LEADS` of 0, a function is the whole search. Otherwise it only tries to rule the haystack out
/// by that many probes, which needs no registers saved. If it cannot, it makes a tail call to the whole
/// search. `black_box` keeps that from being inlined, as `inline(never)` is ignored beside
/// `target_feature`.
///
/// # Safety
/// Each function needs a CPU that has the instruction set, and a needle that is not empty. The
/// haystack, from the cursor on, has more than `OVER` alignments, and at most `UP_TO`.
pub trait Compiled: Isa {
    unsafe fn first<
        M: Mode<V = Self>,
        N: PlanSource + ?Sized,
        const PROBES: usize,
        const LEADS: usize,
        const OVER: usize,
        const UP_TO: usize,
    >(
        needle: &N,
        haystack: &[u8],
    ) -> Found;

    unsafe fn list<
        M: Mode<V = Self>,
        const PROBES: usize,
        const LEADS: usize,
        const OVER: usize,
        const UP_TO: usize,
    >(
        plan: &Plan<'_>,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
    ) -> usize;
}

macro_rules! compile {
    ($V:ty $(, $features:literal)?) => {
        impl Compiled for $V {
            $(#[target_feature(enable = $features)])?
            unsafe fn first<
                M: Mode<V = Self>, N: PlanSource + ?Sized,
                const PROBES: usize, const LEADS: usize, const OVER: usize, const UP_TO: usize,
            >(needle: &N, haystack: &[u8]) -> Found {
                let room = &mut None;
                // SAFETY: the caller's promise. The function that it calls last takes the same sizes.
                unsafe {
                    let view = assume::<M, OVER, UP_TO>(needle.plan(0, room), haystack);
                    let whole = match UP_TO {
                        _ if LEADS == 0 => {
                            return search::first::<M, PROBES, UP_TO>(Self::assume_available(), needle, haystack);
                        }
                        _ if search::rules_out::<M, LEADS, UP_TO>(&view) => return Found::NOTHING,
                        ..=64 => Self::first::<M, N, PROBES, 0, 0, 64>,
                        65..=128 => Self::first::<M, N, PROBES, 0, 64, 128>,
                        _ => Self::first::<M, N, PROBES, 0, 128, 256>,
                    };
                    black_box(whole)(needle, haystack)
                }
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn list<
                M: Mode<V = Self>,
                const PROBES: usize, const LEADS: usize, const OVER: usize, const UP_TO: usize,
            >(plan: &Plan<'_>, haystack: &[u8], cursor: &mut Cursor, slots: &mut Slots) -> usize {
                // SAFETY: the caller's promise. The function that it calls last takes the same sizes.
                unsafe {
                    let rest = haystack.get_unchecked(cursor.place().position..);
                    let view = assume::<M, OVER, UP_TO>(plan, rest);
                    let whole = match UP_TO {
                        _ if LEADS == 0 => return search::list::<M, PROBES, UP_TO>(view, plan, haystack, cursor, slots),
                        _ if search::rules_out::<M, LEADS, UP_TO>(&view) => {
                            cursor.set(Place::at(haystack.len() - plan.len() + 1));
                            return 0;
                        }
                        ..=64 => Self::list::<M, PROBES, 0, 0, 64>,
                        _ => Self::list::<M, PROBES, 0, 64, { usize::MAX }>,
                    };
                    black_box(whole)(plan, haystack, cursor, slots)
                }
            }
        }
    };
}
for_each_isa!(compile);

/// Tells the compiler what [`Compiled`] is promised, so that it drops the code for other sizes.
///
/// # Safety
/// As for the functions of [`Compiled`].
#[inline(always)]
unsafe fn assume<'a, M: Mode, const OVER: usize, const UP_TO: usize>(
    plan: &'a Plan<'a>,
    haystack: &'a [u8],
) -> View<'a, M> {
    // SAFETY: the caller's promise. With an alignment and a needle, there is a view.
    unsafe {
        let view = View::new(M::V::assume_available(), plan, haystack).unwrap_unchecked();
        assert_unchecked((OVER..UP_TO).contains(&(haystack.len() - plan.len())));
        view
    }
}
