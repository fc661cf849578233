//! Moves a search to the level that costs least on the text at hand.
//!
//! A level costs its fixed work, plus a *penalty* for the false candidates that it passes. The penalty of the
//! level in use is measured. Those of the others slowly decay, so each is sooner or later given a short trial. So
//! a search leaves a filter that a stretch of padding fools, and comes back to it afterwards. While every level
//! costs more than the automaton, it runs unfiltered.

use crate::set::tuning::{
    AVERAGED_POSITIONS, CANDIDATE_COST, FORGETTING_POSITIONS, REVIEW_FAILURES, REVIEW_POSITIONS,
    TRIAL_HOPE, TRIAL_ROUND,
};

/// The most levels that a set keeps. A cursor has room for no more penalties.
pub const MAX_LEVELS: usize = 8;
/// The index that stands for running unfiltered, which has no penalty.
pub const UNFILTERED: usize = MAX_LEVELS;

/// No penalty exceeds the best level's whole cost by more than this factor, so that one bad
/// stretch of text does not rule a level out for long.
const MAX_PENALTY_FACTOR: u32 = 4;

const _: () = assert!(REVIEW_POSITIONS <= u16::MAX as u32 && TRIAL_ROUND > 0);

/// What each of a set's levels is expected to cost for each position.
#[derive(Debug, Default)]
pub struct LevelCosts {
    pub work: [u16; MAX_LEVELS],
    pub penalties: [u16; MAX_LEVELS],
    /// The number of levels.
    pub count: usize,
    /// The index of the one at which a search starts.
    pub start: usize,
    /// That of the one that is best if the estimates are right.
    pub likeliest: usize,
    /// The cost of running unfiltered, if the set has automata.
    pub unfiltered: Option<u32>,
}

impl LevelCosts {
    /// A level's cost, if its estimated penalty is divided by `hope`.
    #[inline(always)]
    pub fn expected(&self, index: usize, hope: u32) -> u32 {
        u32::from(self.work[index % MAX_LEVELS])
            + u32::from(self.penalties[index % MAX_LEVELS]) / hope.max(1)
    }
}

/// It is part of a cursor, so any bits must be harmless, and all zero is the start of a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Tracker {
    /// The index of the level in use plus one, or zero before the first review.
    level_number: u8,
    /// Not zero if the last review changed the level.
    is_on_trial: u8,
    /// The positions passed since the last review, and the false candidates among them.
    positions: u16,
    failures: u16,
    penalties: [u16; MAX_LEVELS],
}

impl Tracker {
    #[inline(always)]
    pub fn level_index(&self, costs: &LevelCosts) -> usize {
        let index = usize::from(self.level_number).wrapping_sub(1);
        let is_valid = index < costs.count || (index == UNFILTERED && costs.unfiltered.is_some());
        if is_valid { index } else { costs.start }
    }

    /// What false candidates have lately cost the level in use, or else are expected to.
    #[inline(always)]
    pub fn penalty(&self, costs: &LevelCosts) -> u32 {
        let penalties = if self.level_number == 0 { &costs.penalties } else { &self.penalties };
        penalties.get(self.level_index(costs)).map_or(0, |&penalty| penalty.into())
    }

    /// Rounds start short in a trial, and grow while it goes well.
    #[inline(always)]
    pub fn max_round_len(&self) -> usize {
        match self.is_on_trial {
            0 => usize::MAX,
            _ => TRIAL_ROUND.max(2 * usize::from(self.positions)),
        }
    }

    #[inline(always)]
    pub fn add_failures(&mut self, count: usize) {
        self.failures = self.failures.saturating_add(count.min(u16::MAX.into()) as u16);
    }

    #[inline(always)]
    pub fn end_round(&mut self, positions: usize, costs: &LevelCosts) {
        self.positions = self.positions.saturating_add(positions.min(u16::MAX.into()) as u16);
        if u32::from(self.positions) >= REVIEW_POSITIONS
            || u32::from(self.failures) >= REVIEW_FAILURES
        {
            self.review(costs);
        }
    }

    #[inline(never)]
    fn review(&mut self, costs: &LevelCosts) {
        let current = self.level_index(costs);
        let positions = u32::from(core::mem::take(&mut self.positions)).max(1);
        let failures = u32::from(core::mem::take(&mut self.failures));
        let is_first_review = self.level_number == 0;

        // A level that has just come into use has no past to average with.
        let past = if is_first_review || self.is_on_trial != 0 { 0 } else { AVERAGED_POSITIONS };
        let spent = u64::from(self.penalty(costs)) * u64::from(past)
            + u64::from(failures) * u64::from(CANDIDATE_COST);
        let measured = (spent / u64::from(past + positions)).min(u16::MAX.into()) as u32;

        let (mut best, mut best_cost) = (UNFILTERED, costs.unfiltered.unwrap_or(u32::MAX));
        let mut penalties = [0; MAX_LEVELS];
        for (level, penalty) in penalties.iter_mut().enumerate().take(costs.count) {
            let old = u32::from(self.penalties[level]);
            *penalty = if level == current {
                measured
            } else if is_first_review {
                u32::from(costs.penalties[level]) / TRIAL_HOPE
            } else {
                old.saturating_sub((old * positions).div_ceil(FORGETTING_POSITIONS))
            };
            let cost = u32::from(costs.work[level]) + *penalty;
            if cost < best_cost || (cost == best_cost && level == current) {
                (best, best_cost) = (level, cost);
            }
        }

        self.penalties = penalties
            .map(|penalty| penalty.min(best_cost.saturating_mul(MAX_PENALTY_FACTOR)) as u16);
        self.level_number = best as u8 + 1;
        self.is_on_trial = u8::from(best != current && best != UNFILTERED);
    }
}
