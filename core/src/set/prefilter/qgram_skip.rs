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
use crate::set::build::prefilter::estimate::{Chance, Estimate, TextModel};
use crate::set::build::prefilter::head::{FilterNeedles, HEAD_LEN, each_choice};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{EACH_BYTE, MARGIN, Orientation};
use crate::set::tuning::{
    SKIP_SAMPLE_COST, SKIP_SECOND_BIT_COST, SKIP_SECOND_WORD_COST, SKIP_TABLE_SIZES,
};
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::simd::{Simd, with_bmi2};

pub const MIN_TABLE_LEN: usize = 256;
/// The bytes after a table, so that a word can be read at any index.
pub const PADDING: usize = 8;
/// A gram is entered once for each value of its free bits. With more than these it is not worth it.
const MAX_FREE_BITS: u32 = 9;

const _: () = assert!(8 + 16 <= HEAD_LEN && HEAD_LEN <= MARGIN, "a stride and a gram must fit");

/// The table that so many needles would like: a power of two.
pub fn wanted_table_len(needles: usize) -> usize {
    let sizes = SKIP_TABLE_SIZES.iter();
    let sizes = sizes.map(|size| size.max_bytes.min(needles.saturating_mul(size.bytes_per_needle)));
    sizes.fold(MIN_TABLE_LEN, usize::max).next_power_of_two()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shape {
    stride: usize,
    gram_len: usize,
    has_second_bit: bool,
}

impl Shape {
    /// The shapes that suit the needles, of those for which a loop is compiled.
    pub fn all(needles: &FilterNeedles<'_>) -> impl Iterator<Item = Self> {
        let fitting = |stride: usize| needles.shortest().saturating_sub(stride - 1);
        let one_word = [1, 2, 4, 8].map(|stride| (stride, fitting(stride).min(8)));
        let two_words = [4, 8].map(|stride| (stride, fitting(stride).min(16)));
        // Two words of text beyond ASCII would have too many spellings to list.
        let allows_two_words = needles.spelling.is_none();
        let one_word = one_word.into_iter().filter(|&(_, len)| len > 0);
        let two_words = two_words.into_iter().filter(move |&(_, len)| len > 8 && allows_two_words);
        one_word.chain(two_words).flat_map(|(stride, gram_len)| {
            [false, true].map(|has_second_bit| Self { stride, gram_len, has_second_bit })
        })
    }

    #[inline(never)]
    pub fn estimate(self, needles: usize, table_len: usize, model: &TextModel) -> Estimate {
        let each = SKIP_SAMPLE_COST
            + SKIP_SECOND_WORD_COST * u32::from(self.gram_len > 8)
            + SKIP_SECOND_BIT_COST * u32::from(self.has_second_bit);
        let mut collides = Chance::ratio(needles, table_len);
        if self.has_second_bit {
            // Second bits fall on all eight of a byte's, and a sixteenth of them tell nothing.
            let second_bits = (collides * Chance::ratio(1, 8)).any_of(self.stride);
            collides = (collides + second_bits) * (second_bits.any_of(2) + Chance::ratio(1, 16));
        }
        let chance = model.gram(self.gram_len).any_of(needles) + collides;
        Estimate { work: each / (self.stride as u32).max(1), chance }
    }
}

#[derive(Clone, Copy, Debug)]
struct Hasher {
    /// One for each word. Each is shifted left so that the bytes beyond the gram drop out.
    multipliers: [u64; 2],
    /// Set in every word, so that case makes no difference. Other bytes only pass more often.
    ignored_bits: u64,
    shift: u32,
}

/// Where a gram's bits are.
struct Location {
    index: usize,
    /// From its first bit to its second, in the low six bits.
    distance: u32,
}

impl Hasher {
    #[inline(always)]
    fn locate<const WORDS: usize>(&self, gram: [u64; WORDS]) -> Location {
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
    table: &'a [u8],
    hasher: Hasher,
    shape: Shape,
    /// From a stride's first position to its gram.
    gram_offset: isize,
}

impl<'a> QGramSkip<'a> {
    /// `None` if some needle has too many spellings.
    pub fn new(needles: &FilterNeedles<'_>, shape: Shape, table: &'a mut [u8]) -> Option<Self> {
        let Shape { stride, gram_len, has_second_bit } = shape;
        let orientation = needles.table.orientation();
        let for_bytes = |odd: u64, len: usize| odd.unbounded_shl(64 - 8 * len.min(8) as u32);
        let index_bits = table.len().checked_sub(PADDING)?.checked_ilog2().filter(|&bits| bits > 0);
        let hasher = Hasher {
            // The fractions of the golden ratio and of the square root of 3.
            multipliers: [
                for_bytes(0x9E37_79B9_7F4A_7C15, gram_len),
                for_bytes(0xBB67_AE85_84CA_A73B, gram_len.saturating_sub(8)),
            ],
            ignored_bits: u64::from(needles.case_bit) * EACH_BYTE,
            shift: 64 - index_bits?,
        };
        // The gram at some depth of a head, as two words in the order of memory.
        let gram_at = |bytes: &[u8; HEAD_LEN], depth: usize| {
            let (bytes, excess) = (*bytes.get(depth..)?.first_chunk()?, 128 - 8 * gram_len as u32);
            let gram = match orientation {
                Orientation::Forward => u128::from_le_bytes(bytes) & u128::MAX.wrapping_shr(excess),
                Orientation::Backward => u128::from_be_bytes(bytes).wrapping_shr(excess),
            };
            Some([gram as u64, (gram >> 64) as u64])
        };

        // Without second bits, a search adds entries up, so the unused bits must be zero.
        table.fill(if has_second_bit { u8::MAX } else { u8::MAX.wrapping_shr(8 - stride as u32) });
        for head in needles.heads() {
            for depth in 0..stride {
                let bit = match orientation {
                    Orientation::Forward => 1_u64 << ((stride - 1 - depth) % 8),
                    Orientation::Backward => 1 << (depth % 8),
                };
                let [first_word, second_word] = gram_at(&head.bytes, depth)?;
                let free = gram_at(&head.free, depth)?.map(|free| free & !hasher.ignored_bits);
                debug_assert!(free[1] == 0);
                if free[0] != 0 && free[0].count_ones() > MAX_FREE_BITS {
                    return None;
                }
                for choice in each_choice(first_word, free[0]) {
                    let Location { index, distance } = hasher.locate([choice, second_word]);
                    let second_bit = if has_second_bit { bit.wrapping_shl(distance) } else { 0 };
                    let word = table.get_mut(index..)?.first_chunk_mut()?;
                    *word = (u64::from_le_bytes(*word) & !(bit | second_bit)).to_le_bytes();
                }
            }
        }
        let gram_offset = match orientation {
            Orientation::Forward => stride as isize - 1,
            Orientation::Backward => 1 - gram_len as isize,
        };
        Some(Self { table, hasher, shape, gram_offset })
    }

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
