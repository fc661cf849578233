//! A hash table of the needles, and the choice of which of a haystack's affixes to look up in it.
//!
//! With the separator `.`, only the suffixes `example`, `k.example` and `a.k.example` of `a.k.example` could be a
//! needle. Without whole words any length could, so a table of *hints* narrows them down. For the first 16 bytes of a
//! text, say, it tells which of the lengths from 16 to 23 some needle with those bytes has.
//!
//! The needles are sorted by hash, then by length and bytes. A *bucket* is a range of them, with a small Bloom filter.
//! So most lookups that fail read one word, and a list whose hashes all collide still takes only a binary search.

use core::cmp::Ordering;
use core::ops::Range;

use super::affix::{Affixes, WORD_LEN};
use crate::set::needle::Ends;
use crate::set::options::MatchRule;
use crate::set::shared::depth::Orientation;
use crate::set::tables::item::Item;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;
use crate::text::words::SetWordTest;

/// An item's key is its hash, with this many low bits replaced by its needle's offset in the table's bytes. That
/// spares a cache miss.
pub const OFFSET_BITS: u32 = 29;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Bucket {
    /// The index of its first item. Its items end where the next bucket's start.
    pub start: u32,
    pub bloom: u32,
}

// SAFETY: two words.
unsafe impl Integer for Bucket {}

/// The bits that a hash sets in its bucket's Bloom filter.
#[inline(always)]
pub fn bloom_bits(hash: u64) -> u32 {
    1 << ((hash >> OFFSET_BITS) % 32) | 1 << ((hash >> (OFFSET_BITS + 5)) % 32)
}

/// Maps a hash to an index below `len`, and keeps the order of hashes.
#[inline(always)]
pub fn scaled(hash: u64, len: usize) -> usize {
    (((hash >> 32) * len as u64) >> 32) as usize
}

/// How to tell the lengths that are worth looking up.
#[derive(Clone, Copy, Debug)]
pub enum Candidates<'a> {
    /// A needle must be the whole haystack.
    Whole,
    /// Those at which an ASCII word can end.
    AtBoundaries,
    /// By the hash of some whole words, a bit for each number of further bytes.
    Hinted(&'a [u8]),
}

/// Which of several matching lengths is wanted.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Shortest,
    Longest,
}

#[derive(Debug)]
pub struct EndIndex<'a> {
    /// It reads forwards if the needles are at the start. A needle's chain is its duplicates.
    pub needles: NeedleTable<'a>,
    /// The first of each group of duplicates.
    pub items: &'a [Item],
    /// There is one more at the end, which is empty.
    pub buckets: &'a [Bucket],
    pub candidates: Candidates<'a>,
    /// From the shortest needle's length to just beyond the longest's.
    pub lens: Range<usize>,
    pub ends: Ends,
    pub caseless: bool,
    pub words: Option<SetWordTest<'a>>,
    pub rule: MatchRule,
}

