//! Walks over the *candidates*: the rows that may have a match of a set. A pass rules the others out, a block of rows
//! at a time.

use super::answers::{Entries, count_ones};
use super::grouping;
use super::rows::Column;
use super::tuning::{BLOCKS_AFTER_A_DENSE_ONE, DENSE_PERCENT};
use crate::set::Set;

/// A block has as many rows as `BYTES` have bits. With any content it is memory-safe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Candidates<const BYTES: usize> {
    row: u64,
    /// `may_match` is known for the rows from the block's start up to this.
    known_until: u64,
    /// A bit for each of those, which is clear only if the row has no match.
    may_match: [u8; BYTES],
}

impl<const BYTES: usize> Candidates<BYTES> {
    pub const START: Self = Self { row: 0, known_until: 0, may_match: [0; _] };
    const BLOCK_ROWS: usize = {
        assert!(BYTES.is_multiple_of(8), "the bits are read as words");
        8 * BYTES
    };

    /// The row must not be in an earlier block.
    #[inline(always)]
    pub fn move_to(&mut self, row: usize) {
        self.row = row as u64;
    }

    /// Moves on to a row that may have a match, unless it is at one.
    pub fn next(&mut self, set: &Set<'_>, column: &Column<'_>) -> Option<usize> {
        let mut row = usize::try_from(self.row).ok()?;
        while row < column.rows() {
            if row as u64 >= self.known_until {
                self.find_matching_rows(set, column, row / Self::BLOCK_ROWS);
            }
            if let Some(candidate) = self.first_in_block(row, column) {
                self.row = candidate as u64;
                return Some(candidate);
            }
            row = (row + 1).next_multiple_of(Self::BLOCK_ROWS);
        }
        self.row = column.rows() as u64;
        None
    }

    /// The next row after a candidate that may have a match too, if their block has one.
    #[inline(always)]
    pub fn after(&self, row: usize, column: &Column<'_>) -> Option<usize> {
        let next = Some(row + 1).filter(|next| !next.is_multiple_of(Self::BLOCK_ROWS))?;
        self.first_in_block(next, column)
    }

    /// The first candidate from `row` to the end of its block.
    #[inline(always)]
    fn first_in_block(&self, mut row: usize, column: &Column<'_>) -> Option<usize> {
        for &word in self.may_match.as_chunks().0.get(row % Self::BLOCK_ROWS / 64..)? {
            match u64::from_le_bytes(word) >> (row % 64) {
                0 => row = (row | 63) + 1,
                bits => {
                    return Some(row + bits.trailing_zeros() as usize)
                        .filter(|&row| row < column.rows());
                }
            }
        }
        None
    }

    /// Remembers which rows have a match, in this block.
    #[inline(always)]
    fn find_matching_rows(&mut self, set: &Set<'_>, column: &Column<'_>, block: usize) {
        let first = block * Self::BLOCK_ROWS;
        let rows = first..column.rows().min(first + Self::BLOCK_ROWS);
        self.known_until = rows.end as u64;

        // If many rows of the block before had a match, a pass would only search those twice, and every bit is
        // set without one. That makes the next block look dense too, until the pass is tried again.
        let was_dense = 100 * count_ones(&self.may_match) > DENSE_PERCENT * Self::BLOCK_ROWS;
        let tries_pass = !was_dense || block.is_multiple_of(BLOCKS_AFTER_A_DENSE_ONE);

        // After an error every row is listed too, so that it comes from the call that reaches the bad one.
        self.may_match = [0; _];
        let bits = Entries::Bits(&mut self.may_match);
        if !tries_pass || grouping::search_rows(set, column, rows, bits).is_err() {
            self.may_match = [u8::MAX; _];
        }
    }
}
