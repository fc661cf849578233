//! What the match rules have in common.

use core::cell::Cell;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::acceptor::Acceptor;
use super::lengths::Lengths;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::set::verify::Chains;

/// An occurrence of one of a set's needles. Offsets have 64 bits because a stream's need them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Match {
    /// The offset of its first byte.
    pub start: u64,
    /// The offset just after its last.
    pub end: u64,
    /// The needle's index.
    pub needle: u32,
}

impl Match {
    /// Its place in the haystack that was searched.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Decides what becomes of the needles that match. It is `Copy` so that a loop can keep it in
/// registers.
pub trait Selector: Copy {
    const ORIENTATION: Orientation;
    /// Whether it may ask for a later position than the next.
    const JUMPS_AHEAD: bool = false;

    /// How many more matches are wanted.
    fn room(&self) -> usize;

    /// Takes the needles that count at a position, of which there may be none. Returns the first
    /// position that a later match can have. There is room for a match.
    fn select(
        &mut self,
        position: usize,
        needles: Chains,
        acceptor: &mut Acceptor<'_, impl Lengths>,
    ) -> usize;

    /// Learns that every position before `position` has been seen.
    #[inline(always)]
    fn advance_to(&mut self, _position: usize) {}
}

/// The slots that are still empty in the caller's array of matches.
#[derive(Clone, Copy)]
pub struct MatchList<'a>(&'a [Cell<MaybeUninit<Match>>]);

impl<'a> MatchList<'a> {
    #[inline(always)]
    pub fn new(slots: &'a mut [MaybeUninit<Match>]) -> Self {
        Self(Cell::from_mut(slots).as_slice_of_cells())
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        self.0.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, id: NeedleId, Range { start, end }: Range<usize>) {
        self.push_match(Match { start: start as u64, end: end as u64, needle: id.index() as u32 });
    }

    #[inline(always)]
    pub(super) fn push_match(&mut self, found: Match) {
        debug_assert!(self.room() > 0);
        if let [slot, rest @ ..] = self.0 {
            slot.set(MaybeUninit::new(found));
            self.0 = rest;
        }
    }
}
