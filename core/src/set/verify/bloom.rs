//! A Bloom filter of the needles' first bytes, which says what lengths of needle may match.
//!
//! Needles are put in *length classes*, each with a *key length*: one class for each length up to
//! six bytes, and one with a key of seven bytes for all longer needles. Each needle sets the bit
//! that its key hashes to. At a position, the filter tests one bit for each class.
//!
//! With `a`, `the` and `theatres`, the keys are `a`, `the` and `theatre`. At `theme…` it tests `t`,
//! `the` and `theme…`, and finds only the second. So the trie goes straight to the needles of three
//! bytes, where a single trie would take a step for each length on the way.

/// The longest key, which is also the most classes.
pub const MAX_KEY_LEN: usize = 7;
/// 2^64 divided by the golden ratio: an odd number that spreads keys well.
pub const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// Without this, keys of zeros would hash to the same bit at every length.
const SALT: u64 = 0x5555_5555_5555_5555;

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

#[derive(Clone, Copy, Debug)]
pub struct PrefixBloom<'a> {
    /// Its length is the power of two that the hasher's shift implies.
    pub bits: &'a [u32],
    pub hasher: KeyHasher,
}

#[derive(Clone, Copy, Debug)]
pub struct KeyHasher {
    /// Leaves as many of a hash's high bits as index the filter.
    pub shift: u32,
    /// One for each class. Each is shifted left so that the bytes beyond the key drop out.
    pub multipliers: [u64; MAX_KEY_LEN],
    pub classes: usize,
    /// How many bytes at a position the filter looks at.
    pub longest_key: usize,
    /// Set in every word, so that case makes no difference to caseless needles.
    pub ignored_bits: u64,
}

impl KeyHasher {
    /// The shift for a filter of so many words. `None` if there are none.
    pub fn shift_for(words: usize) -> Option<u32> {
        Some(u64::BITS - u32::BITS.ilog2() - words.checked_ilog2()?)
    }

    #[inline(always)]
    pub fn bit_index(&self, word: u64, multiplier: u64) -> usize {
        let hash = ((word | self.ignored_bits) ^ SALT).wrapping_mul(multiplier);
        hash.wrapping_shr(self.shift) as usize
    }
}

impl PrefixBloom<'_> {
    #[inline(always)]
    pub fn has_one_class(&self) -> bool {
        self.hasher.classes == 1
    }

    /// Whether it would refute little that a prefilter has passed, and would not choose a class.
    #[inline(always)]
    pub fn is_needless(&self) -> bool {
        self.has_one_class() && self.hasher.longest_key <= 2
    }

    /// The classes that may have a needle at a position whose first bytes are `word`.
    #[inline(always)]
    pub fn classes_at(&self, word: u64) -> Classes {
        let mut classes = 0;
        for (class, &multiplier) in self.hasher.multipliers.iter().enumerate() {
            if class == self.hasher.classes {
                break;
            }
            let bit = self.hasher.bit_index(word, multiplier);
            debug_assert!(bit / 32 < self.bits.len());
            // SAFETY: the shift leaves an index below the number of bits.
            let bits = unsafe { *self.bits.get_unchecked(bit / 32) };
            classes = 2 * classes + (bits >> (bit % 32) & 1);
        }
        Classes(classes as u16)
    }
}
