//! Compiles the searches once for each instruction set.
//!
//! The near stage is inlined into these functions, which is how it comes to use the instructions
//! that their `target_feature` attribute allows.

use core::hint::{assert_unchecked, black_box};

use crate::cursor::{Cursor, Place};
use crate::direction::Direction;
use crate::engine::plan::Plan;
use crate::engine::search::{self, Needle};
use crate::found::Found;
use crate::pattern::Comparison;
use crate::sink::Slots;
use crate::vector::{Isa, for_each_isa};

/// The functions of [`search`], compiled for one instruction set. `K` is the number of probes.
///
/// With `LEADS` other than 0, a function only tries to rule the haystack out by that many probes,
/// and so saves no registers. If it cannot, it jumps to the whole search, which
/// `black_box` keeps from being inlined: no attribute can, beside `target_feature`.
///
/// # Safety
/// Each needs a CPU that has the instruction set, and a needle that is not empty. What there is to
/// search has more than `OVER` alignments, and at most `UP_TO`.
pub trait Compiled: Isa {
    unsafe fn first<
        N: Needle + ?Sized,
        D: Direction,
        C: Comparison,
        const K: usize,
        const LEADS: usize,
        const OVER: usize,
        const UP_TO: usize,
    >(
        needle: &N,
        haystack: &[u8],
    ) -> Found;

    unsafe fn list<
        C: Comparison,
        const K: usize,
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
                N: Needle + ?Sized, D: Direction, C: Comparison,
                const K: usize, const LEADS: usize, const OVER: usize, const UP_TO: usize,
            >(needle: &N, haystack: &[u8]) -> Found {
                // SAFETY: the caller's promise.
                let vector = unsafe { assume::<Self, OVER, UP_TO>(haystack.len(), needle.len()) };
                if LEADS == 0 {
                    return search::first::<Self, D, C, K, UP_TO>(vector, needle, haystack);
                }
                if needle.with_plan(0, #[inline(always)] |plan| {
                    search::rules_out::<Self, C, LEADS, UP_TO>(vector, plan, haystack)
                }) {
                    return Found::NOTHING;
                }
                let whole = match UP_TO {
                    ..=64 => Self::first::<N, D, C, K, 0, 0, 64>,
                    65..=128 if !C::MASKED => Self::first::<N, D, C, K, 0, 64, 128>,
                    129.. if !C::MASKED => Self::first::<N, D, C, K, 0, 128, 256>,
                    _ => Self::first::<N, D, C, K, 0, 64, { usize::MAX }>,
                };
                // SAFETY: the caller's promise, and that function's sizes include this one's.
                unsafe { black_box(whole)(needle, haystack) }
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn list<
                C: Comparison,
                const K: usize, const LEADS: usize, const OVER: usize, const UP_TO: usize,
            >(plan: &Plan<'_>, haystack: &[u8], cursor: &mut Cursor, slots: &mut Slots) -> usize {
                // SAFETY: the caller's promise.
                let (vector, rest) = unsafe {
                    let rest = haystack.get_unchecked(cursor.place().position..);
                    (assume::<Self, OVER, UP_TO>(rest.len(), plan.pattern().len()), rest)
                };
                if LEADS == 0 {
                    return search::list::<Self, C, K, UP_TO>(vector, plan, haystack, cursor, slots);
                }
                if search::rules_out::<Self, C, LEADS, UP_TO>(vector, plan, rest) {
                    cursor.set(Place::at(haystack.len() - plan.pattern().len() + 1));
                    return 0;
                }
                let whole = match UP_TO {
                    ..=64 => Self::list::<C, K, 0, 0, 64>,
                    _ => Self::list::<C, K, 0, 64, { usize::MAX }>,
                };
                // SAFETY: the caller's promise, and that function's sizes include this one's.
                unsafe { black_box(whole)(plan, haystack, cursor, slots) }
            }
        }
    };
}
for_each_isa!(compile);

/// Tells the compiler what the caller has checked, so that it drops the code for other sizes.
///
/// # Safety
/// As for the methods of [`Compiled`].
#[inline(always)]
unsafe fn assume<V: Isa, const OVER: usize, const UP_TO: usize>(
    haystack_len: usize,
    needle_len: usize,
) -> V {
    // SAFETY: the caller's promise.
    unsafe {
        assert_unchecked(needle_len.wrapping_sub(1) < haystack_len);
        assert_unchecked((OVER..UP_TO).contains(&(haystack_len - needle_len)));
        V::assume_available()
    }
}
