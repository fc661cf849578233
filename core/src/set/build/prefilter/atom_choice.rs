//! Chooses each needle's atom: the window of eight bytes that looks least likely to be in the text.
//!
//! The list is the only sample of the text that there is. A window's *score* stands for the logarithm of its
//! chance, and the lowest wins. It has two terms:
//!
//! - The frequency of each different byte in it. So `abcdefgh` beats `abababab`, which beats a run.
//! - How often each of its grams of four bytes recurs in the list, since what many needles share is likely to be
//!   in the text too. So in a list of addresses, a name beats the domain.

use super::estimate::prior_weight;
use super::head::FilterNeedles;
use crate::set::prefilter::atoms::ATOM_LEN;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::set::tuning::{
    ATOM_GAIN_BITS, MAX_GRAM_COUNTS, MAX_NEEDLES_ALWAYS_WITH_ATOMS, NEEDLES_PER_GAINING_ATOM,
    NEEDLES_PER_SHARED_PREFIX, TRIE_DEPTH,
};
use crate::support::arena::Arena;
use crate::support::invariant::OrBug;

const GRAM_LEN: usize = 4;
/// A score counts in so many parts of a bit.
const BIT: i32 = 16;
/// The general guess at how common each byte is counts for about as much as this many of the list's bytes.
const PRIOR_SHARE: u32 = 8;
/// Zeros, spaces and 0xFF are this many times as common in a text as in a list, since they pad it.
const PADDING_FACTOR: u32 = 4;
/// The prefixes' filters already look at depth 0, so an atom is worth this much more elsewhere.
const ELSEWHERE_BONUS: i32 = 2 * BIT;

pub struct ChosenAtoms<'a> {
    /// By index, the depth at which each starts.
    pub depths: &'a [u8],
    /// Whether much of the list has atoms that are far rarer than its prefixes.
    pub prefixes_are_shared: bool,
}

impl<'a> ChosenAtoms<'a> {
    /// `None` if atoms would gain too little, unless they are forced, or if there is no memory for them.
    #[inline(never)]
    pub fn new(
        needles: &FilterNeedles<'_>,
        is_forced: bool,
        arena: &mut Arena<'a>,
    ) -> Option<Self> {
        let (table, count) = (needles.table, needles.count());
        let has_a_choice = needles.counts.iter().skip(ATOM_LEN + 1).any(|&count| count > 0);
        if !has_a_choice
            || arena.room() < 2 * super::PrefilterStats::MIN_MEMORY as usize + table.count()
        {
            return None;
        }
        let depths = arena.zeroed::<u8>(table.count()).ok()?;
        let scratch = &mut arena.reborrow();
        let scores = Scores::new(needles, scratch)?;

        let (mut moved, mut gaining) = (0, 0);
        for id in needles.ids().filter(|id| id.capped_len() > ATOM_LEN) {
            let Best { depth, gain } = scores.best_window(needles, id);
            *depths.get_mut(id.index())? = depth as u8;
            moved += usize::from(depth > 0);
            gaining += usize::from(gain >= ATOM_GAIN_BITS * BIT);
        }
        let is_worthwhile =
            gaining * NEEDLES_PER_GAINING_ATOM >= count || count <= MAX_NEEDLES_ALWAYS_WITH_ATOMS;
        let prefixes_are_shared = gaining * NEEDLES_PER_SHARED_PREFIX >= count;
        (moved > 0 && (is_worthwhile || is_forced)).then_some(Self { depths, prefixes_are_shared })
    }
}

struct Best {
    depth: usize,
    /// By how much its score is lower than the prefix's.
    gain: i32,
}

struct Scores<'s> {
    by_byte: [i16; 256],
    /// By a gram's hash. Their number is a power of two.
    by_gram: &'s [u8],
}

