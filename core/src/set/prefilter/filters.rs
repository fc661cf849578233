//! A set's filters, and the dispatch to the one that a search is using.

use super::marks::Marks;
use super::qgram_skip::QGramSkip;
use super::runs::Runs;
use super::shift_or::{ShiftOr, Stride};
use super::teddy::{Teddy, TeddyForm};
use super::tracker::{LevelCosts, MAX_LEVELS, Tracker};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tuning::{CANDIDATE_COST, RUN_CHECK_SPACING};
use crate::vector::simd::Simd;

/// One loop that marks positions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Teddy(TeddyForm),
    ShiftOr(Stride),
    QGramSkip,
}

/// Finds a few short needles, which shift-or and the q-gram skip then leave out.
#[derive(Debug)]
pub struct SideFilter<'a> {
    pub teddy: Teddy<'a>,
    pub form: TeddyForm,
}

#[derive(Debug)]
pub struct Prefilter<'a> {
    pub teddy: Option<Teddy<'a>>,
    pub short_needles: Option<SideFilter<'a>>,
    pub shift_or: Option<ShiftOr<'a>>,
    pub skip: Option<QGramSkip<'a>>,
    pub runs: Option<Runs>,
    /// The forms that a search may use, each of a filter that is here. A *level* is an index into
    /// this and `costs`.
    pub forms: [Form; MAX_LEVELS],
    pub costs: LevelCosts,
    pub simd: Simd,
}

impl Prefilter<'_> {
    /// Marks every position of the chunk that is the position of a match, and some others.
    #[inline(always)]
    pub fn mark(&self, chunk: &PaddedChunk<'_>, marks: &mut Marks, tracker: &mut Tracker) {
        let form = self.forms[tracker.level(&self.costs)];
        match (form, &self.teddy, &self.shift_or, &self.skip) {
            (Form::Teddy(form), Some(teddy), _, _) => teddy.mark(form, self.simd, chunk, marks),
            (Form::ShiftOr(stride), _, Some(table), _) => {
                table.mark(stride, self.simd, chunk, marks)
            }
            (Form::QGramSkip, _, _, Some(skip)) => skip.mark(self.simd, chunk, marks),
            _ => {
                debug_assert!(false, "a level names a filter that was not built");
                marks.mark_blocks(chunk, u64::MAX);
            }
        }
        if self.short_needles.is_some() && !matches!(form, Form::Teddy(_)) {
            self.mark_short_needles(chunk, marks);
        }
        if marks.count() > chunk.len() / RUN_CHECK_SPACING + Runs::MIN_LEN
            && let Some(runs) = &self.runs
        {
            // Clearing a block takes about as long as refuting one candidate.
            tracker.add_failures(runs.clear(self.simd, chunk, marks));
        }
    }

    #[inline(never)]
    fn mark_short_needles(&self, chunk: &PaddedChunk<'_>, marks: &mut Marks) {
        if let Some(SideFilter { teddy, form }) = &self.short_needles {
            let more = &mut Marks::new();
            teddy.mark(*form, self.simd, chunk, more);
            marks.add(more);
        }
    }

    /// How many of so many positions the form in use has lately passed in vain.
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
