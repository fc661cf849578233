//! Guesses how often a filter will pass an anchor, by taking the needles for a sample of the
//! haystack. It is all integers, since a kernel or a small device may have no floating point.

use crate::set::needle::{Id, Needles};
use crate::set::tuning::{CANDIDATE_COST, SAMPLED_NEEDLES};

/// A probability, in units of which [`CERTAIN`] is 1.
pub type Chance = u64;
pub const CERTAIN: Chance = 1 << 40;
/// A coarser one, by which to multiply it. [`WHOLE`] is 1.
pub type Share = u32;
pub const WHOLE: Share = 1 << 16;
/// Hundredths of a cycle for each anchor, times [`CERTAIN`].
pub type Cost = u64;

/// The deepest byte that is sampled, or that a filter looks at in one go.
pub const DEPTHS: usize = 16;

#[inline(always)]
pub fn times(chance: Chance, share: Share) -> Chance {
    chance * u64::from(share) / u64::from(WHOLE)
}

pub fn cost_of_passing(chance: Chance) -> Cost {
    chance.min(CERTAIN) * CANDIDATE_COST
}

pub struct Odds {
    /// That a place in the haystack has a given needle's next so many bytes.
    pub grams: [Chance; DEPTHS + 1],
    /// That a byte has each low nibble, where its neighbours have matched.
    pub nibbles: [Share; 16],
}

impl Odds {
    pub fn new(needles: &dyn Needles, forward: bool) -> Self {
        let (mut counts, mut nibbles, mut total, mut pairs, mut letters) =
            ([0_u32; 256], [0; 16], 0_u32, 0, 0);
        for index in (0..needles.len()).step_by(needles.len() / SAMPLED_NEEDLES + 1) {
            for &[byte, ..] in
                needles.get(index as Id + 1).head(forward).choices().iter().take(DEPTHS)
            {
                let count = &mut counts[usize::from(byte)];
                (total, pairs, letters) =
                    (total + 1, pairs + *count, letters + u32::from(*count == 0));
                *count += 1;
                nibbles[usize::from(byte % 16)] += 1;
            }
        }
        let share = |part: u32, all: u32| {
            (u64::from(part) * u64::from(WHOLE) / u64::from(all.max(1))) as Share
        };
        // Two bytes of a haystack agree about as often as two of the needles', but no text is random.
        let agree = share(2 * pairs + 1, total * total.saturating_sub(1) + 16).max(WHOLE / 32);
        // A language soon becomes predictable, which a small alphabet such as DNA's does not.
        let later = if letters <= 6 && total > 16 {
            agree
        } else {
            (3 * agree).min(WHOLE * 11 / 20).max(agree)
        };
        let mut grams = [CERTAIN; DEPTHS + 1];
        for len in 1..=DEPTHS {
            grams[len] = times(grams[len - 1], if len <= 3 { agree } else { later });
        }
        Self { grams, nibbles: nibbles.map(|count| share(count + 2, total + 32) * 5 / 4) }
    }
}
