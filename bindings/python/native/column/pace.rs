//! Sizes a column's blocks, so that Ctrl-C need not wait long for the end of one.

use std::ops::Range;
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use crate::gil::Signals;

/// After a block that takes longer, the next has half as many rows.
const BLOCK_TIME: Duration = Duration::from_millis(10);
/// After one that takes less than this share of that time, the next has this many times as many. More start
/// fewer searches, and overshoot further where rows grow longer.
const GROWTH: u32 = 8;
/// A block's rows are a multiple of this, so that each block starts a byte of a bitmap.
const FEWEST_ROWS: usize = 8;
/// More spread the cost of starting a search, and need more scratch memory.
const MOST_ROWS: usize = 32 << 10;

pub struct Pace {
    pub signals: Signals,
    block_rows: usize,
}

impl Pace {
    pub fn new() -> Self {
        Self { signals: Signals::new(), block_rows: 8 * FEWEST_ROWS }
    }

    /// Visits all the rows, in blocks that are sized by the time that the last one took.
    pub fn in_blocks(
        &mut self,
        rows: usize,
        mut visit: impl FnMut(Range<usize>, &mut Self) -> PyResult<()>,
    ) -> PyResult<()> {
        let mut start = 0;
        while start < rows {
            let (end, began) = (rows.min(start + self.block_rows), Instant::now());
            visit(start..end, self)?;
            let time = began.elapsed();
            if time > BLOCK_TIME {
                self.block_rows = (self.block_rows / 2).max(FEWEST_ROWS);
            } else if time < BLOCK_TIME / GROWTH && end - start == self.block_rows {
                self.block_rows = (GROWTH as usize * self.block_rows).min(MOST_ROWS);
            }
            self.signals.check()?;
            start = end;
        }
        Ok(())
    }
}
