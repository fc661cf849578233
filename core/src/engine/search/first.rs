//! The search for one match. Each function ends by jumping to the next, so that none saves
//! registers for the sake of a later one.

use super::far;
use super::near::{Near, Stop};
use crate::cursor::{Cursor, Place};
use crate::direction::Direction;
use crate::engine::plan::Plan;
use crate::engine::scan::{Block, View};
use crate::engine::tuning::{MAX_NEAR_NEEDLE_LEN, OPENING_PROBES};
use crate::found::Found;
use crate::pattern::Comparison;
use crate::sink::{Sink, Slots, as_slots};
use crate::vector::{BLOCK, Isa};

/// What a caller has of its needle: a searcher, or bare bytes.
pub trait Needle {
    fn len(&self) -> usize;

    /// Shows `search` a plan. Making one may take time only if the search has `far` to go.
    fn with_plan<R>(&self, far: usize, search: impl FnOnce(&Plan<'_>) -> R) -> R;

    /// Runs [`list`](super::list()) for this needle.
    fn list(&self, haystack: &[u8], cursor: &mut Cursor, slots: &mut Slots) -> usize;
}

/// The offset of the first match in direction `D`. Fewer than [`OPENING_PROBES`] probes must
/// cover the needle.
#[inline(always)]
pub fn first<V: Isa, D: Direction, C: Comparison, const K: usize, const UP_TO: usize>(
    vector: V,
    needle: &(impl Needle + ?Sized),
    haystack: &[u8],
) -> Found {
    needle.with_plan(
        0,
        #[inline(always)]
        |plan| {
            let Some(view) = View::<V, D, C>::new(vector, plan, haystack) else {
                return Found::NOTHING;
            };
            let Some(mut near) = Near::<V, D, C, K, UP_TO>::new(&view) else {
                return Found::NOTHING;
            };
            let first = near.first();
            match if first.candidates != 0 || UP_TO <= 4 * BLOCK {
                Ok(first)
            } else {
                near.next(BLOCK)
            } {
                Ok(Block { start, candidates: candidates @ 1.. }) => {
                    let position = start + D::first(candidates);
                    let is_quick = V::PARTIAL_LOADS && plan.pattern().len() <= V::LANES;
                    if K < OPENING_PROBES
                        || plan.probes().complete
                        || (is_quick && view.is_match(position))
                    {
                        Found(view.offset(position))
                    } else {
                        confirm::<V, D, C>(vector, needle, haystack, position)
                    }
                }
                Ok(_) | Err(Stop::End) => Found::NOTHING,
                Err(Stop::Far(position)) => go_far::<V, D, C>(vector, needle, haystack, position),
            }
        },
    )
}

/// Compares the needle with a candidate.
#[inline(never)]
fn confirm<V: Isa, D: Direction, C: Comparison>(
    vector: V,
    needle: &(impl Needle + ?Sized),
    haystack: &[u8],
    position: usize,
) -> Found {
    needle.with_plan(
        0,
        #[inline(always)]
        |plan| match View::<V::Narrower, D, C>::new(vector.narrower(), plan, haystack) {
            Some(view) if plan.pattern().len() <= MAX_NEAR_NEEDLE_LEN => {
                if view.is_match(position) {
                    Found(view.offset(position))
                } else if D::FORWARD {
                    list_one(needle, haystack, position + 1)
                } else {
                    go_far::<V, D, C>(vector, needle, haystack, position + 1)
                }
            }
            _ => go_far::<V, D, C>(vector, needle, haystack, position),
        },
    )
}

/// After a false candidate, the search goes on as a listing with room for one match.
#[inline(never)]
fn list_one(needle: &(impl Needle + ?Sized), haystack: &[u8], position: usize) -> Found {
    let (mut cursor, mut slot) = (Cursor::default(), [Found::NOTHING.0]);
    cursor.set(Place::at(position));
    needle.list(haystack, &mut cursor, as_slots(&mut slot));
    Found(slot[0])
}

#[inline(never)]
fn go_far<V: Isa, D: Direction, C: Comparison>(
    vector: V,
    needle: &(impl Needle + ?Sized),
    haystack: &[u8],
    position: usize,
) -> Found {
    needle.with_plan(haystack.len().saturating_sub(position), |plan| {
        Sink::first(|sink| {
            far::search::<V, D, C>(vector, plan, haystack, false, &mut Place::at(position), sink)
        })
        .map_or(Found::NOTHING, |at| Found(D::offset(haystack.len(), at, plan.pattern().len())))
    })
}
