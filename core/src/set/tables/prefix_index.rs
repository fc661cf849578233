//! Tells whether a text is the start of some needle, which a stream asks of the end of its input.
//!
//! The needles are sorted by their first [`PREFIX_LEN`] bytes, so a binary search answers that. With `hue`
//! and `hunter2`, the text `hunt` would be sorted just before `hunter2`, which starts with it. Most texts
//! are refuted sooner, by a Bloom filter of each needle's first few bytes, at several lengths.

use super::needles::{NeedleId, NeedleTable};
use crate::set::tuning::PREFIX_LEN;
use crate::support::arena::copy_prefix;
use crate::support::invariant::OrBug;
use crate::text::case::CASE_BIT;

/// The most bytes that the Bloom filter hashes.
pub const HASHED_LEN: usize = 16;
/// The lengths at which it has each needle's first bytes. More spare a stream more binary searches, and slow
/// building.
pub const HASHED_LENS: [usize; 7] = [1, 2, 3, 4, 6, 8, HASHED_LEN];
/// The needle bytes in a sort key. Its eighth byte is their number.
pub const KEY_LEN: usize = 7;

const _: () = assert!(HASHED_LEN <= PREFIX_LEN);

#[derive(Debug)]
pub struct PrefixIndex<'a> {
    /// Each is sorted. Among needles that share all of the prefix, the longest is first.
    pub exact: &'a [Option<NeedleId>],
    pub caseless: &'a [Option<NeedleId>],
    /// Its length is a power of two.
    pub filter: &'a [u8],
}

impl PrefixIndex<'_> {
    /// False if no needle starts with the first `len` of these bytes, which are in little-endian order.
    #[inline(always)]
    pub fn may_start(&self, bytes: u128, len: usize) -> bool {
        let FilterBits { index, bits } = FilterBits::of(bytes, len, self.filter.len());
        self.filter.get(index).copied().or_bug() & bits == bits
    }

    /// Whether a needle of at least `min_len` bytes starts with `prefix`. That is at most [`PREFIX_LEN`]
    /// bytes, and if it is fewer, `min_len` is at most one more.
    #[inline(never)]
    pub fn has_needle(&self, table: &NeedleTable<'_>, prefix: &[u8], min_len: usize) -> bool {
        let mut padded = [0; PREFIX_LEN];
        let len = copy_prefix(prefix, &mut padded);
        // A needle that equals a short prefix is sorted before the longer ones.
        let passes_equal = len < PREFIX_LEN && min_len > len;
        let is_in = |ids: &[Option<NeedleId>], padded: &[u8; PREFIX_LEN]| {
            let prefix = padded.get(..len).or_bug();
            let key = sort_key(padded.first_chunk().copied().or_bug(), len);
            let is_before = |&id: &Option<NeedleId>| {
                let id = NeedleId::or_first(id);
                match sort_key(table.bytes_from(id, 0), id.capped_len()) {
                    other if other != key => other < key,
                    _ if passes_equal => prefix_of(table, id) <= prefix,
                    _ => prefix_of(table, id) < prefix,
                }
            };
            ids.get(ids.partition_point(is_before)).is_some_and(|&id| {
                let needle = table.bytes(NeedleId::or_first(id));
                needle.len() >= min_len && needle.starts_with(prefix)
            })
        };
        is_in(self.exact, &padded)
            || is_in(self.caseless, &padded.map(|byte| byte.to_ascii_lowercase()))
    }
}

/// Two bits in one byte of the Bloom filter.
pub struct FilterBits {
    pub index: usize,
    pub bits: u8,
}

impl FilterBits {
    /// Those for as many of the first `len` bytes as are hashed, whatever their case. The filter's length is a
    /// power of two.
    #[inline(always)]
    pub fn of(bytes: u128, len: usize, filter_len: usize) -> Self {
        static MASKS: [u128; HASHED_LEN + 1] = {
            let (mut masks, mut index) = ([0; _], 0);
            while index < HASHED_LENS.len() {
                let mut len = HASHED_LENS[index];
                while len <= HASHED_LEN {
                    masks[len] = u128::MAX >> (8 * (HASHED_LEN - HASHED_LENS[index]));
                    len += 1;
                }
                index += 1;
            }
            masks
        };
        let kept = (bytes | u128::from_le_bytes([CASE_BIT; _])) & MASKS[len.min(HASHED_LEN)];
        let mixed = (kept as u64).wrapping_add(((kept >> 64) as u64).rotate_left(29));
        // 2^64 divided by the golden ratio. The product's top bits depend on all of `mixed`.
        let hash = mixed
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .wrapping_shr(58 - filter_len.trailing_zeros());
        Self { index: hash as usize / 64, bits: 1 << (hash % 8) | 1 << (hash / 8 % 8) }
    }
}

/// Orders texts by their first [`KEY_LEN`] bytes, of which there may be only `len`.
#[inline(always)]
pub fn sort_key(bytes: [u8; 8], len: usize) -> u64 {
    let count = len.min(KEY_LEN);
    u64::from_be_bytes(bytes) & !(u64::MAX >> (8 * count)) | count as u64
}

#[inline(always)]
fn prefix_of<'t>(table: &'t NeedleTable<'_>, id: NeedleId) -> &'t [u8] {
    let bytes = table.bytes(id);
    &bytes[..bytes.len().min(PREFIX_LEN)]
}
