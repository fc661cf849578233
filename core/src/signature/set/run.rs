//! Masked bytes in a row, and how they are compared.

use crate::signature::parse::MaskedByte;
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};
use crate::vector::{BLOCK, Vector};

pub const WORD: usize = 8;

/// Eight bytes of a run. Those beyond its end match anything.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct MaskedWord {
    values: [u8; WORD],
    masks: [u8; WORD],
}

// SAFETY: sixteen bytes.
unsafe impl Integer for MaskedWord {}

impl MaskedWord {
    pub fn starting_with(byte: MaskedByte) -> Self {
        let mut word = Self::default();
        word.set(0, byte);
        word
    }

    /// Sets the byte that is at this offset in the run.
    #[inline(always)]
    pub fn set(&mut self, offset: usize, byte: MaskedByte) {
        (self.values[offset % WORD], self.masks[offset % WORD]) = (byte.value, byte.mask);
    }

    #[inline(always)]
    fn matches(&self, bytes: [u8; WORD]) -> bool {
        meter::examined(Stage::Compare, 1);
        u64::from_ne_bytes(bytes) & u64::from_ne_bytes(self.masks)
            == u64::from_ne_bytes(self.values)
    }
}

/// Where a run is in the table of words.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct RunId {
    pub first_word: u32,
    pub len: u32,
}

#[derive(Clone, Copy)]
pub struct Run<'a> {
    words: &'a [MaskedWord],
    len: usize,
}

impl<'a> Run<'a> {
    #[inline(always)]
    pub fn new(words: &'a [MaskedWord], id: RunId) -> Self {
        let (first, len) = (id.first_word as usize, id.len as usize);
        Self { words: words.get(first..first + len.div_ceil(WORD)).or_bug(), len }
    }

    #[inline(always)]
    pub fn of_first_byte(word: &'a MaskedWord) -> Self {
        Self { words: core::slice::from_ref(word), len: 1 }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    /// Beyond the run's end, any byte matches.
    #[inline(always)]
    pub fn byte(self, offset: usize) -> MaskedByte {
        self.words.get(offset / WORD).map_or(MaskedByte::ANY, |word| MaskedByte {
            value: word.values[offset % WORD],
            mask: word.masks[offset % WORD],
        })
    }

    #[inline(always)]
    pub fn bytes(self) -> impl Iterator<Item = MaskedByte> {
        (0..self.len).map(move |offset| self.byte(offset))
    }

    #[inline(always)]
    pub fn matches_at(self, haystack: &[u8], position: usize) -> bool {
        let Some(text) = haystack.get(position..) else { return false };
        match text.as_chunks().0.get(..self.words.len()) {
            Some(words) => self.words.iter().zip(words).all(|(word, &bytes)| word.matches(bytes)),
            None => self.matches_near_end(text),
        }
    }

    /// For a text in which the run's last word does not fit.
    #[cold]
    fn matches_near_end(self, text: &[u8]) -> bool {
        text.len() >= self.len && self.bytes().zip(text).all(|(byte, &found)| byte.matches(found))
    }
}

/// One byte of a run, to be tested at many positions at once.
#[derive(Clone, Copy)]
pub struct Probe {
    pub offset: usize,
    pub byte: MaskedByte,
}

impl Probe {
    /// Tests a register's worth of positions, from the one at `address`.
    ///
    /// # Safety
    /// So many bytes are readable at the probe's offset from there.
    #[inline(always)]
    unsafe fn test<V: Vector>(self, vector: V, address: *const u8) -> V::Equal {
        // SAFETY: the caller's promise.
        let loaded = unsafe { vector.load(address.add(self.offset)) };
        vector
            .equal(vector.and(loaded, vector.splat(self.byte.mask)), vector.splat(self.byte.value))
    }
}

/// A bit for each of the [`BLOCK`] positions from `block` on, which is set if every probe matches there.
///
/// # Safety
/// So many bytes are readable at each probe's offset from `block`.
#[inline(always)]
pub unsafe fn probe_block<V: Vector>(vector: V, probes: &[Probe], block: *const u8) -> u64 {
    let [first, others @ ..] = probes else { return u64::MAX };
    let mut bits = 0;
    for register in 0..BLOCK / V::LANES {
        let lane = register * V::LANES;
        // SAFETY: the caller's promise.
        unsafe {
            let mut equal = first.test(vector, block.add(lane));
            for probe in others {
                equal = vector.both(equal, probe.test(vector, block.add(lane)));
            }
            bits |= vector.bits(equal) << lane;
        }
    }
    bits
}
