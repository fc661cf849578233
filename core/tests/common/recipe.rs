//! Grows a short description into a needle and a haystack that reach every stage of the engine:
//! random bytes almost never would. The fuzz targets share this file.

use crate::model::Query;

/// Bytes that differ only in the case bit, in a nibble, or in the top bit.
const TRICKY: &[u8] = b"aAbB@`[{\x00\x20\x10\xC3\xE3\xFF\x7Fz";

#[derive(Clone, Debug)]
pub struct Recipe {
    /// How many byte values the text uses: over 16 means all.
    pub alphabet: u8,
    /// The needle repeats this.
    pub unit: Vec<u8>,
    pub needle_len: usize,
    /// A needle byte that breaks the period.
    pub flaw: Option<usize>,
    /// The mask repeats this.
    pub mask: Option<Vec<u8>>,
    pub caseless: bool,
    /// The haystack's parts, each a kind and an amount.
    pub pieces: Vec<(u8, u16)>,
}

pub struct Case {
    pub haystack: Vec<u8>,
    needle: Vec<u8>,
    mask: Option<Vec<u8>>,
    caseless: bool,
}

impl Case {
    pub fn query(&self) -> Query<'_> {
        Query { needle: &self.needle, mask: self.mask.as_deref(), caseless: self.caseless }
    }
}

impl Recipe {
    pub fn grow(&self) -> Case {
        let letter = |byte: u8| match self.alphabet {
            0..=16 => TRICKY[usize::from(byte % self.alphabet.max(1))],
            _ => byte,
        };
        let unit: Vec<u8> = self
            .unit
            .iter()
            .chain(self.unit.is_empty().then_some(&0))
            .map(|&byte| letter(byte))
            .collect();
        let mut needle: Vec<u8> = unit.iter().copied().cycle().take(self.needle_len).collect();
        if let Some(flaw) = self.flaw.filter(|_| !needle.is_empty()) {
            needle[flaw % self.needle_len] ^= 3;
        }

        let mut haystack = Vec::new();
        for &(kind, amount) in &self.pieces {
            let mut random = fastrand::Rng::with_seed(amount.into());
            let (amount, len) = (usize::from(amount), needle.len());
            let mut near_miss = || {
                let mut copy = needle.clone();
                if len > 0 {
                    copy[random.usize(..len)] ^= 1 << random.u8(..8);
                }
                copy
            };
            match kind % 10 {
                0 => haystack.extend(&needle),
                1 => haystack.extend(near_miss()),
                2 => (0..amount % 40).for_each(|_| haystack.extend(near_miss())),
                3 => haystack.extend(&needle[..amount % (len + 1)]),
                4 => haystack.extend(&needle[amount % (len + 1)..]),
                5 => haystack.extend(unit.iter().cycle().take(amount % 3000)),
                6 => haystack.extend(needle.iter().map(|&byte| {
                    if random.bool() {
                        byte.to_ascii_uppercase()
                    } else {
                        byte.to_ascii_lowercase()
                    }
                })),
                7 => haystack.extend((0..amount % 100).map(|_| letter(random.u8(..)))),
                8 => haystack.extend((0..amount / 4).map(|_| letter(random.u8(..)))),
                _ => haystack.resize(haystack.len() + amount / 4, b'.'),
            }
        }

        let mask_byte =
            |&byte: &u8| [0xFF, 0xFF, 0xFF, 0, 0, 0xF0, 0x0F, byte][usize::from(byte % 8)];
        let mask = self.mask.as_ref().filter(|mask| !mask.is_empty());
        let mask = mask.map(|mask| mask.iter().map(mask_byte).cycle().take(needle.len()).collect());
        Case { haystack, needle, mask, caseless: self.caseless }
    }
}