impl EndIndex<'_> {
    /// The earliest needle of the wanted length, among those of these lengths that match. `words` is the index's own
    /// test, with the haystack's neighbours.
    #[inline(always)]
    pub fn find(
        &self,
        haystack: &[u8],
        lens: Range<usize>,
        wanted: Wanted,
        words: Option<&SetWordTest<'_>>,
    ) -> Option<NeedleId> {
        let lens =
            lens.start.max(self.lens.start)..lens.end.min(self.lens.end).min(haystack.len() + 1);
        if lens.is_empty() {
            return None;
        }
        match self.needles.orientation() {
            Orientation::Forward => self.find_affix::<true>(haystack, lens, wanted, words),
            Orientation::Backward => self.find_affix::<false>(haystack, lens, wanted, words),
        }
    }

    /// The haystack has each of the lengths, of which there are some.
    #[inline(never)]
    fn find_affix<const IS_FORWARD: bool>(
        &self,
        haystack: &[u8],
        lens: Range<usize>,
        wanted: Wanted,
        words: Option<&SetWordTest<'_>>,
    ) -> Option<NeedleId> {
        let orientation = if IS_FORWARD { Orientation::Forward } else { Orientation::Backward };
        let affixes = &mut Affixes::new(haystack, orientation, self.caseless);
        let mut word_counts = lens.start / WORD_LEN..(lens.end - 1) / WORD_LEN + 1;
        while let Some(count) =
            if wanted == Wanted::Shortest { word_counts.next() } else { word_counts.next_back() }
        {
            let depth = WORD_LEN * count;
            let in_range =
                bits_below(lens.end - depth) & !bits_below(lens.start.saturating_sub(depth));
            let mut bits = self.candidates(affixes, count, haystack.len() - depth) & in_range;
            while bits != 0 {
                let bit =
                    if wanted == Wanted::Shortest { bits.trailing_zeros() } else { bits.ilog2() };
                bits ^= 1 << bit;
                let len = depth + bit as usize;
                let Range { start, end } = span(orientation, len, haystack.len());
                if let Some(id) = self.look_up(affixes, len, orientation)
                    && words.is_none_or(|words| words.accepts(haystack, start, end))
                {
                    return Some(id);
                }
            }
        }
        None
    }

    /// A bit for each number of bytes beyond `count` whole words that a needle may have. The haystack has `left` more.
    #[inline(always)]
    fn candidates(&self, affixes: &mut Affixes<'_>, count: usize, left: usize) -> u32 {
        let whole_haystack = 1 << left.min(WORD_LEN);
        match (self.candidates, &self.words) {
            (Candidates::Hinted(hints), _) => {
                hints.get(scaled(affixes.hash_words(count), hints.len())).copied().or_bug().into()
            }
            (Candidates::AtBoundaries, Some(words)) => {
                let bytes = affixes.raw_word(count).to_le_bytes().into_iter();
                let joined =
                    bytes.rfold(0, |bits, byte| 2 * bits + u32::from(words.is_word_byte(byte)));
                !joined | whole_haystack
            }
            _ => whole_haystack,
        }
    }

    #[inline(always)]
    fn look_up(
        &self,
        affixes: &mut Affixes<'_>,
        len: usize,
        orientation: Orientation,
    ) -> Option<NeedleId> {
        let hash = affixes.hash(len);
        let [bucket, next] =
            self.buckets.get(scaled(hash, self.buckets.len() - 1)..)?.first_chunk()?;
        if bucket.bloom & bloom_bits(hash) != bloom_bits(hash) {
            return None;
        }
        let mut items = self.items.get(bucket.start as usize..next.start as usize)?;
        loop {
            let (before, rest) = items.split_at_checked(items.len() / 2)?;
            let (&item, after) = rest.split_first()?;
            let order = (hash >> OFFSET_BITS)
                .cmp(&(item.key >> OFFSET_BITS))
                .then_with(|| compare(&self.needles, affixes, len, item, orientation));
            items = match order {
                Ordering::Less => before,
                Ordering::Equal => return Some(item.id()),
                Ordering::Greater => after,
            };
        }
    }
}

/// Orders an affix and an item that have the same hash.
#[inline(always)]
pub fn compare(
    table: &NeedleTable<'_>,
    affixes: &Affixes<'_>,
    len: usize,
    item: Item,
    orientation: Orientation,
) -> Ordering {
    len.cmp(&table.len(item.id())).then_with(|| {
        // The bytes beyond the needle only make the loads simpler.
        let start = (item.key % (1 << OFFSET_BITS)) as usize;
        let bytes = match orientation {
            Orientation::Forward => table.bytes.get(start..),
            Orientation::Backward => table.bytes.get(..start + len),
        };
        affixes.compare(&Affixes::new(bytes.or_bug(), orientation, false), len)
    })
}

/// The bytes of an affix of `len` bytes, in a text that has `text_len`.
#[inline(always)]
pub fn span(orientation: Orientation, len: usize, text_len: usize) -> Range<usize> {
    match orientation {
        Orientation::Forward => 0..len,
        Orientation::Backward => text_len - len..text_len,
    }
}

/// The low `count` bits, up to one for each byte of a word.
#[inline(always)]
fn bits_below(count: usize) -> u32 {
    (1 << count.min(WORD_LEN)) - 1
}
