//! The filters for one head of each needle, and the dispatch to the one that a search is using.

use super::marks::Marks;
use super::qgram_skip::QGramSkip;
use super::runs::Runs;
use super::shift_or::{ShiftOr, Stride};
use super::teddy::{Teddy, TeddyForm};
use super::tracker::Tracker;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tuning::{RUN_BLOCKS_PER_FAILURE, RUN_CHECK_SPACING};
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
pub struct Filters<'a> {
    pub teddy: Option<Teddy<'a>>,
    pub short_needles: Option<SideFilter<'a>>,
    pub shift_or: Option<ShiftOr<'a>>,
    pub skip: Option<QGramSkip<'a>>,
    pub runs: Runs,
    pub simd: Simd,
}

impl Filters<'_> {
    /// Marks every position of the chunk that has the head of a needle, and some others. The form is of a
    /// filter that is here.
    #[inline(always)]
    pub fn mark(
        &self,
        form: Form,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
        tracker: &mut Tracker,
    ) {
        match (form, &self.teddy, &self.shift_or, &self.skip) {
            (Form::Teddy(form), Some(teddy), _, _) => teddy.mark(form, self.simd, chunk, marks),
            (Form::ShiftOr(stride), _, Some(table), _) => {
                table.mark(stride, self.simd, chunk, marks)
            }
            (Form::QGramSkip, _, _, Some(skip)) => skip.mark(self.simd, chunk, marks),
            _ => {
                debug_assert!(false, "a level names a filter that was not built");
                marks.mark_offsets(chunk, 0..chunk.len());
            }
        }
        if self.short_needles.is_some() && !matches!(form, Form::Teddy(_)) {
            self.mark_short_needles(chunk, marks);
        }
        if marks.count() > chunk.len() / RUN_CHECK_SPACING + Runs::MIN_LEN {
            tracker.add_failures(self.runs.clear(self.simd, chunk, marks) / RUN_BLOCKS_PER_FAILURE);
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
}
