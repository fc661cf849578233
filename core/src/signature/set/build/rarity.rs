//! Guesses how rare some bytes are in a haystack, in units of [`BIT`].
//!
//! The longest fixed run is a poor atom, since it is often zeros or a common prologue. So each window of a run is scored.
//! Each byte adds its rarity in executables, but little if it repeats an earlier one. Each gram of four bytes that
//! recurs among the signatures takes some away, since what many of them share is likely to be in the haystack too.

use crate::error::Error;
use crate::signature::parse::MaskedByte;
use crate::signature::set::run::{MaskedWord, Run, RunId, WORD};
use crate::signature::set::tables::Atom;
use crate::signature::set::tuning::{BIT, MAX_ATOM_LEN, MAX_GRAM_COUNTS, MIN_ATOM_RARITY, PROBES};
use crate::support::arena::Arena;
use crate::support::invariant::OrBug;

/// Each byte's rarity, with equal weight on forty of Debian's x86-64 programs and libraries and on ten small Windows
/// programs for x86 and x86-64.
#[rustfmt::skip]
const BYTE_RARITIES: [u8; 256] = [
     8, 24, 28, 29, 28, 31, 32, 33, 26, 35, 34, 35, 31, 34, 28, 25,
    28, 37, 35, 39, 34, 34, 38, 40, 31, 39, 41, 40, 38, 39, 41, 32,
    27, 40, 38, 40, 26, 35, 41, 41, 33, 38, 40, 36, 40, 40, 36, 40,
    32, 33, 39, 32, 37, 37, 40, 42, 34, 34, 39, 32, 37, 37, 40, 40,
    29, 26, 33, 35, 28, 29, 36, 36, 20, 30, 39, 39, 28, 32, 39, 40,
    32, 39, 39, 33, 34, 34, 35, 35, 37, 35, 43, 37, 35, 34, 37, 32,
    37, 33, 38, 34, 33, 29, 30, 36, 34, 32, 35, 39, 33, 37, 32, 32,
    33, 42, 31, 33, 25, 27, 38, 37, 37, 38, 43, 42, 36, 37, 40, 39,
    32, 37, 41, 25, 30, 28, 39, 43, 36, 23, 39, 22, 38, 28, 41, 41,
    36, 43, 44, 44, 41, 42, 44, 44, 40, 44, 45, 45, 42, 43, 45, 44,
    38, 40, 44, 41, 41, 43, 45, 45, 40, 44, 44, 44, 42, 45, 43, 43,
    39, 44, 45, 44, 40, 42, 37, 40, 36, 39, 39, 42, 41, 41, 39, 40,
    28, 32, 37, 31, 33, 38, 35, 32, 35, 35, 39, 39, 33, 40, 39, 39,
    36, 38, 36, 40, 40, 41, 39, 40, 36, 41, 41, 38, 39, 42, 41, 38,
    33, 40, 40, 41, 37, 39, 39, 39, 25, 32, 39, 32, 34, 39, 39, 37,
    33, 39, 39, 38, 37, 39, 34, 35, 32, 36, 36, 34, 33, 32, 31, 17,
];
const _: () = assert!(BIT == 4, "the table is in quarters of a bit");

const GRAM_LEN: usize = 4;

pub struct RatedAtom {
    pub atom: Atom,
    pub rarity: i32,
}

pub struct Rarities<'a> {
    /// How often the grams with each hash occur in the signatures, up to 255.
    gram_counts: &'a [u8],
}

fn is_fixed(byte: MaskedByte) -> bool {
    byte.is_exact() || byte.is_caseless_letter()
}

fn byte_rarity(byte: MaskedByte) -> i32 {
    let rarity = |byte: u8| i32::from(BYTE_RARITIES[usize::from(byte)]);
    match byte.mask {
        u8::MAX => rarity(byte.value),
        0 => 0,
        _ if byte.is_caseless_letter() => {
            rarity(byte.value).min(rarity(byte.value.to_ascii_lowercase())) - BIT / 2
        }
        // One digit is free. A zero in the other lets the commonest byte through.
        _ if byte.value == 0 => BIT,
        _ => 4 * BIT,
    }
}

