//! The ways in which a set can propose positions, and the dispatch to the one that a search is using.

use core::ops::Range;

use super::atoms::Atoms;
use super::filters::{Filters, Form};
use super::marks::Marks;
use super::seeker::Seeker;
use super::switchable::SwitchableNeedle;
use super::tracker::{LevelCosts, MAX_LEVELS, Tracker};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tuning::{CANDIDATE_COST, FAILURES_PER_STOP, FEW_CANDIDATES};
use crate::vector::BLOCK;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// Filters by the needles' prefixes.
    Prefixes(Form),
    /// Filters by their atoms.
    Atoms(Form),
    /// Filters by their prefixes, but only where the seeker stops.
    Seeker(Form),
    /// Marks every position, and leaves the work to the automaton.
    Unfiltered,
    /// Marks every position, and leaves the work to the trie. It serves only the first few positions of a call.
    Near,
}

impl Level {
    #[inline(always)]
    pub fn is_filtered(self) -> bool {
        !matches!(self, Self::Unfiltered | Self::Near)
    }
}

#[derive(Debug)]
pub struct Prefilter<'a> {
    pub prefixes: Filters<'a>,
    /// The sharpest form of `prefixes` for its cost. Streams use it.
    pub sharp_form: Form,
    pub atoms: Option<Atoms<'a>>,
    pub seeker: Option<Seeker<'a>>,
    /// The needles that all of those leave out.
    pub switchable: &'a [SwitchableNeedle],
    /// Those that a search may use besides [`Level::Unfiltered`], as many as `costs` counts.
    pub levels: [Level; MAX_LEVELS],
    pub costs: LevelCosts,
}

impl Prefilter<'_> {
    #[inline(always)]
    pub fn level(&self, tracker: &Tracker) -> Level {
        self.levels.get(tracker.level_index(&self.costs)).copied().unwrap_or(Level::Unfiltered)
    }

    /// The one at which a search starts.
    #[inline(always)]
    pub fn first_level(&self) -> Level {
        self.level(&Tracker::default())
    }

    /// Whether even the shortest round of a search's first level reads several blocks, since the atoms lie at such
    /// different depths.
    #[inline(always)]
    pub fn is_slow_to_start(&self) -> bool {
        let are_spread =
            |atoms: &Atoms<'_>| usize::from(atoms.depths.most - atoms.depths.least) > BLOCK;
        self.atoms.as_ref().is_some_and(are_spread) && matches!(self.first_level(), Level::Atoms(_))
    }

    /// Those of these positions to mark next. None before them has a match. They may be empty, and then
    /// lie at the end.
    #[inline(always)]
    pub fn seek(
        &self,
        level: Level,
        haystack: &[u8],
        positions: Range<usize>,
        tracker: &mut Tracker,
    ) -> Range<usize> {
        let (Level::Seeker(_), Some(seeker)) = (level, &self.seeker) else { return positions };
        let stop = seeker.next_stop(haystack, positions);
        tracker.add_failures(if stop.is_empty() { 0 } else { FAILURES_PER_STOP });
        stop
    }

    /// Marks every position of the chunk that has a match, and some others. It leaves out the switchable needles.
    #[inline(always)]
    pub fn mark(
        &self,
        level: Level,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
        tracker: &mut Tracker,
    ) {
        match (level, &self.atoms) {
            (Level::Prefixes(form) | Level::Seeker(form), _) => {
                self.prefixes.mark(form, chunk, marks, tracker)
            }
            (Level::Atoms(form), Some(atoms)) => atoms.mark(form, chunk, marks, tracker),
            _ => {
                debug_assert!(!level.is_filtered());
                marks.clear();
                marks.mark_offsets(chunk, 0..chunk.len());
            }
        }
    }

    /// For a search that is too short to learn: the level by which to mark again, if the first has passed so many
    /// candidates that this should pay.
    #[inline(always)]
    pub fn second_level(&self, candidates: usize, positions: usize) -> Option<Level> {
        let LevelCosts { start, likeliest, .. } = self.costs;
        let pays = candidates > FEW_CANDIDATES
            && likeliest != start
            && candidates * CANDIDATE_COST as usize
                > 2 * positions * self.costs.expected(likeliest, 1) as usize;
        self.levels.get(likeliest).copied().filter(|_| pays)
    }

    /// How many of so many positions the level in use has lately passed in vain.
    #[inline(always)]
    pub fn expected_failures(&self, positions: usize, tracker: &Tracker) -> usize {
        positions * tracker.penalty(&self.costs) as usize / CANDIDATE_COST as usize
    }

    /// Tells the tracker that a round has passed so many positions.
    #[inline(always)]
    pub fn end_round(&self, positions: usize, tracker: &mut Tracker) {
        tracker.end_round(positions, &self.costs);
    }
}
