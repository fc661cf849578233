//! The search for many matches, which `find_all`, `count`, `replace` and streams resume.

use super::far;
use super::near::{Near, Stop};
use crate::cursor::Cursor;
use crate::direction::{Direction, Forward};
use crate::engine::plan::Plan;
use crate::engine::scan::{Block, View};
use crate::engine::tuning::{
    DENSE_GAP, MAX_NEAR_NEEDLE_LEN, NEAR_BLOCKS_TO_COME, NEAR_PATIENCE, OPENING_PROBES,
};
use crate::pattern::Comparison;
use crate::sink::{Sink, Slots};
use crate::vector::{BLOCK, Isa};

/// Fills the slots with the offsets of matches from the cursor on, and returns how many. At most `UP_TO`
/// alignments remain. Fewer than [`OPENING_PROBES`] probes must cover the needle.
#[inline(always)]
pub fn list<V: Isa, C: Comparison, const K: usize, const UP_TO: usize>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    slots: &mut Slots,
) -> usize {
    let (base, mut sink) = (cursor.place().position, Sink::new(slots));
    let Some(view) =
        haystack.get(base..).and_then(|rest| View::<V, Forward, C>::new(vector, plan, rest))
    else {
        return 0;
    };
    let Some(mut near) = Near::<V, Forward, C, K, UP_TO>::new(&view) else { return 0 };
    let (mut block, mut next, mut patience) = (Ok(near.first()), 0, NEAR_PATIENCE);
    let mut blocks = 0;
    let far_from = 'near: loop {
        let Block { start, mut candidates } = match block {
            Ok(block) => block,
            Err(Stop::Far(position)) => break position,
            Err(Stop::End) => {
                cursor.advance_to(base + next.max(view.alignments()));
                return sink.len();
            }
        };
        while candidates != 0 {
            let position = start + Forward::first(candidates);
            candidates &= candidates - 1;
            if position < next {
                continue;
            }
            if K == OPENING_PROBES && !plan.probes().complete {
                if patience == 0 || plan.pattern().len() > MAX_NEAR_NEEDLE_LEN {
                    break 'near position;
                }
                patience -= 1;
                if !view.is_match(position) {
                    continue;
                }
            }
            sink.push(base + position);
            next = position + plan.step;
            if sink.is_full() {
                cursor.advance_to(base + next);
                return sink.len();
            }
        }
        next = next.max(start + BLOCK).min(next.max(view.alignments()));
        blocks += 1;
        let ahead = view.alignments().saturating_sub(next).saturating_mul(blocks);
        if UP_TO > 4 * BLOCK && blocks > 2 && sink.room() > 1 && ahead > NEAR_BLOCKS_TO_COME * next
        {
            break next;
        }
        block = near.next(next);
    };
    cursor.advance_to(base + far_from);
    let dense = blocks > 2 && blocks * DENSE_GAP > far_from * V::PROBE_COST.pow(2);
    sink.len() + go_far::<V, C>(vector, plan, haystack, cursor, sink.into_free_slots(), dense)
}

#[inline(never)]
fn go_far<V: Isa, C: Comparison>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    slots: &mut Slots,
    dense: bool,
) -> usize {
    cursor.resume(slots, |place, sink| {
        far::search::<V, Forward, C>(vector, plan, haystack, dense, place, sink)
    })
}
