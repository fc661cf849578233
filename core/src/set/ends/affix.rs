//! Reads and hashes the *affixes* of a text: its prefixes, or else its suffixes.
//!
//! An affix is some whole words of eight bytes, by depth, and then up to seven more bytes. Its hash is made from a sum
//! with a term for each whole word. So going from one affix to a longer or a shorter one adds or takes away only
//! the words between them.
//!
//! The text is read a *group* of four words at a time, without a branch. Most host names fit in one.

use core::cmp::Ordering;

use crate::set::shared::depth::{Orientation, lower_case};
use crate::support::meter::{self, Stage};

pub const WORD_LEN: usize = 8;
pub const GROUP_WORDS: usize = 4;
pub const GROUP_LEN: usize = GROUP_WORDS * WORD_LEN;

/// 2^64 divided by the golden ratio, and the fractions of the square roots of two and three.
const MIXERS: [u64; 3] = [0x9E37_79B9_7F4A_7C15, 0x6A09_E667_F3BC_C909, 0xBB67_AE85_84CA_A73B];

#[derive(Clone, Copy)]
pub struct Affixes<'t> {
    /// It has at least a word.
    text: &'t [u8],
    orientation: Orientation,
    lowers_case: bool,
    pub sum: WordSum,
}

/// The hash of a text's first whole words. A later search of the same text can go on from it.
#[derive(Clone, Copy, Default)]
pub struct WordSum {
    words: usize,
    hash: u64,
}

/// Serves the affixes whose lengths are from one multiple of [`GROUP_LEN`] to just below the next.
pub struct Group {
    /// With case folded. Their shallowest bytes are lowest, and any beyond the text are zero.
    pub words: [u64; GROUP_WORDS],
    /// For each, the hash of all the text's words before it.
    pub sums: [u64; GROUP_WORDS],
}

impl<'t> Affixes<'t> {
    /// `padded` is all zero. It takes a copy of a text that is shorter than a word.
    #[inline(always)]
    pub fn new(
        mut text: &'t [u8],
        orientation: Orientation,
        lowers_case: bool,
        padded: &'t mut [u8; WORD_LEN],
    ) -> Self {
        if text.len() < WORD_LEN {
            let shift_in = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
            *padded = match orientation {
                Orientation::Forward => text.iter().rfold(0, shift_in).to_le_bytes(),
                Orientation::Backward => text.iter().fold(0, shift_in).to_be_bytes(),
            };
            text = padded;
        }
        Self { text, orientation, lowers_case, sum: WordSum::default() }
    }

    #[inline(always)]
    pub fn word(&self, index: usize) -> u64 {
        meter::examined(Stage::Compare, 1);
        // A word that the text cuts short is loaded from its last eight bytes, and shifted.
        let (text, last) = (self.text.as_ptr(), self.text.len() - WORD_LEN);
        let depth = (WORD_LEN * index).min(last);
        // SAFETY: the text has a word at each offset up to `last`.
        let word = unsafe {
            match self.orientation {
                Orientation::Forward => {
                    u64::from_le_bytes(text.add(depth).cast::<[u8; 8]>().read())
                }
                Orientation::Backward => {
                    u64::from_be_bytes(text.add(last - depth).cast::<[u8; 8]>().read())
                }
            }
        };
        let word = word.unbounded_shr(8 * (WORD_LEN * index - depth) as u32);
        if self.lowers_case { lower_case(word) } else { word }
    }

    #[inline(always)]
    pub fn group(&mut self, index: usize) -> Group {
        let first = GROUP_WORDS * index;
        if first == 0 {
            self.sum = WordSum::default();
        }
        while self.sum.words < first {
            self.sum.hash =
                self.sum.hash.wrapping_add(mix(self.word(self.sum.words), self.sum.words));
            self.sum.words += 1;
        }
        while self.sum.words > first {
            self.sum.words -= 1;
            self.sum.hash =
                self.sum.hash.wrapping_sub(mix(self.word(self.sum.words), self.sum.words));
        }
        let mut group = Group { words: [0; _], sums: [0; _] };
        for at in 0..GROUP_WORDS {
            (group.words[at], group.sums[at]) = (self.word(first + at), self.sum.hash);
            self.sum.hash = self.sum.hash.wrapping_add(mix(group.words[at], first + at));
        }
        self.sum.words += GROUP_WORDS;
        group
    }

    /// Whether these bytes, whose case has been folded, are an affix.
    #[inline(never)]
    pub fn has_affix(self, bytes: &[u8]) -> bool {
        meter::examined(Stage::Compare, bytes.len() / GROUP_LEN);
        let affix = match self.orientation {
            Orientation::Forward => self.text.get(..bytes.len()),
            Orientation::Backward => self.text.get(self.text.len().wrapping_sub(bytes.len())..),
        };
        affix.is_some_and(|affix| {
            affix == bytes || (self.lowers_case && affix.eq_ignore_ascii_case(bytes))
        })
    }

    /// Orders the affixes of this length of two texts.
    pub fn compare(&self, other: &Affixes<'_>, len: usize) -> Ordering {
        let word =
            |text: &Affixes<'_>, index| text.word(index) & first_bytes(len - WORD_LEN * index);
        let mut orders =
            (0..len.div_ceil(WORD_LEN)).map(|index| word(self, index).cmp(&word(other, index)));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
}

impl Group {
    /// The hash of an affix's whole words.
    #[inline(always)]
    pub fn hash_words(&self, len: usize) -> u64 {
        self.sums[len / WORD_LEN % GROUP_WORDS]
    }

    #[inline(always)]
    pub fn hash(&self, len: usize) -> u64 {
        let rest = self.words[len / WORD_LEN % GROUP_WORDS] & first_bytes(len % WORD_LEN);
        mix(self.hash_words(len) ^ rest, len)
    }

    /// Whether its first `len` bytes are those of `other` by depth.
    #[inline(always)]
    pub fn starts_like(
        &self,
        other: &[u8; GROUP_LEN],
        len: usize,
        orientation: Orientation,
    ) -> bool {
        let (other, _) = other.as_chunks();
        let mut differing = 0;
        for (index, word) in self.words.into_iter().enumerate() {
            let other = match orientation {
                Orientation::Forward => u64::from_le_bytes(other[index]),
                Orientation::Backward => u64::from_be_bytes(other[GROUP_WORDS - 1 - index]),
            };
            differing |= (word ^ other) & first_bytes(len.saturating_sub(WORD_LEN * index));
        }
        differing == 0
    }
}

/// A mask of a word's first bytes, or of all if it has no more.
#[inline(always)]
fn first_bytes(count: usize) -> u64 {
    static MASKS: [u64; WORD_LEN + 1] = {
        let (mut masks, mut count) = ([0; _], 1);
        while count <= WORD_LEN {
            masks[count] = masks[count - 1] << 8 | 0xFF;
            count += 1;
        }
        masks
    };
    MASKS[count.min(WORD_LEN)]
}

/// Folds a wide product in half, so that each bit of the result depends on the whole word.
#[inline(always)]
fn mix(word: u64, salt: usize) -> u64 {
    let salted = word ^ MIXERS[1].wrapping_add((salt as u64).wrapping_mul(MIXERS[2]));
    let product = u128::from(salted) * u128::from(MIXERS[0]);
    product as u64 ^ (product >> 64) as u64
}
