//! The way in for a searcher.

use super::compiled::Compiled;
use super::tables::{Firsts, Lists};
use crate::arena::Arena;
use crate::backend::{Backend, with_vector_type};
use crate::cursor::Cursor;
use crate::direction::{Backward, BothWays, Direction, Forward};
use crate::engine::plan::Plan;
use crate::engine::search::Needle;
use crate::engine::tuning::OPENING_PROBES;
use crate::error::Error;
use crate::found::Found;
use crate::pattern::{Comparison, Exact, Kind, Masked, Pattern};
use crate::sink::Slots;
use crate::vector::{self, Isa};

#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    plan: Plan<'a>,
    /// Only ever a table that this CPU can run.
    entries: &'static Entries,
}

/// The searches for one backend and kind of needle.
#[derive(Debug)]
struct Entries {
    firsts: BothWays<Firsts<Engine<'static>>>,
    lists: Lists,
    /// The same for pieces that mostly have no match.
    sparse_lists: Lists,
}

impl Entries {
    /// Out of line, so that the searches are compiled in this crate alone.
    #[inline(never)]
    fn new(backend: Backend, kind: Kind, len: usize, leads: usize) -> Option<&'static Self> {
        with_vector_type!(backend, V => V::is_available().then(|| Self::suiting::<V>(kind, len, leads)), else None)
    }

    /// A needle of one or two bytes needs fewer probes, which repays their code in wide registers.
    /// One of a small alphabet is not ruled out by leads.
    #[inline(always)]
    fn suiting<V: Compiled>(kind: Kind, len: usize, leads: usize) -> &'static Self {
        match (kind, len) {
            (Kind::Exact, 1) if V::LANES >= 16 => const { &Self::of::<V, Exact, 1, 0>() },
            (Kind::Exact, 2) if V::WIDE => const { &Self::of::<V, Exact, 2, 0>() },
            (Kind::Exact, _) if V::WIDE && leads > 2 => {
                const { &Self::of::<V, Exact, OPENING_PROBES, 0>() }
            }
            (Kind::Exact, _) => const { &Self::of::<V, Exact, OPENING_PROBES, 2>() },
            _ => const { &Self::of::<V, Masked, OPENING_PROBES, 2>() },
        }
    }

    const fn of<V: Compiled, C: Comparison, const K: usize, const LEADS: usize>() -> Self {
        Self {
            firsts: BothWays {
                forward: Firsts::of::<V, Forward, C, K, LEADS>(),
                backward: match K {
                    2 => Firsts::of::<V, Backward, C, OPENING_PROBES, 0>(),
                    _ => Firsts::of::<V, Backward, C, K, LEADS>(),
                },
            },
            lists: Lists::of::<V, C, K, 0>(),
            sparse_lists: Lists::of::<V, C, K, LEADS>(),
        }
    }
}

impl<'a> Engine<'a> {
    pub const fn memory_size(needle_len: usize) -> u64 {
        Plan::memory_size(needle_len)
    }

    #[inline(always)]
    pub fn new(
        pattern: Pattern<'a>,
        overlapping: bool,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        pattern.bytes().first().ok_or(Error::EmptyNeedle)?;
        let plan = Plan::new(pattern, overlapping, arena)?;
        let entries = Entries::new(backend, pattern.kind(), pattern.len(), plan.probes().leads);
        Ok(Self { plan, entries: entries.ok_or(Error::UnsupportedBackend)? })
    }

    pub fn forbid_overlaps(&mut self) {
        self.plan.forbid_overlaps();
    }

    /// The offset of the first match in direction `D`.
    #[inline(always)]
    pub fn first<D: Direction>(&self, haystack: &[u8]) -> Found {
        // SAFETY: this CPU can run the table, and the needle is not empty. A generic function's
        // pointer has to name one lifetime, but the function keeps nothing beyond the call.
        unsafe { self.entries.firsts.get::<D>().run(&*core::ptr::from_ref(self).cast(), haystack) }
    }

    /// Fills the slots with the offsets of matches from the cursor on, and returns how many.
    /// `SPARSE` says that most calls find none.
    #[inline(always)]
    pub fn list<const SPARSE: bool>(
        &self,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
    ) -> usize {
        let lists = if SPARSE { &self.entries.sparse_lists } else { &self.entries.lists };
        // SAFETY: this CPU can run the table, and a searcher's needle is not empty.
        unsafe { lists.run(&self.plan, haystack, cursor, slots) }
    }
}

impl Needle for Engine<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.plan.pattern().len()
    }

    #[inline(always)]
    fn with_plan<R>(&self, _far: usize, search: impl FnOnce(&Plan<'_>) -> R) -> R {
        search(&self.plan)
    }

    #[inline(always)]
    fn list(&self, haystack: &[u8], cursor: &mut Cursor, slots: &mut Slots) -> usize {
        self.list::<false>(haystack, cursor, slots)
    }
}
