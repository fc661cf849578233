//! The leftmost rules: the best needle at a position, and then on from its end.

use super::lengths::Lengths;
use super::selector::{MatchList, Selector};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleTable;
use crate::set::verify::Chains;

#[derive(Clone, Copy)]
pub struct Leftmost<'a> {
    pub table: &'a NeedleTable<'a>,
    /// Whether the best needle is the one with the lowest index, rather than the longest.
    pub prefers_first: bool,
    pub list: MatchList<'a>,
}

impl Selector for Leftmost<'_> {
    const ORIENTATION: Orientation = Orientation::Forward;

    #[inline(always)]
    fn room(&self) -> usize {
        self.list.room()
    }

    #[inline(always)]
    fn select(&mut self, start: usize, mut needles: Chains, lengths: &mut impl Lengths) -> usize {
        let best = match self.prefers_first {
            true => needles.earliest(),
            false => needles.pop_longest(self.table),
        };
        if let Some(id) = best
            && let Some(end) = lengths.end_of(start, id)
        {
            self.list.push(id, start..end);
            return end;
        }
        start + 1
    }
}
