//! Lists the needles that match.
//!
//! The core answers with a bit for each needle, which takes time for the set's size. So in a text that
//! is too short to repay that, the matches are listed instead, unless they prove to be many.

use bmsearch_core::{Match, SetBetween, SetCursor};
use pyo3::prelude::*;

use crate::memory::{push, zeroed};
use crate::owned::raise;

/// Listing and sorting one match takes about as long as clearing and reading so many needles' bits.
const NEEDLES_PER_MATCH: usize = 1024;
const BATCH: usize = 16;

/// Their indices, in order. The set has so many `needles`.
pub fn which(set: SetBetween<'_>, needles: usize, text: &[u8]) -> PyResult<Vec<u32>> {
    let size = needles.div_ceil(8);
    let mut indices = Vec::new();
    let (mut cursor, mut batch) = (SetCursor::default(), [Match::default(); BATCH]);
    while text.len() < size && indices.len() < needles / NEEDLES_PER_MATCH {
        let count = set.find_all(text, &mut cursor, &mut batch);
        batch[..count].iter().try_for_each(|found| push(&mut indices, found.needle))?;
        if count < BATCH {
            indices.sort_unstable();
            indices.dedup();
            return Ok(indices);
        }
    }

    indices.clear();
    let mut seen = zeroed::<u8>(size.next_multiple_of(8))?;
    set.which(text, &mut seen).map_err(raise)?;
    for (first, &word) in (0..).step_by(64).zip(seen.as_chunks().0) {
        let mut bits = u64::from_le_bytes(word);
        while bits != 0 {
            push(&mut indices, first + bits.trailing_zeros())?;
            bits &= bits - 1;
        }
    }
    Ok(indices)
}
