//! The search for many matches, which `find_all`, `count`, `replace` and streams resume.

use super::far;
use super::near::{Near, Next};
use super::probe_tuner::Density;
use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::{Block, Mode, View};
use crate::searcher::engine::tuning::*;
use crate::searcher::shared::cursor::Cursor;
use crate::support::sink::{Sink, Slots};
use crate::vector::{BLOCK, Vector};

/// Fills the slots with the offsets of matches from the cursor on, and returns how many.
///
/// The view is a forward one, of the haystack from the cursor on. If there are fewer than
/// [`INITIAL_PROBES`] probes, they cover the needle.
#[inline(always)]
pub fn list<M: Mode, const PROBES: usize, const UP_TO: usize>(
    view: View<'_, M>,
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    slots: &mut Slots,
) -> usize {
    let (base, mut sink) = (cursor.place().position, Sink::new(slots));
    let reach = if sink.room() > 1 { NEAR_LISTING_REACH } else { NEAR_REACH };
    let mut near = Near::<M, PROBES, UP_TO>::new(&view, plan, reach);
    let (mut next, mut blocks) = (near.first(), 0);
    let mut comparisons_left =
        if view.fits_one_load() { MAX_ONE_LOAD_CANDIDATES } else { MAX_NEAR_CANDIDATES };
    // The first position in the view at which a match can still start.
    let mut undecided = 0;

    let far_from = 'near: loop {
        let Block { start, mut candidates } = match next {
            Next::Block(block) => block,
            Next::HandOver(position) => break position,
            Next::End => {
                cursor.advance_to(base + undecided.max(view.alignments()));
                return sink.len();
            }
        };
        while candidates != 0 {
            let position = start + candidates.trailing_zeros() as usize;
            candidates &= candidates - 1;
            if position < undecided {
                continue;
            }
            if PROBES >= INITIAL_PROBES && !plan.probes().cover_needle {
                if comparisons_left == 0 || plan.len() > MAX_NEAR_NEEDLE_LEN {
                    break 'near position;
                }
                comparisons_left -= 1;
                if !view.is_match_with_features(position) {
                    continue;
                }
            }
            sink.push(base + position);
            undecided = position + plan.step;
            if sink.is_full() {
                cursor.advance_to(base + undecided);
                return sink.len();
            }
        }
        undecided = undecided.max(view.alignments().min(start + BLOCK));
        blocks += 1;
        if UP_TO > 4 * BLOCK
            && sink.room() > 1
            && expects_many(blocks, undecided, view.alignments())
        {
            break undecided;
        }
        next = near.next(undecided);
    };

    cursor.advance_to(base + far_from);
    let density = match blocks {
        ..=2 => Density::Sparse,
        _ => Density::of(blocks, far_from, BackendCosts::of(M::V::LANES).probe),
    };
    sink.len()
        + far::search::<M>(view.vector(), plan, haystack, cursor, sink.into_free_slots(), density)
}

/// Whether, at the rate so far, the rest of the haystack has too many blocks with candidates for the
/// near stage.
#[inline(always)]
fn expects_many(blocks: usize, passed: usize, alignments: usize) -> bool {
    let remaining = alignments.saturating_sub(passed);
    blocks > 2 && remaining.saturating_mul(blocks) > passed.saturating_mul(MAX_EXPECTED_NEAR_BLOCKS)
}
