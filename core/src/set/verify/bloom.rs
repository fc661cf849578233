//! A Bloom filter of the needles' first bytes, which says what lengths of needle may match.
//!
//! Needles are put in *length classes*, each with a *key length*: one class for each length up to
//! six bytes, and one with a key of seven bytes for all longer needles. Each needle sets the bit
//! that its key hashes to. At a position, the filter tests one bit for each class.
//!
//! With `a`, `the` and `theatres`, the keys are `a`, `the` and `theatre`. At `theme…` it tests `t`,
//! `the` and `theme…`, and finds only the second. So the trie goes straight to the needles of three
//! bytes, where a single trie would take a step for each length on the way.

use crate::set::shared::depth::EACH_BYTE;
use crate::set::tuning::BLOOM_BYTES_PER_NEEDLE;
use crate::text::case::CASE_BIT;

/// The longest key, which is also the most classes.
pub const MAX_KEY_LEN: usize = 7;
/// 2^64 divided by the golden ratio: an odd number that spreads keys well.
pub const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// Without this, keys of zeros would hash to the same bit at every length.
const SALT: u64 = 0x5555_5555_5555_5555;
const MIN_BYTES: usize = 512;

/// A set of length classes. A class's *rank* is its bit: 0 for the one with the longest key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Classes(u16);

impl Classes {
    /// All the classes of a set that has only one.
    pub const ONLY: Self = Self(1);

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Removes the class with the longest key, and returns its rank; or [`MAX_KEY_LEN`] if none.
    #[inline(always)]
    pub fn pop_longest(&mut self) -> usize {
        let rank = (u32::from(self.0) | 1 << MAX_KEY_LEN).trailing_zeros();
        self.0 &= self.0.wrapping_sub(1);
        rank as usize
    }
}

#[derive(Debug)]
pub struct PrefixBloom<'a> {
    /// Its length is a power of two.
    bits: &'a mut [u32],
    /// Leaves as many of a hash's high bits as index `bits`.
    shift: u32,
    /// One for each class. Each is shifted left so that the bytes beyond the key drop out.
    multipliers: [u64; MAX_KEY_LEN],
    classes: usize,
    longest_key: usize,
    /// Set in every word, so that case makes no difference to caseless needles.
    ignored_bits: u64,
}

impl<'a> PrefixBloom<'a> {
    /// The words for so many needles with so many bytes. The memory bound leaves room for no more
    /// than one byte for each of theirs.
    pub fn words(needles: usize, bytes: usize) -> usize {
        let wanted = (needles * BLOOM_BYTES_PER_NEEDLE).min(bytes).max(MIN_BYTES);
        (1 << wanted.ilog2()) / size_of::<u32>()
    }

    /// A filter with no classes. `None` if there are no bits.
    pub fn new(bits: &'a mut [u32], caseless: bool) -> Option<Self> {
        bits.fill(0);
        Some(Self {
            shift: u64::BITS - u32::BITS.ilog2() - bits.len().checked_ilog2()?,
            bits,
            multipliers: [0; _],
            classes: 0,
            longest_key: 0,
            ignored_bits: if caseless { u64::from(CASE_BIT) * EACH_BYTE } else { 0 },
        })
    }

    /// Adds a class whose key is longer than any before, given the first word of each of its
    /// needles.
    pub fn add_class(&mut self, key_len: usize, words: impl Iterator<Item = u64>) -> Option<()> {
        debug_assert!(self.longest_key < key_len && key_len <= MAX_KEY_LEN);
        let multiplier = MULTIPLIER.wrapping_shl(64 - 8 * key_len as u32);
        *self.multipliers.get_mut(self.classes)? = multiplier;
        self.classes += 1;
        self.longest_key = key_len;
        for word in words {
            let bit = self.bit_index(word, multiplier);
            *self.bits.get_mut(bit / 32)? |= 1 << (bit % 32);
        }
        Some(())
    }

    /// How many bytes at a position the filter looks at.
    #[inline(always)]
    pub fn longest_key(&self) -> usize {
        self.longest_key
    }

    #[inline(always)]
    pub fn has_one_class(&self) -> bool {
        self.classes == 1
    }

    /// Whether it would refute little that a prefilter has passed, and would not choose a class.
    #[inline(always)]
    pub fn is_needless(&self) -> bool {
        self.has_one_class() && self.longest_key <= 2
    }

    /// The classes that may have a needle at a position whose first bytes are `word`.
    #[inline(always)]
    pub fn classes_at(&self, word: u64) -> Classes {
        let mut classes = 0;
        for (class, &multiplier) in self.multipliers.iter().enumerate() {
            if class == self.classes {
                break;
            }
            let bit = self.bit_index(word, multiplier);
            debug_assert!(bit / 32 < self.bits.len());
            // SAFETY: the shift leaves an index below the number of bits.
            let bits = unsafe { *self.bits.get_unchecked(bit / 32) };
            classes = 2 * classes + (bits >> (bit % 32) & 1);
        }
        Classes(classes as u16)
    }

    #[inline(always)]
    fn bit_index(&self, word: u64, multiplier: u64) -> usize {
        let hash = ((word | self.ignored_bits) ^ SALT).wrapping_mul(multiplier);
        hash.wrapping_shr(self.shift) as usize
    }
}
