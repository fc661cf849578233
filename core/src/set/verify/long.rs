//! Verifies the needles that are longer than the trie is deep.
//!
//! The trie narrows them down to *siblings*, which share all of its depth with the text. Comparing
//! a few of those directly is quickest, but could be quadratic. So direct comparison gets a fixed
//! budget of bytes per position passed. When that is spent, their automaton takes over until the
//! search has moved on far enough.

use super::chains::PARTS;
use super::long_automaton::{LongAutomaton, LongAutomatonState};
use super::trie::LongNeedlesId;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::{BORROWED_POSITIONS, COMPARED_PER_POSITION};
use crate::support::arena::Integer;
use crate::support::budget::Budget;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};

/// A long needle. Its siblings lie beside it, in order of index.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct LongNeedle {
    pub id: Option<NeedleId>,
    pub sibling_count: u32,
    /// The longest of the trie's own needles that matches wherever the siblings' shared bytes do.
    pub shorter: Option<NeedleId>,
    /// Where the automaton's copy of it starts.
    pub start: u32,
    pub len: u32,
}

// SAFETY: five words, of which the ids are `None` for zero.
unsafe impl Integer for LongNeedle {}

impl LongNeedle {
    pub fn id(&self) -> NeedleId {
        NeedleId::or_first(self.id)
    }
}

/// What a search remembers about long needles, to stay linear from call to call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct LongState {
    budget: Budget,
    pub automata: [LongAutomatonState; PARTS],
}

/// One part's view of a [`LongState`]. The parts share the budget.
pub struct PartState<'s> {
    budget: &'s mut Budget,
    automaton: &'s mut LongAutomatonState,
}

impl LongState {
    #[inline(always)]
    pub fn of_part(&mut self, index: usize) -> PartState<'_> {
        PartState { budget: &mut self.budget, automaton: &mut self.automata[index % PARTS] }
    }

    /// Counts positions from `origin` on.
    pub fn move_origin(&mut self, origin: u64) {
        self.budget.move_origin(origin);
        self.automata.iter_mut().for_each(|state| state.move_origin(origin));
    }
}

#[derive(Debug)]
pub struct LongNeedles<'a> {
    pub needles: &'a [LongNeedle],
    pub max_compared: usize,
    pub automaton: LongAutomaton<'a>,
}

impl LongNeedles<'_> {
    /// The longest needle at a position where the trie has reached these siblings.
    pub fn longest(
        &self,
        siblings: LongNeedlesId,
        table: &NeedleTable<'_>,
        haystack: &[u8],
        position: usize,
        state: PartState<'_>,
    ) -> Option<NeedleId> {
        let needles = self.siblings(siblings).or_bug();
        let is_over_budget = state.budget.is_exceeded(position, BORROWED_POSITIONS);
        if needles.len() > self.max_compared || is_over_budget {
            return self
                .automaton
                .longest(haystack, position, state.automaton)
                .or(self.shorter(siblings));
        }

        let (mut longest, mut longest_len) = (self.shorter(siblings), 0);
        for needle in needles.iter().filter(|needle| !table.is_dropped(needle.id())) {
            let len = needle.len as usize;
            let start = match table.orientation() {
                Orientation::Forward => position,
                Orientation::Backward => (position + 1).wrapping_sub(len),
            };
            if len > longest_len
                && let Some(text) = haystack.get(start..).and_then(|rest| rest.get(..len))
            {
                meter::examined(Stage::Compare, len);
                state.budget.spend(position, len.div_ceil(COMPARED_PER_POSITION));
                if self.automaton.has_needle_at(needle.start as usize, text) {
                    (longest, longest_len) = (Some(needle.id()), len);
                }
            }
        }
        longest
    }

    /// The longest needle at a position where the trie has reached these siblings, if none of those matches.
    pub fn shorter(&self, siblings: LongNeedlesId) -> Option<NeedleId> {
        self.siblings(siblings).or_bug().first()?.shorter
    }

    /// `None` if the id names none.
    pub fn siblings(&self, LongNeedlesId(first): LongNeedlesId) -> Option<&[LongNeedle]> {
        let rest = self.needles.get(first as usize..)?;
        rest.get(..rest.first()?.sibling_count as usize)
    }
}
