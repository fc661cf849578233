//! Hash sets of a needle's *grams*, short pieces of it, which the q-gram skip tests the haystack against.

use crate::searcher::engine::tuning::*;
use crate::searcher::shared::pattern::Pattern;
use crate::support::arena::Arena;
use crate::support::meter::{self, Event};

const CACHE_LINE: usize = 64;

/// A wider gram is found by chance less often, but shortens the stride and takes longer to hash.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gram {
    /// Eight adjacent bytes.
    Word,
    /// Sixteen adjacent bytes.
    Pair,
    /// Four words that are spread over a cache line.
    Line,
}

impl Gram {
    /// The bytes from its first to its last.
    #[inline(always)]
    pub const fn span(self) -> usize {
        match self {
            Self::Word => 8,
            Self::Pair => 16,
            Self::Line => CACHE_LINE,
        }
    }

    /// The wider gram that suits a needle of this length.
    #[inline(always)]
    pub const fn wide(needle_len: usize) -> Self {
        if needle_len < MIN_LINE_GRAM_NEEDLE_LEN { Self::Pair } else { Self::Line }
    }

    /// The distance between samples, such that every alignment of the needle covers one. It is zero
    /// if the needle has no table of these grams.
    #[inline(always)]
    pub const fn stride(self, needle_len: usize) -> usize {
        match (self, needle_len) {
            (Self::Word, MIN_WORD_GRAM_NEEDLE_LEN..=MAX_WORD_GRAM_NEEDLE_LEN)
            | (Self::Pair, MIN_PAIR_GRAM_NEEDLE_LEN..) => needle_len - self.span() + 1,
            (Self::Line, MIN_LINE_GRAM_NEEDLE_LEN..) => {
                // An odd number of lines spreads the samples over every cache set.
                let stride = (((needle_len + 1) / CACHE_LINE - 2) | 1) * CACHE_LINE;
                if stride < MAX_STRIDE { stride } else { MAX_STRIDE }
            }
            _ => 0,
        }
    }

    /// Words are sampled so close together that the time to pick out a bit would slow the skip by a
    /// third. So each of their hashes has a whole byte of the table, and any other has one bit.
    #[inline(always)]
    const fn slots_per_byte(self) -> usize {
        if matches!(self, Self::Word) { 1 } else { 8 }
    }

    /// The bytes that its table would like: a power of two, or zero.
    const fn table_size(self, needle_len: usize) -> usize {
        let most = if matches!(self, Self::Word) { MAX_WORD_TABLE_SIZE } else { MAX_TABLE_SIZE };
        match self.stride(needle_len) * SLOTS_PER_GRAM / self.slots_per_byte() {
            0 => 0,
            size if size < most => size.next_power_of_two(),
            _ => most,
        }
    }
}

const _: () = assert!(
    MIN_WORD_GRAM_NEEDLE_LEN >= 8
        && MIN_PAIR_GRAM_NEEDLE_LEN >= 16
        && MIN_LINE_GRAM_NEEDLE_LEN >= 191,
    "a needle has room for a stride of each gram"
);

/// A *slot* is set for the hash of each gram at the needle's first [`stride`](Gram::stride) offsets.
#[derive(Clone, Copy, Debug)]
pub struct GramTable<'a> {
    pub gram: Gram,
    /// The bits that vary anywhere in the pattern. They are set in every byte before hashing.
    free_bits: u8,
    /// Leaves a hash with the index of a slot. There are `1 << (64 - shift)` of those.
    shift: u32,
    bytes: &'a [u8],
}

#[derive(Clone, Copy, Debug)]
pub struct GramTables<'a> {
    pub words: Option<GramTable<'a>>,
    pub wide: Option<GramTable<'a>>,
}

impl<'a> GramTables<'a> {
    pub const NONE: Self = Self { words: None, wide: None };

    pub const fn memory_size(needle_len: usize) -> usize {
        Gram::Word.table_size(needle_len) + Gram::wide(needle_len).table_size(needle_len)
    }

    /// Builds the tables that a pattern without wildcards can have. They shrink to fit the arena.
    #[inline(never)]
    pub fn new(pattern: &Pattern<'_>, arena: &mut Arena<'a>) -> Self {
        meter::happened(Event::Planning, 1);
        Self {
            words: GramTable::new(pattern, Gram::Word, arena),
            wide: GramTable::new(pattern, Gram::wide(pattern.len()), arena),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_none() && self.wide.is_none()
    }
}

impl<'a> GramTable<'a> {
    #[inline(always)]
    fn new(pattern: &Pattern<'_>, gram: Gram, arena: &mut Arena<'a>) -> Option<Self> {
        let size = gram.table_size(pattern.len()).min(arena.room());
        let size_bits = size.checked_ilog2()?.max(1);
        let bytes = arena.zeroed::<u8>(1 << size_bits).ok()?;

        let per_byte = gram.slots_per_byte();
        let shift = 64 - size_bits - per_byte.trailing_zeros();
        let table = Self { gram, free_bits: pattern.free_bits(), shift, bytes: &[] };
        for window in pattern.bytes().windows(gram.span()).take(gram.stride(pattern.len())) {
            // SAFETY: the window spans a gram.
            let slot = unsafe { table.slot_of(window.as_ptr(), gram, true) };
            *bytes.get_mut(slot / per_byte)? |= 1 << (slot % per_byte);
        }
        Some(Self { bytes, ..table })
    }

    /// 1 if the gram at `text` may be one of the needle's, and otherwise 0. `gram` is this table's, and
    /// `masked` is whether the pattern has a mask. A loop gives both as constants.
    ///
    /// # Safety
    /// The gram's span is readable at `text`, and `gram` is this table's.
    #[inline(always)]
    pub unsafe fn test(&self, text: *const u8, gram: Gram, masked: bool) -> u8 {
        debug_assert!(gram == self.gram);
        let per_byte = gram.slots_per_byte();
        // SAFETY: the caller's promise, and the shift leaves the index of one of the table's slots.
        unsafe {
            let slot = self.slot_of(text, gram, masked);
            let byte = *self.bytes.get_unchecked(slot / per_byte);
            if per_byte == 1 { byte } else { byte >> (slot % per_byte) & 1 }
        }
    }

    /// # Safety
    /// As for [`test`](Self::test).
    #[inline(always)]
    unsafe fn slot_of(&self, text: *const u8, gram: Gram, masked: bool) -> usize {
        // Freeing a bit in a byte that does not need it only adds false hits.
        let free_bits = if masked { u64::from_ne_bytes([self.free_bits; 8]) } else { 0 };
        // SAFETY: every word below lies within the gram's span.
        let word = |at: usize| unsafe { text.add(at).cast::<u64>().read_unaligned() } | free_bits;
        let mut mixed = word(0);
        if gram != Gram::Word {
            mixed = mixed.rotate_left(27).wrapping_add(word(gram.span() - 8));
        }
        if gram == Gram::Line {
            mixed = mixed.rotate_left(13) ^ word(19).rotate_left(43).wrapping_add(word(37));
        }
        // 2^64 divided by the golden ratio. The product's top bits depend on all of `mixed`.
        mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15).wrapping_shr(self.shift) as usize
    }
}
