//! Builds the filters for the chosen atoms, and the table of their depths.

use super::filters::Choices;
use super::head::FilterNeedles;
use crate::set::prefilter::atoms::{ATOM_LEN, AtomHash, Atoms, Slot};
use crate::set::prefilter::filters::Filters;
use crate::set::shared::depth::{Depths, EACH_BYTE, Reader};
use crate::set::tuning::TRIE_DEPTH;
use crate::support::arena::{Arena, room_for};
use crate::vector::simd::Simd;

/// An atom has a slot for each of its depths. Beyond twice that, the hashes collide on purpose.
const MAX_PROBES: usize = 2 * TRIE_DEPTH;

impl<'a> Atoms<'a> {
    /// What it would like besides its filters. Choosing the atoms uses the same memory before.
    pub fn memory_size(needles: usize) -> u64 {
        needles as u64 + room_for::<Slot>(slot_count(needles))
    }

    /// The needles' heads start at their atoms. `None` if there is no room, or if the table would be slow.
    #[inline(never)]
    pub fn new(
        needles: &FilterNeedles<'_>,
        simd: Simd,
        only_filter: Option<usize>,
        arena: &mut Arena<'a>,
    ) -> Option<(Self, Choices)> {
        let whole_atoms = needles.of_lengths(|len| len >= ATOM_LEN);
        let slots = arena.filled(slot_count(whole_atoms.count()), Slot::EMPTY).ok()?;
        let (ignored_bits, mut depths) = (varying_bits(&whole_atoms), Depths::NONE);
        for id in whole_atoms.ids() {
            let depth = needles.depth(id);
            let atom = needles.table.reader(id).word(depth.into(), ATOM_LEN);
            insert(slots, AtomHash::of(atom, ignored_bits), depth)?;
            depths = depths.with(depth.into());
        }
        let has_short_needles = whole_atoms.count() < needles.count();
        if has_short_needles {
            depths = depths.with(0);
        }
        let (filters, choices) =
            Filters::new(needles, simd, only_filter, arena.room(), arena).ok()?;
        let orientation = needles.table.orientation();
        Some((
            Self { filters, slots, ignored_bits, depths, has_short_needles, orientation },
            choices,
        ))
    }
}

fn slot_count(atoms: usize) -> usize {
    (2 * atoms).next_power_of_two()
}

/// The bits in which the text may differ from any atom.
fn varying_bits(needles: &FilterNeedles<'_>) -> u64 {
    let case_bits = u64::from(needles.case_bit) * EACH_BYTE;
    if !needles.has_other_spellings {
        return case_bits;
    }
    let free = needles
        .heads()
        .map(|head| head.free.first_chunk().map_or(0, |&word| u64::from_le_bytes(word)));
    free.fold(case_bits, |bits, free| bits | free)
}

fn insert(slots: &mut [Slot], hash: AtomHash, depth: u8) -> Option<()> {
    let new = Slot::new(hash, depth);
    for index in (hash.index..).take(MAX_PROBES) {
        let slot = slots.get_mut(index & slots.len().wrapping_sub(1))?;
        if *slot == Slot::EMPTY || *slot == new {
            *slot = new;
            return Some(());
        }
    }
    None
}
