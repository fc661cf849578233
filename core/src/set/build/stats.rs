//! Checks and measures a set's needles, and shares its memory out.

use super::folding::FoldedLens;
use super::needles::{NeedleTableBuilder, copy_needles};
use super::prefilter::PrefilterStats;
use super::sort::Item;
use super::verify::PartStats;
use super::word_test::word_test_size;
use super::zones::live_links_size;
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::needle::{Bounds, Ends, MAX_SET_NEEDLES, Needle, NeedleSource};
use crate::set::options::SetOptions;
use crate::set::search::MAX_ZONES;
use crate::set::select::WordFilter;
use crate::set::shared::depth::Orientation;
use crate::set::tables::constraints::ConstraintTable;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::tuning::{
    MAX_BYTES_PER_BOUNDS, MAX_BYTES_PER_NEEDLE_BYTE, MAX_FIXED_BYTES, MAX_INDEXED_LEN,
    MIN_SKIP_NEEDLE_LEN,
};
use crate::set::verify::Verifier;
use crate::support::arena::{Arena, room_for};
use crate::text::Encoding;
use crate::text::words::WholeWords;

/// What the needles' lengths tell. Taking it reads their bytes only for Unicode case or words.
#[derive(Default)]
pub struct SetStats {
    pub needles: usize,
    /// The bytes of the longest possible match.
    pub longest_match: usize,
    /// The bytes of the longest needle, as folded.
    longest_needle: usize,
    /// The needles that are too short for the q-gram skip.
    too_short_to_skip: usize,
    /// The bytes of all the needles, as folded.
    pub bytes: usize,
    pub exact: PartStats,
    pub caseless: PartStats,
    pub has_bounds: bool,
    /// The union of the needles' ends.
    pub ends: Ends,
    /// Whether the needles differ in their ends.
    ends_differ: bool,
}

/// A set's memory has two regions.
pub struct Layout {
    /// Holds the needles, the verifier and the prefilter. A trie takes only as much of its share as it needs, and
    /// leaves the rest to the automata and the filters.
    pub main: u64,
    /// Serves as scratch space for the verifier, and then holds the tables that have a word for each needle.
    pub scratch: u64,
}

impl SetStats {
    pub fn new(needles: &dyn NeedleSource, options: &SetOptions) -> Result<Self, Error> {
        check_options(needles.len(), options)?;
        // Check the limits first, so that a list that is too large is not read.
        needles.iter().try_fold(0, add_length)?;

        let mut stats = Self { needles: needles.len(), ..Self::default() };
        for needle in needles.iter() {
            let FoldedLens { folded: len, longest_match } = measure_text(needle, options)?;
            // Folding adds at most half, so this fails only if a needle's bytes differ between two reads.
            if len > 2 * MAX_NEEDLE_LEN - stats.bytes {
                return Err(Error::TooLarge);
            }
            let ends = needle.constraint.ends.or(options.ends);
            stats.ends_differ |= stats.bytes > 0 && ends != stats.ends;
            stats.ends = stats.ends.or(ends);
            stats.has_bounds |= needle.constraint.bounds != Bounds::NONE;
            stats.longest_match = stats.longest_match.max(longest_match);
            stats.longest_needle = stats.longest_needle.max(len);
            stats.too_short_to_skip += usize::from(len < MIN_SKIP_NEEDLE_LEN);
            stats.bytes += len;
            match needle.caseless || options.is_caseless() {
                true => stats.caseless.add(len, options),
                false => stats.exact.add(len, options),
            }
        }
        Ok(stats)
    }

