//! Finds something that every match contains, and that is quick to look for.

use super::estimate::{Chance, Estimate};
use super::head::FilterNeedles;
use crate::backend::Backend;
use crate::searcher::Searcher;
use crate::searcher::shared::options::Options;
use crate::set::build::backend::simd_of;
use crate::set::prefilter::filters::Filters;
use crate::set::prefilter::rare_bytes::{MAX_RARE_BYTES, RareBytes};
use crate::set::prefilter::seeker::{Seeker, Sought};
use crate::set::shared::depth::{Depths, Orientation};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::{
    FAILURES_PER_STOP, MAX_RARE_BYTE_NEEDLES, POSITIONS_PER_RARE_BYTE, RARE_BYTE_COST, SEEKER_COST,
    TRIE_DEPTH,
};
use crate::support::arena::Arena;
use crate::support::byte_frequency::commonness;
use crate::vector::simd::Simd;

impl<'a> Seeker<'a> {
    /// What a searcher for a prefix would like, at most.
    pub const WANTED_MEMORY: u64 = 32 << 10;

    #[inline(never)]
    pub fn new(
        needles: &FilterNeedles<'_>,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Option<(Self, Estimate)> {
        match needles.count() {
            1 if needles.table.count() == 1 => {
                // It leaves the filters the least that they need.
                let room = (arena.room() as u64).checked_sub(Filters::MIN_MEMORY)?;
                let seeker =
                    Self::of_prefix(needles.table, needles.folds_unicode(), backend, room, arena)?;
                Some((seeker, Estimate { work: SEEKER_COST, chance: Chance::ZERO }))
            }
            // A rare spelling would move the rare byte.
            1..=MAX_RARE_BYTE_NEEDLES if !needles.folds_unicode() => {
                Self::of_rare_bytes(needles, simd_of(backend))
            }
            _ => None,
        }
    }

    /// A searcher for a table's only needle, as far as the trie goes. It takes at most `room` bytes of the arena.
    #[inline(never)]
    pub fn of_prefix(
        table: &NeedleTable<'_>,
        folds_unicode: bool,
        backend: Backend,
        room: u64,
        arena: &mut Arena<'a>,
    ) -> Option<Self> {
        let id = table.ids().next()?;
        let options = Options::new()
            .ignore_ascii_case(table.is_caseless(id) && !folds_unicode)
            .ignore_unicode_case(folds_unicode);
        let mut prefix = table.prefix(id, TRIE_DEPTH);
        if folds_unicode {
            // Only the deep end can have been cut inside a character.
            prefix = prefix
                .utf8_chunks()
                .map(|chunk| chunk.valid())
                .find(|valid| !valid.is_empty())?
                .as_bytes();
        }
        let wanted = Searcher::memory_size(prefix.len(), options).ok()? as u64;
        let arena = &mut arena.split_off(wanted.min(room)).ok()?;
        let searcher = Searcher::shrunk_to_fit(prefix, None, options, backend, arena).ok()?;
        let depths = Depths { least: 0, most: u16::try_from(searcher.max_match_len() - 1).ok()? };
        Some(Self { sought: Sought::Prefix(searcher), depths, orientation: table.orientation() })
    }

    /// Covers the needles greedily, each time by the byte that should stop the search least for each needle that
    /// it adds. `None` if a few rare bytes do not cover them all.
    fn of_rare_bytes(needles: &FilterNeedles<'_>, simd: Simd) -> Option<(Self, Estimate)> {
        let (table, mask) = (needles.table, !needles.case_bit);
        let depth_of = |id: NeedleId, wanted: &[u8]| {
            let mut bytes = table.prefix(id, TRIE_DEPTH).iter();
            let is_wanted = |byte: &u8| wanted.contains(&(byte & mask));
            match table.orientation() {
                Orientation::Forward => bytes.position(is_wanted),
                Orientation::Backward => bytes.rev().position(is_wanted),
            }
        };
        let (mut bytes, mut chance) = ([0; MAX_RARE_BYTES], Chance::ZERO);
        for count in 0..=MAX_RARE_BYTES {
            let chosen = bytes.get(..count)?;
            let uncovered = || needles.ids().filter(|&id| depth_of(id, chosen).is_none());
            let left = uncovered().count();
            if left == 0 {
                let depths = needles.ids().filter_map(|id| depth_of(id, chosen));
                let depths = depths.fold(Depths::NONE, |depths, depth| depths.with(depth as u16));
                let first = bytes[0];
                bytes.iter_mut().skip(count).for_each(|byte| *byte = first);
                let sought = Sought::RareBytes(RareBytes { bytes, count, mask, simd });
                let work = SEEKER_COST + RARE_BYTE_COST * count as u32;
                let estimate = Estimate { work, chance: chance.any_of(FAILURES_PER_STOP) };
                return Some((Self { sought, depths, orientation: table.orientation() }, estimate));
            }

            let needles_with =
                needles_with_each_byte(uncovered().map(|id| table.prefix(id, TRIE_DEPTH)), mask);
            let picks_left = MAX_RARE_BYTES - count;
            let candidates =
                (0..=u8::MAX).zip(needles_with).filter(|&(_, with)| with * picks_left >= left);
            let (byte, spacing, _) = candidates
                .filter_map(|(byte, with)| Some((byte, expected_spacing(byte, mask)?, with)))
                .max_by_key(|&(_, spacing, with)| spacing * with)?;
            *bytes.get_mut(count)? = byte;
            chance = chance + Chance::ratio(1, spacing);
        }
        None
    }
}

/// How many of the needles contain each byte, under a mask.
fn needles_with_each_byte<'n>(needles: impl Iterator<Item = &'n [u8]>, mask: u8) -> [usize; 256] {
    let (mut counts, mut last_needle) = ([0; 256], [usize::MAX; 256]);
    for (index, bytes) in needles.enumerate() {
        for byte in bytes.iter().map(|byte| usize::from(byte & mask)) {
            counts[byte] += usize::from(last_needle[byte] != index);
            last_needle[byte] = index;
        }
    }
    counts
}

/// The positions from one byte that is like this under the mask to the next, if it is rare at all.
fn expected_spacing(byte: u8, mask: u8) -> Option<usize> {
    let rank = |byte: u8| commonness(false)[usize::from(byte)];
    POSITIONS_PER_RARE_BYTE.get(usize::from(rank(byte).max(rank(byte | !mask)))).copied()
}
