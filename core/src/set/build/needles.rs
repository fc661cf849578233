//! Copies the needles into the set, and lets the later builders link and drop them.

use super::folding::copy_folded;
use crate::error::Error;
use crate::set::needle::NeedleSource;
use crate::set::options::SetOptions;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::set::tables::needles::{Entry, NeedleId, NeedleTable};
use crate::support::arena::{Arena, copy_prefix, room_for};
use crate::support::invariant::OrBug;

/// Its fields are those of [`NeedleTable`].
pub struct NeedleTableBuilder<'a> {
    bytes: &'a [u8],
    entries: &'a mut [Entry],
    links: &'a mut [Option<NeedleId>],
    orientation: Orientation,
}

impl<'a> NeedleTableBuilder<'a> {
    pub fn memory_size(needles: usize, bytes: usize) -> u64 {
        room_for::<Entry>(needles + 1)
            + room_for::<Option<NeedleId>>(needles)
            + (bytes + 2 * MARGIN) as u64
    }

    /// Makes a table of so many needles and bytes. `copy` is given each index in turn and the room
    /// that is left, and writes that needle at the start of the room.
    fn new(
        needles: usize,
        bytes: usize,
        orientation: Orientation,
        arena: &mut Arena<'a>,
        mut copy: impl FnMut(usize, &mut [u8]) -> Option<Copied>,
    ) -> Result<Self, Error> {
        let limit = MARGIN + bytes;
        debug_assert!(limit < Entry::DROPPED as usize);
        let entries = arena.filled(needles + 1, Entry(MARGIN as u32))?;
        let links = arena.filled(needles, None)?;
        let bytes = arena.zeroed(limit + MARGIN)?;
        let mut end = MARGIN;
        for (index, entry) in entries.iter_mut().skip(1).enumerate() {
            let room = bytes.get_mut(end..limit).or_bug();
            let copied = copy(index, room).filter(|copied| (1..=room.len()).contains(&copied.len));
            // This fails only if the needles are not the ones that were measured.
            let Copied { len, caseless } = copied.ok_or(Error::MemoryTooSmall)?;
            end += len;
            entry.0 = end as u32 | if caseless { Entry::CASELESS } else { 0 };
        }
        Ok(Self { bytes, entries, links, orientation })
    }

    #[inline(always)]
    pub fn view(&self) -> NeedleTable<'_> {
        let Self { bytes, orientation, .. } = *self;
        NeedleTable { bytes, entries: self.entries, links: self.links, orientation }
    }

    pub fn finish(self) -> NeedleTable<'a> {
        let Self { bytes, entries, links, orientation } = self;
        NeedleTable { bytes, entries, links, orientation }
    }

    /// Leaves out a needle that the match rule could never choose.
    pub fn drop_needle(&mut self, id: NeedleId) {
        if let Some(entry) = self.entries.get_mut(id.index() + 1) {
            entry.0 |= Entry::DROPPED;
        }
    }

    pub fn set_next(&mut self, id: NeedleId, next: Option<NeedleId>) {
        if let Some(link) = self.links.get_mut(id.index()) {
            *link = next;
        }
    }
}

/// A needle that has been written into the table.
struct Copied {
    len: usize,
    caseless: bool,
}

/// Nothing reads the caller's bytes after this, so it does no harm if they change.
pub fn copy_needles<'a>(
    source: &dyn NeedleSource,
    needles: usize,
    bytes: usize,
    options: &SetOptions,
    orientation: Orientation,
    arena: &mut Arena<'a>,
) -> Result<NeedleTableBuilder<'a>, Error> {
    NeedleTableBuilder::new(needles, bytes, orientation, arena, |index, room| {
        let needle = source.get(index);
        if options.folds_unicode() {
            return Some(Copied { len: copy_folded(needle.bytes, room), caseless: true });
        }
        let caseless = needle.caseless || options.is_caseless();
        let copy = room.get_mut(..needle.bytes.len())?;
        copy_prefix(needle.bytes, copy);
        if caseless {
            copy.make_ascii_lowercase();
        }
        Some(Copied { len: copy.len(), caseless })
    })
}

/// The number of needles in each one's chain, by index, so that counting need not follow it.
pub fn chain_lengths<'a>(
    table: &NeedleTable<'_>,
    arena: &mut Arena<'a>,
) -> Result<&'a [u32], Error> {
    let lengths = arena.filled(table.count(), 0_u32)?;
    for first in table.ids() {
        // Go down to the first needle whose length is known, and then down again to write them.
        let chain = || core::iter::successors(Some(first), |&id| table.next(id));
        let length_of = |id: NeedleId| lengths.get(id.index()).copied().or_bug();
        let unknown = chain().take_while(|&id| length_of(id) == 0).count();
        let known = chain().nth(unknown).map_or(0, length_of);
        for (distance, id) in (1..unknown as u32 + 1).rev().zip(chain()) {
            *lengths.get_mut(id.index()).ok_or(Error::MemoryTooSmall)? = known + distance;
        }
    }
    Ok(lengths)
}
