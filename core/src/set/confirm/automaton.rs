//! Aho and Corasick's automaton: the safety net. Asked about anchors in order, it reads no byte of
//! the haystack twice, and none that is far from them.
//!
//! The needles lie end to end, and a state is the place just after a prefix of one. So most states
//! lead only to the next, and need no table.

use crate::arena::{Arena, Integer, room_for};
use crate::error::Error;
use crate::meter::{self, Stage};
use crate::set::cursor::Trail;
use crate::set::needle::Id;
use crate::set::options::MatchRule;
use crate::set::pile::retain;
use crate::set::roster::Roster;

pub const ROOT: usize = 0;
/// In a state's `edges`: the next byte of its needle leads to the next state.
const GOES_ON: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
struct State {
    /// The state of its longest proper suffix that is one.
    fail: u32,
    /// The best needle that is its prefix, under a leftmost rule, or else its suffix.
    needle: Id,
    /// Its first branch, counted from 1, and [`GOES_ON`].
    edges: u32,
}

/// An edge to where a needle leaves the ones before it. A state's branches form a tree on the bits
/// of their bytes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
struct Branch {
    state: u32,
    others: [u32; 2],
}

/// What a leftmost rule also needs at each place.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
struct Inside {
    /// The state's length.
    depth: u32,
    /// The best needle that starts at this byte, and ends within the same needle.
    needle: Id,
}

/// A needle among the automaton's bytes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Span {
    pub id: Id,
    pub start: u32,
    pub len: u32,
}

/// Building's progress along a needle.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Walk {
    span: Span,
    state: u32,
    end: u32,
}

// SAFETY: each of these has only 32-bit words.
unsafe impl Integer for State {}
// SAFETY: as above.
unsafe impl Integer for Branch {}
// SAFETY: as above.
unsafe impl Integer for Inside {}
// SAFETY: as above.
unsafe impl Integer for Walk {}

#[derive(Debug)]
pub struct Automaton<'a> {
    /// In lower case if `caseless`.
    bytes: &'a [u8],
    caseless: bool,
    pub longest: usize,
    states: &'a mut [State],
    branches: &'a mut [Branch],
    /// Empty unless the rule is leftmost.
    inside: &'a mut [Inside],
}

impl<'a> Automaton<'a> {
    pub fn memory_size(count: usize, bytes: usize, rule: MatchRule) -> u64 {
        let inside = room_for::<Inside>(if rule.is_leftmost() { bytes + 1 } else { 0 });
        room_for::<State>(bytes + 1) + room_for::<Branch>(count) + inside
    }

