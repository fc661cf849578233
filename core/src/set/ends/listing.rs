//! Applies the match rule to the needles at one end.
//!
//! They all overlap. So a leftmost rule reports one of them, and so does merging. Where every occurrence is wanted,
//! prefixes come shortest first, in order of their ends, and suffixes longest first, in order of their starts.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::affix::WordSum;
use super::index::{Candidates, EndIndex, Wanted, span};
use crate::set::cursor::SetCursor;
use crate::set::options::MatchRule;
use crate::set::search::Input;
use crate::set::select::Match;
use crate::set::tables::needles::NeedleId;
use crate::set::verify::Chains;
use crate::text::words::{Neighbours, SetWordTest};

const ANY_LEN: Range<usize> = 0..usize::MAX;

impl EndIndex<'_> {
    #[inline(always)]
    pub fn contains(&self, haystack: &[u8]) -> bool {
        let sum = &mut WordSum::default();
        self.find(haystack, ANY_LEN, Wanted::Shortest, self.words_left_to_test(), sum).is_some()
    }

    /// The first match, without the look beyond it that a listing takes.
    #[inline(always)]
    pub fn first(&self, input: &Input<'_>) -> Option<Match> {
        let id =
            self.first_from(0, input, self.words_between(input).as_ref(), &mut WordSum::default())?;
        Some(self.to_match(id, input))
    }

    /// Fills the slots with the matches from the cursor on, and returns how many.
    #[inline(never)]
    pub fn list(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        let (word_test, sum) = (self.words_between(input), &mut WordSum::default());
        // A foreign cursor may name any needle.
        let fits = |&id: &NeedleId| {
            self.table.needles.has(id) && self.table.needles.len(id) <= input.haystack.len()
        };
        let mut next = (cursor.unreported.earliest().filter(fits))
            .or_else(|| self.first_from(cursor.position(), input, word_test.as_ref(), sum));
        cursor.position = cursor.position.max(input.limit as u64);

        let mut count = 0;
        while let Some(id) = next
            && let Some(slot) = slots.get_mut(count)
        {
            let found = self.to_match(id, input);
            if input.seen.is_none_or(|seen| seen.insert(id.index())) {
                slot.write(found);
                count += 1;
            }
            cursor.position = cursor.position.max(found.end);
            next = self.after(id, input, word_test.as_ref(), sum);
        }
        cursor.unreported = Chains::new([next, None]);
        count
    }

    /// The first match at the positions from `position` up to the input's limit.
    #[inline(always)]
    fn first_from(
        &self,
        position: usize,
        input: &Input<'_>,
        word_test: Option<&SetWordTest<'_>>,
        sum: &mut WordSum,
    ) -> Option<NeedleId> {
        let Input { haystack, limit, extent, .. } = *input;
        let lacks_an_end =
            (self.ends.at_start && extent.origin > 0) || (self.ends.at_end && !extent.is_last);
        if lacks_an_end || position >= limit {
            return None;
        }
        debug_assert!(!self.ends.at_end || limit == haystack.len());
        let mut find = |lens, wanted| self.find(haystack, lens, wanted, word_test, sum);
        match (self.ends.at_start, self.rule) {
            (false, MatchRule::All) => find(ANY_LEN, Wanted::Longest),
            (false, _) => find(0..haystack.len() - position + 1, Wanted::Longest),
            (true, MatchRule::All) => find(position + 1..limit + 1, Wanted::Shortest),
            (true, _) if position > 0 => None,
            (true, MatchRule::LeftmostFirst) => {
                let shortest = find(ANY_LEN, Wanted::Shortest);
                let longer = |&id: &NeedleId| {
                    find(self.table.needles.len(id) + 1..usize::MAX, Wanted::Shortest)
                };
                core::iter::successors(shortest, longer).min()
            }
            (true, _) => find(ANY_LEN, Wanted::Longest),
        }
    }

    /// The match that follows one.
    #[inline(always)]
    fn after(
        &self,
        id: NeedleId,
        input: &Input<'_>,
        word_test: Option<&SetWordTest<'_>>,
        sum: &mut WordSum,
    ) -> Option<NeedleId> {
        if self.rule.orders_by_start() {
            return None;
        }
        let len = self.table.needles.len(id);
        self.table.needles.next(id).or_else(|| match self.ends.at_start {
            true => self.find(
                input.haystack,
                len + 1..input.limit + 1,
                Wanted::Shortest,
                word_test,
                sum,
            ),
            false => self.find(input.haystack, 0..len, Wanted::Longest, word_test, sum),
        })
    }

    #[inline(always)]
    fn to_match(&self, id: NeedleId, input: &Input<'_>) -> Match {
        let Range { start, end } = span(
            self.table.needles.orientation(),
            self.table.needles.len(id),
            input.haystack.len(),
        );
        Match { start: start as u64, end: end as u64, needle: id.index() as u32 }
    }

    /// The word test for a haystack without neighbours, unless every candidate passes it.
    #[inline(always)]
    fn words_left_to_test(&self) -> Option<&SetWordTest<'_>> {
        self.word_test.as_ref().filter(|_| matches!(self.candidates, Candidates::Hinted(_)))
    }

    #[inline(always)]
    fn words_between(&self, input: &Input<'_>) -> Option<SetWordTest<'_>> {
        match *input.neighbours == Neighbours::default() {
            true => self.words_left_to_test().copied(),
            false => self.word_test.map(|words| words.between(*input.neighbours)),
        }
    }
}
