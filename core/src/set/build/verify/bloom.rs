//! Fills the trie's Bloom filter, a length class at a time.

use crate::set::shared::depth::EACH_BYTE;
use crate::set::tuning::BLOOM_BYTES_PER_NEEDLE;
use crate::set::verify::bloom::{KeyHasher, MAX_KEY_LEN, MULTIPLIER, PrefixBloom};
use crate::text::case::CASE_BIT;

const MIN_BYTES: usize = 512;

pub struct BloomBuilder<'a> {
    bits: &'a mut [u32],
    hasher: KeyHasher,
}

impl<'a> BloomBuilder<'a> {
    /// The words for so many needles with so many bytes. The memory bound leaves room for no more
    /// than one byte for each of theirs.
    pub fn words(needles: usize, bytes: usize) -> usize {
        let wanted = (needles * BLOOM_BYTES_PER_NEEDLE).min(bytes).max(MIN_BYTES);
        (1 << wanted.ilog2()) / size_of::<u32>()
    }

    /// A filter with no classes, in bits that are all clear. `None` if there are none.
    pub fn new(bits: &'a mut [u32], caseless: bool) -> Option<Self> {
        let hasher = KeyHasher {
            shift: KeyHasher::shift_for(bits.len())?,
            multipliers: [0; _],
            classes: 0,
            longest_key: 0,
            ignored_bits: if caseless { u64::from(CASE_BIT) * EACH_BYTE } else { 0 },
        };
        Some(Self { bits, hasher })
    }

    pub fn is_empty(&self) -> bool {
        self.hasher.classes == 0
    }

    /// Adds a class whose key is longer than any before, given the first word of each of its
    /// needles.
    pub fn add_class(&mut self, key_len: usize, words: impl Iterator<Item = u64>) -> Option<()> {
        let hasher = &mut self.hasher;
        debug_assert!(hasher.longest_key < key_len && key_len <= MAX_KEY_LEN);
        let multiplier = MULTIPLIER.wrapping_shl(64 - 8 * key_len as u32);
        *hasher.multipliers.get_mut(hasher.classes)? = multiplier;
        hasher.classes += 1;
        hasher.longest_key = key_len;
        for word in words {
            let bit = hasher.bit_index(word, multiplier);
            *self.bits.get_mut(bit / 32)? |= 1 << (bit % 32);
        }
        Some(())
    }

    pub fn view(&self) -> PrefixBloom<'_> {
        PrefixBloom { bits: self.bits, hasher: self.hasher }
    }

    pub fn finish(self) -> PrefixBloom<'a> {
        PrefixBloom { bits: self.bits, hasher: self.hasher }
    }
}
