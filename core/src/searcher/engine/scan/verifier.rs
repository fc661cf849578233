//! Tells matches from false candidates, in linear time.
//!
//! Comparing a candidate directly is quickest, but could be quadratic. So false candidates have a
//! budget, and once they exceed it the needle is factorised and Two-Way takes over. A searcher for a
//! long needle has been factorised already, and uses Two-Way from the start.

use super::batch::Batch;
use super::vector_filter::Block;
use super::view::{Mode, View};
use crate::searcher::engine::tuning::*;
use crate::searcher::engine::two_way::TwoWay;
use crate::searcher::shared::cursor::Place;
use crate::searcher::shared::direction::Direction;
use crate::searcher::shared::pattern::PatternKind;
use crate::support::budget::Budget;
use crate::support::meter::{self, Event};
use crate::support::sink::{SPILL, Sink};
use crate::vector::{BLOCK, Vector};

#[derive(Default)]
pub struct Verifier {
    pub place: Place,
    /// Whether the probes cover the needle, so that every candidate is a match.
    pub trusts_filter: bool,
    pub last_batch: Outcome,
    /// The false candidates of the batches before that.
    earlier_false_candidates: usize,
    budget: Budget,
    /// Only for a needle whose plan has none.
    two_way: Option<TwoWay>,
}

/// What became of a batch's candidates, apart from those that were taken a whole block at a time.
#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub matches: usize,
    pub false_candidates: usize,
    /// The needle offset at which the last false candidate differed.
    pub last_mismatch: usize,
}

impl Verifier {
    pub fn new(place: Place) -> Self {
        Self { place, ..Self::default() }
    }

    /// Moves a batch's matches to the sink. It stops early if the sink fills, or if so many candidates
    /// fail that the probes should change.
    #[inline(always)]
    pub fn verify_batch<M: Mode>(
        &mut self,
        view: View<'_, M>,
        batch: &Batch,
        shared: &mut Sink<'_>,
    ) {
        // Local copies can live in registers.
        let (mut blocks, mut place, mut sink) = (batch.blocks(), self.place, shared.take());
        self.earlier_false_candidates += core::mem::take(&mut self.last_batch).false_candidates;

        // Pushing a whole block spills into the next few slots, so that many matches must follow it.
        let must_follow = if sink.is_counting() { 0 } else { SPILL };
        if M::D::FORWARD && self.trusts_filter && view.plan.reports_all {
            while let [block, rest @ ..] = blocks
                && rest.len() >= must_follow
                && sink.room() > BLOCK
            {
                // SAFETY: the loop has checked the room.
                unsafe { sink.push_bits(block.start, block.candidates) };
                blocks = rest;
            }
        }

        'batch: {
            for &Block { start, mut candidates } in blocks {
                while let left @ 1.. =
                    M::D::starting_at(candidates, place.position.saturating_sub(start))
                {
                    meter::happened(Event::Candidate, 1);
                    let position = start + M::D::first(left);
                    place.advance_to(position);
                    if !self.trusts_filter
                        && let Some(mismatch) = self.verify(&view, &mut place)
                    {
                        self.last_batch.last_mismatch = M::D::offset(view.plan.len(), mismatch, 1);
                        self.last_batch.false_candidates += 1;
                    } else {
                        sink.push(position);
                        place.advance_to(position + view.plan.step);
                        self.last_batch.matches += 1;
                    }
                    let allowed = FALSE_CANDIDATES_PER_ROUND + self.earlier_false_candidates;
                    if sink.is_full() || self.last_batch.false_candidates > allowed {
                        break 'batch;
                    }
                    candidates = left;
                }
            }
            place.advance_to(batch.unfiltered.start.min(view.alignments()));
        }
        (self.place, *shared) = (place, sink);
    }

    /// Verifies the alignment at `place`, and moves that on. Returns the needle position of a mismatch,
    /// if there is one.
    #[inline(always)]
    fn verify<M: Mode>(&mut self, view: &View<'_, M>, place: &mut Place) -> Option<usize> {
        let (position, len) = (place.position, view.plan.len());
        let planned = view.plan.two_way.map(|both| both.get::<M::D>());
        if let Some(two_way) = planned.or(self.two_way.as_ref()) {
            return two_way.verify::<M::D>(
                view.haystack,
                len,
                place,
                #[inline(always)]
                |part| view.first_mismatch(position, part),
            );
        }

        *place = Place::at(position + 1);
        // For a needle shorter than a register, this is quicker than finding where it differs.
        if !M::V::PARTIAL_LOADS && len < M::V::LANES && view.is_match(position) {
            return None;
        }
        let mismatch = view.first_mismatch(position, 0..len)?;
        self.budget.spend(position, (mismatch + FALSE_CANDIDATE_OVERHEAD) / WASTE_PER_POSITION);
        if self.budget.is_exceeded(position, len + BORROWED_POSITIONS)
            && view.plan.pattern().kind() != PatternKind::Wildcards
        {
            self.two_way = Some(TwoWay::new::<M::D>(view.plan.pattern()));
        }
        Some(mismatch)
    }
}
