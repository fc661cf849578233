//! The leftmost rules: the best needle at a position, and then on from its end.

use super::acceptor::Acceptor;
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
    const JUMPS_AHEAD: bool = true;

    #[inline(always)]
    fn room(&self) -> usize {
        self.list.room()
    }

    #[inline(always)]
    fn select(
        &mut self,
        start: usize,
        mut needles: Chains,
        acceptor: &mut Acceptor<'_, impl Lengths>,
    ) -> usize {
        let best = match self.prefers_first {
            true => needles.earliest(),
            false => needles.pop_longest(self.table),
        };
        if let Some(id) = best
            && let Some(span) = acceptor.span(start, id)
        {
            if acceptor.take_if_unseen(id) {
                self.list.push(id, span.clone());
            }
            return span.end;
        }
        start + 1
    }
}
