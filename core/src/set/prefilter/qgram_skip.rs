//! Wu and Manber's skip on q-grams, at a fixed stride so that no load waits for another. It is the
//! filter for needles that are all long.
//!
//! It samples one *gram* of the text in each stride. A hash table says at which depths any needle
//! has that gram, and each of those depths marks a position. With grams of 4 bytes and a stride of 4,
//! `passport` enters `pass`, `assp`, `sspo` and `spor` at depths 0 to 3. Wherever it occurs, one of
//! those four is sampled. If that is `sspo`, the position two before it is marked.
//!
//! Where hashes would often collide, a gram also has a second bit, as in a Bloom filter. That lies
//! within the next eight bytes of the table, so one load fetches both.

use super::marks::{Filled, Marks};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{HEAD_LEN, MARGIN, Orientation};
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::simd::{Simd, with_bmi2};

/// The bytes after a table, so that a word can be read at any index.
pub const PADDING: usize = 8;

const _: () = assert!(8 + 16 <= HEAD_LEN && HEAD_LEN <= MARGIN, "a stride and a gram must fit");

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    pub stride: usize,
    pub gram_len: usize,
    pub has_second_bit: bool,
}

impl Shape {
    /// From a stride's first position to its gram.
    pub fn gram_offset(self, orientation: Orientation) -> isize {
        match orientation {
            Orientation::Forward => self.stride as isize - 1,
            Orientation::Backward => 1 - self.gram_len as isize,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Hasher {
    /// One for each word. Each is shifted left so that the bytes beyond the gram drop out.
    pub multipliers: [u64; 2],
    /// Set in every word, so that case makes no difference. Other bytes only pass more often.
    pub ignored_bits: u64,
    pub shift: u32,
}

/// Where a gram's bits are.
pub struct Location {
    pub index: usize,
    /// From its first bit to its second, in the low six bits.
    pub distance: u32,
}

impl Hasher {
    /// The shift for a table of this length, its padding included. `None` if that is too short.
    pub fn shift_for(table_len: usize) -> Option<u32> {
        let index_bits =
            table_len.checked_sub(PADDING)?.checked_ilog2().filter(|&bits| bits > 0)?;
        Some(u64::BITS - index_bits)
    }

    #[inline(always)]
    pub fn locate<const WORDS: usize>(&self, gram: [u64; WORDS]) -> Location {
        let mut hash = 0_u64;
        for (word, multiplier) in gram.into_iter().zip(self.multipliers) {
            hash = hash.wrapping_add((word | self.ignored_bits).wrapping_mul(multiplier));
        }
        let index = hash.wrapping_shr(self.shift) as usize;
        Location { index, distance: hash.wrapping_shr(self.shift - 6) as u32 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct QGramSkip<'a> {
    /// For each hash, a bit for each of a stride's positions, which is clear if it may have a match.
    /// Its length is the power of two that the hasher's shift implies, and the [`PADDING`].
    pub table: &'a [u8],
    pub hasher: Hasher,
    pub shape: Shape,
    /// The shape's.
    pub gram_offset: isize,
}

impl QGramSkip<'_> {
    #[inline(never)]
    pub fn mark(&self, simd: Simd, chunk: &PaddedChunk<'_>, marks: &mut Marks) {
        with_bmi2!(qgram_skip_scan, simd, self.scan_by_bits(chunk, marks));
    }

    #[inline(always)]
    fn scan_by_bits(&self, chunk: &PaddedChunk<'_>, marks: &mut Marks) {
        let filled = match self.shape.has_second_bit {
            true => self.scan_by_shape::<true>(chunk, marks),
            false => self.scan_by_shape::<false>(chunk, marks),
        };
        filled.summarise();
    }

    #[inline(always)]
    fn scan_by_shape<'m, const SECOND_BIT: bool>(
        &self,
        chunk: &PaddedChunk<'_>,
        marks: &'m mut Marks,
    ) -> Filled<'m> {
        match (self.shape.stride, self.shape.gram_len) {
            (4, 9..) => self.scan::<4, 2, SECOND_BIT>(chunk, marks),
            (_, 9..) => self.scan::<8, 2, SECOND_BIT>(chunk, marks),
            (1, _) => self.scan::<1, 1, SECOND_BIT>(chunk, marks),
            (2, _) => self.scan::<2, 1, SECOND_BIT>(chunk, marks),
            (4, _) => self.scan::<4, 1, SECOND_BIT>(chunk, marks),
            _ => self.scan::<8, 1, SECOND_BIT>(chunk, marks),
        }
    }

    #[inline(always)]
    fn scan<'m, const STRIDE: usize, const WORDS: usize, const SECOND_BIT: bool>(
        &self,
        chunk: &PaddedChunk<'_>,
        marks: &'m mut Marks,
    ) -> Filled<'m> {
        // A copy can live in registers.
        let filter = *self;
        // Each row of samples is a chain of shifts, and need not wait for the row before it.
        let row_len = (16 * STRIDE).min(BLOCK);
        marks.fill(
            chunk,
            #[inline(always)]
            |block| {
                meter::examined(Stage::Skip, 8 * WORDS * BLOCK / STRIDE);
                let mut refused = 0;
                for row in (0..BLOCK / row_len).map(|index| index * row_len) {
                    let mut in_row = 0_u64;
                    for sample in (0..row_len / STRIDE).rev() {
                        // SAFETY: the position is in one of the chunk's blocks, and the chunk's
                        // margins are as wide as a head.
                        let in_stride = unsafe {
                            filter.refused::<STRIDE, WORDS, SECOND_BIT>(
                                block.add(row + sample * STRIDE),
                            )
                        };
                        in_row = (in_row << STRIDE) + in_stride;
                    }
                    refused |= in_row << row;
                }
                !refused
            },
        )
    }

    /// A bit for each position of a stride, which is set if the stride's gram rules it out.
    ///
    /// # Safety
    /// [`HEAD_LEN`] bytes are readable on both sides of `first_position`.
    #[inline(always)]
    unsafe fn refused<const STRIDE: usize, const WORDS: usize, const SECOND_BIT: bool>(
        &self,
        first_position: *const u8,
    ) -> u64 {
        // SAFETY: the caller's promise. The hasher's shift leaves an index before the padding.
        unsafe {
            let gram = first_position.offset(self.gram_offset).cast::<[[u8; 8]; WORDS]>().read();
            let Location { index, distance } = self.hasher.locate(gram.map(u64::from_le_bytes));
            debug_assert!(index + PADDING < self.table.len());
            let entry = self.table.as_ptr().add(index);
            let word = u64::from_le_bytes(entry.cast::<[u8; 8]>().read());
            let either_bit = (word | word.wrapping_shr(distance)) % (1 << STRIDE);
            if SECOND_BIT { either_bit } else { entry.read().into() }
        }
    }
}
