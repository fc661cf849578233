//! The filter's output.

use crate::direction::LaneSet;
use crate::vector::BLOCK;

/// The candidates among the [`BLOCK`] positions from `start`.
#[derive(Clone, Copy)]
pub struct Block {
    pub start: usize,
    pub candidates: LaneSet,
}

/// The candidates of consecutive blocks.
pub struct Batch {
    pub start: usize,
    /// Every candidate before this position is in the batch.
    pub end: usize,
    /// Bit `i` is set if block `i` has a candidate.
    pub occupied: u64,
    pub candidates: [LaneSet; Self::MAX_BLOCKS],
    /// False alarms on the way to `start`.
    pub alarms: usize,
}

impl Batch {
    pub const MAX_BLOCKS: usize = 64;
    pub const EMPTY: Self =
        Self { start: 0, end: 0, occupied: 0, candidates: [0; Self::MAX_BLOCKS], alarms: 0 };

    /// Makes this a batch of one block, which may be cut short.
    #[inline(always)]
    pub fn single(&mut self, start: usize, end: usize, candidates: LaneSet) {
        (self.start, self.end, self.occupied, self.candidates[0]) = (start, end, 1, candidates);
    }

    /// Removes the first block that has a candidate.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Block> {
        let index = self.occupied.trailing_zeros() as usize;
        let candidates = *self.candidates.get(index)?;
        self.occupied &= self.occupied - 1;
        Some(Block { start: self.start + index * BLOCK, candidates })
    }
}
