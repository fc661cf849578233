//! Crochemore and Perrin's Two-Way algorithm, which needs no table.
//!
//! The needle is cut at a *critical* position. The right part is compared first; a mismatch there
//! moves the needle past all that matched, so no haystack byte is compared more than a few times.

use super::view::View;
use crate::cursor::Place;
use crate::direction::Direction;
use crate::engine::plan::Factors;
use crate::engine::tuning::MAX_LEAPS;
use crate::meter::{self, Stage};
use crate::pattern::Comparison;
use crate::vector::Vector;

/// Compares the needle at `place` and shifts it. Returns where it differed, if it did.
#[inline(always)]
pub fn step<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    factors: &Factors,
    place: &mut Place,
) -> Option<usize> {
    let (Place { position, known }, len) = (*place, view.pattern().len());
    if let Some(mismatch) = view.mismatch(position, factors.critical.max(known)..len) {
        let shifted = position + (mismatch - factors.critical) + 1;
        *place = Place::at(leap::<D>(factors.alphabet, view.haystack(), len, shifted));
        return Some(mismatch);
    }
    *place = Place { position: position + factors.shift, known: factors.remembered };
    view.mismatch(position, known..factors.critical)
}

/// The bad-character rule at its best: shifts by the whole needle while the byte under its
/// end is foreign to it. This crosses runs that are just too short, where any probes match.
#[inline(never)]
fn leap<D: Direction>(alphabet: u64, haystack: &[u8], len: usize, position: usize) -> usize {
    let last = position + (len - 1);
    let reach = haystack.len().saturating_sub(last).min(len.saturating_mul(MAX_LEAPS));
    let ahead =
        haystack.get(D::offset(haystack.len(), last, reach)..).and_then(|rest| rest.get(..reach));
    let ahead = ahead.unwrap_or_default();
    let is_foreign = |distance| {
        let byte = ahead.get(D::offset(ahead.len(), distance, 1));
        byte.is_some_and(|byte| alphabet >> (byte % 64) & 1 == 0)
    };
    let mut distance = 0;
    // Two to a turn, since the loop's own counting is most of its cost.
    while is_foreign(distance) && is_foreign(distance + len) {
        meter::examined(Stage::Compare, 2);
        distance += 2 * len;
    }
    position + distance
}
