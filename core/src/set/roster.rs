//! What a set knows of each needle: its length, and which needles match wherever it does.

use super::needle::{Id, Needles};
use super::options::MatchRule;
use crate::arena::{Arena, Integer, room_for};
use crate::error::Error;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Entry {
    pub len: u32,
    /// When every occurrence is wanted, the next needle of its part to report at the same anchor:
    /// its next copy, or else its longest suffix. Together these make its *chain*.
    pub next: Id,
}

// SAFETY: two words.
unsafe impl Integer for Entry {}

#[derive(Debug)]
pub struct Roster<'a> {
    pub rule: MatchRule,
    /// By id.
    entries: &'a mut [Entry],
}

impl<'a> Roster<'a> {
    pub fn memory_size(count: usize) -> u64 {
        room_for::<Entry>(count + 1)
    }

    pub fn new(
        needles: &dyn Needles,
        rule: MatchRule,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let entries = arena.take(needles.len() + 1)?;
        for (id, entry) in entries.iter_mut().enumerate() {
            *entry = Entry { len: needles.get(id as Id).len() as u32, next: 0 };
        }
        Ok(Self { rule, entries })
    }

    /// All zero if there is no such needle.
    #[inline(always)]
    pub fn get(&self, id: Id) -> Entry {
        self.entries.get(id as usize).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub fn len_of(&self, id: Id) -> usize {
        self.get(id).len as usize
    }

    pub fn link(&mut self, id: Id, next: Id) {
        if let Some(entry) = self.entries.get_mut(id as usize) {
            entry.next = next;
        }
    }

    /// Of two needles that match at one anchor, the one to report first. Either may be none.
    #[inline(always)]
    pub fn better(&self, a: Id, b: Id) -> Id {
        let demerit = |id: Id| {
            let len = if self.rule == MatchRule::LeftmostFirst { 0 } else { self.get(id).len };
            (!len, id.wrapping_sub(1))
        };
        if b != 0 && demerit(b) < demerit(a) { b } else { a }
    }

    /// The length of each needle's chain, by id, so that counting need not follow it.
    pub fn chain_lengths(&self, arena: &mut Arena<'a>) -> Result<&'a [u32], Error> {
        let lengths = arena.filled(self.entries.len(), 0_u32)?;
        for first in 1..self.entries.len() as Id {
            // Down to the first needle whose length is known, and then down again to write them.
            let (mut id, mut unknown) = (first, 0);
            while id != 0 && lengths.get(id as usize) == Some(&0) {
                (id, unknown) = (self.get(id).next, unknown + 1);
            }
            let known = lengths.get(id as usize).copied().unwrap_or(0);
            id = first;
            for distance in (1..unknown + 1).rev() {
                *lengths.get_mut(id as usize).ok_or(Error::MemoryTooSmall)? = known + distance;
                id = self.get(id).next;
            }
        }
        Ok(lengths)
    }
}
