//! Decides the filter's candidates, and keeps the cost of doing so linear.

use super::two_way::TwoWay;
use super::view::View;
use crate::Cursor;
use crate::direction::Direction;
use crate::pattern::{Comparison, Kind};
use crate::vector::Vector;

/// What a false candidate wastes beyond the bytes that it compares. Higher turns to Two-Way
/// sooner, whose shifts pay off only where candidates are dense.
const MISS_OVERHEAD: usize = 32;
/// The waste allowed for each position passed: the constant of the linear bound.
const WASTE_PER_POSITION: usize = 2;
/// The waste allowed at the start, besides two needles' worth: about the cost of factorising.
const FREE_WASTE: usize = 512;

/// Compares each candidate in full until that has wasted too much, then by Two-Way.
pub struct Verifier {
    two_way: Option<TwoWay>,
    /// The position that the search must have reached to have earned what it wasted.
    paid_until: usize,
}

impl Verifier {
    /// Starts with Two-Way if the searcher has already factorised the needle.
    #[inline(always)]
    pub fn new(two_way: Option<TwoWay>, position: usize) -> Self {
        Self { two_way, paid_until: position }
    }

    /// Decides the alignment at the cursor and moves on. Returns where it differed, if it did.
    #[inline(always)]
    pub fn verify<V: Vector, D: Direction, C: Comparison>(
        &mut self,
        view: &View<'_, V, D, C>,
        cursor: &mut Cursor,
    ) -> Option<usize> {
        if let Some(two_way) = &self.two_way {
            return two_way.step(view, cursor);
        }
        let (position, pattern) = (cursor.position, view.pattern());
        *cursor = Cursor::at(position + 1);
        let mismatch = view.mismatch(position, 0..pattern.len())?;
        self.paid_until =
            self.paid_until.saturating_add((mismatch + MISS_OVERHEAD) / WASTE_PER_POSITION);
        let overdrawn = self.paid_until.saturating_sub(position)
            > pattern.len() + FREE_WASTE / WASTE_PER_POSITION;
        if overdrawn && pattern.kind() != Kind::Wildcards {
            self.two_way = Some(TwoWay::new::<D>(pattern));
        }
        Some(mismatch)
    }
}
