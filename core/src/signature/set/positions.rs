//! The matcher's state: a bit set of the positions at which the steps so far can end.

use crate::support::meter::{self, Stage};

const BITS: usize = u64::BITS as usize;

/// It holds only `64 * WORDS` positions, and drops those beyond.
#[derive(Clone, Copy)]
pub struct Positions<const WORDS: usize> {
    /// The position of bit 0. That is where the steps end if each takes its shortest length.
    pub base: usize,
    words: [u64; WORDS],
    /// Whether any position has been dropped.
    pub is_truncated: bool,
}

impl<const WORDS: usize> Positions<WORDS> {
    #[inline(always)]
    pub fn none(base: usize) -> Self {
        Self { base, words: [0; WORDS], is_truncated: false }
    }

    #[inline(always)]
    pub fn only(position: usize) -> Self {
        let mut positions = Self::none(position);
        positions.words[0] = 1;
        positions
    }

    #[inline(always)]
    pub fn first(&self) -> Option<usize> {
        let (index, word) = self.words.iter().enumerate().find(|(_, word)| **word != 0)?;
        Some(self.base + index * BITS + word.trailing_zeros() as usize)
    }

    /// Replaces each word that has bits with what `keep` returns for its first position and those bits.
    #[inline(always)]
    pub fn retain(&mut self, keep: impl Fn(usize, u64) -> u64) {
        for (index, word) in self.words.iter_mut().enumerate().filter(|(_, word)| **word != 0) {
            *word = keep(self.base + index * BITS, *word);
        }
    }

    /// Adds the `slack` positions after each, by doubling: after k shifts, each bit has become 2^k.
    #[inline(always)]
    pub fn spread(&mut self, slack: usize) {
        let (words, overflows) = self.reach(slack);
        self.is_truncated |= overflows;
        let mut added = 0;
        while added < slack {
            let shift = (added + 1).min(slack - added);
            // Downwards, so that each word is read before it changes.
            for index in (0..words.min(WORDS)).rev() {
                self.words[index] |= self.shifted_word(index, shift);
            }
            added += shift;
        }
    }

    /// Adds another set's positions. Unless it is empty, its base is no lower.
    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        debug_assert!(other.base >= self.base || other.first().is_none());
        let shift = other.base.saturating_sub(self.base);
        let (words, overflows) = other.reach(shift);
        self.is_truncated |= overflows | other.is_truncated;
        for (index, word) in self.words.iter_mut().enumerate().take(words) {
            *word |= other.shifted_word(index, shift);
        }
    }

    /// The words that its bits would reach if they moved up by `shift`, and whether those are more than it has.
    #[inline(always)]
    fn reach(&self, shift: usize) -> (usize, bool) {
        let last = self.words.iter().enumerate().rfind(|(_, word)| **word != 0);
        let words = last.map_or(0, |(index, word)| {
            let highest_bit = BITS - 1 - word.leading_zeros() as usize;
            index + (highest_bit + shift) / BITS + 1
        });
        (words, words > WORDS)
    }

    /// One word of the bit set, as it would be if that moved up by `shift`.
    #[inline(always)]
    fn shifted_word(&self, index: usize, shift: usize) -> u64 {
        meter::examined(Stage::Automaton, 1);
        let below = |words| self.words.get(index.wrapping_sub(words)).copied().unwrap_or(0);
        let (words, bits) = (shift / BITS, shift % BITS);
        // In two shifts, since one of 64 would overflow.
        below(words) << bits | below(words + 1) >> 1 >> (BITS - 1 - bits)
    }
}
