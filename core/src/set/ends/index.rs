//! Chooses which of a haystack's affixes to look up.
//!
//! With the separator `.`, only the suffixes `example`, `k.example` and `a.k.example` of `a.k.example` could be a
//! needle. Without one such separator, a table of *hints* narrows the lengths down. For the first 16 bytes of a text,
//! say, it tells which of the lengths from 16 to 23 some needle with those bytes has.

use core::ops::Range;

use super::affix::{Affixes, GROUP_LEN, Group, WORD_LEN, WordSum};
use super::table::{AffixTable, scaled};
use crate::set::needle::Ends;
use crate::set::options::{MatchRule, SetOptions};
use crate::set::shared::depth::{EACH_BYTE, Orientation};
use crate::set::tables::needles::NeedleId;
use crate::set::tuning::{MIN_PREFETCHED_HINTS, PREFETCHED_GROUPS};
use crate::support::invariant::OrBug;
use crate::text::words::SetWordTest;
use crate::vector::prefetch_near;
use crate::vector::simd::{Simd, with_bmi2};

/// How to tell the lengths that are worth looking up.
#[derive(Clone, Copy, Debug)]
pub enum Candidates<'a> {
    /// A needle must be the whole haystack.
    Whole,
    /// Or else it must be next to this byte, the only separator, which is no letter.
    AtSeparator(u8),
    /// By the hash of some whole words, a bit for each number of further bytes.
    Hinted(&'a [u8]),
}

impl Candidates<'_> {
    /// `None` unless the haystack itself shows which lengths could match.
    pub fn unhinted(ends: Ends, options: &SetOptions) -> Option<Self> {
        if ends.at_start && ends.at_end {
            return Some(Self::Whole);
        }
        // The haystack is read with its case folded.
        let separator =
            options.separators?.only_byte().filter(|byte| !byte.is_ascii_alphabetic())?;
        Some(Self::AtSeparator(separator))
    }
}

/// Which of several matching lengths is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Shortest,
    Longest,
}

#[derive(Debug)]
pub struct EndIndex<'a> {
    pub table: AffixTable<'a>,
    pub candidates: Candidates<'a>,
    /// From the shortest needle's length to just beyond the longest's.
    pub lens: Range<usize>,
    pub ends: Ends,
    pub caseless: bool,
    pub word_test: Option<SetWordTest<'a>>,
    pub rule: MatchRule,
    pub simd: Simd,
}

impl EndIndex<'_> {
    /// The way in which needles at these ends are read.
    pub fn orientation(ends: Ends) -> Orientation {
        if ends.at_start { Orientation::Forward } else { Orientation::Backward }
    }

    /// The earliest needle of the wanted length, among those of these lengths that match and pass `word_test`.
    /// `sum` carries the haystack's hash from one call to the next.
    #[inline(always)]
    pub fn find(
        &self,
        haystack: &[u8],
        lens: Range<usize>,
        wanted: Wanted,
        word_test: Option<&SetWordTest<'_>>,
        sum: &mut WordSum,
    ) -> Option<NeedleId> {
        let lens =
            lens.start.max(self.lens.start)..lens.end.min(self.lens.end).min(haystack.len() + 1);
        if lens.is_empty() {
            return None;
        }
        match (self.table.needles.orientation(), wanted) {
            (Orientation::Forward, Wanted::Shortest) => {
                self.find_affix::<true, true>(haystack, lens, word_test, sum)
            }
            (Orientation::Forward, Wanted::Longest) => {
                self.find_affix::<true, false>(haystack, lens, word_test, sum)
            }
            (Orientation::Backward, Wanted::Shortest) => {
                self.find_affix::<false, true>(haystack, lens, word_test, sum)
            }
            (Orientation::Backward, Wanted::Longest) => {
                self.find_affix::<false, false>(haystack, lens, word_test, sum)
            }
        }
    }

    /// The haystack has each of the lengths, of which there are some.
    #[inline(always)]
    fn find_affix<const IS_FORWARD: bool, const WANTS_SHORTEST: bool>(
        &self,
        haystack: &[u8],
        lens: Range<usize>,
        word_test: Option<&SetWordTest<'_>>,
        sum: &mut WordSum,
    ) -> Option<NeedleId> {
        with_bmi2!(affix_lookup, self.simd, {
            let orientation = if IS_FORWARD { Orientation::Forward } else { Orientation::Backward };
            let wanted = if WANTS_SHORTEST { Wanted::Shortest } else { Wanted::Longest };
            let padded = &mut [0; _];
            let mut affixes = Affixes::new(haystack, orientation, self.caseless, padded);
            affixes.sum = *sum;
            let mut search = AffixSearch {
                index: self,
                haystack,
                affixes,
                lens,
                orientation,
                wanted,
                word_test,
            };
            let found = search.run();
            *sum = search.affixes.sum;
            found
        })
    }

    /// A bit for each number of the group's bytes that a needle may have. The haystack has `left` from its start.
    #[inline(always)]
    fn candidates(&self, group: &Group, left: usize) -> u64 {
        let whole_haystack = 1 << left.min(GROUP_LEN);
        let join = |bits: u64, byte: u8| bits << WORD_LEN | u64::from(byte);
        match self.candidates {
            Candidates::Whole => whole_haystack,
            Candidates::AtSeparator(separator) => {
                group.words.map(|word| equal_bytes(word, separator)).into_iter().rfold(0, join)
                    | whole_haystack
            }
            Candidates::Hinted(hints) => {
                let hint = |sum| hints.get(scaled(sum, hints.len())).copied().or_bug();
                group.sums.map(hint).into_iter().rfold(0, join)
            }
        }
    }
}

