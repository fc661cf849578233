//! The searches that a set offers, each of which is the one driver with its own selector.

use core::mem::MaybeUninit;
use core::ops::{ControlFlow, Range};

use super::input::Input;
use super::tables::SetTables;
use crate::set::cursor::SetCursor;
use crate::set::options::MatchRule;
use crate::set::select::{
    Acceptor, ChainVisitor, Leftmost, Match, MatchList, MeasuredLengths, Merging, OpenMatch,
    Overlapping, Selector, Skipping,
};
use crate::set::shared::depth::Orientation;
use crate::set::tables::constraints::LiveLinks;
use crate::set::tables::needles::NeedleId;
use crate::set::verify::Chains;

impl SetTables<'_> {
    /// Fills the slots, of which there are some, with the matches from the cursor on. Returns how many.
    /// A match is left `open` only if the limit lies before the haystack's end.
    #[inline(never)]
    pub fn list(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        open: &mut OpenMatch,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        self.list_by(self.rule, input, cursor, open, slots)
    }

    pub fn contains(&self, haystack: &[u8]) -> bool {
        // A merged match can be of any length, and its first occurrence is enough.
        let rule = if self.rule == MatchRule::MergeOverlaps {
            MatchRule::LeftmostLongest
        } else {
            self.rule
        };
        let (cursor, open) = (&mut SetCursor::default(), &mut OpenMatch::default());
        self.list_by(rule, &Input::whole(haystack), cursor, open, &mut [MaybeUninit::uninit()]) > 0
    }

    /// The rule must read in the same direction as the set's own.
    #[inline(always)]
    fn list_by(
        &self,
        rule: MatchRule,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        open: &mut OpenMatch,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        let (capacity, table, list) = (slots.len(), &self.needles, MatchList::new(slots));
        let room = match rule {
            MatchRule::All => {
                let selector = &mut Overlapping { table, list, unreported: Chains::default() };
                if cursor.unreported != Chains::default() {
                    self.resume_chains(input, cursor, selector);
                }
                self.search(input, cursor, selector);
                cursor.unreported = selector.unreported;
                return capacity - selector.room();
            }
            MatchRule::LeftmostLongest | MatchRule::LeftmostFirst => {
                let prefers_first = rule == MatchRule::LeftmostFirst;
                let selector = &mut Leftmost { table, prefers_first, list };
                self.search(input, cursor, selector);
                selector.room()
            }
            MatchRule::MergeOverlaps => {
                let selector = &mut Merging { table, list, open: *open };
                self.search(input, cursor, selector);
                *open = selector.open;
                selector.room()
            }
        };
        if self.spelling_scan().is_some() {
            cursor.offsets.release_before(input.haystack, cursor.position());
        }
        capacity - room
    }

    /// Whether every needle in a chain counts wherever its first does.
    #[inline(always)]
    pub fn has_certain_chains(&self) -> bool {
        self.rule == MatchRule::All
            && self.constraints.is_none()
            && self.words.is_none_or(|words| !words.has_uncertain_links)
    }

    /// Calls `visit` with the position and the first needle of each chain that occurs, until it breaks. The set's
    /// rule must be that of every occurrence.
    #[inline(never)]
    pub fn visit_chains(
        &self,
        input: &Input<'_>,
        visit: &dyn Fn(usize, NeedleId) -> ControlFlow<()>,
    ) {
        self.search(
            input,
            &mut SetCursor::default(),
            &mut ChainVisitor { visit, has_broken: false },
        );
    }

    /// Calls `visit` with the position and the bytes of an occurrence, and goes on at the position that it returns.
    #[inline(never)]
    pub fn search_skipping(&self, haystack: &[u8], visit: &dyn Fn(usize, Range<usize>) -> usize) {
        let (input, cursor) = (&Input::whole(haystack), &mut SetCursor::default());
        match self.needles.orientation() {
            Orientation::Forward => self.search(input, cursor, &mut Skipping::<true> { visit }),
            Orientation::Backward => self.search(input, cursor, &mut Skipping::<false> { visit }),
        }
    }

    /// Reports the needles that the last call had no room for.
    #[inline(never)]
    fn resume_chains(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        selector: &mut Overlapping<'_>,
    ) {
        let Input { haystack, limit, .. } = *input;
        let (end, needles) = (cursor.position(), cursor.unreported);
        let is_foreign =
            !(1..=limit).contains(&end) || !needles.heads().all(|id| self.needles.has(id));
        if !is_foreign {
            let offsets = self.spelling_scan().map(|_| &mut cursor.offsets);
            let lengths = &mut MeasuredLengths { table: &self.needles, haystack, offsets };
            let between = self.words_between(input);
            let conditions = self.conditions(input, between.as_ref(), LiveLinks::ALL);
            let acceptor = &mut Acceptor {
                haystack,
                orientation: Orientation::Backward,
                conditions: conditions.as_ref(),
                lengths,
            };
            selector.select(end - 1, needles, acceptor);
        }
    }
}