/// Shows `visit` each byte of the run, with the number of fixed bytes in a row that it ends, and the last four values.
#[inline(always)]
fn walk(run: Run<'_>, mut visit: impl FnMut(usize, usize, u32)) {
    let (mut fixed, mut gram) = (0, 0);
    for (offset, byte) in run.bytes().enumerate() {
        fixed = if is_fixed(byte) { fixed + 1 } else { 0 };
        gram = gram << 8 | u32::from(byte.value);
        visit(offset, fixed, gram);
    }
}

fn gram_index(gram: u32, len: usize) -> usize {
    ((u64::from(gram.wrapping_mul(0x9E37_79B1)) * len as u64) >> 32) as usize
}

impl<'a> Rarities<'a> {
    pub fn new(words: &[MaskedWord], arena: &mut Arena<'a>) -> Result<Self, Error> {
        let len = (16 * WORD).saturating_mul(words.len()).min(MAX_GRAM_COUNTS).min(arena.room());
        let gram_counts = arena.zeroed::<u8>(len)?;
        let all = Run::new(words, RunId { first_word: 0, len: (words.len() * WORD) as u32 });
        walk(all, |_, fixed, gram| {
            if fixed >= GRAM_LEN {
                let count = gram_counts.get_mut(gram_index(gram, len));
                count.map(|count| *count = count.saturating_add(1)).or_bug();
            }
        });
        Ok(Self { gram_counts })
    }

    pub fn best_atom(&self, run: Run<'_>) -> Option<RatedAtom> {
        let (mut best, mut best_rarity) = (0..0, MIN_ATOM_RARITY - 1);
        let mut shared = [0; MAX_ATOM_LEN];
        walk(run, |offset, fixed, gram| {
            let count =
                self.gram_counts.get(gram_index(gram, self.gram_counts.len())).copied().or_bug();
            shared[offset % MAX_ATOM_LEN] =
                if fixed >= GRAM_LEN { count.max(1).ilog2() as i32 } else { 0 };
            if fixed < 2 || fixed < MAX_ATOM_LEN && is_fixed(run.byte(offset + 1)) {
                return;
            }
            let window = offset + 1 - fixed.min(MAX_ATOM_LEN)..offset + 1;
            let mut rarity = 0;
            for at in window.clone() {
                let byte = run.byte(at);
                let repeats =
                    (window.start..at).any(|earlier| run.byte(earlier).value == byte.value);
                rarity += if repeats { byte_rarity(byte) / 4 } else { byte_rarity(byte) };
            }
            let penalty: i32 =
                (window.start + GRAM_LEN - 1..window.end).map(|at| shared[at % MAX_ATOM_LEN]).sum();
            let rarity = (rarity - penalty * BIT * 3 / 2).max(rarity.min(MIN_ATOM_RARITY));
            if rarity > best_rarity {
                (best, best_rarity) = (window, rarity);
            }
        });
        let mut atom = Atom { offset: best.start as u16, len: best.len() as u8, ..Atom::default() };
        for (place, offset) in atom.bytes.iter_mut().zip(best) {
            *place = run.byte(offset).value;
            atom.is_caseless |= u8::from(run.byte(offset).is_caseless_letter());
        }
        (atom.len > 0).then_some(RatedAtom { atom, rarity: best_rarity })
    }

    /// The offsets of the run's rarest bytes. A run with too few repeats the first.
    pub fn rarest_offsets(&self, run: Run<'_>) -> [u32; PROBES] {
        let mut offsets = [0; PROBES];
        for count in 0..PROBES {
            let chosen = &offsets[..count];
            let free = (0..run.len() as u32).filter(|offset| !chosen.contains(offset));
            offsets[count] =
                free.max_by_key(|&offset| byte_rarity(run.byte(offset as usize))).unwrap_or(0);
        }
        offsets
    }

    pub fn of_probes(&self, run: Run<'_>) -> i32 {
        let offsets = self.rarest_offsets(run);
        offsets.iter().take(run.len()).map(|&offset| byte_rarity(run.byte(offset as usize))).sum()
    }
}