/// One call of [`EndIndex::find`].
struct AffixSearch<'s> {
    index: &'s EndIndex<'s>,
    haystack: &'s [u8],
    affixes: Affixes<'s>,
    lens: Range<usize>,
    orientation: Orientation,
    wanted: Wanted,
    word_test: Option<&'s SetWordTest<'s>>,
}

impl AffixSearch<'_> {
    #[inline(always)]
    fn run(&mut self) -> Option<NeedleId> {
        let mut groups = self.lens.start / GROUP_LEN..(self.lens.end - 1) / GROUP_LEN + 1;
        if let Candidates::Hinted(hints) = self.index.candidates
            && hints.len() >= MIN_PREFETCHED_HINTS
        {
            // Otherwise each group's cache misses would wait for those of the one before.
            let mut affixes = self.affixes;
            for group in groups.clone().take(PREFETCHED_GROUPS) {
                for sum in affixes.group(group).sums {
                    prefetch_near(hints.as_ptr().wrapping_add(scaled(sum, hints.len())));
                }
            }
        }
        // The first group has code of its own, in which its depths are constants.
        let starts_with_first =
            groups.start == 0 && (self.wanted == Wanted::Shortest || groups.end == 1);
        if starts_with_first {
            groups.start = 1;
            if let found @ Some(_) = self.in_group(0) {
                return found;
            }
        }
        loop {
            let group =
                if self.wanted == Wanted::Shortest { groups.next() } else { groups.next_back() }?;
            if let found @ Some(_) = self.in_group(group) {
                return found;
            }
        }
    }

    #[inline(always)]
    fn in_group(&mut self, group_index: usize) -> Option<NeedleId> {
        let Self { index, haystack, orientation, .. } = *self;
        let (group, depth) = (self.affixes.group(group_index), GROUP_LEN * group_index);
        let in_range =
            bits_below(self.lens.end - depth) & !bits_below(self.lens.start.saturating_sub(depth));
        let mut bits = index.candidates(&group, haystack.len() - depth) & in_range;
        while bits != 0 {
            let bit =
                if self.wanted == Wanted::Shortest { bits.trailing_zeros() } else { bits.ilog2() };
            bits ^= 1 << bit;
            let len = depth + bit as usize % GROUP_LEN;
            let Range { start, end } = span(orientation, len, haystack.len());
            if let Some(id) = index.table.look_up(&self.affixes, &group, len, orientation)
                && self.word_test.is_none_or(|test| test.accepts(haystack, start, end))
            {
                return Some(id);
            }
        }
        None
    }
}

/// A bit for each of a word's bytes that equals `byte`.
#[inline(always)]
fn equal_bytes(word: u64, byte: u8) -> u8 {
    const LOW_BITS: u64 = 0x7F * EACH_BYTE;
    let differences = word ^ (u64::from(byte) * EACH_BYTE);
    let high_if_equal = !(((differences & LOW_BITS) + LOW_BITS) | differences | LOW_BITS);
    // The product gathers each byte's high bit in the top byte.
    (high_if_equal.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8
}

/// The bytes of an affix of `len` bytes, in a text that has `text_len`.
#[inline(always)]
pub fn span(orientation: Orientation, len: usize, text_len: usize) -> Range<usize> {
    match orientation {
        Orientation::Forward => 0..len,
        Orientation::Backward => text_len - len..text_len,
    }
}

/// The low `count` bits, up to one for each byte of a group.
#[inline(always)]
fn bits_below(count: usize) -> u64 {
    (1 << count.min(GROUP_LEN)) - 1
}
