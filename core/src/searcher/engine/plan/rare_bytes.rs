//! The rare-byte heuristic: chooses the needle bytes that the filter probes first, before anything is
//! known of the haystack.
//!
//! Neighbouring bytes tend to occur together, so it takes the rarest byte of each quarter of the
//! needle, and then sorts those four. From `the lazy fox` it takes `h`, `l`, `z` and `x`, and the
//! filter leads with `z` and `x`. A byte is taken to be rare if it is rare in most texts, and the needle
//! does not repeat it.

use crate::searcher::engine::tuning::{
    CHOICES_PER_QUARTER, INITIAL_PROBES, MAX_PROBES, SMALL_ALPHABET, SMALL_ALPHABET_LEADS,
};
use crate::searcher::shared::pattern::{Pattern, PatternKind};
use crate::support::byte_frequency::commonness;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Event};
use crate::text::case::CASE_BIT;

/// The most bytes in a [`Sample`].
const SAMPLE_LEN: usize = INITIAL_PROBES * CHOICES_PER_QUARTER;

const _: () = assert!(SAMPLE_LEN < 240, "a byte's count and its commonness share a byte");

#[derive(Clone, Copy, Debug)]
pub struct ProbeOffsets {
    /// The most promising first. Each is below the needle's length, unless that is 0. A bare needle
    /// may outgrow 32 bits, but a truncated offset still lies within it.
    offsets: [u32; INITIAL_PROBES],
    leads: u8,
    /// Whether they cover every byte that counts, so that each candidate is a match.
    pub cover_needle: bool,
}

impl ProbeOffsets {
    /// Spreads the probes over a needle, without looking at its bytes.
    #[inline(always)]
    pub fn spread(len: usize) -> Self {
        // The fourth is odd, since in UTF-8 every other byte of many alphabets is the same.
        let last = len.wrapping_sub(1);
        let offsets = [0, last, len / 2, ((len / 4) | 1).min(last)];
        Self { offsets: offsets.map(|at| at as u32), leads: 3, cover_needle: len <= INITIAL_PROBES }
    }

    /// Guesses which of the needle's bytes are rarest.
    #[inline(never)]
    pub fn rarest(pattern: &Pattern<'_>) -> Self {
        meter::happened(Event::Planning, 1);
        let (len, sample) = (pattern.len(), &Sample::of(pattern.bytes()));
        let (mut ranks, leads, cover_needle);
        if pattern.kind() == PatternKind::Wildcards {
            let mut significant = pattern.mask().iter().filter(|&&bits| bits != 0);
            (ranks, leads) = (most_specific(pattern, sample), 2);
            cover_needle = significant.nth(INITIAL_PROBES).is_none();
        } else {
            (ranks, leads) = (rarest_of_each_quarter(pattern, sample), sample.wanted_leads());
            cover_needle = len <= INITIAL_PROBES;
        }
        // A sorting network for four.
        for (a, b) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
            (ranks[a], ranks[b]) = (ranks[a].min(ranks[b]), ranks[a].max(ranks[b]));
        }
        let offsets = ranks.map(|rank| rank.offset().min(len.saturating_sub(1)) as u32);
        Self { offsets, leads, cover_needle }
    }

    /// `offset` is below the needle's length.
    #[inline(always)]
    pub(super) fn lead_with(&mut self, offset: usize) {
        let [a, b, c, _] = self.offsets;
        (self.offsets, self.cover_needle) = ([offset as u32, a, b, c], false);
    }

    #[inline(always)]
    pub fn offset(&self, index: usize) -> usize {
        self.offsets[index % INITIAL_PROBES] as usize
    }

    /// How many probes are likely to be needed to rule out most of a haystack.
    #[inline(always)]
    pub fn leads(&self) -> usize {
        self.leads.into()
    }
}

/// A needle offset and how common its byte is, packed so that the least is the best probe.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank(u64);

impl Rank {
    const WORST: Self = Self(u64::MAX);

    #[inline(always)]
    fn new(commonness: u32, offset: usize) -> Self {
        Self(u64::from(commonness) << 32 | u64::from(offset as u32))
    }

    #[inline(always)]
    fn offset(self) -> usize {
        self.0 as u32 as usize
    }
}

/// The bytes at the needle's start, taken as a sample of the haystack.
struct Sample<'a> {
    bytes: &'a [u8],
    /// How often each byte value occurs.
    counts: [u8; 256],
    /// Bit `b % 64` is set for each byte `b`.
    alphabet: u64,
}

impl<'a> Sample<'a> {
    #[inline(always)]
    fn of(needle: &'a [u8]) -> Self {
        let bytes = &needle[..needle.len().min(SAMPLE_LEN)];
        let mut sample = Self { bytes, counts: [0; _], alphabet: 0 };
        for &byte in bytes {
            sample.counts[usize::from(byte)] += 1;
            sample.alphabet |= 1 << (byte % 64);
        }
        sample
    }

    /// Two lead probes are enough unless the needle looks like DNA: a few letters, none of which is rare.
    /// In `zzzzezzz` the `e` is rare, and rules out a run of `z` by itself.
    #[inline(always)]
    fn wanted_leads(&self) -> u8 {
        if self.bytes.len() < MAX_PROBES || self.alphabet.count_ones() > SMALL_ALPHABET {
            return 2;
        }
        let count_of = |byte: &u8| usize::from(self.counts[usize::from(*byte)]);
        // In a needle that is nearly a run, the first byte or the last is the run's.
        let ends = [self.bytes.first(), self.bytes.last()];
        let others =
            self.bytes.len() - ends.into_iter().flatten().map(count_of).fold(0, usize::max);
        if others <= 1.max(self.bytes.len() / 32) { 2 } else { SMALL_ALPHABET_LEADS }
    }
}

/// A quarter with no bytes ranks last.
#[inline(always)]
fn rarest_of_each_quarter(pattern: &Pattern<'_>, sample: &Sample<'_>) -> [Rank; INITIAL_PROBES] {
    let (needle, len) = (pattern.bytes(), pattern.len());
    let guesses = commonness(pattern.kind() == PatternKind::Caseless);
    let rank = |(&byte, offset): (&u8, usize)| {
        Rank::new((guesses[usize::from(byte)] + sample.counts[usize::from(byte)]).into(), offset)
    };
    core::array::from_fn(|quarter| {
        let start = (quarter as u64 * len as u64 / 4) as usize;
        let end = ((quarter as u64 + 1) * len as u64 / 4) as usize;
        let choices = needle.get(start..end.min(start + CHOICES_PER_QUARTER)).or_bug();
        choices.iter().zip(start..).map(rank).fold(Rank::WORST, Rank::min)
    })
}

/// With wildcards, the best probes are those that fix the most bits, and then the rarest.
#[inline(never)]
fn most_specific(pattern: &Pattern<'_>, sample: &Sample<'_>) -> [Rank; INITIAL_PROBES] {
    let mut best = [Rank::WORST; INITIAL_PROBES];
    for (offset, &byte) in pattern.bytes().iter().enumerate() {
        // A letter in either case has one free bit, and is as good as a fixed byte.
        let free_bits = pattern.mask_at(offset).count_zeros().max(1);
        let lower_case = usize::from(byte | (!pattern.mask_at(offset) & CASE_BIT));
        let guess = commonness(false)[lower_case] + sample.counts[usize::from(byte)];
        let mut rival = Rank::new(free_bits << 8 | u32::from(guess), offset);
        for kept in &mut best {
            (*kept, rival) = (rival.min(*kept), rival.max(*kept));
        }
    }
    best
}
