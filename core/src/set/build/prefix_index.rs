//! Sorts the needles by their first bytes, and fills the Bloom filter of those.

use super::sort::{Item, partition, runs_of_equal_keys, sort};
use crate::error::Error;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tables::prefix_index::{FilterBits, HASHED_LENS, KEY_LEN, PrefixIndex, sort_key};
use crate::set::tuning::{
    MAX_PREFIX_FILTER_LEN, MIN_PREFIX_FILTER_LEN, PREFIX_FILTER_BYTES_PER_NEEDLE, PREFIX_LEN,
};
use crate::support::arena::{Arena, room_for};

impl<'a> PrefixIndex<'a> {
    /// What it keeps besides its Bloom filter. While it is built, it needs an [`Item`] for each needle.
    pub fn memory_size(needles: usize) -> u64 {
        room_for::<Option<NeedleId>>(needles)
    }

    /// The bytes that its Bloom filter would like.
    pub fn wanted_filter_len(needles: usize) -> usize {
        let len = PREFIX_FILTER_BYTES_PER_NEEDLE * needles;
        1 << len.clamp(MIN_PREFIX_FILTER_LEN, MAX_PREFIX_FILTER_LEN).ilog2()
    }

    /// Its Bloom filter passes everything until [`add_filter`](Self::add_filter).
    #[inline(never)]
    pub fn new(table: &NeedleTable<'_>, arena: &mut Arena<'a>) -> Result<Self, Error> {
        let count = table.ids().count();
        let mut words = arena.vec::<Option<NeedleId>>();
        words.grow_to(Item::WORDS * count, None).ok_or(Error::MemoryTooSmall)?;
        let items = Item::in_words(&mut words);
        items.iter_mut().zip(table.ids()).for_each(|(item, id)| *item = Item::new(id));
        let [exact, caseless] = partition(items, |item| !table.is_caseless(item.id()));
        sort_by_prefix(exact, table, 0);
        sort_by_prefix(caseless, table, 0);
        let exact_count = exact.len();

        // Keep only the ids, in place: each is the last word of its item.
        for index in 0..count {
            let id = *words.get(Item::WORDS * (index + 1) - 1).ok_or(Error::MemoryTooSmall)?;
            *words.get_mut(index).ok_or(Error::MemoryTooSmall)? = id;
        }
        words.truncate(count);
        let ids = &*words.finish();
        let (exact, caseless) = ids.split_at_checked(exact_count).ok_or(Error::MemoryTooSmall)?;
        Ok(Self { exact, caseless, filter: &[u8::MAX] })
    }

    /// Builds the Bloom filter in whatever the arena has left.
    #[inline(never)]
    pub fn add_filter(
        &mut self,
        table: &NeedleTable<'_>,
        arena: &mut Arena<'a>,
    ) -> Result<(), Error> {
        let Some(most_bits) = arena.room().checked_ilog2() else { return Ok(()) };
        let filter =
            arena.filled(Self::wanted_filter_len(table.count()).min(1 << most_bits), 0_u8)?;
        for id in table.ids() {
            let (start, len) = (table.bytes_from(id, 0), table.len(id));
            for hashed_len in HASHED_LENS.into_iter().filter(|&hashed| hashed <= len) {
                let FilterBits { index, bits } =
                    FilterBits::of(u128::from_le_bytes(start), hashed_len, filter.len());
                *filter.get_mut(index).ok_or(Error::MemoryTooSmall)? |= bits;
            }
        }
        self.filter = filter;
        Ok(())
    }
}

/// Sorts needles that share their first `depth` bytes.
fn sort_by_prefix(items: &mut [Item], table: &NeedleTable<'_>, depth: usize) {
    for item in items.iter_mut() {
        let len = table.len(item.id());
        item.key = if depth < PREFIX_LEN {
            sort_key(table.bytes_from(item.id(), depth), len.min(PREFIX_LEN) - depth)
        } else {
            !(len as u64)
        };
    }
    sort(items);
    if depth < PREFIX_LEN {
        let next_depth = PREFIX_LEN.min(depth + KEY_LEN);
        for alike in runs_of_equal_keys(items) {
            if let [first, _, ..] = alike
                && table.len(first.id()) >= next_depth
            {
                sort_by_prefix(alike, table, next_depth);
            }
        }
    }
}
