//! The set of a needle's grams, which stage 2 tests the haystack against.

use crate::Error;
use crate::arena::{Arena, room_for};
use crate::direction::Direction;
use crate::meter::{self, Stage};
use crate::pattern::{CASE_BIT, Comparison, Kind, Pattern};
use crate::vector::prefetch;

/// Shorter needles skip too little to repay a table.
const MIN_NEEDLE_LEN: usize = 32;
/// From here on, a gram spans a whole cache line and the stride is a multiple of one, so a sample
/// costs one line. For shorter needles that would take too much from the stride.
const MIN_LINE_GRAM_NEEDLE_LEN: usize = 255;
/// A longer stride reads less still, but its table would crowd the level-1 cache.
const MAX_STRIDE: usize = 63 * CACHE_LINE;
/// Table bits for each gram. More give fewer false hits, and a colder table.
const BITS_PER_GRAM: usize = 512;
/// A larger table would no longer fit the level-1 cache.
const MAX_TABLE_WORDS: usize = 4096;

const CACHE_LINE: usize = 64;
const WORD: usize = 8;

/// The geometry of the skip for one needle length.
#[derive(Clone, Copy, Debug)]
struct Shape {
    /// The bytes from a gram's first to its last. A wide gram is found less often in repetitive
    /// text, and shortens the stride.
    span: usize,
    /// Every alignment of the needle contains one of the grams sampled this far apart.
    stride: usize,
    /// A power of two.
    table_words: usize,
}

impl Shape {
    const fn of(len: usize) -> Option<Self> {
        let span = match len {
            ..MIN_NEEDLE_LEN => return None,
            MIN_LINE_GRAM_NEEDLE_LEN.. => CACHE_LINE,
            _ => WORD + len / 8,
        };
        let mut stride = len - span + 1;
        if span == CACHE_LINE {
            // An odd number of lines spreads the samples over every cache set.
            stride = if stride >= MAX_STRIDE {
                MAX_STRIDE
            } else {
                ((stride / CACHE_LINE - 1) | 1) * CACHE_LINE
            };
        }
        let words = stride * BITS_PER_GRAM / 64;
        let table_words =
            if words > MAX_TABLE_WORDS { MAX_TABLE_WORDS } else { words.next_power_of_two() };
        Some(Self { span, stride, table_words })
    }
}

/// A Bloom filter of the grams at the needle's first `stride` offsets.
#[derive(Clone, Copy, Debug)]
pub struct Grams<'a> {
    shape: Shape,
    /// `shape.table_words` long.
    table: &'a [u64],
    /// The needle bytes after the last gram, which a backward search passes first.
    unused: usize,
}

impl<'a> Grams<'a> {
    pub const fn memory_size(len: usize) -> u64 {
        match Shape::of(len) {
            Some(shape) => room_for::<u64>(shape.table_words),
            None => 0,
        }
    }

    /// Builds the table, if the pattern can use one.
    #[inline]
    pub fn new(pattern: &Pattern<'_>, arena: &mut Arena<'a>) -> Result<Option<Self>, Error> {
        let Some(shape) = Shape::of(pattern.len()).filter(|_| pattern.kind() != Kind::Wildcards)
        else {
            return Ok(None);
        };
        let table = arena.filled(shape.table_words, 0)?;
        let (caseless, wide) = (pattern.kind() == Kind::Caseless, shape.span == CACHE_LINE);
        for offset in 0..shape.stride {
            // SAFETY: `stride + span - 1` is at most the needle's length.
            let hash =
                unsafe { hash(pattern.bytes().as_ptr().add(offset), shape.span, wide, caseless) };
            let (word, bit) = locate(hash, shape.table_words);
            if let Some(word) = table.get_mut(word) {
                *word |= 1 << bit;
            }
        }
        Ok(Some(Self { shape, table, unused: pattern.len() - (shape.stride + shape.span - 1) }))
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.shape.stride
    }

