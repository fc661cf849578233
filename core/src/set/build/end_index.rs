//! Builds the hash table of a set whose needles are all at one end.

use core::cmp::Ordering;

use super::backend::simd_of;
use super::needles::NeedleTableBuilder;
use super::sort::{Item, heap_sort, runs_by, sort};
use super::stats::SetStats;
use super::word_test::{word_test, word_test_size};
use crate::backend::Backend;
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::ends::affix::{Affixes, GROUP_LEN, WORD_LEN};
use crate::set::ends::index::{Candidates, EndIndex};
use crate::set::ends::table::{AffixTable, Bucket, OFFSET_BITS, compare, scaled, tag};
use crate::set::needle::{Ends, NeedleSource};
use crate::set::options::SetOptions;
use crate::set::shared::depth::MARGIN;
use crate::set::tables::needles::NeedleTable;
use crate::set::tuning::{HINTS_PER_NEEDLE, MIN_HINTS, NEEDLES_PER_BUCKET};
use crate::support::arena::{Arena, room_for};
use crate::support::listing::retain;

const _: () = assert!(MARGIN + MAX_NEEDLE_LEN < 1 << OFFSET_BITS);

impl<'a> EndIndex<'a> {
    pub fn memory_size(stats: &SetStats, ends: Ends, options: &SetOptions) -> u64 {
        NeedleTableBuilder::memory_size(stats.needles, stats.bytes)
            + room_for::<Item>(stats.needles)
            + room_for::<Bucket>(bucket_count(stats.needles) + 1)
            + hint_count(stats.needles, ends, options) as u64
            + word_test_size(options)
    }

    /// The needles are all at these ends, and are all exact or all caseless.
    #[inline(never)]
    pub fn new(
        source: &dyn NeedleSource,
        stats: &SetStats,
        ends: Ends,
        options: &SetOptions,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let orientation = Self::orientation(ends);
        let mut needles = stats.copy_needles(source, options, orientation, arena)?;
        let items = arena.zeroed::<Item>(stats.needles)?;
        let buckets = arena.zeroed(bucket_count(stats.needles) + 1)?;
        let hints = arena.zeroed::<u8>(hint_count(stats.needles, ends, options))?;

        let (table, mut offset) = (&needles.view(), MARGIN);
        let (mut shortest, mut longest) = (usize::MAX, 0);
        for (item, id) in items.iter_mut().zip(table.ids()) {
            let len = table.len(id);
            let group = Affixes::new(table.bytes(id), orientation, false, &mut [0; _])
                .group(len / GROUP_LEN);
            *item = Item::new(id);
            item.key = group.hash(len) >> OFFSET_BITS << OFFSET_BITS | offset as u64;
            if let Some(hint) = hints.get_mut(scaled(group.hash_words(len), hints.len())) {
                *hint |= 1 << (len % WORD_LEN);
            }
            offset += len;
            (shortest, longest) = (shortest.min(len), longest.max(len));
        }
        sort(items);
        for same_hash in runs_by(items, |item| item.key >> OFFSET_BITS) {
            heap_sort(same_hash, &|a, b| compare_items(table, a, b).then(a.id().cmp(&b.id())));
        }
        let items = chain_duplicates(items, &mut needles);
        fill_buckets(items, buckets);

        let candidates = Candidates::unhinted(ends, options).unwrap_or(Candidates::Hinted(hints));
        Ok(Self {
            table: AffixTable { needles: needles.finish(), items, buckets },
            candidates,
            lens: shortest..longest + 1,
            ends,
            caseless: stats.exact.is_empty(),
            word_test: word_test(options, arena)?,
            rule: options.rule,
            simd: simd_of(backend),
        })
    }
}

fn bucket_count(needles: usize) -> usize {
    needles / NEEDLES_PER_BUCKET + 1
}

fn hint_count(needles: usize, ends: Ends, options: &SetOptions) -> usize {
    match Candidates::unhinted(ends, options) {
        Some(_) => 0,
        None => (HINTS_PER_NEEDLE * needles).max(MIN_HINTS),
    }
}

/// Orders two items that have the same hash.
fn compare_items(table: &NeedleTable<'_>, a: Item, b: Item) -> Ordering {
    let (bytes, padded) = (table.bytes(a.id()), &mut [0; _]);
    compare(table, Affixes::new(bytes, table.orientation(), false, padded), bytes.len(), b)
}

/// Links each of the sorted items to its next duplicate, and returns only the first of each group.
fn chain_duplicates<'i>(items: &'i mut [Item], needles: &mut NeedleTableBuilder<'_>) -> &'i [Item] {
    let mut before = None::<Item>;
    retain(items, |&mut item| {
        let equal = before.replace(item).filter(|before| {
            before.key >> OFFSET_BITS == item.key >> OFFSET_BITS
                && compare_items(&needles.view(), *before, item).is_eq()
        });
        equal.inspect(|equal| needles.set_next(equal.id(), Some(item.id()))).is_none()
    })
}

fn fill_buckets(items: &[Item], buckets: &mut [Bucket]) {
    let (count, mut next) = (buckets.len().saturating_sub(1), 0);
    for (index, bucket) in buckets.iter_mut().enumerate() {
        bucket.start = next as u32;
        while let Some(item) = items.get(next).filter(|item| scaled(item.key, count) == index) {
            if let Some(slot) = bucket.tags.get_mut(next - bucket.start as usize) {
                *slot = tag(item.key);
            }
            next += 1;
        }
    }
}
