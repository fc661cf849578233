//! Fits the probes to the haystack while the search runs, instead of trusting a frequency table.
//!
//! A survey now and then picks rare probes, and as few scouts as look sufficient. Where bytes are
//! correlated that is too few, and the filter's own failures correct it. Nothing here can change
//! an answer.

use super::dispatch::Compiled;
use super::opening::Opening;
use super::probes::{MAX_PROBES, Probes};
use super::survey::survey;
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::Vector;

/// Positions filtered before the first survey, and the least that must remain for one. Sooner
/// helps middling haystacks, and taxes searches that were about to end.
const FIRST_SURVEY: usize = 32 << 10;
/// Positions between surveys. Shorter follows a changing haystack, and relearns more often.
const SURVEY_INTERVAL: usize = 256 << 10;

/// A false alarm costs about as much as one more scout does over this many positions. Higher adds
/// scouts sooner.
const ALARM_COST: usize = 1536;
/// The same for a false candidate, which leaves the filter's loop.
const MISS_COST: usize = 1024;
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
}

impl Tuner {
    #[inline(always)]
    pub fn new(opening: &Opening, len: usize) -> Self {
        Self {
            probes: Probes::opening(opening, len),
            alarms: Allowance::FRESH,
            misses: Allowance::FRESH,
            until_survey: FIRST_SURVEY,
        }
    }

    /// How far to filter before the next call to [`review`](Self::review).
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.until_survey
    }

    /// Takes stock after filtering up to `position`.
    #[inline(always)]
    pub fn review<V: Compiled, D: Direction, C: Comparison>(
        &mut self,
        view: &View<'_, V, D, C>,
        position: usize,
        tally: &Tally,
    ) {
        let (len, probes) = (view.pattern().len(), &mut self.probes);
        self.until_survey = self.until_survey.saturating_sub(tally.filtered);
        if self.until_survey == 0 {
            self.until_survey = SURVEY_INTERVAL;
            let thriving = probes.scouts() == 1;
            if len > 2 && !thriving && view.alignments().saturating_sub(position) >= FIRST_SURVEY {
                let gap = 2 * ALARM_COST / V::PROBE_COST;
                view.vector().apart(#[inline(always)] || survey(view, position, gap, probes));
                (self.alarms, self.misses) = (Allowance::FRESH, Allowance::FRESH);
                return;
            }
        }

        if self.alarms.overdrawn::<V>(tally.filtered, tally.alarms * ALARM_COST) {
            if probes.scouts() == 2 {
                // Each pair of the best three has its turn.
                let [a, b, c, ..] = &mut probes.offsets;
                (*a, *b, *c) = (*b, *c, *a);
            }
            if probes.scouts() != 2 || self.alarms.attempt_fails() {
                probes.set_scouts(probes.scouts() + 1, len);
            }
        }

        if probes.is_complete() {
            return;
        }
        let coverable = len <= MAX_PROBES;
        let match_cost = if coverable { MATCH_COST / len.saturating_sub(probes.active()).max(1) } else { 0 };
        if self.misses.overdrawn::<V>(tally.filtered, tally.misses * MISS_COST + tally.matches * match_cost) {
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

    /// Earns for the positions filtered and pays `cost`. If it cannot, a new trial begins.
    #[inline(always)]
    fn overdrawn<V: Vector>(&mut self, filtered: usize, cost: usize) -> bool {
        let left = (self.credit + filtered * V::PROBE_COST).checked_sub(cost);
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