    /// Also links the needles' chains. Equal needles come in order of id, and there is a walk for
    /// each needle.
    pub fn new(
        (bytes, caseless): (&'a [u8], bool),
        spans: impl DoubleEndedIterator<Item = Span> + Clone,
        roster: &mut Roster<'_>,
        (arena, walks): (&mut Arena<'a>, &mut [Walk]),
    ) -> Result<Self, Error> {
        let places = bytes.len() + 1;
        let mut automaton = Self {
            bytes,
            caseless,
            longest: spans.clone().fold(0, |len, span| len.max(span.len as usize)),
            states: arena.filled(places, State::default())?,
            branches: arena.filled(walks.len(), Branch::default())?,
            inside: arena
                .filled(if roster.rule.is_leftmost() { places } else { 0 }, Inside::default())?,
        };
        for (index, span) in spans.clone().rev().enumerate() {
            automaton.insert(span, index, roster);
        }
        by_offset(spans.clone(), walks, |walk, offset| automaton.link(walk, offset, roster));
        if roster.rule.is_leftmost() {
            by_offset(spans, walks, |walk, offset| automaton.look_inside(walk, offset));
        }
        Ok(automaton)
    }

    /// Whether `text` is the needle that begins at `start`, which is as long.
    pub fn spells(&self, start: usize, text: &[u8]) -> bool {
        let needle = self.bytes.get(start..start + text.len()).unwrap_or_default();
        if self.caseless { needle.eq_ignore_ascii_case(text) } else { needle == text }
    }

    /// The best needle at an anchor, which is beyond the last one that this trail was asked about.
    pub fn best(&self, text: &[u8], anchor: usize, trail: &mut Trail) -> Id {
        let place = &mut (trail.state as usize, (trail.end as usize).min(text.len()));
        let needle = match self.inside {
            [] => self.ending_with(text, anchor, place),
            _ => self.starting_at(text, anchor, place),
        };
        (trail.state, trail.end) = (place.0 as u64, place.1 as u64);
        needle
    }

    fn ending_with(&self, text: &[u8], last: usize, (state, end): &mut (usize, usize)) -> Id {
        let earliest = (last + 1).saturating_sub(self.longest);
        if *end < earliest {
            (*state, *end) = (ROOT, earliest);
        }
        for &byte in text.get(*end..last + 1).unwrap_or_default() {
            *state = self.step(*state, byte);
        }
        *end = last + 1;
        self.state(*state).needle
    }

    /// Going back to `start` to read on from there would be quadratic. But the text up to `end` is
    /// known to be part of a needle. Either a suffix of it begins at `start`, and reading goes on
    /// from `end`; or whatever starts there ends inside that needle, and was found when building.
    fn starting_at(&self, text: &[u8], start: usize, (state, end): &mut (usize, usize)) -> Id {
        if *end <= start {
            (*state, *end) = (ROOT, start);
        }
        if let Some(needle) = self.back_off(state, *end - start) {
            return needle;
        }
        while let Some(next) = text.get(*end).and_then(|&byte| self.child(*state, byte)) {
            (*state, *end) = (next, *end + 1);
        }
        self.needle(*state)
    }

    /// Moves to the state of the last `known` bytes; or else names the best needle that they start with.
    pub fn back_off(&self, state: &mut usize, known: usize) -> Option<Id> {
        let inside = |at| self.inside.get(at).copied().unwrap_or_default();
        while inside(*state).depth as usize != known {
            meter::examined(Stage::Automaton, 1);
            let fail = self.state(*state).fail as usize;
            if (inside(fail).depth as usize) < known {
                return Some(inside(state.wrapping_sub(known)).needle);
            }
            *state = fail;
        }
        None
    }

    #[inline(always)]
    pub fn needle(&self, state: usize) -> Id {
        self.state(state).needle
    }

    #[inline(always)]
    fn state(&self, state: usize) -> State {
        self.states.get(state).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn step(&self, mut state: usize, byte: u8) -> usize {
        loop {
            match self.child(state, byte) {
                Some(child) => return child,
                None if state == ROOT => return ROOT,
                None => state = self.state(state).fail as usize,
            }
        }
    }

    #[inline(always)]
    pub fn child(&self, state: usize, byte: u8) -> Option<usize> {
        meter::examined(Stage::Automaton, 1);
        let byte = if self.caseless { byte.to_ascii_lowercase() } else { byte };
        let edges = self.state(state).edges;
        if edges & GOES_ON != 0 && self.bytes.get(state) == Some(&byte) {
            return Some(state + 1);
        }
        let (mut link, mut bits) = (edges & !GOES_ON, usize::from(byte));
        loop {
            let branch = self.branches.get((link as usize).wrapping_sub(1))?;
            if self.bytes.get((branch.state as usize).wrapping_sub(1)) == Some(&byte) {
                return Some(branch.state as usize);
            }
            (link, bits) = (branch.others[bits % 2], bits / 2);
        }
    }

    /// Adds a needle, which may use the branch at `index`.
    fn insert(&mut self, span: Span, index: usize, roster: &mut Roster<'_>) -> Option<()> {
        let (mut state, mut at, end) =
            (ROOT, span.start as usize, (span.start + span.len) as usize);
        while at < end
            && let Some(child) = self.child(state, *self.bytes.get(at)?)
        {
            (state, at) = (child, at + 1);
        }
        if at < end {
            self.branches.get_mut(index)?.state = at as u32 + 1;
            let mut bits = usize::from(*self.bytes.get(at)?);
            let mut link = &mut self.states.get_mut(state)?.edges;
            while let taken @ 1.. = *link & !GOES_ON {
                (link, bits) =
                    (&mut self.branches.get_mut(taken as usize - 1)?.others[bits % 2], bits / 2);
            }
            *link |= index as u32 + 1;
            self.states.get_mut(at + 1..end)?.iter_mut().for_each(|state| state.edges = GOES_ON);
            state = end;
        }
        match core::mem::replace(&mut self.states.get_mut(state)?.needle, span.id) {
            0 => {}
            copy => roster.link(span.id, copy),
        }
        Some(())
    }

    /// Completes the state after a needle's byte at `offset`. Shallower states are complete.
    fn link(&mut self, walk: &mut Walk, offset: usize, roster: &mut Roster<'_>) -> Option<()> {
        let (parent, Span { id, start, len }) = (self.state(walk.state as usize), walk.span);
        let byte = *self.bytes.get(start as usize + offset)?;
        let child = self.child(walk.state as usize, byte)?;
        let fail = if offset == 0 { ROOT } else { self.step(parent.fail as usize, byte) };
        let suffix = self.state(fail).needle;
        let state = self.states.get_mut(child)?;
        (walk.state, state.fail) = (child as u32, fail as u32);
        if let Some(inside) = self.inside.get_mut(child) {
            inside.depth = offset as u32 + 1;
            state.needle = roster.better(state.needle, parent.needle);
        } else if suffix != 0 {
            state.needle = roster.better(state.needle, suffix);
            if offset + 1 == len as usize && roster.get(roster.get(id).next).len != len {
                roster.link(id, suffix);
            }
        }
        Some(())
    }

    /// Searches a needle as if it were a haystack. That consults only earlier offsets of others.
    fn look_inside(&mut self, walk: &mut Walk, offset: usize) -> Option<()> {
        let (start, len) = (walk.span.start as usize, walk.span.len as usize);
        let place = &mut (walk.state as usize, walk.end as usize);
        if offset > 0 {
            let needle = self.starting_at(self.bytes.get(start..start + len)?, offset, place);
            self.inside.get_mut(start + offset)?.needle = needle;
        }
        (walk.state, walk.end) = (place.0 as u32, place.1 as u32);
        Some(())
    }
}

/// Visits every needle's first byte, then every second byte, and so on.
fn by_offset(
    spans: impl Iterator<Item = Span>,
    mut walks: &mut [Walk],
    mut visit: impl FnMut(&mut Walk, usize) -> Option<()>,
) {
    walks.iter_mut().zip(spans).for_each(|(walk, span)| *walk = Walk { span, state: 0, end: 0 });
    let mut offset = 0;
    while !walks.is_empty() {
        walks = retain(walks, |walk| {
            visit(walk, offset).is_some() && offset + 1 < walk.span.len as usize
        });
        offset += 1;
    }
}
