//! Fits the probes to the haystack while the search runs, instead of trusting a frequency table.
//!
//! A census now and then picks rare probes, and as few leads as look sufficient. Where bytes are
//! correlated that is too few, and the filter's own failures correct it.

use crate::engine::plan::Plan;
use crate::engine::scan::{Batch, Lineup, Verdicts};
use crate::engine::tuning::{
    ALARM_COST, ATTEMPTS, CENSUS_INTERVAL, DENSE_GAP, FIRST_CENSUS, MATCH_COST, MAX_PROBES,
    MAX_SAVED_FAILURES, MISS_COST, OPENING_PROBES, TRIAL_FAILURES,
};

pub struct Adapter {
    pub lineup: Lineup,
    pub needle_len: usize,
    /// How many of the offsets it takes to cover every byte that counts, if they do.
    covering: usize,
    alarms: Allowance<ALARM_COST>,
    misses: Allowance<MISS_COST>,
    until_census: usize,
    probe_cost: usize,
}

impl Adapter {
    #[inline(always)]
    pub fn new(plan: &Plan<'_>, probe_cost: usize, dense: bool) -> Self {
        let (len, planned) = (plan.pattern().len(), plan.probes());
        let [a, b, c, d] = planned.offsets;
        let offsets = [a, b, c, d, len / 8, len - 1 - len / 8, len / 3, len - 1 - len / 3];
        let mut adapter = Self {
            lineup: Lineup { offsets, probes: 0, leads: 0, dense },
            needle_len: len,
            covering: if planned.complete { len.min(OPENING_PROBES) } else { usize::MAX },
            alarms: Allowance::FRESH,
            misses: Allowance::FRESH,
            until_census: FIRST_CENSUS,
            probe_cost,
        };
        adapter.set_leads(planned.leads);
        adapter
    }

    /// Where probes are dear, verifying is cheaper than more of them.
    #[inline(always)]
    fn max_probes(&self) -> usize {
        if self.probe_cost > 2 { OPENING_PROBES } else { MAX_PROBES }
    }

    /// Whether a candidate is a match.
    #[inline(always)]
    pub fn is_complete(&self) -> bool {
        self.lineup.probes == self.covering
    }

    /// What the filter costs at two positions. The first probe is aligned, and costs half as much.
    #[inline(always)]
    pub fn filter_cost(&self) -> usize {
        let Lineup { probes, leads, dense, .. } = self.lineup;
        (2 * if dense { probes } else { leads } - 1) * self.probe_cost
    }

    /// How far to filter before the next call to [`review`](Self::review).
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.until_census
    }

    /// Whether a census may only reorder the probes in use, since they are all that counts.
    #[inline(always)]
    pub fn is_settled(&self) -> bool {
        self.covering <= OPENING_PROBES
    }

    /// The fewest positions between false alarms that a census should settle for.
    #[inline(always)]
    pub fn tolerable_gap(&self) -> usize {
        (3 * ALARM_COST / 2).checked_div(self.probe_cost).unwrap_or(0)
    }

    /// Uses about `count` leads, after the offsets have changed.
    pub fn set_leads(&mut self, count: usize) {
        let most = if self.is_settled() { self.covering } else { self.max_probes() };
        let even = if count > OPENING_PROBES { count.next_multiple_of(2) } else { count };
        self.lineup.leads = even.min(most).max(1);
        if !self.is_settled() {
            self.covering = usize::MAX;
            if self.needle_len <= self.lineup.leads {
                (self.lineup.offsets, self.covering) = ([0, 1, 2, 3, 4, 5, 6, 7], self.needle_len);
            }
        }
        self.lineup.probes = self.lineup.leads.max(OPENING_PROBES).min(self.covering);
    }

    /// Takes stock of a round that `passed` positions, and returns whether a census is due.
    pub fn review(
        &mut self,
        batch: &Batch,
        passed: usize,
        skipped: bool,
        verdicts: &Verdicts,
        remaining: usize,
    ) -> bool {
        if !skipped {
            // Where probes are dear, a mispredicted branch matters less.
            let blocks = batch.blocks().len();
            self.lineup.dense =
                blocks > 1 && blocks * DENSE_GAP > passed.saturating_mul(self.probe_cost.pow(2));
            self.until_census = self.until_census.saturating_sub(passed);
        }
        if self.until_census == 0 {
            self.until_census = CENSUS_INTERVAL;
            if self.needle_len > 2 && self.lineup.leads > 1 && remaining >= FIRST_CENSUS {
                (self.alarms, self.misses) = (Allowance::FRESH, Allowance::FRESH);
                return true;
            }
        }
        let earned = passed.saturating_mul(self.probe_cost);
        if self.alarms.overdrawn(earned, batch.alarms * ALARM_COST) {
            self.answer_alarms();
        }
        if !self.is_complete() {
            self.review_candidates(earned, verdicts);
        }
        false
    }

    fn answer_alarms(&mut self) {
        if self.lineup.leads == 2 && self.needle_len > 2 {
            // Each pair of the best three has its turn.
            let [a, b, c, ..] = &mut self.lineup.offsets;
            (*a, *b, *c) = (*b, *c, *a);
        }
        if self.lineup.leads != 2 || self.alarms.attempt_fails() {
            self.set_leads(OPENING_PROBES.min(self.lineup.leads + 1));
        }
    }

    fn review_candidates(&mut self, earned: usize, verdicts: &Verdicts) {
        let coverable = self.needle_len <= self.max_probes();
        let uncovered = self.needle_len.saturating_sub(self.lineup.probes).max(1);
        let match_cost = if coverable { MATCH_COST / uncovered } else { 0 };
        if self
            .misses
            .overdrawn(earned, verdicts.misses * MISS_COST + verdicts.matches * match_cost)
        {
            if coverable && verdicts.matches >= verdicts.misses {
                return self.set_leads(self.needle_len);
            }
            // The byte at which candidates fail is just what the probes lack.
            let [a, b, c, d, e, f, g, _] = self.lineup.offsets;
            self.lineup.offsets = [verdicts.last_mismatch, a, b, c, d, e, f, g];
            if self.misses.attempt_fails() {
                self.set_leads(self.lineup.probes + 1);
            }
        }
    }
}

/// What one kind of failure, at `COST` each, may still cost before the probes change.
struct Allowance<const COST: usize> {
    credit: usize,
    attempts: usize,
}

impl<const COST: usize> Allowance<COST> {
    const FRESH: Self = Self { credit: TRIAL_FAILURES * COST, attempts: 0 };

    /// Adds what filtering has `earned`, and pays `cost`. If it cannot, a new trial begins.
    #[inline(always)]
    fn overdrawn(&mut self, earned: usize, cost: usize) -> bool {
        let left = self.credit.saturating_add(earned).checked_sub(cost);
        self.credit = left.map_or(Self::FRESH.credit, |left| left.min(MAX_SAVED_FAILURES * COST));
        left.is_none()
    }

    /// Counts a change of probes, and says when there have been enough.
    #[inline(always)]
    fn attempt_fails(&mut self) -> bool {
        self.attempts += 1;
        self.attempts.is_multiple_of(ATTEMPTS)
    }
}
