//! Decides candidates, and keeps the cost of doing so linear.

use super::filter::Block;
use super::two_way;
use super::view::View;
use crate::cursor::Place;
use crate::direction::Direction;
use crate::engine::plan::Factors;
use crate::engine::tuning::{FREE_WASTE, MISS_OVERHEAD, MISSES_PER_ROUND, WASTE_PER_POSITION};
use crate::pattern::{Comparison, Kind};
use crate::sink::{SPILL, Sink};
use crate::vector::{BLOCK, Vector};

/// What became of a batch's candidates, apart from those that were taken in whole blocks.
#[derive(Default)]
pub struct Verdicts {
    pub matches: usize,
    pub misses: usize,
    /// The needle offset at which the last miss failed.
    pub last_mismatch: usize,
}

/// Moves the matches among the candidates to the sink, until it is full or the verifier
/// has lost patience. Returns with `place` at the batch's `end` otherwise.
#[inline(always)]
pub fn decide<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    (mut blocks, end): (&[Block], usize),
    mut verifier: Option<&mut Verifier>,
    shared_place: &mut Place,
    shared_sink: &mut Sink<'_>,
) -> Verdicts {
    // Local copies can live in registers.
    let (view, mut place, mut sink) = (*view, *shared_place, shared_sink.take());
    let (plan, mut verdicts) = (view.plan(), Verdicts::default());
    if D::FORWARD && verifier.is_none() && plan.keeps_all {
        // Whole blocks at a time, as long as enough follow to overwrite their spill.
        let kept = if sink.is_counting() { 0 } else { SPILL };
        while let [block, rest @ ..] = blocks
            && rest.len() >= kept
            && sink.room() > BLOCK
        {
            sink.push_bits(block.start, block.candidates);
            blocks = rest;
        }
    }
    let mut is_whole = true;
    let patience = verifier.as_ref().map_or(0, |verifier| MISSES_PER_ROUND + verifier.misses);
    'batch: for &Block { start, candidates } in blocks {
        let mut candidates = D::starting_at(candidates, place.position.saturating_sub(start));
        while candidates != 0 {
            let position = start + D::first(candidates);
            place.advance_to(position);
            if let Some(verifier) = &mut verifier
                && let Some(mismatch) = verifier.verify(&view, &mut place)
            {
                verdicts.misses += 1;
                verdicts.last_mismatch = D::offset(view.pattern().len(), mismatch, 1);
                if verdicts.misses > patience {
                    is_whole = false;
                    break 'batch;
                }
            } else {
                verdicts.matches += 1;
                sink.push(position);
                place.advance_to(position + plan.step);
                if sink.is_full() {
                    is_whole = false;
                    break 'batch;
                }
            }
            candidates = D::starting_at(candidates, place.position - start);
        }
    }
    if is_whole {
        place.advance_to(end.min(view.alignments()));
    }
    if let Some(verifier) = verifier {
        verifier.misses += verdicts.misses;
    }
    (*shared_place, *shared_sink) = (place, sink);
    verdicts
}

/// Compares each candidate in full until that has wasted too much, then by Two-Way. If the
/// searcher has already factorised the needle, it uses Two-Way from the start.
pub struct Verifier {
    factors: Option<Factors>,
    /// The position that the search must have reached to have earned what it wasted.
    paid_until: usize,
    misses: usize,
}

impl Verifier {
    #[inline(always)]
    pub fn new(position: usize) -> Self {
        Self { factors: None, paid_until: position, misses: 0 }
    }

    /// Decides the alignment at `place` and moves on. Returns where it differed, if it did.
    #[inline(always)]
    fn verify<V: Vector, D: Direction, C: Comparison>(
        &mut self,
        view: &View<'_, V, D, C>,
        place: &mut Place,
    ) -> Option<usize> {
        let planned = view.plan().factors.as_ref().map(|both| both.get::<D>());
        if let Some(factors) = planned.or(self.factors.as_ref()) {
            return two_way::step(view, factors, place);
        }
        let (position, pattern) = (place.position, view.pattern());
        *place = Place::at(position + 1);
        if !V::PARTIAL_LOADS && pattern.len() < V::LANES && view.is_match(position) {
            return None;
        }
        let mismatch = view.mismatch(position, 0..pattern.len())?;
        self.paid_until =
            self.paid_until.saturating_add((mismatch + MISS_OVERHEAD) / WASTE_PER_POSITION);
        let overdrawn = self.paid_until.saturating_sub(position)
            > pattern.len() + FREE_WASTE / WASTE_PER_POSITION;
        if overdrawn && pattern.kind() != Kind::Wildcards {
            self.factors = Some(Factors::new::<D>(pattern));
        }
        Some(mismatch)
    }
}
