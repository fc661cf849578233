//! The general search: the skip picks a stretch, the filter finds its candidates, and the verifier
//! decides them.

use super::Plan;
use super::dispatch::Compiled;
use super::filter::{Batch, Block, Filter, Stretch};
use super::probes::Probes;
use super::skip::Skip;
use super::tuner::{Tally, Tuner};
use super::verifier::Verifier;
use super::view::View;
use crate::Cursor;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::sink::{SPILL, Sink};
use crate::vector::{BLOCK, Vector};

/// Batches grow while candidates come closer together than this. Higher trades the filter's
/// cheapest loop for fewer mispredicted branches.
const DENSE_GAP: usize = 32 * BLOCK;
/// Blocks in the first batch. More waste work if the first candidates fill the sink.
const FIRST_BATCH: usize = 4;

/// Pushes the positions of matches from the cursor on, until the sink is full or there are no more.
#[inline(always)]
pub fn search<V: Compiled, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    plan: &Plan<'_>,
    cursor: &mut Cursor,
    sink: &mut Sink<'_>,
) {
    let mut tuner = Tuner::new::<V>(plan.opening, view.pattern().len());
    let mut verifier =
        Verifier::new(plan.two_way.as_ref().map(|both| *both.get::<D>()), cursor.position);
    let mut skip = Skip::new(plan.grams.as_ref());
    let mut batch = Batch::EMPTY;
    let mut max_blocks = sink.room().min(FIRST_BATCH);

    while cursor.position < view.alignments() && !sink.is_full() {
        let mut stretch = skip.next(view, cursor.position, tuner.probes.active());
        let from = stretch.positions.start;
        cursor.advance_to(from);
        if stretch.positions.is_empty() {
            continue;
        }
        stretch.positions.end = stretch.positions.end.min(from + tuner.horizon());
        V::gather(view, &tuner.probes, &stretch, max_blocks, &mut batch);

        let mut tally = Tally { filtered: batch.end - from, ..Tally::default() };
        let dense = batch.occupied > 1 || (batch.occupied == 1 && batch.start < from + DENSE_GAP);
        let complete = tuner.probes.is_complete();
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
        tuner.review(view, cursor.position, &tally);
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

/// Runs the filter that was compiled for this many probes.
#[inline(always)]
pub fn gather<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    probes: &Probes,
    stretch: &Stretch,
    max_blocks: usize,
    batch: &mut Batch,
) {
    let offsets = &probes.offsets;
    match probes.active() {
        1 => Filter::<V, D, C, 1>::new(view, offsets).gather(stretch, max_blocks, batch),
        2 => Filter::<V, D, C, 2>::new(view, offsets).gather(stretch, max_blocks, batch),
        3 => Filter::<V, D, C, 3>::new(view, offsets).gather(stretch, max_blocks, batch),
        4 => Filter::<V, D, C, 4>::new(view, offsets).gather(stretch, max_blocks, batch),
        6 => Filter::<V, D, C, 6>::new(view, offsets).gather(stretch, max_blocks, batch),
        _ => Filter::<V, D, C, 8>::new(view, offsets).gather(stretch, max_blocks, batch),
    }
}
