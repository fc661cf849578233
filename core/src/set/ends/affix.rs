//! Reads and hashes the *affixes* of a text: its prefixes, or else its suffixes.
//!
//! An affix is some whole words of eight bytes, by depth, and then up to seven more bytes. Its hash is made from a sum
//! with a term for each whole word. So going from one affix to a longer or a shorter one adds or takes away only
//! the words between them.

use core::cmp::Ordering;

use crate::set::shared::depth::{Orientation, lower_case};
use crate::support::meter::{self, Stage};

pub const WORD_LEN: usize = 8;

/// 2^64 divided by the golden ratio, and the fractions of the square roots of two and three.
const MIXERS: [u64; 3] = [0x9E37_79B9_7F4A_7C15, 0x6A09_E667_F3BC_C909, 0xBB67_AE85_84CA_A73B];

#[derive(Clone, Copy)]
pub struct Affixes<'t> {
    text: &'t [u8],
    orientation: Orientation,
    lowers_case: bool,
    /// The whole words that the sum covers.
    summed: usize,
    sum: u64,
}

impl<'t> Affixes<'t> {
    #[inline(always)]
    pub fn new(text: &'t [u8], orientation: Orientation, lowers_case: bool) -> Self {
        Self { text, orientation, lowers_case, summed: 0, sum: 0 }
    }

    /// The word with this index, as the text spells it. Its shallowest byte is lowest, and any beyond the text are zero.
    #[inline(always)]
    pub fn raw_word(&self, index: usize) -> u64 {
        let text = self.text;
        // A word that the text cuts short is loaded from its last eight bytes, and shifted.
        let depth = (WORD_LEN * index).min(text.len().saturating_sub(WORD_LEN));
        let shift_in = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word = match self.orientation {
            Orientation::Forward => match text.get(depth..).and_then(<[u8]>::first_chunk) {
                Some(&bytes) => u64::from_le_bytes(bytes),
                None => text.iter().rfold(0, shift_in),
            },
            Orientation::Backward => {
                match text.get(..text.len() - depth).and_then(<[u8]>::last_chunk) {
                    Some(&bytes) => u64::from_be_bytes(bytes),
                    None => text.iter().fold(0, shift_in),
                }
            }
        };
        word.unbounded_shr(8 * (WORD_LEN * index - depth) as u32)
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        meter::examined(Stage::Compare, 1);
        if self.lowers_case { lower_case(self.raw_word(index)) } else { self.raw_word(index) }
    }

    /// The bytes of an affix that lie beyond its whole words.
    #[inline(always)]
    fn rest(&self, len: usize) -> u64 {
        self.word(len / WORD_LEN) & !(u64::MAX << (8 * (len % WORD_LEN)))
    }

    /// The hash of so many whole words.
    #[inline(always)]
    pub fn hash_words(&mut self, count: usize) -> u64 {
        while self.summed < count {
            self.sum = self.sum.wrapping_add(mix(self.word(self.summed), self.summed));
            self.summed += 1;
        }
        while self.summed > count {
            self.summed -= 1;
            self.sum = self.sum.wrapping_sub(mix(self.word(self.summed), self.summed));
        }
        self.sum
    }

    /// The hash of the affix of this length.
    #[inline(always)]
    pub fn hash(&mut self, len: usize) -> u64 {
        mix(self.hash_words(len / WORD_LEN) ^ self.rest(len), len)
    }

    /// Orders the affixes of this length of two texts.
    #[inline(always)]
    pub fn compare(&self, other: &Affixes<'_>, len: usize) -> Ordering {
        for index in 0..len / WORD_LEN {
            if self.word(index) != other.word(index) {
                return self.word(index).cmp(&other.word(index));
            }
        }
        self.rest(len).cmp(&other.rest(len))
    }
}

/// Folds a wide product in half, so that each bit of the result depends on the whole word.
#[inline(always)]
fn mix(word: u64, salt: usize) -> u64 {
    let salted = word ^ MIXERS[1].wrapping_add((salt as u64).wrapping_mul(MIXERS[2]));
    let product = u128::from(salted) * u128::from(MIXERS[0]);
    product as u64 ^ (product >> 64) as u64
}
