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

/// By a gram's count: one and a half times its logarithm.
static GRAM_SCORES: [u8; 256] = {
    let (mut scores, mut count) = ([0; _], 0);
    while count < 256 {
        scores[count] = (3 * log2(count as u32) / 2) as u8;
        count += 1;
    }
    scores
};

pub struct ChosenAtoms<'a> {
    /// By index, the depth at which each starts.
    pub depths: &'a [u8],
    /// Whether most of the list's atoms gain.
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

        // Scoring every window is slow, so first see whether enough prefixes need an atom.
        let choosing = || needles.ids().filter(|id| id.capped_len() > ATOM_LEN);
        let gains = |&id: &NeedleId| {
            let prefix = table.prefix(id, ATOM_LEN);
            is_periodic(prefix)
                || (scores.is_shared(prefix)
                    && scores.best_window(needles, id).gain >= ATOM_GAIN_BITS * BIT)
        };
        let gaining = choosing().filter(gains).count();
        if gaining * NEEDLES_PER_GAINING_ATOM < count
            && count > MAX_NEEDLES_ALWAYS_WITH_ATOMS
            && !is_forced
        {
            return None;
        }
        for id in choosing() {
            *depths.get_mut(id.index())? = scores.best_window(needles, id).depth as u8;
        }
        let prefixes_are_shared = 2 * gaining >= count;
        depths.iter().any(|&depth| depth > 0).then_some(Self { depths, prefixes_are_shared })
    }
}

/// Whether a window is a run of up to four bytes, as padding is.
fn is_periodic(window: &[u8]) -> bool {
    let word = u64::from_le_bytes(window.first_chunk().copied().or_bug());
    // A period of one or two is also one of four.
    [3, 4].into_iter().any(|period| (word ^ (word >> (8 * period))) << (8 * period) == 0)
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
    /// The least score of a gram that much of the list shares.
    shared_gram: u8,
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
        let step = (total / by_gram.len().max(1)).saturating_add(1);
        for bytes in needles.ids().step_by(step).map(bytes_of) {
            bytes.iter().for_each(|&byte| byte_counts[usize::from(byte)] += 1);
            for gram in bytes.windows(GRAM_LEN) {
                let count = by_gram.get_mut(gram_index(gram, by_gram.len()))?;
                *count = count.saturating_add(1);
            }
        }
        by_gram.iter_mut().for_each(|count| *count = GRAM_SCORES[usize::from(*count)]);
        let shared_gram =
            GRAM_SCORES[(needles.count() / step / NEEDLES_PER_SHARED_PREFIX).clamp(2, 255)];

        for (byte, count) in (0..=u8::MAX).zip(&mut byte_counts) {
            let factor = if matches!(byte, 0 | b' ' | 0xFF) { PADDING_FACTOR } else { 1 };
            *count = factor * (*count * PRIOR_SHARE + prior_weight(byte));
        }
        let whole = log2(byte_counts.iter().sum());
        Some(Self {
            by_byte: byte_counts.map(|count| (log2(count) - whole) as i16),
            by_gram,
            shared_gram,
        })
    }

    fn is_shared(&self, window: &[u8]) -> bool {
        window.windows(GRAM_LEN).all(|gram| self.of_gram(gram) >= self.shared_gram)
    }

    #[inline(always)]
    fn of_gram(&self, gram: &[u8]) -> u8 {
        self.by_gram.get(gram_index(gram, self.by_gram.len())).copied().or_bug()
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
            score += i32::from(self.of_gram(gram));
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
const fn log2(value: u32) -> i32 {
    let Some(whole) = value.checked_ilog2() else { return 0 };
    let fraction = ((value as u64 * BIT as u64) >> whole) as i32 - BIT;
    whole as i32 * BIT + fraction
}
