//! Verifies the needles that are longer than the trie is deep.
//!
//! The trie narrows them down to a *group* that shares its first 32 bytes with the text. Comparing
//! a small group directly is quickest, but could be quadratic. So direct comparison gets a fixed
//! budget of bytes per position passed. When that is spent, the automaton takes over until the
//! search has moved on far enough.

use super::chains::PARTS;
use super::long_automaton::{LongAutomaton, LongAutomatonState, NeedleSpan};
use super::trie::LongNeedlesId;
use crate::error::Error;
use crate::set::build::verify::long_automaton::{LongAutomatonBuilder, Walk};
use crate::set::options::{MatchRule, SetOptions};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::{BORROWED_POSITIONS, COMPARED_PER_POSITION};
use crate::support::arena::{Arena, Integer, copy_prefix, room_for};
use crate::support::budget::Budget;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};

/// A long needle. The rest of its group lies beside it, in order of index.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct LongNeedle {
    id: Option<NeedleId>,
    group_len: u32,
    /// The longest of the trie's own needles that matches wherever the group's shared bytes do.
    shorter: Option<NeedleId>,
    /// Where the automaton's copy of it starts.
    start: u32,
    len: u32,
}

// SAFETY: five words, of which the ids are `None` for zero.
unsafe impl Integer for LongNeedle {}

impl LongNeedle {
    pub fn new(id: NeedleId, group_len: usize, shorter: Option<NeedleId>) -> Self {
        Self { id: Some(id), group_len: group_len as u32, shorter, start: 0, len: 0 }
    }

    fn id(&self) -> NeedleId {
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
    needles: &'a [LongNeedle],
    max_compared: usize,
    pub automaton: LongAutomaton<'a>,
}

impl<'a> LongNeedles<'a> {
    pub fn memory_size(count: usize, bytes: usize, rule: MatchRule) -> u64 {
        let automaton = LongAutomatonBuilder::memory_size(count, bytes, rule);
        room_for::<LongNeedle>(count) + bytes as u64 + automaton
    }

    pub fn scratch_size(count: usize) -> u64 {
        room_for::<Walk>(count)
    }

    pub fn new(
        needles: &'a mut [LongNeedle],
        caseless: bool,
        table: &mut NeedleTable<'_>,
        options: &SetOptions,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Result<Self, Error> {
        let bytes = arena.zeroed(needles.iter().map(|needle| table.len(needle.id())).sum())?;
        let mut start = 0;
        for needle in needles.iter_mut() {
            let room = bytes.get_mut(start..).or_bug();
            let len = copy_prefix(table.bytes(needle.id()), room);
            (needle.start, needle.len) = (start as u32, len as u32);
            start += len;
        }
        let spans =
            needles.iter().map(|long| NeedleSpan { id: long.id, start: long.start, len: long.len });
        let walks = scratch.reborrow().zeroed(needles.len())?;
        let builder =
            LongAutomatonBuilder::new(bytes, needles.len(), caseless, options.rule, table, arena)?;
        let automaton = builder.build(spans, walks);
        Ok(Self { needles, max_compared: options.overrides.max_compared_needles, automaton })
    }

    /// The longest needle at a position where the trie has reached `group`.
    pub fn longest(
        &self,
        group: LongNeedlesId,
        table: &NeedleTable<'_>,
        haystack: &[u8],
        position: usize,
        state: PartState<'_>,
    ) -> Option<NeedleId> {
        let members = self.members(group);
        let is_over_budget = state.budget.is_exceeded(position, BORROWED_POSITIONS);
        if members.len() > self.max_compared || is_over_budget {
            return self
                .automaton
                .longest(haystack, position, state.automaton)
                .or(self.shorter(group));
        }

        let (mut longest, mut longest_len) = (self.shorter(group), 0);
        for member in members.iter().filter(|member| !table.is_dropped(member.id())) {
            let len = member.len as usize;
            let start = match table.orientation() {
                Orientation::Forward => position,
                Orientation::Backward => (position + 1).wrapping_sub(len),
            };
            if len > longest_len
                && let Some(text) = haystack.get(start..).and_then(|rest| rest.get(..len))
            {
                meter::examined(Stage::Compare, len);
                state.budget.spend(position, len.div_ceil(COMPARED_PER_POSITION));
                if self.automaton.has_needle_at(member.start as usize, text) {
                    (longest, longest_len) = (Some(member.id()), len);
                }
            }
        }
        longest
    }

    /// The longest needle at a position where the trie has reached `group`, if none of those matches.
    pub fn shorter(&self, group: LongNeedlesId) -> Option<NeedleId> {
        self.members(group).first()?.shorter
    }

    fn members(&self, LongNeedlesId(first): LongNeedlesId) -> &[LongNeedle] {
        let rest = self.needles.get(first as usize..).or_bug();
        let members = rest.first().and_then(|first| rest.get(..first.group_len as usize));
        members.or_bug()
    }
}
