//! Fits the probes to the haystack while the search runs, by watching how the filter fails.
//!
//! | Failure | First it tries | If that keeps failing |
//! | --- | --- | --- |
//! | The leads match in many groups that have no candidate | Another pair of leads | One more lead |
//! | Many candidates are false | Probing the byte at which they differ | One more probe |
//!
//! Say the needle is `GET /admin` and the text is full of `GET /about`. If no probe lies in `dmin`,
//! every line is a false candidate that differs at the `d`. So the `d` becomes the first probe.

use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::{ActiveProbes, Outcome};
use crate::searcher::engine::tuning::*;

const _: () = assert!(INITIAL_PROBES == 4 && MAX_PROBES == 8, "the loops have these sizes");

/// Whether candidates are frequent enough to call for a filter that does not branch.
#[derive(Clone, Copy, PartialEq)]
pub enum Density {
    Sparse,
    Dense,
}

impl Density {
    /// Where probes are dear, a mispredicted branch matters less.
    #[inline(always)]
    pub fn of(blocks_with_candidates: usize, positions: usize, probe_cost: usize) -> Self {
        let gap = DENSE_GAP / (probe_cost * probe_cost).max(1);
        match blocks_with_candidates > 1 && blocks_with_candidates.saturating_mul(gap) > positions {
            true => Self::Dense,
            false => Self::Sparse,
        }
    }
}

pub struct ProbeTuner<'a> {
    plan: &'a Plan<'a>,
    pub active: ActiveProbes,
    pub costs: &'static BackendCosts,
    /// If the first few offsets cover every byte that counts, how many.
    covering: Option<usize>,
    false_leads: Allowance<FALSE_LEAD_COST>,
    false_candidates: Allowance<FALSE_CANDIDATE_COST>,
    /// The positions filtered since the tuner last started afresh.
    filtered: usize,
    /// Whether the search has gone far enough to repay trying other pairs of leads.
    is_patient: bool,
}

