//! Aho and Corasick's automaton, which keeps long needles linear. Asked about positions in order, it
//! reads no byte of the haystack twice, and none that is far from a position.
//!
//! The needles lie end to end, and a state is the index just after a prefix of one. With `abcd` and
//! `bcx` the bytes are `abcdbcx`: state 3 stands for `abc`, and state 6 for `bc`. Most states lead
//! only to the next, and need no table. On `abcx`, state 3 has no edge for `x`, so it follows its
//! failure link to its longest suffix, state 6, which has one.

use core::ops::Range;

use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};

/// The index just after a prefix of some needle, among the automaton's bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct StateId(pub u32);

impl StateId {
    /// The state of the empty prefix.
    pub const ROOT: Self = Self(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How far the automaton has read, and its state there. It is packed to fit in a cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, packed(4))]
pub struct LongAutomatonState {
    pub end: u64,
    pub id: StateId,
}

impl LongAutomatonState {
    /// Counts positions from `origin` on.
    pub fn move_origin(&mut self, origin: u64) {
        *self =
            self.end.checked_sub(origin).map_or_else(Self::default, |end| Self { end, ..*self });
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct State {
    /// The state of its longest proper suffix that has one.
    pub fail: StateId,
    /// The longest needle that is its prefix, if needles are read forwards; or else its suffix.
    pub needle: Option<NeedleId>,
    /// The number of its first branch, counted from 1, and the flag below.
    pub edges: u32,
}

impl State {
    /// The byte at the state's own index leads to the next state.
    pub const LEADS_TO_NEXT: u32 = 1 << 31;
}

/// An edge to where a needle leaves the ones before it. Its byte is the one just before its target.
/// A state's branches form a binary tree on the bits of their bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Branch {
    pub target: StateId,
    /// The numbers of the branches below it, counted from 1.
    pub children: [u32; 2],
}

/// What is also known at each index when needles are read forwards.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Inside {
    /// The length of the state's prefix.
    pub depth: u32,
    /// The longest needle that starts at this byte, and ends within the needle that the byte is in.
    pub needle: Option<NeedleId>,
}

// SAFETY: each of these has only 32-bit words, and an optional id is `None` for zero.
unsafe impl Integer for State {}
// SAFETY: as above.
unsafe impl Integer for Branch {}
// SAFETY: as above.
unsafe impl Integer for Inside {}

#[derive(Clone, Copy, Debug)]
pub struct LongAutomaton<'a> {
    /// In lower case if `caseless`.
    pub bytes: &'a [u8],
    pub caseless: bool,
    pub orientation: Orientation,
    pub longest_len: usize,
    pub states: &'a [State],
    pub branches: &'a [Branch],
    /// Empty when needles are read backwards.
    pub inside: &'a [Inside],
}

