//! The caller's output, with an entry for each row.

use crate::support::arena::copy_prefix;
use crate::support::invariant::OrBug;

pub struct Answers<'a> {
    /// The column's row to which the first entry belongs.
    pub first_row: usize,
    /// They start out as zeros.
    pub entries: Entries<'a>,
}

pub enum Entries<'a> {
    /// Whether each row has a match.
    Bits(&'a mut [u8]),
    Counts(&'a mut [u64]),
}

impl Answers<'_> {
    /// Adds one or more matches to a row's answer.
    #[inline(always)]
    pub fn add(&mut self, row: usize, matches: u64) {
        debug_assert!(matches > 0);
        let index = row - self.first_row;
        match &mut self.entries {
            Entries::Bits(bits) => bits.get_mut(index / 8).map(|byte| *byte |= 1 << (index % 8)),
            Entries::Counts(counts) => counts.get_mut(index).map(|count| *count += matches),
        }
        .or_bug()
    }

    /// Gives a row its final answer, from whichever of the two searches is needed.
    #[inline(always)]
    pub fn decide(
        &mut self,
        row: usize,
        contains: impl FnOnce() -> bool,
        count: impl FnOnce() -> u64,
    ) {
        let index = row - self.first_row;
        match &mut self.entries {
            Entries::Bits(bits) => bits.get_mut(index / 8).map(|byte| {
                // A match that a pass has found wholly inside the row stands.
                if *byte >> (index % 8) & 1 == 0 {
                    *byte |= u8::from(contains()) << (index % 8);
                }
            }),
            Entries::Counts(counts) => counts.get_mut(index).map(|entry| *entry = count()),
        }
        .or_bug()
    }
}

/// The number of rows whose bit is set.
#[inline(never)]
pub fn count_ones(bits: &[u8]) -> usize {
    // Padding the last word takes less code than a second loop over bytes.
    let (words, rest) = bits.as_chunks();
    let mut last = [0; 8];
    copy_prefix(rest, &mut last);
    let in_word = |word: &[u8; 8]| u64::from_ne_bytes(*word).count_ones() as usize;
    words.iter().map(in_word).sum::<usize>() + in_word(&last)
}