impl<'a> ProbeTuner<'a> {
    #[inline(never)]
    pub fn new(plan: &'a Plan<'a>, costs: &'static BackendCosts, density: Density) -> Self {
        let (len, planned) = (plan.len(), plan.probes());
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| planned.offset(index));
        let offsets = [a, b, c, d, len / 8, len - 1 - len / 8, len / 3, len - 1 - len / 3];
        let mut tuner = Self {
            plan,
            active: ActiveProbes {
                offsets,
                count: 0,
                leads: 0,
                is_dense: density == Density::Dense,
            },
            costs,
            covering: planned.cover_needle.then_some(len.min(INITIAL_PROBES)),
            false_leads: Allowance::FRESH,
            false_candidates: Allowance::FRESH,
            filtered: 0,
            is_patient: false,
        };
        tuner.set_leads(planned.leads());
        tuner
    }

    /// Whether every candidate is a match.
    pub fn covers_needle(&self) -> bool {
        self.covering == Some(self.active.count)
    }

    /// What it costs to filter one stride of the skip. The first probe is aligned, and costs half.
    pub fn filter_cost(&self, stride: usize) -> usize {
        let ActiveProbes { count, leads, is_dense, .. } = self.active;
        let everywhere = if is_dense { count } else { leads };
        stride * (2 * everywhere - 1) * self.costs.probe / 2
    }

    /// Notes a round in which the filter saw every position.
    pub fn note_filtered(&mut self, positions: usize, blocks_with_candidates: usize) {
        self.active.is_dense =
            Density::of(blocks_with_candidates, positions, self.costs.probe) == Density::Dense;
        self.filtered += positions;
    }

    /// Changes the probes if their failures in a round of so many positions have cost too much.
    pub fn review(&mut self, positions: usize, false_leads: usize, outcome: Outcome) {
        let retry_distance = if self.is_patient { RETRY_DISTANCE } else { FIRST_RETRY_DISTANCE };
        self.is_patient |= self.filtered > retry_distance;
        if self.filtered > retry_distance && self.active.leads > 2 {
            let is_dense = self.active.is_dense;
            *self = Self::new(self.plan, self.costs, Density::Sparse);
            (self.active.is_dense, self.is_patient) = (is_dense, true);
            return self.set_leads(2);
        }
        // Failures may cost as much as one more probe would have.
        let earned = positions.saturating_mul(self.costs.probe);
        self.review_leads(earned, false_leads);
        if !self.covers_needle() {
            self.review_candidates(earned, outcome);
        }
    }

    fn review_leads(&mut self, earned: usize, false_leads: usize) {
        let cost = false_leads * FALSE_LEAD_COST * if self.is_patient { 1 } else { 2 };
        if self.plan.len() > 2 && self.false_leads.is_exceeded(earned, cost) {
            // Each pair of the best three has its turn before a third joins them.
            let [a, b, c, ..] = &mut self.active.offsets;
            (*a, *b, *c) = (*b, *c, *a);
            if self.active.leads != 2 || !self.is_patient || self.false_leads.was_last_attempt() {
                self.set_leads(INITIAL_PROBES.min(self.active.leads + 1));
            }
        }
    }

    fn review_candidates(&mut self, earned: usize, outcome: Outcome) {
        debug_assert!(self.covering.is_none());
        let Outcome { matches, false_candidates, last_mismatch } = outcome;
        // If probes could cover the whole needle, comparing its true matches is a waste too.
        let len = self.plan.len();
        let could_cover = len <= self.max_probes();
        let unprobed = len.saturating_sub(self.active.count).max(1);
        let match_cost = if could_cover { MATCH_COST / unprobed } else { 0 };

        // A long needle may have been compared nearly to its end.
        let each = FALSE_CANDIDATE_COST + COMPARED_BYTE_COST * len.min(FALSE_CANDIDATE_COST * 4);
        let cost = false_candidates * each + matches * match_cost;
        if self.false_candidates.is_exceeded(earned, cost) {
            let [a, b, c, d, e, f, g, _] = self.active.offsets;
            self.active.offsets = [last_mismatch, a, b, c, d, e, f, g];
            if could_cover && matches >= false_candidates {
                self.set_leads(len);
            } else if self.false_candidates.was_last_attempt() {
                self.set_leads(self.active.count + 1);
            }
        }
    }

    /// Where probes are dear, verifying is cheaper than more of them.
    fn max_probes(&self) -> usize {
        if self.costs.probe > 2 { INITIAL_PROBES } else { MAX_PROBES }
    }

    /// Uses about so many leads. If they are enough to cover the needle, it probes each of its bytes.
    fn set_leads(&mut self, wanted: usize) {
        // Beyond the initial probes, only loops for even numbers are compiled.
        let compiled = if wanted > INITIAL_PROBES { wanted.next_multiple_of(2) } else { wanted };
        let leads = compiled.min(self.max_probes());
        if self.covering.is_none() && self.plan.len() <= leads {
            self.active.offsets = [0, 1, 2, 3, 4, 5, 6, 7];
            self.covering = Some(self.plan.len());
        }
        let most = self.covering.unwrap_or(MAX_PROBES);
        self.active.leads = leads.min(most);
        self.active.count = leads.max(INITIAL_PROBES).min(most);
    }
}

/// What failures of one kind, at `COST` each, may still cost before the probes change.
struct Allowance<const COST: usize> {
    credit: usize,
    attempts: usize,
}

impl<const COST: usize> Allowance<COST> {
    const FRESH: Self = Self { credit: INITIAL_FAILURES_ALLOWED * COST, attempts: 0 };

    /// Adds what a round has earned, and takes away what it has cost. If there is not enough, the credit
    /// starts afresh for the next probes.
    fn is_exceeded(&mut self, earned: usize, cost: usize) -> bool {
        let left = self.credit.saturating_add(earned).checked_sub(cost);
        self.credit = left.map_or(Self::FRESH.credit, |left| left.min(MAX_FAILURES_ALLOWED * COST));
        left.is_none()
    }

    /// Counts a change of probes, and says whether it is time to add one.
    fn was_last_attempt(&mut self) -> bool {
        self.attempts += 1;
        self.attempts.is_multiple_of(ATTEMPTS)
    }
}
