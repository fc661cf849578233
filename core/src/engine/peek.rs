//! The start of a search for one match: a look for a candidate, with no set-up and nothing verified.
//! That is all of most searches, so each size of haystack has a function of its own, which saves
//! no register and has few branches.

use super::batch::Block;
use super::filter::Filter;
use super::opening::Opening;
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Positions to cover before handing over. Further spares the driver's set-up on more searches,
/// and delays its skip and its better probes on the rest.
pub const REACH: usize = 8 << 10;

/// The size class of a haystack with more alignments than four blocks hold.
pub const LONG: usize = 5;

/// The blocks that cover a haystack's alignments, less one; or that for [`LONG`].
#[inline(always)]
pub fn size_index(haystack_len: usize, needle_len: usize) -> usize {
    (haystack_len.wrapping_sub(needle_len) / BLOCK).min(LONG - 1)
}

pub enum Outcome {
    Match(usize),
    NoMatch,
    /// There is no match before this position.
    Undecided(usize),
}

/// Filters with `K` of the opening probes, `S` of them scouts. If those are all, they must cover
/// the needle. It decides nothing unless the haystack is of the class `SIZE`: 1, 2, 4 or [`LONG`].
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
) -> Outcome {
    let alignments = view.alignments();
    let is_of_size = match SIZE {
        1 => alignments <= BLOCK,
        LONG => alignments >= 4 * BLOCK,
        _ => (SIZE / 2 * BLOCK + 1..=SIZE * BLOCK).contains(&alignments),
    };
    if !is_of_size {
        return Outcome::Undecided(0);
    }
    // SAFETY: the caller's promise.
    let filter = unsafe { Filter::<V, D, C, S, K>::new_unchecked(view, opening.offsets()) };
    let block = match SIZE {
        1 => Some(filter.last_block()),
        // The driver has nothing better for a needle that the scouts cover.
        LONG => match filter.first_of_many(if S == K { usize::MAX } else { REACH }) {
            Ok(block) => block,
            Err(reached) => return Outcome::Undecided(reached),
        },
        _ => filter.first_of_few::<SIZE>(),
    };
    let Some(Block { start, candidates: candidates @ 1.. }) = block else {
        return Outcome::NoMatch;
    };
    let position = start + D::first(candidates);
    let verifiable = SIZE == LONG && V::PARTIAL_LOADS && view.pattern().len() <= V::LANES;
    if S == K || opening.is_complete() || (verifiable && view.is_match(position)) {
        Outcome::Match(position)
    } else {
        Outcome::Undecided(position)
    }
}
