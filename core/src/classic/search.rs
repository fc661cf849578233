//! The one right-to-left loop behind all four classic algorithms.

use core::ops::ControlFlow;

use super::{Rule, Step, Tables};
use crate::direction::Direction;
use crate::meter::{self, Stage};
use crate::pattern::{Comparison, Pattern};
use crate::sink::Sink;
use crate::{Algorithm, Cursor};

/// Pushes the positions of matches until the sink is full, there are no more, or `observe` breaks.
///
/// `algorithm` is a constant wherever this is inlined, so each algorithm pays for its own rules
/// alone, and an `observe` that ignores its steps costs nothing.
#[inline(always)]
pub fn search<D: Direction, C: Comparison>(
    algorithm: Algorithm,
    (pattern, tables): (Pattern<'_>, Tables<'_>),
    haystack: &[u8],
    cursor: &mut Cursor,
    sink: &mut Sink<'_>,
    mut observe: impl FnMut(Step) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let len = pattern.len();
    let (Some(last), Some(last_position)) = (len.checked_sub(1), haystack.len().checked_sub(len))
    else {
        return ControlFlow::Continue(());
    };
    let galil = algorithm == Algorithm::BoyerMoore;
    let Cursor { mut position, mut known } = *cursor;
    known = if galil { known.min(last) } else { 0 };

    while position <= last_position && !sink.is_full() {
        let text = |index| D::byte(haystack, position + index);
        let differs = |&index: &usize| !pattern.accepts::<D, C>(index, text(index));
        // Most alignments fail at once. A branch of their own lets the compiler specialise it.
        let mismatch = if differs(&last) { Some(last) } else { (known..last).rev().find(differs) };
        let comparisons = len - mismatch.unwrap_or(known);
        meter::examined(Stage::Classic, comparisons);

        let bad_character_shift = match algorithm {
            Algorithm::Horspool => Some(tables.bad_character.shift(last, text(last))),
            Algorithm::GoodSuffix => None,
            _ => mismatch.map(|index| tables.bad_character.shift(index, text(index))),
        };
        let good_suffix_shift = super::uses_good_suffix(algorithm).then(|| {
            mismatch.map_or(tables.good_suffix.period(), |index| tables.good_suffix.shift(index))
        });
        let (shift, rule) = match (bad_character_shift, good_suffix_shift) {
            _ if mismatch.is_none() && !sink.overlapping => (len, Rule::Match),
            (Some(bad), Some(good)) => {
                (bad.max(good), if bad > good { Rule::BadCharacter } else { Rule::GoodSuffix })
            }
            (Some(bad), None) => (bad, Rule::BadCharacter),
            (None, Some(good)) => (good, Rule::GoodSuffix),
            (None, None) => (1, Rule::Match),
        };
        observe(Step {
            alignment: position,
            mismatch,
            comparisons,
            bad_character_shift,
            good_suffix_shift,
            shift,
            rule,
        })?;

        known = 0;
        if mismatch.is_none() {
            sink.push(position);
            if galil {
                // Galil's rule: after a shift by the period, all but that many bytes still match.
                known = len - shift;
            }
        }
        position += shift;
    }
    *cursor = Cursor { position, known };
    ControlFlow::Continue(())
}
