//! Fits the probes to the haystack while the search runs, instead of trusting a frequency table.
//!
//! A survey now and then picks rare probes, and as few scouts as look sufficient. Where bytes are
//! correlated that is too few, and the filter's own failures correct it. Nothing here can change
//! an answer.

use super::opening::{OPENING_PROBES, Opening};
use super::probes::{MAX_PROBES, Probes};
use crate::direction::Direction;

/// Positions filtered before the first survey, and the least that must remain for one. Sooner
/// helps middling haystacks, and taxes searches that were about to end.
const FIRST_SURVEY: usize = 32 << 10;
/// Positions between surveys. Shorter follows a changing haystack, and relearns more often.
const SURVEY_INTERVAL: usize = 256 << 10;

/// A false alarm costs about as much as one more scout does over this many positions. Higher adds
/// scouts sooner.
const ALARM_COST: usize = 3072;
/// The same for a false candidate, which leaves the filter's loop.
const MISS_COST: usize = 2048;
/// The same for verifying a true match, which probing the whole needle would spare.
const MATCH_COST: usize = 768;
/// The failures that quiet text can save up for. More ride out a burst, and react later to a
/// lasting change.
const MAX_SAVED: usize = 32;
/// The failures that new probes are allowed at once.
const TRIAL: usize = 12;
/// Changes of probes to try before adding to their number. More find a cheap filter more often,
/// and take longer to reach a dear one.
const ATTEMPTS: usize = 3;

/// What came of one batch.
#[derive(Default)]
pub struct Tally {
    pub filtered: usize,
    /// Places where the scouts matched and the other probes did not.
    pub alarms: usize,
    pub matches: usize,
    /// Candidates that did not match.
    pub misses: usize,
    /// The needle position at which the last of those failed.
    pub last_mismatch: usize,
}

pub struct Tuner {
    pub probes: Probes,
    alarms: Allowance<ALARM_COST>,
    misses: Allowance<MISS_COST>,
    until_survey: usize,
    needle_len: usize,
    /// The backend's `PROBE_COST`.
    probe_cost: usize,
}

impl Tuner {
    #[inline(always)]
    pub fn new(opening: &Opening, len: usize, probe_cost: usize) -> Self {
        Self {
            probes: Probes::opening(opening, len),
            alarms: Allowance::FRESH,
            misses: Allowance::FRESH,
            until_survey: FIRST_SURVEY,
            needle_len: len,
            probe_cost,
        }
    }

    /// How far to filter before the next call to [`review`](Self::review).
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.until_survey
    }

    /// The fewest positions between false alarms that a survey should settle for.
    #[inline(always)]
    pub fn tolerable_gap(&self) -> usize {
        (3 * ALARM_COST / 2).checked_div(self.probe_cost).unwrap_or(0)
    }

    /// Takes stock of a batch, and returns whether a survey is due. One copy serves every backend.
    #[inline(never)]
    pub fn review<D: Direction>(&mut self, tally: &Tally, remaining: usize) -> bool {
        self.until_survey = self.until_survey.saturating_sub(tally.filtered);
        if self.until_survey == 0 {
            self.until_survey = SURVEY_INTERVAL;
            if self.needle_len > 2 && self.probes.scouts() > 1 && remaining >= FIRST_SURVEY {
                (self.alarms, self.misses) = (Allowance::FRESH, Allowance::FRESH);
                return true;
            }
        }
        let earned = tally.filtered * self.probe_cost;
        self.review_alarms(earned, tally);
        if !self.probes.is_complete() {
            self.review_candidates::<D>(earned, tally);
        }
        false
    }

    fn review_alarms(&mut self, earned: usize, tally: &Tally) {
        let (len, probes) = (self.needle_len, &mut self.probes);
        if self.alarms.overdrawn(earned, tally.alarms * ALARM_COST) {
            if probes.scouts() == 2 {
                // Each pair of the best three has its turn.
                let [a, b, c, ..] = &mut probes.offsets;
                (*a, *b, *c) = (*b, *c, *a);
            }
            if probes.scouts() != 2 || self.alarms.attempt_fails() {
                probes.set_scouts(OPENING_PROBES.min(probes.scouts() + 1), len);
            }
        }
    }

    fn review_candidates<D: Direction>(&mut self, earned: usize, tally: &Tally) {
        let (len, probes) = (self.needle_len, &mut self.probes);
        let coverable = len <= MAX_PROBES;
        let match_cost =
            if coverable { MATCH_COST / len.saturating_sub(probes.active()).max(1) } else { 0 };
        if self.misses.overdrawn(earned, tally.misses * MISS_COST + tally.matches * match_cost) {
            if coverable && tally.matches >= tally.misses {
                *probes = Probes::all(len);
                return;
            }
            // The byte at which candidates fail is just what the probes lack.
            let [a, b, c, d, e, f, g, _] = probes.offsets;
            probes.offsets = [D::offset(len, tally.last_mismatch, 1), a, b, c, d, e, f, g];
            if self.misses.attempt_fails() {
                probes.set_scouts(probes.active() + 1, len);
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
    const FRESH: Self = Self { credit: TRIAL * COST, attempts: 0 };

    /// Adds what filtering has `earned`, and pays `cost`. If it cannot, a new trial begins.
    #[inline(always)]
    fn overdrawn(&mut self, earned: usize, cost: usize) -> bool {
        let left = (self.credit + earned).checked_sub(cost);
        self.credit = left.map_or(Self::FRESH.credit, |left| left.min(MAX_SAVED * COST));
        left.is_none()
    }

    /// Counts a change of probes, and says when there have been enough.
    #[inline(always)]
    fn attempt_fails(&mut self) -> bool {
        self.attempts += 1;
        self.attempts.is_multiple_of(ATTEMPTS)
    }
}
