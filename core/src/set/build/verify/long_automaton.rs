//! Builds the automaton, and links the chains of the long needles.
//!
//! Failure links must be computed in order of depth. A queue would need memory for each state, so
//! this instead walks along all the needles at once, a byte of each in turn.

use super::pruning::Pruning;
use crate::error::Error;
use crate::set::build::needles::NeedleTableBuilder;
use crate::set::options::MatchRule;
use crate::set::tables::needles::NeedleId;
use crate::set::verify::long_automaton::{
    Branch, Inside, LongAutomaton, LongAutomatonState, State, StateId,
};
use crate::support::arena::{Arena, Integer, room_for};
use crate::support::listing::retain;

/// A needle among the automaton's bytes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct NeedleSpan {
    pub id: Option<NeedleId>,
    pub start: u32,
    pub len: u32,
}

/// The progress along one needle.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Walk {
    span: NeedleSpan,
    state: LongAutomatonState,
}

// SAFETY: integers, all aligned to four bytes. The id is `None` for zero.
unsafe impl Integer for Walk {}

/// Its methods return `None` only if a span lies outside the bytes.
pub struct LongAutomatonBuilder<'a, 'b, 't> {
    /// These six become the [`LongAutomaton`].
    bytes: &'a [u8],
    caseless: bool,
    longest_len: usize,
    states: &'a mut [State],
    branches: &'a mut [Branch],
    inside: &'a mut [Inside],
    rule: MatchRule,
    pruning: Pruning,
    table: &'b mut NeedleTableBuilder<'t>,
}

impl<'a, 'b, 't> LongAutomatonBuilder<'a, 'b, 't> {
    pub fn memory_size(needles: usize, bytes: usize, rule: MatchRule) -> u64 {
        let inside = room_for::<Inside>(if rule.orders_by_start() { bytes + 1 } else { 0 });
        room_for::<State>(bytes + 1) + room_for::<Branch>(needles) + inside
    }

    pub fn new(
        bytes: &'a [u8],
        needles: usize,
        caseless: bool,
        rule: MatchRule,
        pruning: Pruning,
        table: &'b mut NeedleTableBuilder<'t>,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let states = bytes.len() + 1;
        Ok(Self {
            bytes,
            caseless,
            longest_len: 0,
            states: arena.filled(states, State::default())?,
            branches: arena.filled(needles, Branch::default())?,
            inside: arena
                .filled(if rule.orders_by_start() { states } else { 0 }, Inside::default())?,
            rule,
            pruning,
            table,
        })
    }