    /// The last alignment that a sample decides, when sampling is to start at `position`.
    #[inline(always)]
    pub fn first_sample<D: Direction>(&self, haystack: &[u8], position: usize) -> usize {
        let furthest = position + self.shape.stride - 1;
        if self.shape.span != CACHE_LINE {
            return furthest;
        }
        furthest
            - D::misalignment(
                haystack.as_ptr().addr().wrapping_add(self.offset::<D>(haystack, furthest)),
            )
    }

    /// Takes `count` samples, from 1 to 64. Bit `i` of the result is clear if no match lies among
    /// the `stride` alignments that end with `first + i * stride`.
    #[inline(always)]
    pub fn sample<D: Direction, C: Comparison>(
        &self,
        haystack: &[u8],
        first: usize,
        count: usize,
    ) -> u64 {
        // Two copies of the loop, so that neither tests the gram's width.
        if self.shape.span == CACHE_LINE {
            self.sample_each::<D, C>(haystack, first, count, true)
        } else {
            self.sample_each::<D, C>(haystack, first, count, false)
        }
    }

    #[inline(always)]
    fn sample_each<D: Direction, C: Comparison>(
        &self,
        haystack: &[u8],
        first: usize,
        count: usize,
        wide: bool,
    ) -> u64 {
        let Shape { span, stride, table_words } = self.shape;
        let last_offset = haystack.len().checked_sub(span);
        let inside = |sample| Some(self.offset::<D>(haystack, sample)) <= last_offset;
        if !(1..=64).contains(&count) || !inside(first) || !inside(first + (count - 1) * stride) {
            return u64::MAX;
        }
        let step = if D::FORWARD { stride } else { stride.wrapping_neg() };
        let mut gram = haystack.as_ptr().wrapping_add(self.offset::<D>(haystack, first));
        let mut hits = 0;
        for _ in 0..count {
            meter::examined(Stage::Skip, if wide { 4 * WORD } else { 2 * WORD });
            // The next call's sample: far enough ahead to hide main memory's latency.
            prefetch(gram.wrapping_add(step.wrapping_mul(64)));
            // SAFETY: the first and last grams are inside the haystack, so all between them are.
            let (word, bit) = locate(unsafe { hash(gram, span, wide, C::MASKED) }, table_words);
            // SAFETY: `locate` returns a word below `table_words`, the table's length.
            hits = 2 * hits + (unsafe { self.table.get_unchecked(word) } >> bit & 1);
            gram = gram.wrapping_add(step);
        }
        hits.reverse_bits() >> (64 - count)
    }

    /// The haystack offset of the gram whose last alignment is `sample`.
    #[inline(always)]
    fn offset<D: Direction>(&self, haystack: &[u8], sample: usize) -> usize {
        D::offset(
            haystack.len(),
            sample + if D::FORWARD { 0 } else { self.unused },
            self.shape.span,
        )
    }
}

/// Hashes the words at a gram's two ends, and two between them if it is `wide`.
///
/// # Safety
/// `span` bytes at `gram` are readable. `span` is at least a word, and a cache line if `wide`.
#[inline(always)]
unsafe fn hash(gram: *const u8, span: usize, wide: bool, caseless: bool) -> u64 {
    // Folding more than letters only adds false hits.
    let fold = if caseless { u64::from_ne_bytes([CASE_BIT; WORD]) } else { 0 };
    // SAFETY: every offset below is at most `span - WORD`.
    let word = |offset: usize| unsafe { gram.add(offset).cast::<u64>().read_unaligned() } | fold;
    let mut mixed = word(0).rotate_left(27).wrapping_add(word(span - WORD));
    if wide {
        mixed = mixed.rotate_left(13) ^ word(19).rotate_left(43).wrapping_add(word(37));
    }
    // 2^64 divided by the golden ratio: the product's top bits depend on all of `mixed`.
    mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// The word and bit of a hash in a table of `table_words`, a power of two.
#[inline(always)]
fn locate(hash: u64, table_words: usize) -> (usize, u32) {
    const WORD_SHIFT: u32 = 64 - MAX_TABLE_WORDS.ilog2();
    ((hash >> WORD_SHIFT) as usize & (table_words - 1), (hash >> (WORD_SHIFT - 6)) as u32 % 64)
}
