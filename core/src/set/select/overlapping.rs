//! The rule that reports every occurrence.

use core::ops::ControlFlow;

use super::acceptor::Acceptor;
use super::lengths::Lengths;
use super::selector::{MatchList, Selector};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::verify::Chains;

/// Lists every needle that ends at a position, longest first.
#[derive(Clone, Copy)]
pub struct Overlapping<'a> {
    pub table: &'a NeedleTable<'a>,
    pub list: MatchList<'a>,
    /// The needles at the last position that there was no room for.
    pub unreported: Chains,
}

impl Selector for Overlapping<'_> {
    const ORIENTATION: Orientation = Orientation::Backward;

    #[inline(always)]
    fn room(&self) -> usize {
        self.list.room()
    }

    #[inline(always)]
    fn select(
        &mut self,
        last: usize,
        mut needles: Chains,
        acceptor: &mut Acceptor<'_, impl Lengths>,
    ) -> usize {
        while let Some(id) = needles.pop_longest(self.table) {
            if let Some(span) = acceptor.span(last, id)
                && acceptor.take_if_unseen(id)
            {
                self.list.push(id, span);
            }
            needles = acceptor.live(needles);
            if self.room() == 0 {
                self.unreported = needles;
                break;
            }
        }
        last + 1
    }
}

/// Shows a function each position, and only the first needle of each chain there. So counting, or noting which
/// needles occur, takes time that does not grow with the number of matches.
#[derive(Clone, Copy)]
pub struct ChainVisitor<'a> {
    pub visit: &'a dyn Fn(usize, NeedleId) -> ControlFlow<()>,
    pub has_broken: bool,
}

impl Selector for ChainVisitor<'_> {
    const ORIENTATION: Orientation = Orientation::Backward;

    #[inline(always)]
    fn room(&self) -> usize {
        if self.has_broken { 0 } else { usize::MAX }
    }

    #[inline(always)]
    fn select(
        &mut self,
        last: usize,
        needles: Chains,
        _: &mut Acceptor<'_, impl Lengths>,
    ) -> usize {
        self.has_broken = needles.heads().any(|first| (self.visit)(last, first).is_break());
        last + 1
    }
}