    /// Needles that share their bytes at the position come in order of index, and there is a walk for
    /// each needle.
    pub fn build(
        mut self,
        spans: impl DoubleEndedIterator<Item = NeedleSpan> + Clone,
        walks: &mut [Walk],
    ) -> LongAutomaton<'a> {
        // Pruning drops a needle that an earlier one beats, so the earlier must be in first.
        // Otherwise each duplicate goes to the head of its chain, so the later must be in first.
        let mut unordered = spans.clone();
        for branch in 0..walks.len() {
            let span = if self.pruning == Pruning::Nothing {
                unordered.next_back()
            } else {
                unordered.next()
            };
            let inserted = span.and_then(|span| self.insert(span, branch));
            debug_assert!(inserted.is_some());
        }
        self.by_depth(spans.clone(), walks, Self::link);
        if self.rule.orders_by_start() {
            self.by_depth(spans, walks, Self::look_inside);
        }
        let Self { bytes, caseless, longest_len, states, branches, inside, rule, .. } = self;
        LongAutomaton {
            bytes,
            caseless,
            orientation: rule.orientation(),
            longest_len,
            states,
            branches,
            inside,
        }
    }

    /// The automaton as far as it has been built.
    #[inline(always)]
    fn view(&self) -> LongAutomaton<'_> {
        LongAutomaton {
            bytes: self.bytes,
            caseless: self.caseless,
            orientation: self.rule.orientation(),
            longest_len: self.longest_len,
            states: self.states,
            branches: self.branches,
            inside: self.inside,
        }
    }

    /// Adds a needle, which may use the branch at index `branch`.
    fn insert(&mut self, span: NeedleSpan, branch: usize) -> Option<()> {
        let id = NeedleId::or_first(span.id);
        let (mut at, end) = (span.start as usize, (span.start + span.len) as usize);
        let mut state = StateId::ROOT;
        while at < end
            && let Some(child) = self.view().child(state, *self.bytes.get(at)?)
        {
            (state, at) = (child, at + 1);
            let earlier_one_wins = match self.pruning {
                Pruning::Nothing => false,
                Pruning::Duplicates => at == end,
                Pruning::Beaten => true,
            };
            if earlier_one_wins && self.view().needle(state).is_some() {
                self.table.drop_needle(id);
                return Some(());
            }
        }
        if at < end {
            self.branches.get_mut(branch)?.target = StateId(at as u32 + 1);
            let mut bits = usize::from(*self.bytes.get(at)?);
            let mut link = &mut self.states.get_mut(state.index())?.edges;
            while let taken @ 1.. = *link & !State::LEADS_TO_NEXT {
                link = &mut self.branches.get_mut(taken as usize - 1)?.children[bits % 2];
                bits /= 2;
            }
            *link |= branch as u32 + 1;
            for state in self.states.get_mut(at + 1..end)? {
                state.edges = State::LEADS_TO_NEXT;
            }
            state = StateId(end as u32);
        }
        if let Some(duplicate) = self.states.get_mut(state.index())?.needle.replace(id) {
            self.table.set_next(id, Some(duplicate));
        }
        self.longest_len = self.longest_len.max(span.len as usize);
        Some(())
    }

    /// Completes the state after a needle's byte at `offset`. Shallower states are complete.
    fn link(&mut self, walk: &mut Walk, offset: usize) -> Option<()> {
        let parent = self.view().state(walk.state.id);
        let byte = *self.bytes.get(walk.span.start as usize + offset)?;
        let child = self.view().child(walk.state.id, byte)?;
        let fail = if offset == 0 { StateId::ROOT } else { self.view().step(parent.fail, byte) };
        let shorter =
            if self.rule.orders_by_start() { parent.needle } else { self.view().needle(fail) };

        walk.state.id = child;
        let state = self.states.get_mut(child.index())?;
        state.fail = fail;
        state.needle = state.needle.or(shorter);
        if let Some(inside) = self.inside.get_mut(child.index()) {
            inside.depth = offset as u32 + 1;
        }

        let (id, len) = (NeedleId::or_first(walk.span.id), walk.span.len as usize);
        if offset + 1 == len && shorter.is_some() {
            let has_later_duplicate =
                self.table.view().next(id).is_some_and(|next| self.table.view().len(next) == len);
            if !has_later_duplicate {
                self.table.set_next(id, shorter);
            }
        }
        Some(())
    }

    /// Searches a needle as if it were a haystack. That consults only earlier offsets of others.
    fn look_inside(&mut self, walk: &mut Walk, offset: usize) -> Option<()> {
        if offset > 0 {
            let start = walk.span.start as usize;
            let text = self.bytes.get(start..start + walk.span.len as usize)?;
            let needle = self.view().starting_at(text, offset, &mut walk.state);
            self.inside.get_mut(start + offset)?.needle = needle;
        }
        Some(())
    }

    /// Visits every needle's first byte, then every second byte, and so on.
    fn by_depth(
        &mut self,
        spans: impl Iterator<Item = NeedleSpan>,
        walks: &mut [Walk],
        visit: impl Fn(&mut Self, &mut Walk, usize) -> Option<()>,
    ) {
        for (walk, span) in walks.iter_mut().zip(spans) {
            *walk = Walk { span, state: LongAutomatonState::default() };
        }
        let mut walks =
            retain(walks, |walk| !self.table.view().is_dropped(NeedleId::or_first(walk.span.id)));
        let mut offset = 0;
        while !walks.is_empty() {
            walks = retain(walks, |walk| {
                let visited = visit(self, walk, offset);
                debug_assert!(visited.is_some());
                offset + 1 < walk.span.len as usize
            });
            offset += 1;
        }
    }
}