    /// Copies the needles that were measured. It fails if their source now gives others, which these figures do not fit.
    pub fn copy_needles<'a>(
        &self,
        source: &dyn NeedleSource,
        options: &SetOptions,
        orientation: Orientation,
        arena: &mut Arena<'a>,
    ) -> Result<NeedleTableBuilder<'a>, Error> {
        let copy = copy_needles(source, self.needles, self.bytes, options, orientation, arena)?;
        let table = copy.view();
        let lens = || (0..table.count()).map(|index| table.range(index).len());
        let is_as_measured =
            lens().sum::<usize>() == self.bytes && lens().max().unwrap_or(0) == self.longest_needle;
        if is_as_measured { Ok(copy) } else { Err(Error::MemoryTooSmall) }
    }

    pub fn memory_size(&self, options: &SetOptions) -> u64 {
        let layout = self.layout(options);
        layout.main + layout.scratch
    }

    pub fn has_constraints(&self) -> bool {
        self.has_bounds || self.ends != Ends::NONE
    }

    /// Whether the engine for one needle serves the set.
    pub fn is_delegated(&self, options: &SetOptions) -> bool {
        self.needles == 1 && !self.has_constraints() && options.delegates()
    }

    /// The ends at which every needle lies, if an end index can serve the set.
    pub fn indexed_ends(&self, options: &SetOptions) -> Option<Ends> {
        let is_plain = !self.has_bounds
            && !options.ignore_unicode_case
            && self.longest_match <= MAX_INDEXED_LEN;
        let is_uniform = !self.ends_differ && (self.exact.is_empty() || self.caseless.is_empty());
        (self.ends != Ends::NONE && is_plain && is_uniform && options.overrides.indexes_ends)
            .then_some(self.ends)
    }

    /// What the set's own prefilter and its zones would like.
    pub fn prefilters_size(&self) -> u64 {
        let Self { needles, too_short_to_skip, longest_match: longest, .. } = *self;
        let one = PrefilterStats { needles, too_short_to_skip, longest }.memory_size();
        let zones = if self.has_constraints() { MAX_ZONES as u64 } else { 0 };
        one + zones * (one + live_links_size(needles))
    }

    /// What answers depend on always fits the published bound. What only speed depends on gets as much of the
    /// rest as it would like.
    pub fn layout(&self, options: &SetOptions) -> Layout {
        let (exact, caseless) = (&self.exact, &self.caseless);
        let least_main = NeedleTableBuilder::memory_size(self.needles, self.bytes)
            + Verifier::memory_size(exact, caseless, options)
            + word_test_size(options)
            + PrefilterStats::MIN_MEMORY;
        let chain_lengths_or_constraints = match self.has_constraints() {
            true => ConstraintTable::memory_size(self.needles, self.has_bounds),
            false if options.rule.orders_by_start() => 0,
            false => room_for::<u32>(self.needles),
        };
        let words = options.whole_words.map_or(0, |_| WordFilter::memory_size(self.needles));
        let least_scratch =
            (PrefixIndex::memory_size(self.needles) + words + chain_lengths_or_constraints)
                .max(room_for::<Item>(self.needles))
                .max(exact.scratch_size())
                .max(caseless.scratch_size());

        let for_bounds =
            if self.has_bounds { MAX_BYTES_PER_BOUNDS * self.needles as u64 } else { 0 };
        let bound = MAX_BYTES_PER_NEEDLE_BYTE * self.bytes as u64 + for_bounds + MAX_FIXED_BYTES;
        let scratch = (exact.automaton_scratch_size().max(caseless.automaton_scratch_size()))
            .min(bound.saturating_sub(least_main))
            .max(least_scratch);
        let wanted = least_main
            + exact.automaton_size()
            + caseless.automaton_size()
            + self.prefilters_size()
            + PrefixIndex::wanted_filter_len(self.needles) as u64;
        Layout { main: wanted.min(bound.saturating_sub(scratch)).max(least_main), scratch }
    }
}

/// The index of the first needle that no set with these options can take, after those before it.
pub fn bad_needle(
    needles: &dyn NeedleSource,
    options: &SetOptions,
) -> Result<Option<usize>, Error> {
    check_options(needles.len(), options)?;
    let mut bytes = 0;
    Ok(needles.iter().position(|needle| {
        add_length(bytes, needle)
            .map(|sum| bytes = sum)
            .and_then(|()| measure_text(needle, options))
            .is_err()
    }))
}

pub fn check_options(needles: usize, options: &SetOptions) -> Result<(), Error> {
    if needles > MAX_SET_NEEDLES {
        Err(Error::TooLarge)
    } else if options.separators.is_some() && options.whole_words != Some(WholeWords::Ascii) {
        Err(Error::SeparatorsWithoutWords)
    } else if options.ignore_unicode_case && !cfg!(feature = "unicode") {
        Err(Error::UnsupportedCase)
    } else if options.whole_words == Some(WholeWords::Unicode) && !cfg!(feature = "unicode") {
        Err(Error::UnsupportedWords)
    } else {
        Ok(())
    }
}

/// Adds a needle's length to that of those before it.
fn add_length(bytes: usize, needle: Needle<'_>) -> Result<usize, Error> {
    match needle.bytes.len() {
        0 => Err(Error::EmptyNeedle),
        len if len > MAX_NEEDLE_LEN - bytes => Err(Error::TooLarge),
        len => Ok(bytes + len),
    }
}

/// Also checks that it is valid text, where it must be.
#[inline(always)]
fn measure_text(needle: Needle<'_>, options: &SetOptions) -> Result<FoldedLens, Error> {
    if options.whole_words == Some(WholeWords::Unicode) && !Encoding::UTF8.is_valid(needle.bytes) {
        Err(Error::InvalidText)
    } else if options.folds_unicode() {
        FoldedLens::of(needle.bytes)
    } else {
        Ok(FoldedLens { folded: needle.bytes.len(), longest_match: needle.bytes.len() })
    }
}
