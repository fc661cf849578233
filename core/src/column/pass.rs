//! Maps each occurrence in a group of rows to its row.

use core::ops::{ControlFlow, Range};

use super::answers::Answers;
use super::offsets::{Offsets, RowFinder, bytes_at};
use super::tuning::MAX_GROUP_ROWS;
use crate::support::invariant::OrBug;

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

/// The occurrences that all cover one position.
#[derive(Clone, Copy)]
pub struct AtPosition {
    pub count: u64,
    /// They start at most this many bytes before it.
    pub reach_back: usize,
    /// They end at most this many bytes after it.
    pub reach_ahead: usize,
    pub evidence: Evidence,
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
    /// After more than this many, the pass has lost.
    max_occurrences: usize,
}

impl<'m, 'a> Mapper<'m, 'a> {
    #[inline(always)]
    pub fn new(
        group: &'m Group<'m>,
        answers: &'m mut Answers<'a>,
        outcome: &'m mut Outcome,
        max_occurrences: usize,
    ) -> Self {
        debug_assert!(group.offsets.row_count() <= MAX_GROUP_ROWS);
        Self { group, answers, outcome, finder: RowFinder::default(), max_occurrences }
    }

    /// Takes positions that each have the same occurrences. Positions never go down, here or from one call to the
    /// next. It breaks once there have been too many, and leaves the rest of the rows to be searched alone.
    #[inline(never)]
    pub fn take(&mut self, positions: &[usize], at_each: &AtPosition) -> ControlFlow<()> {
        // Copies, which can stay in registers.
        let Group { first_row, offsets, base, separator_len, .. } = *self.group;
        let (AtPosition { count, reach_back, reach_ahead, evidence }, mut finder) =
            (*at_each, self.finder);
        self.outcome.occurrences += positions.len();
        let has_lost = self.outcome.occurrences > self.max_occurrences;
        for &position in positions {
            // A position counts from the start of the text, and the offsets from wherever the column's do.
            let offset = base + position as u64;
            // Some row holds every position, unless the offsets have been rewritten.
            let Some(row) = finder.find(offsets, offset) else { continue };
            if has_lost {
                self.mark(row.index, u64::MAX);
                return ControlFlow::Break(());
            }
            let (start, end) = (offset - reach_back as u64, offset + reach_ahead as u64);
            if row.holds(start..end + separator_len) && evidence == Evidence::Match {
                self.answers.add(first_row + row.index, count);
            } else {
                self.mark(row.index, end);
            }
        }
        self.finder = finder;
        ControlFlow::Continue(())
    }

    /// For a skipping pass: takes an occurrence that covers `position`, and returns where in the text the next
    /// row starts. No later position lies before that.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn take_first_of_row(&mut self, position: usize, range: Range<usize>) -> usize {
        let Group { first_row, text, offsets, base, separator_len } = *self.group;
        let Some(row) = self.finder.find_near(offsets, base + position as u64) else {
            return text.len();
        };
        let (start, end) = (base + range.start as u64, base + range.end as u64);
        if row.holds(start..end + separator_len) {
            self.answers.add(first_row + row.index, 1);
        } else {
            // Only this row is marked. The pass goes on at the next, and so hides nothing there.
            self.mark(row.index, base + position as u64 + 1);
        }
        (row.span.end - base).min(text.len() as u64) as usize
    }

    /// Marks the position's row, and each later one that starts before the offset `end`.
    ///
    /// An occurrence reaches back before its position only where every occurrence is listed. There it hides
    /// none, so the earlier rows keep their answers.
    #[inline(never)]
    fn mark(&mut self, position_index: usize, end: u64) {
        let Outcome { marked, marked_until, .. } = self.outcome;
        let mut index = position_index.max(*marked_until);
        while self.group.offsets.span(index..index + 1).is_some_and(|span| span.start < end) {
            marked.get_mut(index / 64).map(|bits| *bits |= 1 << (index % 64)).or_bug();
            index += 1;
        }
        *marked_until = index;
    }
}
