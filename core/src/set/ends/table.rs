//! The hash table of an end index.
//!
//! The needles are sorted by hash, then by length and bytes. A *bucket* is a range of them, with a byte of the hash of
//! each of its first four. So most lookups that fail read only the bucket, and most that succeed go straight to their
//! needle. A fuller bucket takes a binary search, so even a list whose hashes all collide is quick.

use core::cmp::Ordering;

use super::affix::{Affixes, GROUP_LEN, Group};
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::set::tables::item::Item;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;

/// An item's key is its hash, with this many low bits replaced by its needle's offset in the table's bytes. That
/// spares a cache miss.
pub const OFFSET_BITS: u32 = 29;

const _: () = assert!(GROUP_LEN <= MARGIN, "a group is read whole from any needle");

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Bucket {
    /// The index of its first item. Its items end where the next bucket's start.
    pub start: u32,
    /// Zero where there is no item.
    pub tags: [u8; 4],
}

// SAFETY: a word and four bytes.
unsafe impl Integer for Bucket {}

#[inline(always)]
pub fn tag(hash: u64) -> u8 {
    (hash >> OFFSET_BITS) as u8 | 1
}

/// Maps a hash to an index below `len`, and keeps the order of hashes.
#[inline(always)]
pub fn scaled(hash: u64, len: usize) -> usize {
    (((hash >> 32) * len as u64) >> 32) as usize
}

#[derive(Debug)]
pub struct AffixTable<'a> {
    /// It reads forwards if the needles are at the start. A needle's chain is its duplicates.
    pub needles: NeedleTable<'a>,
    /// The first of each run of duplicates.
    pub items: &'a [Item],
    /// There is one more at the end, which is empty.
    pub buckets: &'a [Bucket],
}

impl AffixTable<'_> {
    /// The earliest needle that equals the affix of this length, which the group serves.
    #[inline(always)]
    pub fn look_up(
        &self,
        affixes: &Affixes<'_>,
        group: &Group,
        len: usize,
        orientation: Orientation,
    ) -> Option<NeedleId> {
        let hash = group.hash(len);
        let [bucket, next] =
            self.buckets.get(scaled(hash, self.buckets.len() - 1)..)?.first_chunk()?;
        // The lowest high bit that is set here is that of the first tag that is equal.
        let differences = u32::from_le_bytes(bucket.tags) ^ u32::from_le_bytes([tag(hash); 4]);
        let equal = differences.wrapping_sub(0x0101_0101) & !differences & 0x8080_8080;
        if equal != 0 {
            let item =
                *self.items.get(bucket.start as usize + equal.trailing_zeros() as usize / 8)?;
            if self.is_equal(affixes, group, len, item, orientation) {
                return Some(item.id());
            }
        } else if next.start - bucket.start <= bucket.tags.len() as u32 {
            return None;
        }
        self.binary_search(
            self.items.get(bucket.start as usize..next.start as usize)?,
            *affixes,
            len,
            hash,
        )
    }

    #[inline(always)]
    fn is_equal(
        &self,
        affixes: &Affixes<'_>,
        group: &Group,
        len: usize,
        item: Item,
        orientation: Orientation,
    ) -> bool {
        if self.needles.len(item.id()) != len {
            return false;
        }
        let (bytes, start, in_groups) =
            (self.needles.bytes, offset_of(item), len / GROUP_LEN * GROUP_LEN);
        let last_group = match orientation {
            Orientation::Forward => bytes.get(start + in_groups..).and_then(<[u8]>::first_chunk),
            Orientation::Backward => {
                bytes.get(..start + len - in_groups).and_then(<[u8]>::last_chunk)
            }
        };
        last_group.is_some_and(|bytes| group.starts_like(bytes, len - in_groups, orientation))
            && (in_groups == 0 || affixes.has_affix(bytes.get(start..start + len).or_bug()))
    }

    #[inline(never)]
    fn binary_search(
        &self,
        mut items: &[Item],
        affixes: Affixes<'_>,
        len: usize,
        hash: u64,
    ) -> Option<NeedleId> {
        loop {
            let (before, rest) = items.split_at_checked(items.len() / 2)?;
            let (&item, after) = rest.split_first()?;
            let by_hash = (hash >> OFFSET_BITS).cmp(&(item.key >> OFFSET_BITS));
            items = match by_hash.then_with(|| compare(&self.needles, affixes, len, item)) {
                Ordering::Less => before,
                Ordering::Equal => return Some(item.id()),
                Ordering::Greater => after,
            };
        }
    }
}

/// Orders an affix and an item that have the same hash.
pub fn compare(table: &NeedleTable<'_>, affixes: Affixes<'_>, len: usize, item: Item) -> Ordering {
    let bytes = table.bytes.get(offset_of(item)..offset_of(item) + table.len(item.id())).or_bug();
    len.cmp(&bytes.len()).then_with(|| {
        affixes.compare(&Affixes::new(bytes, table.orientation(), false, &mut [0; _]), len)
    })
}

/// Where an item's needle starts among the table's bytes.
#[inline(always)]
pub fn offset_of(item: Item) -> usize {
    (item.key % (1 << OFFSET_BITS)) as usize
}
