//! The start of a search for one match: a look for a candidate, with no set-up and nothing verified.
//! That is all of most searches, so each size class has a function of its own, which saves few
//! registers and has few branches.

use super::batch::Block;
use super::filter::Filter;
use super::opening::Opening;
use super::size_class::LONG;
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Positions to cover before handing over. Further spares the driver's set-up on more searches,
/// and delays its skip and its better probes on the rest.
pub const REACH: usize = 8 << 10;

pub enum Outcome {
    Match(usize),
    NoMatch,
    /// There is no match before this position.
    Undecided(usize),
}

/// Filters with `K` of the opening probes, `S` of them scouts. If those are all, they must cover
/// the needle. It declines a haystack that is not of the class `SIZE`, or is too short to load.
///
/// # Safety
/// `opening` was made for the view's needle.
#[inline(always)]
pub unsafe fn peek<
    V: Vector,
    D: Direction,
    C: Comparison,
    const S: usize,
    const K: usize,
    const SIZE: usize,
>(
    view: &View<'_, V, D, C>,
    opening: &Opening,
) -> Option<Outcome> {
    let alignments = view.alignments();
    let is_of_size = match SIZE {
        LONG => alignments >= 4 * BLOCK,
        _ if SIZE == 16 || (SIZE == BLOCK && V::PARTIAL_LOADS) => alignments <= SIZE,
        _ => (SIZE / 2 + 1..=SIZE).contains(&alignments),
    };
    if !is_of_size {
        return None;
    }
    // SAFETY: the caller's promise.
    let filter = unsafe { Filter::<V, D, C, S, K>::new_unchecked(view, opening.offsets()) };
    let block = match SIZE {
        ..=BLOCK if V::PARTIAL_LOADS => Some(filter.last_block()),
        16 => Some(filter.only_register(view.vector().narrower())?),
        32 => Some(filter.only_block(view.vector().narrower())?),
        BLOCK => Some(filter.only_block(view.vector())?),
        // The driver has nothing better for a needle that the scouts cover.
        LONG => match filter.first_of_many(if S == K { usize::MAX } else { REACH }) {
            Ok(block) => block,
            Err(reached) => return Some(Outcome::Undecided(reached)),
        },
        _ => filter.first_of_few(SIZE / BLOCK),
    };
    let Some(Block { start, candidates: candidates @ 1.. }) = block else {
        return Some(Outcome::NoMatch);
    };
    let position = start + D::first(candidates);
    let verifiable = SIZE == LONG && V::PARTIAL_LOADS && view.pattern().len() <= V::LANES;
    let is_match = S == K || opening.is_complete() || (verifiable && view.is_match(position));
    Some(if is_match { Outcome::Match(position) } else { Outcome::Undecided(position) })
}
