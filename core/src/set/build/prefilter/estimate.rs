//! Guesses how often a filter will pass a position, by taking the needles for a sample of the
//! haystack. It uses only integers, since a kernel or a small device may have no floating point.

use core::ops::{Add, Mul};

use super::head::FilterNeedles;
use crate::set::prefilter::teddy::DEPTHS;
use crate::set::tuning::{CANDIDATE_COST, SAMPLED_NEEDLES};
use crate::support::byte_frequency::commonness;

/// The general guess at how common each byte is counts for as much as this many sampled bytes.
const PRIOR_BYTES: u32 = 24;
/// Each byte's weight in that guess, by its [`commonness`].
const PRIOR_WEIGHTS: [u32; 10] = [1, 3, 6, 10, 24, 40, 80, 120, 12, 160];

/// A byte's weight in the general guess.
pub fn prior_weight(byte: u8) -> u32 {
    PRIOR_WEIGHTS[usize::from(commonness(false)[usize::from(byte)]).min(9)]
}

/// A probability, in fixed point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Chance(u32);

impl Chance {
    const BITS: u32 = 30;
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1 << Self::BITS);

    pub fn ratio(part: usize, whole: usize) -> Self {
        Self::capped(((part as u64) << Self::BITS) / whole.max(1) as u64)
    }

    /// That any of so many such events happens, at most.
    pub fn any_of(self, count: usize) -> Self {
        Self::capped(u64::from(self.0) * count as u64)
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    /// The cost for each position of passing false candidates with this chance.
    pub fn cost(self) -> u32 {
        ((u64::from(self.0) * u64::from(CANDIDATE_COST)) >> Self::BITS) as u32
    }

    #[inline(always)]
    fn capped(value: u64) -> Self {
        Self(value.min(Self::ONE.0.into()) as u32)
    }
}

/// That either event happens, at most.
impl Add for Chance {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self((self.0 + other.0).min(Self::ONE.0))
    }
}

/// That both of two independent events happen.
impl Mul for Chance {
    type Output = Self;

    #[inline(always)]
    #[allow(clippy::suspicious_arithmetic_impl, reason = "the shift restores the fixed point")]
    fn mul(self, other: Self) -> Self {
        Self(((u64::from(self.0) * u64::from(other.0)) >> Self::BITS) as u32)
    }
}

/// What a form of filter is expected to cost for each position.
#[derive(Clone, Copy)]
pub struct Estimate {
    /// Running it.
    pub work: u32,
    /// That it passes a position.
    pub chance: Chance,
}

/// Two filters that both run.
impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { work: self.work + other.work, chance: self.chance + other.chance }
    }
}

impl Estimate {
    pub const NOTHING: Self = Self { work: 0, chance: Chance::ZERO };

    pub fn total(self) -> u32 {
        self.work + self.chance.cost()
    }
}

/// The guess at the haystack.
pub struct TextModel {
    /// That a position has each byte.
    pub bytes: [Chance; 256],
    /// That it has each low nibble, and each high one.
    pub low_nibbles: [Chance; 16],
    pub high_nibbles: [Chance; 16],
    /// That it has the next so many bytes of a given needle.
    grams: [Chance; DEPTHS + 1],
}

impl TextModel {
    pub fn new(needles: &FilterNeedles<'_>) -> Self {
        let mut counts = [0_u32; 256];
        let (mut total, mut equal_pairs, mut alphabet) = (0, 0, 0);
        for id in needles.ids().step_by(needles.count() / SAMPLED_NEEDLES + 1) {
            let head = needles.head(id);
            for &byte in head.bytes.iter().take(head.len.min(DEPTHS)) {
                let count = &mut counts[usize::from(byte)];
                total += 1;
                equal_pairs += *count as usize;
                alphabet += usize::from(*count == 0);
                *count += 1;
            }
        }

        let mut model = Self {
            bytes: [Chance::ZERO; _],
            low_nibbles: [Chance::ZERO; _],
            high_nibbles: [Chance::ZERO; _],
            grams: gram_chances(total, equal_pairs, alphabet),
        };
        let weights: [u32; 256] = core::array::from_fn(|byte| prior_weight(byte as u8));
        let per_count = Chance::ONE.0 / (total as u32).saturating_add(PRIOR_BYTES);
        let per_weight = per_count * PRIOR_BYTES / weights.iter().sum::<u32>().max(1);
        for (byte, chance) in model.bytes.iter_mut().enumerate() {
            *chance = Chance(counts[byte] * per_count + weights[byte] * per_weight);
            model.low_nibbles[byte % 16].0 += chance.0;
            model.high_nibbles[byte / 16].0 += chance.0;
        }
        model
    }

    /// That a position has the next `len` bytes of a given needle.
    pub fn gram(&self, len: usize) -> Chance {
        self.grams[len.min(DEPTHS)]
    }
}

/// The chances for grams of each length, from a sample of `total` bytes.
fn gram_chances(total: usize, equal_pairs: usize, alphabet: usize) -> [Chance; DEPTHS + 1] {
    // Two bytes of a haystack agree about as often as two of the sample, but no text is random.
    let pairs = total * total.saturating_sub(1) / 2;
    let agree = Chance::ratio(2 * equal_pairs + 1, 2 * pairs + 16).max(Chance::ratio(1, 32));
    // A language becomes predictable after three bytes. A small alphabet such as DNA's does not.
    let is_small_alphabet = alphabet <= 6 && total > 16;
    let agree_later = match is_small_alphabet {
        true => agree,
        false => agree.any_of(3).min(Chance::ratio(11, 20)).max(agree),
    };
    let mut grams = [Chance::ONE; DEPTHS + 1];
    for len in 1..=DEPTHS {
        grams[len] = grams[len - 1] * if len <= 3 { agree } else { agree_later };
    }
    grams
}
