//! The rule that merges overlapping occurrences.
//!
//! At each position only the longest needle matters, since it covers the others. With `ab` and `bc` in
//! `abcab`, position 0 opens a match that ends at 2. Position 1 lies inside it, and extends it to
//! 3. Position 3 does not, so it closes that match and opens the next.

use core::ops::Range;

use super::acceptor::Acceptor;
use super::lengths::Lengths;
use super::selector::{Match, MatchList, Selector};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleTable;
use crate::set::verify::Chains;

/// Stands for the needle of an open match that is not to be reported.
const SEEN_BEFORE: u32 = u32::MAX;

/// A merged match that a later position could still extend. Only a stream has one between two calls.
#[derive(Clone, Copy, Debug, Default)]
pub struct OpenMatch(
    /// Its end is zero if there is none. Its start wraps below zero once a stream has dropped that byte.
    Match,
);

impl OpenMatch {
    #[inline(always)]
    pub fn get(&self) -> Option<Match> {
        (self.0.end > 0).then_some(self.0)
    }

    /// Counts positions from `origin` on, which lies before the match's end.
    #[inline(always)]
    pub fn move_origin(&mut self, origin: usize) {
        if let Some(Match { start, end, needle }) = self.get() {
            self.0 = Match {
                start: start.wrapping_sub(origin as u64),
                end: end - origin as u64,
                needle,
            };
        }
    }
}

#[derive(Clone, Copy)]
pub struct Merging<'a> {
    pub table: &'a NeedleTable<'a>,
    pub list: MatchList<'a>,
    /// There is room in the list whenever there is one.
    pub open: OpenMatch,
}

impl Selector for Merging<'_> {
    const ORIENTATION: Orientation = Orientation::Forward;

    #[inline(always)]
    fn room(&self) -> usize {
        self.list.room()
    }

    #[inline(always)]
    fn select(
        &mut self,
        start: usize,
        mut needles: Chains,
        acceptor: &mut Acceptor<'_, impl Lengths>,
    ) -> usize {
        self.advance_to(start);
        if self.room() == 0 {
            // The next call verifies this position again, so a cursor need not hold an open match.
            return start;
        }
        if let Some(id) = needles.pop_longest(self.table)
            && let Some(Range { end, .. }) = acceptor.span(start, id)
        {
            self.open.0 = match self.open.get() {
                Some(open) => Match { end: open.end.max(end as u64), ..open },
                None => Match {
                    start: start as u64,
                    end: end as u64,
                    needle: if acceptor.take_if_unseen(id) {
                        id.index() as u32
                    } else {
                        SEEN_BEFORE
                    },
                },
            };
        }
        start + 1
    }

    #[inline(always)]
    fn advance_to(&mut self, position: usize) {
        if let Some(open) = self.open.get().filter(|open| open.end <= position as u64) {
            if open.needle != SEEN_BEFORE {
                self.list.push_match(open);
            }
            self.open = OpenMatch::default();
        }
    }
}
