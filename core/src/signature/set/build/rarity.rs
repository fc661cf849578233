//! Guesses how rare some bytes are in a haystack, in units of [`BIT`].
//!
//! The longest stretch of fixed bytes is a poor atom, since it is often zeros or a common prologue. So each window of a
//! run is rated. Each byte adds its rarity in executables, but little if it repeats an earlier one. A window that many
//! signatures have loses some, since wherever it occurs, each that chose it must be verified.

use core::ops::Range;

use crate::error::Error;
use crate::signature::parse::MaskedByte;
use crate::signature::set::run::{MaskedWord, Run, RunId, WORD};
use crate::signature::set::tables::Atom;
use crate::signature::set::tuning::{
    BIT, COUNTS_PER_BYTE, MAX_ATOM_LEN, MAX_WINDOW_COUNTS, MIN_ATOM_LEN, MIN_ATOM_RARITY,
    MIN_SHARED_COUNT, PROBES, REPEAT_DISCOUNT, SHARING_PENALTY,
};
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

pub struct RatedAtom {
    pub atom: Atom,
    pub rarity: i32,
}

pub struct AtomChooser<'a> {
    /// How often the windows with each hash occur in the signatures, up to 255.
    counts: &'a [u8],
}

impl<'a> AtomChooser<'a> {
    pub fn new(words: &[MaskedWord], arena: &mut Arena<'a>) -> Result<Self, Error> {
        // A window that spans two runs is counted too, which does no harm.
        let all = Run::new(words, RunId { first_word: 0, len: (words.len() * WORD) as u32 });
        let len =
            all.len().saturating_mul(COUNTS_PER_BYTE).min(MAX_WINDOW_COUNTS).min(arena.room());
        let counts = arena.zeroed::<u8>(len)?;
        for window in windows(all) {
            let count = counts.get_mut(count_index(all, window, len));
            count.map(|count| *count = count.saturating_add(1)).or_bug();
        }
        Ok(Self { counts })
    }

    /// `None` if the run has no atom that is rare enough for a set.
    pub fn best_atom(&self, run: Run<'_>) -> Option<RatedAtom> {
        let (mut best, mut best_rarity) = (0..0, i32::MIN);
        for window in windows(run) {
            let of_bytes = rarity_of_bytes(run, window.clone());
            let rarity = of_bytes - self.sharing_penalty(run, window.clone());
            if of_bytes >= MIN_ATOM_RARITY && rarity > best_rarity {
                (best, best_rarity) = (window, rarity);
            }
        }
        let mut atom = Atom { offset: best.start as u16, len: best.len() as u8, ..Atom::default() };
        for (place, byte) in atom.bytes.iter_mut().zip(best.map(|offset| run.byte(offset))) {
            *place = byte.value;
            atom.is_caseless |= u8::from(byte.is_caseless_letter());
        }
        (atom.len > 0).then_some(RatedAtom { atom, rarity: best_rarity })
    }

    fn sharing_penalty(&self, run: Run<'_>, window: Range<usize>) -> i32 {
        let count = self.counts.get(count_index(run, window, self.counts.len())).copied().or_bug();
        SHARING_PENALTY * (count / MIN_SHARED_COUNT).checked_ilog2().map_or(0, |log| log as i32 + 1)
    }
}

/// Every place in the run that could be its atom: fixed bytes in a row, as many as there are or as an atom can have.
fn windows(run: Run<'_>) -> impl Iterator<Item = Range<usize>> {
    let mut fixed = 0;
    (0..run.len()).filter_map(move |last| {
        fixed = if is_fixed(run.byte(last)) { MAX_ATOM_LEN.min(fixed + 1) } else { 0 };
        let can_grow = fixed < MAX_ATOM_LEN && is_fixed(run.byte(last + 1));
        (fixed >= MIN_ATOM_LEN && !can_grow).then(|| last + 1 - fixed..last + 1)
    })
}

/// Where the window is counted, in a table of `len` counts.
fn count_index(run: Run<'_>, window: Range<usize>, len: usize) -> usize {
    let bytes = window.fold(1, |bytes, offset| bytes << 8 | u64::from(run.byte(offset).value));
    let hash = bytes.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> u32::BITS;
    ((hash * len as u64) >> u32::BITS) as usize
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

fn rarity_of_bytes(run: Run<'_>, window: Range<usize>) -> i32 {
    let mut seen = [0_u64; 4];
    let rarity = |byte: MaskedByte| {
        let (word, bit) = (&mut seen[usize::from(byte.value / 64)], 1 << (byte.value % 64));
        let is_repeat = *word & bit != 0;
        *word |= bit;
        if is_repeat { byte_rarity(byte) / REPEAT_DISCOUNT } else { byte_rarity(byte) }
    };
    window.map(|offset| run.byte(offset)).map(rarity).sum()
}

/// The offsets of the run's rarest bytes. Where it has too few, the rest are zero.
pub fn rarest_offsets(run: Run<'_>) -> [u32; PROBES] {
    let mut offsets = [0; PROBES];
    for count in 0..PROBES {
        let free = (0..run.len() as u32).filter(|offset| !offsets[..count].contains(offset));
        let rarest = free.max_by_key(|&offset| byte_rarity(run.byte(offset as usize)));
        offsets[count] = rarest.unwrap_or(0);
    }
    offsets
}

pub fn rarity_of_probes(run: Run<'_>) -> i32 {
    let offsets = rarest_offsets(run).into_iter().take(run.len());
    offsets.map(|offset| byte_rarity(run.byte(offset as usize))).sum()
}