impl LongAutomaton<'_> {
    /// Whether `text` is the needle that begins at `start`, which is as long.
    pub fn has_needle_at(&self, start: usize, text: &[u8]) -> bool {
        let needle = self.bytes.get(start..start + text.len()).or_bug();
        if self.caseless { needle.eq_ignore_ascii_case(text) } else { needle == text }
    }

    /// The longest needle at a position, which lies at or beyond the last one that `state` was used for.
    pub fn longest(
        &self,
        text: &[u8],
        position: usize,
        state: &mut LongAutomatonState,
    ) -> Option<NeedleId> {
        match self.orientation {
            Orientation::Forward => self.starting_at(text, position, state),
            Orientation::Backward => self.ending_at(text, position + 1, state),
        }
    }

    fn ending_at(
        &self,
        text: &[u8],
        end: usize,
        state: &mut LongAutomatonState,
    ) -> Option<NeedleId> {
        let (mut id, mut read) = (state.id, state.end as usize);
        let earliest_start = end.saturating_sub(self.longest_len);
        if read < earliest_start {
            (id, read) = (StateId::ROOT, earliest_start);
        }
        // Only a foreign cursor can have read beyond the end.
        for &byte in text.get(read..end).unwrap_or_default() {
            id = self.step(id, byte);
        }
        *state = LongAutomatonState { id, end: end as u64 };
        self.needle(id)
    }

    /// Going back to `start` to read on from there would be quadratic. But the text that has been
    /// read beyond `start` is known to be part of a needle, so [`back_off`](Self::back_off) can
    /// stand in for reading it again.
    pub fn starting_at(
        &self,
        text: &[u8],
        start: usize,
        state: &mut LongAutomatonState,
    ) -> Option<NeedleId> {
        let (mut id, mut read) = (state.id, (state.end as usize).min(text.len()));
        if read <= start {
            (id, read) = (StateId::ROOT, start);
        }
        let needle = match self.back_off(&mut id, read - start) {
            BackOff::Decided(needle) => needle,
            BackOff::ReadOn => {
                while let Some(next) = text.get(read).and_then(|&byte| self.child(id, byte)) {
                    (id, read) = (next, read + 1);
                }
                self.needle(id)
            }
        };
        *state = LongAutomatonState { id, end: read as u64 };
        needle
    }

    /// Follows failure links towards the state that stands for just the last `len` bytes read.
    pub fn back_off(&self, id: &mut StateId, len: usize) -> BackOff {
        // As in `state`, an index may not exist.
        let inside = |index: usize| self.inside.get(index).copied().unwrap_or_default();
        for _ in self.failure_steps() {
            if inside(id.index()).depth as usize == len {
                return BackOff::ReadOn;
            }
            meter::examined(Stage::LongAutomaton, 1);
            let fail = self.state(*id).fail;
            if (inside(fail.index()).depth as usize) < len {
                return BackOff::Decided(inside(id.index().wrapping_sub(len)).needle);
            }
            *id = fail;
        }
        BackOff::Decided(None)
    }

    /// Each failure link leads to a shallower state, so no search follows more in a row than this counts. The limit
    /// ends a cycle of links in a made-up image.
    #[inline(always)]
    fn failure_steps(&self) -> Range<usize> {
        0..self.longest_len + 1
    }

    #[inline(always)]
    pub fn needle(&self, id: StateId) -> Option<NeedleId> {
        self.state(id).needle
    }

    /// Only a foreign cursor or a made-up image names a state that does not exist.
    #[inline(always)]
    pub fn state(&self, id: StateId) -> State {
        self.states.get(id.index()).copied().unwrap_or_default()
    }

    /// The state after one more byte, by failure links if need be.
    #[inline(always)]
    pub fn step(&self, mut id: StateId, byte: u8) -> StateId {
        for _ in self.failure_steps() {
            match self.child(id, byte) {
                Some(child) => return child,
                None if id == StateId::ROOT => break,
                None => id = self.state(id).fail,
            }
        }
        StateId::ROOT
    }

    /// Where the state's own edge for a byte leads, if it has one.
    #[inline(always)]
    pub fn child(&self, id: StateId, byte: u8) -> Option<StateId> {
        meter::examined(Stage::LongAutomaton, 1);
        let byte = if self.caseless { byte.to_ascii_lowercase() } else { byte };
        let edges = self.state(id).edges;
        if edges & State::LEADS_TO_NEXT != 0 && self.bytes.get(id.index()) == Some(&byte) {
            return Some(StateId(id.0 + 1));
        }
        let mut number = edges & !State::LEADS_TO_NEXT;
        let mut bits = usize::from(byte);
        // Each branch passed uses up a bit of the byte, so only a made-up image has more in a row.
        for _ in 0..=u8::BITS {
            let branch = self.branches.get((number as usize).wrapping_sub(1))?;
            if self.bytes.get(branch.target.index().wrapping_sub(1)) == Some(&byte) {
                return Some(branch.target);
            }
            number = branch.children[bits % 2];
            bits /= 2;
        }
        None
    }
}

/// What [`LongAutomaton::back_off`] finds out about the bytes from a position to the end of those read.
pub enum BackOff {
    /// They are the prefix of a needle, and the state is now theirs.
    ReadOn,
    /// They are not, so any needle at the position ends among them. This is the longest.
    Decided(Option<NeedleId>),
}
