//! A radix sort of needles by a key, in place. Unlike `core`'s sort, it has no path to a panic. Each pass
//! splits the items by the highest bits in which their keys differ: eight bits for many items, as in the
//! American flag sort, and one bit for fewer.

use core::cell::Cell;
use core::cmp::Ordering;

pub use crate::set::tables::item::Item;
use crate::set::tables::needles::NeedleId;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};

/// Up to this many are sorted by insertion. More spare passes, and cost their square.
const FEW: usize = 12;
/// From this many on, a pass takes eight bits. Fewer spare passes, and clear and sum more empty buckets.
const MANY: usize = 96;

/// Moves the items that `is_first` to the front, and splits them off.
#[inline(always)]
pub fn partition(items: &mut [Item], is_first: impl Fn(Item) -> bool) -> [&mut [Item]; 2] {
    let cells = Cell::from_mut(items).as_slice_of_cells();
    let mut count = 0;
    for cell in cells {
        let item = cell.get();
        cell.set(cells.get(count).unwrap_or(cell).replace(item));
        count += usize::from(is_first(item));
    }
    items.split_at_mut(count.min(items.len())).into()
}

pub fn sort(mut items: &mut [Item]) {
    while items.len() > FEW {
        meter::examined(Stage::Compare, items.len());
        let differences = items.iter().fold(0, |bits, item| bits | (item.key ^ items[0].key));
        let Some(bit) = differences.checked_ilog2() else { return };
        if items.len() >= MANY {
            let shift = bit.saturating_sub(7);
            distribute(items, shift);
            // Each level of this recursion takes eight bits, so there are at most eight.
            return runs_by(items, |item| item.key >> shift).for_each(sort);
        }
        let [a, b] = partition(items, |item| {
            meter::examined(Stage::Compare, 1);
            item.key >> bit & 1 == 0
        });
        // Recursing on the smaller side keeps the stack shallow.
        let (smaller, larger) = if a.len() < b.len() { (a, b) } else { (b, a) };
        sort(smaller);
        items = larger;
    }
    for end in 1..items.len() {
        let mut unsorted = &mut items[..=end];
        while let [.., a, b] = unsorted
            && a.key > b.key
        {
            meter::examined(Stage::Compare, 1);
            core::mem::swap(a, b);
            unsorted = unsorted.split_last_mut().map_or(&mut [], |(_, rest)| rest);
        }
    }
}

/// Orders the items by the eight bits of their keys from `shift` up. There are fewer than 2^32.
#[inline(never)]
fn distribute(items: &mut [Item], shift: u32) {
    let bucket_of = |item: Item| usize::from(item.key.wrapping_shr(shift) as u8);
    let (mut next, mut ends) = ([0_u32; 256], [0_u32; 256]);
    for &item in &*items {
        ends[bucket_of(item)] += 1;
    }
    let mut total = 0;
    for (next, end) in next.iter_mut().zip(&mut ends) {
        (*next, total) = (total, total + *end);
        *end = total;
    }

    // Each swap puts one item in its bucket for good. Sweeping, and not following the item that was
    // displaced, lets the swaps overlap. It takes a few sweeps to place those.
    let cells = Cell::from_mut(items).as_slice_of_cells();
    let mut placed = 0;
    while placed < cells.len() {
        for bucket in 0..256 {
            let unplaced = cells.get(next[bucket] as usize..ends[bucket] as usize).or_bug();
            for cell in unplaced {
                meter::examined(Stage::Compare, 1);
                let slot = &mut next[bucket_of(cell.get())];
                cell.set(cells.get(*slot as usize).unwrap_or(cell).replace(cell.get()));
                *slot += 1;
            }
            placed += unplaced.len();
        }
    }
}

pub fn sort_by_id(items: &mut [Item]) {
    items.iter_mut().for_each(|item| item.key = NeedleId::to_bits(Some(item.id())).into());
    sort(items);
}

pub fn runs_of_equal_keys(items: &mut [Item]) -> impl Iterator<Item = &mut [Item]> {
    runs_by(items, |item| item.key)
}

/// Like `chunk_by_mut`, which has a path to a panic.
#[inline(always)]
pub fn runs_by(
    mut items: &mut [Item],
    key_of: impl Fn(Item) -> u64,
) -> impl Iterator<Item = &mut [Item]> {
    core::iter::from_fn(move || {
        let key = key_of(*items.first()?);
        let len = items.iter().take_while(|&&item| key_of(item) == key).count();
        let (run, rest) = core::mem::take(&mut items).split_at_mut_checked(len)?;
        items = rest;
        Some(run)
    })
}

/// Sorts by a comparison, for items that no key of one word tells apart.
pub fn heap_sort(items: &mut [Item], compare: &dyn Fn(Item, Item) -> Ordering) {
    let heap = Cell::from_mut(items).as_slice_of_cells();
    let sift_down = |heap: &[Cell<Item>], mut index: usize| {
        while let Some(parent) = heap.get(index)
            && let Some(mut child) = heap.get(2 * index + 1)
        {
            index = 2 * index + 1;
            if let Some(right) =
                heap.get(index + 1).filter(|right| compare(right.get(), child.get()).is_gt())
            {
                (child, index) = (right, index + 1);
            }
            if compare(parent.get(), child.get()).is_ge() {
                break;
            }
            parent.set(child.replace(parent.get()));
        }
    };
    (0..heap.len() / 2).rev().for_each(|index| sift_down(heap, index));
    let mut heap = heap;
    while let [rest @ .., last] = heap
        && let Some(largest) = rest.first()
    {
        last.set(largest.replace(last.get()));
        sift_down(rest, 0);
        heap = rest;
    }
}
