//! Lists matches in batches. Ctrl-C can end the search between two of those, or two windows.
//!
//! The haystack is searched one window at a time. That tells how far a batch has had to search, and
//! so whether to release the GIL. It also bounds the copy that a set makes of a `str`.

mod iterator;
mod offsets;
mod set_matches;
mod windows;

pub use iterator::Matches;
pub use offsets::Offsets;
use pyo3::prelude::*;
use pyo3::types::PyList;
pub use set_matches::SetMatches;

use crate::gil::Signals;
use crate::memory::resize;
use crate::objects::empty_list;

/// Larger batches spread a call's cost, and search further than was needed.
const FIRST_BATCH: usize = 16;
const LARGEST_BATCH: usize = 4096;

/// Without the GIL, a window may grow to so many times `Listing::LONG`.
const FAR_WINDOW_FACTOR: usize = 16;

/// One search's progress.
pub trait Listing: Send {
    type Match: Copy + Default + Send;

    /// The bytes whose search repays releasing the GIL.
    const LONG: usize;

    fn window_bytes(&self) -> usize;

    /// Writes the window's next matches, with offsets as Python counts them, and returns how many.
    /// Fewer than fit means that the window has no more.
    fn fill_from_window(&mut self, batch: &mut [Self::Match]) -> PyResult<usize>;

    /// Moves to a window that adds at most `most_bytes`. Returns false at the haystack's end.
    fn next_window(&mut self, most_bytes: usize) -> bool;

    fn object<'py>(&self, py: Python<'py>, found: &Self::Match) -> PyResult<Bound<'py, PyAny>>;

    /// Writes the next matches, and returns how many. Fewer than fit means that there are no more.
    #[inline]
    fn fill(&mut self, py: Python<'_>, batch: &mut [Self::Match]) -> PyResult<usize> {
        let (mut count, mut searched) = (0, 0);
        while searched < Self::LONG && self.window_bytes() <= Self::LONG {
            count += self.fill_from_window(&mut batch[count..])?;
            searched += self.window_bytes();
            // Half, so that a batch can cross from one window into the next and keep the GIL.
            if count == batch.len() || !self.next_window(Self::LONG / 2) {
                return Ok(count);
            }
        }
        py.detach(|| {
            let mut signals = Signals::new();
            loop {
                count += self.fill_from_window(&mut batch[count..])?;
                if count == batch.len() || !self.next_window(FAR_WINDOW_FACTOR * Self::LONG) {
                    return Ok(count);
                }
                signals.check()?;
            }
        })
    }

    /// Visits the first `most` matches.
    #[inline]
    fn visit(
        &mut self,
        py: Python<'_>,
        mut most: usize,
        mut visit: impl FnMut(&Self, &Self::Match) -> PyResult<()>,
    ) -> PyResult<()> {
        let (mut first, mut later) = ([Self::Match::default(); FIRST_BATCH], Vec::new());
        let mut batch = &mut first[..most.min(FIRST_BATCH)];
        loop {
            let count = self.fill(py, batch)?;
            batch[..count].iter().try_for_each(|found| visit(self, found))?;
            most -= count;
            if count < batch.len() || most == 0 {
                return Ok(());
            }
            py.check_signals()?;
            resize(&mut later, (4 * count).min(LARGEST_BATCH).min(most))?;
            batch = &mut later;
        }
    }

    #[inline]
    fn list<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = empty_list(py)?;
        self.visit(py, usize::MAX, |listing, found| list.append(listing.object(py, found)?))?;
        Ok(list)
    }
}
