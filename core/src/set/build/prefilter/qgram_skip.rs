//! Chooses the q-gram skip's shape, and fills its table.

use super::estimate::{Chance, Estimate, TextModel};
use super::head::{FilterNeedles, each_choice};
use crate::set::prefilter::qgram_skip::{Hasher, Location, QGramSkip, Shape};
use crate::set::shared::depth::{EACH_BYTE, HEAD_LEN, Orientation};
use crate::set::tuning::{
    SKIP_SAMPLE_COST, SKIP_SECOND_BIT_COST, SKIP_SECOND_WORD_COST, SKIP_TABLE_SIZES,
};

pub const MIN_TABLE_LEN: usize = 256;
/// A gram is entered once for each value of its free bits. With more than these it is not worth it.
const MAX_FREE_BITS: u32 = 9;

/// The table that so many needles would like: a power of two.
pub fn wanted_table_len(needles: usize) -> usize {
    let sizes = SKIP_TABLE_SIZES.iter();
    let sizes = sizes.map(|size| size.max_bytes.min(needles.saturating_mul(size.bytes_per_needle)));
    sizes.fold(MIN_TABLE_LEN, usize::max).next_power_of_two()
}

impl Shape {
    /// The shapes that suit the needles, of those for which a loop is compiled.
    pub fn all(needles: &FilterNeedles<'_>) -> impl Iterator<Item = Self> {
        let fitting = |stride: usize| needles.shortest().saturating_sub(stride - 1);
        let one_word = [1, 2, 4, 8].map(|stride| (stride, fitting(stride).min(8)));
        let two_words = [4, 8].map(|stride| (stride, fitting(stride).min(16)));
        // Two words of text beyond ASCII would have too many spellings to list.
        let allows_two_words = !needles.has_other_spellings;
        let one_word = one_word.into_iter().filter(|&(_, len)| len > 0);
        let two_words = two_words.into_iter().filter(move |&(_, len)| len > 8 && allows_two_words);
        one_word.chain(two_words).flat_map(|(stride, gram_len)| {
            [false, true].map(|has_second_bit| Self { stride, gram_len, has_second_bit })
        })
    }

    #[inline(never)]
    pub fn estimate(self, needles: usize, table_len: usize, model: &TextModel) -> Estimate {
        let each = SKIP_SAMPLE_COST
            + SKIP_SECOND_WORD_COST * u32::from(self.gram_len > 8)
            + SKIP_SECOND_BIT_COST * u32::from(self.has_second_bit);
        let mut collides = Chance::ratio(needles, table_len);
        if self.has_second_bit {
            // Second bits fall on all eight of a byte's, and a sixteenth of them tell nothing.
            let second_bits = (collides * Chance::ratio(1, 8)).any_of(self.stride);
            collides = (collides + second_bits) * (second_bits.any_of(2) + Chance::ratio(1, 16));
        }
        let chance = model.gram(self.gram_len).any_of(needles) + collides;
        Estimate { work: each / (self.stride as u32).max(1), chance }
    }
}

impl<'a> QGramSkip<'a> {
    /// `None` if some needle has too many spellings.
    pub fn new(needles: &FilterNeedles<'_>, shape: Shape, table: &'a mut [u8]) -> Option<Self> {
        let Shape { stride, gram_len, has_second_bit } = shape;
        let orientation = needles.table.orientation();
        let for_bytes = |odd: u64, len: usize| odd.unbounded_shl(64 - 8 * len.min(8) as u32);
        let hasher = Hasher {
            // The fractions of the golden ratio and of the square root of 3.
            multipliers: [
                for_bytes(0x9E37_79B9_7F4A_7C15, gram_len),
                for_bytes(0xBB67_AE85_84CA_A73B, gram_len.saturating_sub(8)),
            ],
            ignored_bits: u64::from(needles.case_bit) * EACH_BYTE,
            shift: Hasher::shift_for(table.len())?,
        };
        // The gram at some depth of a head, as two words in the order of memory.
        let gram_at = |bytes: &[u8; HEAD_LEN], depth: usize| {
            let (bytes, excess) = (*bytes.get(depth..)?.first_chunk()?, 128 - 8 * gram_len as u32);
            let gram = match orientation {
                Orientation::Forward => u128::from_le_bytes(bytes) & u128::MAX.wrapping_shr(excess),
                Orientation::Backward => u128::from_be_bytes(bytes).wrapping_shr(excess),
            };
            Some([gram as u64, (gram >> 64) as u64])
        };

        // Without second bits, a search adds entries up, so the unused bits must be zero.
        table.fill(if has_second_bit { u8::MAX } else { u8::MAX.wrapping_shr(8 - stride as u32) });
        for head in needles.heads() {
            for depth in 0..stride {
                let bit = match orientation {
                    Orientation::Forward => 1_u64 << ((stride - 1 - depth) % 8),
                    Orientation::Backward => 1 << (depth % 8),
                };
                let [first_word, second_word] = gram_at(&head.bytes, depth)?;
                let free = gram_at(&head.free, depth)?.map(|free| free & !hasher.ignored_bits);
                debug_assert!(free[1] == 0);
                if free[0] != 0 && free[0].count_ones() > MAX_FREE_BITS {
                    return None;
                }
                for choice in each_choice(first_word, free[0]) {
                    let Location { index, distance } = hasher.locate([choice, second_word]);
                    let second_bit = if has_second_bit { bit.wrapping_shl(distance) } else { 0 };
                    let word = table.get_mut(index..)?.first_chunk_mut()?;
                    *word = (u64::from_le_bytes(*word) & !(bit | second_bit)).to_le_bytes();
                }
            }
        }
        Some(Self { table, hasher, shape, gram_offset: shape.gram_offset(orientation) })
    }
}
