//! Measures a set, and builds its tables in the caller's memory.

use super::confirm::{Part, PartSize};
use super::filter::Filters;
use super::needle::{MAX_SET_NEEDLES, Needles};
use super::options::SetOptions;
use super::roster::Roster;
use super::tuning::MAX_MEMORY;
use crate::arena::{Arena, room_for};
use crate::backend::Backend;
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::text::{Encoding, case};
use crate::vector::shuffle::Shuffles;

/// What the needles' lengths tell. Taking it reads their bytes only to fold Unicode case.
#[derive(Default)]
pub struct Census {
    pub needles: usize,
    /// The bytes of the longest possible match.
    pub longest: usize,
    bytes: usize,
    /// The exact needles, and the caseless ones.
    parts: [PartSize; 2],
}

impl Census {
    pub fn take(needles: &dyn Needles, options: &SetOptions) -> Result<Self, Error> {
        let mut census = Self { needles: needles.len(), ..Self::default() };
        if census.needles > MAX_SET_NEEDLES {
            return Err(Error::TooLarge);
        } else if options.ignore_unicode_case && !cfg!(feature = "unicode") {
            return Err(Error::UnsupportedCase);
        }
        for (_, needle) in needles.iter() {
            match needle.bytes.len() {
                0 => return Err(Error::EmptyNeedle),
                len if len > MAX_NEEDLE_LEN - census.bytes => return Err(Error::TooLarge),
                len => census.bytes += len,
            }
        }
        for (_, needle) in needles.iter() {
            let longest = match needle.unicode {
                true if !Encoding::UTF8.is_valid(needle.bytes) => return Err(Error::InvalidText),
                true => needle
                    .foldings()
                    .map(|folded| case::utf8_len(case::widest_spelling(folded)))
                    .sum(),
                false => needle.bytes.len(),
            };
            census.longest = census.longest.max(longest);
            census.parts[usize::from(needle.caseless)].add(needle.len(), options);
        }
        Ok(census)
    }

    /// The bytes that are built first; and those that serve as their scratch space, and then hold
    /// the rest. The filters give way where the total would break its bound.
    pub fn memory_sizes(&self, options: &SetOptions) -> (u64, u64) {
        let [exact, caseless] = &self.parts;
        let first = Roster::memory_size(self.needles)
            + exact.memory_size(options)
            + caseless.memory_size(options);
        let chains = if options.rule.is_leftmost() { 0 } else { room_for::<u32>(self.needles + 1) };
        let least =
            exact.scratch_size().max(caseless.scratch_size()).max(chains + Filters::MIN_MEMORY);
        let most = (MAX_MEMORY.0 * self.bytes as u64 + MAX_MEMORY.1).saturating_sub(first);
        (first, (chains + Filters::memory_size(self.needles, options)).min(most).max(least))
    }
}

#[derive(Debug)]
pub struct Tables<'a> {
    pub roster: Roster<'a>,
    /// By id. Empty under a leftmost rule.
    pub chain_lengths: &'a [u32],
    pub filters: Filters<'a>,
    /// Those that have needles come first.
    pub parts: [Option<Part<'a>>; 2],
    pub shuffles: Option<Shuffles>,
    pub unicode: bool,
}

impl<'a> Tables<'a> {
    pub fn new(
        needles: &dyn Needles,
        census: &Census,
        (options, backend): (&SetOptions, Backend),
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        let (first, second) = census.memory_sizes(options);
        let (first, rest) =
            memory.split_at_mut_checked(first as usize).ok_or(Error::MemoryTooSmall)?;
        let second = rest.get_mut(..second as usize).ok_or(Error::MemoryTooSmall)?;

        let arena = &mut Arena(first);
        let (mut roster, mut parts) = (Roster::new(needles, options.rule, arena)?, [None, None]);
        let sizes = census.parts.iter().zip([false, true]).filter(|(size, _)| size.needles > 0);
        for (part, (size, caseless)) in parts.iter_mut().zip(sizes) {
            *part =
                Some(Part::new((needles, caseless), size, options, &mut roster, (arena, second))?);
        }

        let arena = &mut Arena(second);
        let chain_lengths =
            if options.rule.is_leftmost() { &[] } else { roster.chain_lengths(arena)? };
        let shuffles =
            Shuffles::detect().filter(|_| !matches!(backend, Backend::Portable | Backend::Sse2));
        let filters = Filters::new(needles, &roster, (options, shuffles), arena)?;
        Ok(Self {
            roster,
            chain_lengths,
            filters,
            parts,
            shuffles,
            unicode: options.ignore_unicode_case,
        })
    }
}
