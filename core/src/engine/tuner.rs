//! Fits the probes to the haystack while the search runs, instead of trusting a frequency table.
//!
//! A survey of the bytes just ahead picks the rarest probes, and as few as look sufficient. Where
//! bytes are correlated that is too few, so frequent false candidates add the byte at which they
//! failed. Nothing here can change an answer.

use super::filter::Filter;
use super::probes::{MAX_PROBES, Opening, Probes};
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Positions filtered before the first survey, and the least that must remain for one. Sooner
/// helps middling haystacks, and taxes searches that were about to end.
const FIRST_SURVEY: usize = 8 << 10;
/// Positions between surveys. Shorter follows a changing haystack, and relearns more often.
const SURVEY_INTERVAL: usize = 256 << 10;
/// Blocks that a survey counts. More tell rare from rarer, at a cost per needle byte.
const SURVEY_BLOCKS: usize = 16;
/// Needle bytes that a survey weighs. More find rarer ones in a long needle.
const SURVEY_CHOICES: usize = 20;

/// A false candidate costs about as much as this many more register comparisons. Higher adds
/// probes sooner.
const MISS_COST: usize = 64;
/// The same for verifying a true match, which probing the whole needle would spare.
const MATCH_COST: usize = 16;
/// The credit that quiet text can save up, in false candidates. More rides out a burst, and
/// reacts later to a lasting change.
const MAX_SAVED_MISSES: usize = 24;
/// The credit that new probes start with, in false candidates.
const TRIAL_MISSES: usize = 6;

pub struct Tuner {
    pub probes: Probes,
    /// What candidates may still cost before the probes change, in positions.
    credit: isize,
    until_survey: usize,
    /// Rotates through the probes once there is no room for another.
    next_replaced: usize,
}

impl Tuner {
    #[inline(always)]
    pub fn new<V: Vector>(opening: Opening, len: usize) -> Self {
        Self {
            probes: Probes::opening(opening, len),
            credit: Self::misses::<V>(TRIAL_MISSES),
            until_survey: FIRST_SURVEY,
            next_replaced: 0,
        }
    }

    /// How far to filter before the next call to [`review`](Self::review).
    #[inline(always)]
    pub fn horizon(&self) -> usize {
        self.until_survey
    }

    /// Takes stock after filtering up to `position`.
    #[inline(always)]
    pub fn review<V: Vector, D: Direction, C: Comparison>(
        &mut self,
        view: &View<'_, V, D, C>,
        position: usize,
        tally: &Tally,
    ) {
        let len = view.pattern().len();
        self.until_survey = self.until_survey.saturating_sub(tally.filtered);
        if self.until_survey == 0 {
            self.until_survey = SURVEY_INTERVAL;
            if len > 2 && view.alignments().saturating_sub(position) >= FIRST_SURVEY {
                self.probes = survey(view, position, &self.probes);
                self.credit = Self::misses::<V>(TRIAL_MISSES);
                return;
            }
        }
        if self.probes.is_complete() {
            return;
        }
        let unprobed = len - self.probes.active();
        let match_cost =
            if len <= MAX_PROBES { MATCH_COST * V::LANES / unprobed.max(1) } else { 0 };
        let cost = Self::misses::<V>(tally.misses) + (tally.matches * match_cost) as isize;
        self.credit =
            (self.credit + tally.filtered as isize - cost).min(Self::misses::<V>(MAX_SAVED_MISSES));
        if self.credit < 0 {
            self.credit = Self::misses::<V>(TRIAL_MISSES);
            if len <= MAX_PROBES && tally.matches >= tally.misses {
                self.probes = Probes::all(len);
            } else {
                self.add(D::offset(len, tally.last_mismatch, 1), len);
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, offset: usize, len: usize) {
        let (mut offsets, active) = (self.probes.offsets, self.probes.active());
        if active == MAX_PROBES {
            self.next_replaced += 1;
        }
        offsets[(active + self.next_replaced * usize::from(active == MAX_PROBES)) % MAX_PROBES] =
            offset;
        self.probes = Probes::first(active + 1, offsets, len);
    }

    /// The positions over which one more probe costs as much as `count` false candidates.
    #[inline(always)]
    fn misses<V: Vector>(count: usize) -> isize {
        (count * MISS_COST * V::LANES) as isize
    }
}

/// What came of one batch.
#[derive(Default)]
pub struct Tally {
    pub filtered: usize,
    pub matches: usize,
    pub misses: usize,
    /// The needle position at which the last false candidate failed.
    pub last_mismatch: usize,
}

/// Ranks needle bytes by how often they occur just ahead, and takes the rarest until a false
/// candidate looks cheaper than another probe.
#[inline(always)]
fn survey<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    position: usize,
    current: &Probes,
) -> Probes {
    const SAMPLE: u32 = (SURVEY_BLOCKS * BLOCK) as u32;
    let len = view.pattern().len();
    let mut choices = [(u32::MAX, 0); SURVEY_CHOICES];
    for (index, choice) in choices.iter_mut().enumerate().take(len) {
        let offset = match current.offsets.get(index) {
            _ if len <= SURVEY_CHOICES => index,
            // Of a long needle: the bytes that have proved useful, and an even spread of others.
            Some(&offset) if index < current.active() => offset,
            _ => index * (len / SURVEY_CHOICES) + index % 2,
        };
        *choice =
            (Filter::<V, D, C, 1>::new(view, &[offset]).count(position, SURVEY_BLOCKS) + 1, offset);
    }

    let mut offsets = current.offsets;
    let mut needed = 0;
    // False candidates expected per 2^32 positions.
    let mut expected = 1 << 32;
    for offset in offsets.iter_mut().take(len) {
        let count;
        (count, *offset) = choices.iter().copied().min().unwrap_or_default();
        if needed < 2 || expected * (MISS_COST * V::LANES) as u64 > 1 << 32 {
            needed += 1;
            expected = expected * u64::from(count.min(SAMPLE)) / u64::from(SAMPLE);
        }
        for (count, other) in &mut choices {
            match other.abs_diff(*offset) {
                0 => *count = u32::MAX,
                // Neighbours tend to come together, as in a word or a multi-byte character.
                1 | 2 => *count = count.saturating_mul(2),
                _ => {}
            }
        }
    }
    Probes::first(needed, offsets, len)
}
