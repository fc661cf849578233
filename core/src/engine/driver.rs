//! The general search: the skip picks a stretch, the filter finds its candidates, and the verifier
//! decides them.

use core::ops::Range;

use super::batch::{Batch, Block};
use super::dispatch::Compiled;
use super::filter::Filter;
use super::probes::Probes;
use super::skip::Skip;
use super::survey::survey;
use super::tuner::{Tally, Tuner};
use super::verifier::Verifier;
use super::view::View;
use super::{Plan, peek};
use crate::Cursor;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::sink::{SPILL, Sink};
use crate::vector::BLOCK;

/// Batches grow while candidates come closer together than this. Higher trades the filter's
/// cheapest loop for fewer mispredicted branches.
const DENSE_GAP: usize = 64 * BLOCK;

/// Pushes the positions of matches from the cursor on, until the sink is full or there are no more.
#[inline(always)]
pub fn search<V: Compiled, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    plan: &Plan<'_>,
    cursor: &mut Cursor,
    sink: &mut Sink<'_>,
) {
    let mut tuner = Tuner::new(&plan.opening, view.pattern().len(), V::PROBE_COST);
    let mut verifier =
        Verifier::new(plan.two_way.as_ref().map(|both| *both.get::<D>()), cursor.position);
    let mut skip = Skip::new(plan.grams.as_ref());
    let mut batch = Batch::EMPTY;
    // A short haystack would end before the batches had grown.
    let is_short_listing = view.alignments() <= peek::REACH && sink.room() > BLOCK;
    let mut max_blocks = if is_short_listing { Batch::MAX_BLOCKS } else { 1 };
    // Within a run of overlapping matches, the next alignment needs no filter to recommend it.
    let mut resumed = cursor.known > 0 && !tuner.probes.is_complete();

    while cursor.position < view.alignments() && !sink.is_full() {
        let mut from = cursor.position;
        if core::mem::take(&mut resumed) {
            batch.single(from, from + 1, D::lane_set(1, 1));
        } else {
            let stretch = skip.next(view, from, tuner.probes.scouts());
            from = stretch.start;
            cursor.advance_to(from);
            if stretch.is_empty() {
                continue;
            }
            gather(
                view,
                &tuner.probes,
                from..stretch.end.min(from + tuner.horizon()),
                max_blocks,
                &mut batch,
            );
        }

        let mut tally =
            Tally { filtered: batch.end - from, alarms: batch.alarms, ..Tally::default() };
        // If the filter passed over nothing, there is no cheaper loop to return to.
        let dense = batch.start <= from
            || batch.occupied.count_ones() as usize * DENSE_GAP > batch.end - from;
        let complete = tuner.probes.is_complete() && tuner.probes.active() <= V::MAX_PROBES;
        // The first block may reach back to candidates that are already decided.
        batch.candidates[0] = D::starting_at(batch.candidates[0], from.saturating_sub(batch.start));
        batch.occupied &= !u64::from(batch.candidates[0] == 0);
        if D::FORWARD && complete && (sink.overlapping || !plan.can_overlap) {
            push_blocks(&mut batch, sink);
        }
        while let Some(Block { start, candidates }) = batch.pop() {
            let mut candidates = D::starting_at(candidates, cursor.position.saturating_sub(start));
            while candidates != 0 && !sink.is_full() {
                let position = start + D::first(candidates);
                cursor.advance_to(position);
                let mismatch = if complete {
                    *cursor = Cursor::at(position + 1);
                    None
                } else {
                    verifier.verify(view, cursor)
                };
                if let Some(mismatch) = mismatch {
                    tally.misses += 1;
                    tally.last_mismatch = mismatch;
                } else {
                    tally.matches += 1;
                    sink.push(position);
                    if !sink.overlapping {
                        *cursor = Cursor::at(position + view.pattern().len());
                    }
                }
                candidates = D::starting_at(candidates, cursor.position - start);
            }
            if sink.is_full() {
                return;
            }
        }

        // When verifying outruns the filter, a large batch is mostly wasted.
        let outrun = cursor.position > batch.end + BLOCK;
        max_blocks = if dense && !outrun { 2 * max_blocks } else { max_blocks / 2 }
            .clamp(1, Batch::MAX_BLOCKS);
        cursor.advance_to(batch.end);
        if tuner.review::<D>(&tally, view.alignments().saturating_sub(cursor.position)) {
            let (position, gap, probes) =
                (cursor.position, tuner.tolerable_gap(), &mut tuner.probes);
            view.vector().apart(
                #[inline(always)]
                || survey(view, position, gap, probes),
            );
        }
    }
}

/// Moves whole blocks of matches to the sink, as long as enough follow to overwrite its spill.
#[inline(always)]
fn push_blocks(batch: &mut Batch, sink: &mut Sink<'_>) {
    let kept = if sink.is_counting() { 0 } else { SPILL };
    for _ in kept..batch.occupied.count_ones() as usize {
        if sink.room() <= BLOCK {
            return;
        }
        if let Some(Block { start, candidates }) = batch.pop() {
            sink.push_bits(start, candidates);
        }
    }
}

/// Runs the nearest filter that is compiled: each shape takes much code, the more so in narrow
/// registers. It may compare more probes than are active, and fewer only beyond `V::MAX_PROBES`.
#[inline(always)]
fn gather<V: Compiled, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    probes: &Probes,
    stretch: Range<usize>,
    max_blocks: usize,
    batch: &mut Batch,
) {
    let offsets = &probes.offsets;
    macro_rules! with {
        ($scouts:literal of $probes:literal) => {
            Filter::<V, D, C, $scouts, $probes>::new(view, offsets)
                .gather(stretch, max_blocks, batch)
        };
    }
    view.vector().apart(
        #[inline(always)]
        || match (probes.scouts(), probes.active()) {
            _ if view.alignments() < BLOCK => {
                // One probe at a time, since this is rare and takes much code.
                let mut candidates = u64::MAX;
                for index in 0..probes.active() {
                    let offset = offsets[index % offsets.len()];
                    candidates &=
                        Filter::<V, D, C, 1, 1>::new(view, &[offset]).last_block().candidates;
                }
                batch.single(0, view.alignments(), candidates);
            }
            (_, 1) if V::LANES >= 16 && D::FORWARD => with!(1 of 1),
            (_, 2) if V::WIDE => with!(2 of 2),
            (1, _) if V::WIDE && D::FORWARD => with!(1 of 4),
            (3, _) if V::WIDE => with!(3 of 4),
            (..=3, _) => with!(2 of 4),
            (_, active) if active.min(V::MAX_PROBES) <= 4 => with!(4 of 4),
            (6, _) if V::WIDE && !C::MASKED => with!(6 of 6),
            _ => with!(8 of 8),
        },
    );
}
