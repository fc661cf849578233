//! Maps each occurrence in a group of rows to its row.

use core::ops::Range;

use super::answers::Answers;
use super::offsets::{Offsets, RowFinder, bytes_at};
use super::tuning::MAX_GROUP_ROWS;
use crate::support::invariant::OrBug;
use crate::support::summary::Summary;

/// Consecutive rows, which lie one after another in one text. A row's *index* counts from the group's first.
///
/// A row that is searched in some other way stands here as an empty one, which no pass can match.
pub struct Group<'a> {
    /// The first row's number in the column.
    pub first_row: usize,
    pub text: &'a [u8],
    /// They do not go down, unless another process has rewritten them since they were checked.
    pub offsets: Offsets<'a>,
    /// The offset at which `text` starts.
    pub base: u64,
    /// The bytes before each row's end offset that are not part of it.
    pub separator_len: u64,
}

impl Group<'_> {
    /// `None` only if the offsets have been rewritten.
    #[inline(always)]
    pub fn row(&self, index: usize) -> Option<&[u8]> {
        let Range { start, end } = self.offsets.span(index..index + 1)?;
        let end = end.checked_sub(self.separator_len)?;
        bytes_at(self.text, start.checked_sub(self.base)?..end.checked_sub(self.base)?)
    }
}

/// What an occurrence that lies inside one row shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Evidence {
    /// It is one of the row's matches.
    Match,
    /// The row may have a match, and has to be searched alone.
    Candidate,
}

/// What a pass leaves to be done, and what it has cost.
pub struct Outcome {
    /// A bit for each row that is to be searched alone.
    marked: [u64; MAX_GROUP_ROWS.div_ceil(64)],
    /// The index after the last of those.
    marked_until: usize,
    pub occurrences: usize,
}

impl Outcome {
    #[inline(always)]
    pub fn new() -> Self {
        Self { marked: [0; _], marked_until: 0, occurrences: 0 }
    }

    /// Visits the index of each row that is to be searched alone.
    #[inline(always)]
    pub fn for_each_marked(&self, mut visit: impl FnMut(usize)) {
        for (word, mut bits) in
            self.marked.iter().copied().enumerate().take(self.marked_until.div_ceil(64))
        {
            while bits != 0 {
                visit(64 * word + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }
}

/// Takes a pass's occurrences in order.
pub struct Mapper<'m, 'a> {
    group: &'m Group<'m>,
    answers: &'m mut Answers<'a>,
    outcome: &'m mut Outcome,
    finder: RowFinder,
}

impl<'m, 'a> Mapper<'m, 'a> {
    #[inline(always)]
    pub fn new(
        group: &'m Group<'m>,
        answers: &'m mut Answers<'a>,
        outcome: &'m mut Outcome,
    ) -> Self {
        debug_assert!(group.offsets.row_count() <= MAX_GROUP_ROWS);
        Self { group, answers, outcome, finder: RowFinder::default() }
    }

    /// Anchors never go down, here or from one call to the next.
    #[inline(always)]
    pub fn take(
        &mut self,
        summaries: impl IntoIterator<Item = Summary, IntoIter: ExactSizeIterator>,
        evidence: Evidence,
    ) {
        // Copies, which can stay in registers.
        let Group { first_row, offsets, base, separator_len, .. } = *self.group;
        let (mut finder, summaries) = (self.finder, summaries.into_iter());
        // A position counts from the start of the text, and an offset as the group's offsets do.
        let offset_of = |position: usize| base + position as u64;
        self.outcome.occurrences += summaries.len();
        for Summary { anchor, range, count } in summaries {
            // Some row holds every anchor, unless the offsets have been rewritten.
            let Some(row) = finder.find(offsets, offset_of(anchor)) else { continue };
            let (start, end) = (offset_of(range.start), offset_of(range.end));
            let is_inside = row.span.start <= start && end + separator_len <= row.span.end;
            if is_inside && evidence == Evidence::Match {
                self.answers.add(first_row + row.index, count);
            } else {
                self.mark(row.index, end);
            }
        }
        self.finder = finder;
    }

    /// Marks the anchor's row, and each later one that starts before the offset `end`.
    ///
    /// An occurrence reaches back before its anchor only where every occurrence is listed. There it hides
    /// none, so the earlier rows keep their answers.
    #[inline(never)]
    fn mark(&mut self, anchor_index: usize, end: u64) {
        let Outcome { marked, marked_until, .. } = self.outcome;
        let mut index = anchor_index.max(*marked_until);
        while self.group.offsets.span(index..index + 1).is_some_and(|span| span.start < end) {
            marked.get_mut(index / 64).map(|bits| *bits |= 1 << (index % 64)).or_bug();
            index += 1;
        }
        *marked_until = index;
    }
}