impl<'s> Scores<'s> {
    fn new(needles: &FilterNeedles<'_>, scratch: &mut Arena<'s>) -> Option<Self> {
        let bytes_of = |id| needles.table.prefix(id, TRIE_DEPTH);
        let total: usize = needles.ids().map(|id| id.capped_len()).sum();
        let wanted = (2 * total).min(MAX_GRAM_COUNTS).next_power_of_two();
        let by_gram =
            scratch.zeroed::<u8>(wanted.min(1 << scratch.room().checked_ilog2()?)).ok()?;

        // Too many grams would make every count alike, so a long list is sampled.
        let mut byte_counts = [0_u32; 256];
        for bytes in needles.ids().step_by(total / by_gram.len().max(1) + 1).map(bytes_of) {
            bytes.iter().for_each(|&byte| byte_counts[usize::from(byte)] += 1);
            for gram in bytes.windows(GRAM_LEN) {
                let count = by_gram.get_mut(gram_index(gram, by_gram.len()))?;
                *count = count.saturating_add(1);
            }
        }
        // A shared gram weighs one and a half times the logarithm of its count.
        by_gram.iter_mut().for_each(|count| *count = (3 * log2(u32::from(*count)) / 2) as u8);

        for (byte, count) in (0..=u8::MAX).zip(&mut byte_counts) {
            let factor = if matches!(byte, 0 | b' ' | 0xFF) { PADDING_FACTOR } else { 1 };
            *count = factor * (*count * PRIOR_SHARE + prior_weight(byte));
        }
        let whole = log2(byte_counts.iter().sum());
        Some(Self { by_byte: byte_counts.map(|count| (log2(count) - whole) as i16), by_gram })
    }

    /// Slides a window along the needle, in the order of memory.
    #[inline(always)]
    fn best_window(&self, needles: &FilterNeedles<'_>, id: NeedleId) -> Best {
        let bytes = needles.table.prefix(id, TRIE_DEPTH);
        let last_start = bytes.len().saturating_sub(ATOM_LEN);
        let (mut best, mut best_score, mut prefix_score) = (0, i32::MAX, 0);
        for (start, window) in bytes.windows(ATOM_LEN).enumerate() {
            let depth = if needles.table.orientation() == Orientation::Forward {
                start
            } else {
                last_start - start
            };
            let mut score = self.of_window(window);
            if depth == 0 {
                prefix_score = score;
            } else if depth >= ATOM_LEN {
                score -= ELSEWHERE_BONUS;
            }
            // Of two as good, the shallower leaves a longer head.
            if (score, depth) < (best_score, best) {
                (best, best_score) = (depth, score);
            }
        }
        Best { depth: best, gain: prefix_score - best_score }
    }

    #[inline(always)]
    fn of_window(&self, window: &[u8]) -> i32 {
        let (mut score, mut seen) = (0, 0_u64);
        for &byte in window {
            // Two bytes that share a bit here count as one, which is seldom and only blurs the score.
            let bit = 1 << ((byte ^ byte >> 2 & 0x30) % 64);
            score += if seen & bit == 0 { i32::from(self.by_byte[usize::from(byte)]) } else { 0 };
            seen |= bit;
        }
        for gram in window.windows(GRAM_LEN) {
            score +=
                i32::from(self.by_gram.get(gram_index(gram, self.by_gram.len())).copied().or_bug());
        }
        score
    }
}

/// `len` is a power of two.
#[inline(always)]
fn gram_index(gram: &[u8], len: usize) -> usize {
    let gram = u32::from_le_bytes(gram.first_chunk().copied().or_bug());
    // 2^64 divided by the golden ratio.
    (u64::from(gram).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize & len.wrapping_sub(1)
}

/// The logarithm in parts of a [`BIT`], with straight lines between the powers of two. It is zero for zero.
#[inline(always)]
fn log2(value: u32) -> i32 {
    let Some(whole) = value.checked_ilog2() else { return 0 };
    let fraction = ((u64::from(value) * BIT as u64) >> whole) as i32 - BIT;
    whole as i32 * BIT + fraction
}
