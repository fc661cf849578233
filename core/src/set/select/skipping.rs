//! Takes one occurrence, and then goes on wherever its caller says.
//!
//! A column's `contains` needs only one match in each row. With the needles `a` and `the`, the rows
//! `in a hat` and `the cat` have four occurrences. After the first `a` the search goes on at the second row,
//! and after `the` it is done.

use core::ops::Range;

use super::acceptor::Acceptor;
use super::lengths::Lengths;
use super::selector::Selector;
use crate::set::shared::depth::Orientation;
use crate::set::verify::Chains;

#[derive(Clone, Copy)]
pub struct Skipping<'a, const IS_FORWARD: bool> {
    /// It is given an occurrence's position and bytes, and returns the position at which to go on.
    pub visit: &'a dyn Fn(usize, Range<usize>) -> usize,
}

impl<const IS_FORWARD: bool> Selector for Skipping<'_, IS_FORWARD> {
    const ORIENTATION: Orientation =
        if IS_FORWARD { Orientation::Forward } else { Orientation::Backward };
    const JUMPS_AHEAD: bool = true;

    /// It never fills. But it wants its matches one at a time, since each may make the next needless.
    #[inline(always)]
    fn room(&self) -> usize {
        1
    }

    #[inline(always)]
    fn select(
        &mut self,
        position: usize,
        needles: Chains,
        acceptor: &mut Acceptor<'_, impl Lengths>,
    ) -> usize {
        let span = needles.earliest().and_then(|id| acceptor.span(position, id));
        span.map_or(0, |span| (self.visit)(position, span)).max(position + 1)
    }
}
