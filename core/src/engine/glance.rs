//! The start of a search for one match. Most such searches are short or end early, so this runs
//! the filter with no set-up, and hands over to the driver only when the search proves long or hard.

use super::filter::{Block, Filter, Stretch};
use super::probes::{OPENING_PROBES, Opening};
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Positions to cover before handing over. Further spares the driver's set-up on more searches,
/// and delays its faster loops on the rest.
const REACH: usize = 2048;
/// False candidates to put up with, for the same trade. Being constant, it keeps a glance linear.
const PATIENCE: usize = 12;

pub enum Glance {
    Match(usize),
    NoMatch,
    /// There is no match before this position.
    Undecided(usize),
}

#[inline(always)]
pub fn glance<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    opening: &Opening,
) -> Glance {
    let filter = Filter::<V, D, C, OPENING_PROBES>::new(view, opening);
    let len = view.pattern().len();
    let end = view.alignments().min(REACH);
    let (mut position, mut patience) = (0, PATIENCE);
    loop {
        let Block { start, mut candidates } =
            filter.seek(&Stretch { positions: position..end, lookahead: 0 });
        while candidates != 0 {
            let candidate = start + D::first(candidates);
            if len <= OPENING_PROBES || view.mismatch(candidate, 0..len).is_none() {
                return Glance::Match(candidate);
            }
            patience -= 1;
            if patience == 0 {
                return Glance::Undecided(candidate + 1);
            }
            candidates = D::rest(candidates);
        }
        position = start + BLOCK;
        if position >= end {
            return if position >= view.alignments() {
                Glance::NoMatch
            } else {
                Glance::Undecided(position)
            };
        }
    }
}
