//! The set of a needle's *grams*, short runs of its bytes, which the skip tests the haystack
//! against.

use core::mem::MaybeUninit;

use crate::engine::tuning::{
    ENTRIES_PER_GRAM, MAX_STRIDE, MAX_TABLE_LEN, MIN_LINE_GRAM_LEN, MIN_ONLY_WIDE_LEN,
    MIN_SKIPPING_LEN, MIN_WIDE_GRAM_LEN,
};
use crate::pattern::{CASE_BIT, Kind, Pattern};

const CACHE_LINE: usize = 64;
const WORD: usize = 8;

/// Which words of its span a gram consists of. The value is their number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gram {
    Word = 1,
    Pair = 2,
    Line = 4,
}

/// A hash set of the grams at the needle's first `stride` offsets.
#[derive(Clone, Copy, Debug)]
pub struct Grams<'a> {
    gram: Gram,
    /// The bytes from a gram's first to its last.
    span: usize,
    /// Every alignment of the needle contains one of the grams sampled this far apart.
    stride: usize,
    /// Its length is `1 << (64 - shift)`.
    table: &'a [u8],
    shift: u32,
}

/// A needle's sets, in the order in which the skip tries them.
pub type GramSets<'a> = [Option<Grams<'a>>; 2];

impl Gram {
    /// The grams of a needle's sets.
    const fn of(len: usize) -> [Option<Self>; 2] {
        match len {
            ..MIN_SKIPPING_LEN => [None, None],
            MIN_SKIPPING_LEN..MIN_WIDE_GRAM_LEN => [Some(Self::Word), None],
            MIN_WIDE_GRAM_LEN..MIN_LINE_GRAM_LEN => [Some(Self::Word), Some(Self::Pair)],
            MIN_LINE_GRAM_LEN..MIN_ONLY_WIDE_LEN => [Some(Self::Word), Some(Self::Line)],
            _ => [Some(Self::Line), None],
        }
    }

    /// The span, the stride and the table's length, for a needle that has this gram.
    const fn shape(self, len: usize) -> (usize, usize, usize) {
        let (span, stride) = match self {
            Self::Word => (WORD, len + 1 - WORD),
            Self::Pair => (WORD + len / 8, len + 1 - WORD - len / 8),
            Self::Line => {
                // An odd number of lines spreads the samples over every cache set.
                let stride = (((len + 1) / CACHE_LINE - 2) | 1) * CACHE_LINE;
                (CACHE_LINE, if stride < MAX_STRIDE { stride } else { MAX_STRIDE })
            }
        };
        let entries = (stride * ENTRIES_PER_GRAM).next_power_of_two();
        let (bytes, most) = match self {
            Self::Word => (entries, MAX_TABLE_LEN / 2),
            // A false hit costs more in a longer window.
            _ if len >= MIN_ONLY_WIDE_LEN => (entries / 4, MAX_TABLE_LEN),
            _ => (entries / 8, MAX_TABLE_LEN / 2),
        };
        (span, stride, if bytes < most { bytes } else { most })
    }
}

impl<'a> Grams<'a> {
    /// The stride of the pattern's first set, or 0 if it can have none.
    #[inline(always)]
    pub fn stride_for(pattern: &Pattern<'_>) -> usize {
        let gram = Gram::of(pattern.len())[0].filter(|_| pattern.kind() != Kind::Wildcards);
        gram.map_or(0, |gram| gram.shape(pattern.len()).1)
    }

    pub const fn memory_size(len: usize) -> usize {
        match Gram::of(len) {
            [Some(first), Some(second)] => first.shape(len).2 + second.shape(len).2,
            [Some(only), None] => only.shape(len).2,
            _ => 0,
        }
    }

    /// Builds the sets that the pattern can have, in smaller tables if `memory` is short.
    #[inline(never)]
    pub fn sets(pattern: &Pattern<'_>, memory: &'a mut [MaybeUninit<u8>]) -> GramSets<'a> {
        let (mut sets, mut memory) = ([None; 2], memory);
        for (set, gram) in sets.iter_mut().zip(Gram::of(pattern.len())) {
            *set = gram.filter(|_| pattern.kind() != Kind::Wildcards).and_then(|gram| {
                let len = gram.shape(pattern.len()).2.min(1 << memory.len().checked_ilog2()?);
                Self::new(pattern, gram, memory.split_off_mut(..len)?)
            });
        }
        sets
    }

    /// The table's length is a power of two.
    fn new(pattern: &Pattern<'_>, gram: Gram, table: &'a mut [MaybeUninit<u8>]) -> Option<Self> {
        table.fill(MaybeUninit::new(0));
        // SAFETY: just initialised.
        let table = unsafe { &mut *(core::ptr::from_mut(table) as *mut [u8]) };
        let (span, stride, _) = gram.shape(pattern.len());
        let grams = Self {
            gram,
            span,
            stride,
            table: &[],
            shift: 64 - table.len().checked_ilog2().filter(|&bits| bits > 0)?,
        };
        let caseless = pattern.kind() == Kind::Caseless;
        for bytes in pattern.bytes().windows(span).take(stride) {
            // SAFETY: the window has `span` bytes.
            let (index, bit) = unsafe { grams.locate(bytes.as_ptr(), gram, caseless) };
            *table.get_mut(index)? |= 1 << bit;
        }
        Some(Self { table, ..grams })
    }

    #[inline(always)]
    pub fn gram(&self) -> Gram {
        self.gram
    }

    #[inline(always)]
    pub fn span(&self) -> usize {
        self.span
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// 1 if the gram at `text` may be in the set, and otherwise 0.
    ///
    /// # Safety
    /// `span` bytes at `text` are readable, and `gram` is this set's, given again as a constant.
    #[inline(always)]
    pub unsafe fn test(&self, text: *const u8, gram: Gram, caseless: bool) -> u8 {
        // SAFETY: the caller's promise; the shift leaves an index below the table's length.
        let (entry, bit) = unsafe {
            let (index, bit) = self.locate(text, gram, caseless);
            (*self.table.get_unchecked(index), bit)
        };
        if gram == Gram::Word { entry } else { entry >> bit & 1 }
    }

    /// A gram's byte and bit in the table. Words come so close together that the time to pick a
    /// bit would show, so each has a whole byte.
    ///
    /// # Safety
    /// As for [`test`](Self::test).
    #[inline(always)]
    unsafe fn locate(&self, text: *const u8, gram: Gram, caseless: bool) -> (usize, u32) {
        // Folding more than letters only adds false hits.
        let fold = if caseless { u64::from_ne_bytes([CASE_BIT; WORD]) } else { 0 };
        // SAFETY: every offset below is at most `span - WORD`.
        let word = |at: usize| unsafe { text.add(at).cast::<u64>().read_unaligned() } | fold;
        let mut mixed = word(0);
        if gram != Gram::Word {
            mixed = mixed.rotate_left(27).wrapping_add(word(self.span - WORD));
        }
        if gram == Gram::Line {
            mixed = mixed.rotate_left(13) ^ word(19).rotate_left(43).wrapping_add(word(37));
        }
        // 2^64 divided by the golden ratio: the product's top bits depend on all of `mixed`.
        let hash = mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bit = if gram == Gram::Word { 0 } else { (hash >> 45) as u32 % 8 };
        ((hash >> self.shift) as usize, bit)
    }
}
