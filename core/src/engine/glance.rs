//! Verifies a search's first few candidates, which spares most searches the driver's set-up.

use super::batch::Block;
use super::filter::Filter;
use super::opening::{OPENING_PROBES, Opening};
use super::peek::Outcome;
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Positions to cover before handing over. Further spares the driver's set-up on more searches,
/// and delays its faster loops on the rest.
const REACH: usize = 8192;
/// False candidates to put up with, for the same trade. Each counts once more for every block of
/// bytes that it compared. Being constant, this keeps a glance linear.
const PATIENCE: usize = 24;

/// Looks for a match from `from` on.
#[inline(always)]
pub fn glance<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    opening: &Opening,
    mut from: usize,
) -> Outcome {
    let filter = Filter::<V, D, C, OPENING_PROBES, OPENING_PROBES>::new(view, opening.offsets());
    let (end, mut patience) = (view.alignments().min(from + REACH), PATIENCE);
    while from < end {
        let Block { start, mut candidates } = filter.block_from(from);
        while candidates != 0 {
            let position = start + D::first(candidates);
            let unproven = if opening.is_complete() { 0 } else { view.pattern().len() };
            let Some(mismatch) = view.mismatch(position, 0..unproven) else {
                return Outcome::Match(position);
            };
            patience = patience.saturating_sub(1 + mismatch / BLOCK);
            if patience == 0 {
                return Outcome::Undecided(position + 1);
            }
            candidates = D::rest(candidates);
        }
        from = start + BLOCK;
    }
    if from >= view.alignments() { Outcome::NoMatch } else { Outcome::Undecided(from) }
}
