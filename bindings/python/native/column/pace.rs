//! Sizes a column's blocks, so that Ctrl-C need not wait long for the end of one.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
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

/// Each thread of a call has its own.
pub struct Pace {
    /// Only the calling thread looks for signals.
    signals: Option<Signals>,
    /// Set once the call has failed, which stops all its threads.
    has_stopped: Arc<AtomicBool>,
    block_rows: usize,
}

impl Pace {
    pub fn new() -> Self {
        let block_rows = 8 * FEWEST_ROWS;
        Self { signals: Some(Signals::new()), has_stopped: Arc::default(), block_rows }
    }

    pub fn for_another_thread(&self) -> Self {
        Self { signals: None, has_stopped: self.has_stopped.clone(), block_rows: self.block_rows }
    }

    pub fn stop(&self) {
        self.has_stopped.store(true, Ordering::Relaxed);
    }

    pub fn has_stopped(&self) -> bool {
        self.has_stopped.load(Ordering::Relaxed)
    }

    /// Fails if the work should end. The calling thread gets the error of a signal's handler. That of any
    /// other thread is never seen, since the call has its error already.
    pub fn check(&mut self) -> PyResult<()> {
        match &mut self.signals {
            Some(signals) => signals.check().inspect_err(|_| self.stop()),
            None if self.has_stopped.load(Ordering::Relaxed) => {
                Err(PyRuntimeError::new_err("the search was stopped"))
            }
            None => Ok(()),
        }
    }

    /// Visits all the rows, in blocks that are sized by the time that the last one took.
    pub fn in_blocks(
        &mut self,
        rows: Range<usize>,
        mut visit: impl FnMut(Range<usize>, &mut Self) -> PyResult<()>,
    ) -> PyResult<()> {
        let mut start = rows.start;
        while start < rows.end {
            let (end, began) = (rows.end.min(start + self.block_rows), Instant::now());
            visit(start..end, self)?;
            let time = began.elapsed();
            if time > BLOCK_TIME {
                self.block_rows = (self.block_rows / 2).max(FEWEST_ROWS);
            } else if time < BLOCK_TIME / GROWTH && end - start == self.block_rows {
                self.block_rows = (GROWTH as usize * self.block_rows).min(MOST_ROWS);
            }
            self.check()?;
            start = end;
        }
        Ok(())
    }
}
