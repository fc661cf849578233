//! Checks and measures a set's needles, and shares its memory out.

use super::folding::FoldedLens;
use super::needles::NeedleTableBuilder;
use super::prefilter::PrefilterStats;
use super::sort::Item;
use super::verify::PartStats;
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::needle::{MAX_SET_NEEDLES, NeedleSource};
use crate::set::options::SetOptions;
use crate::set::select::WordFilter;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::tuning::{MAX_BYTES_PER_NEEDLE_BYTE, MAX_FIXED_BYTES, MIN_SKIP_NEEDLE_LEN};
use crate::set::verify::Verifier;
use crate::support::arena::room_for;
use crate::text::Encoding;
use crate::text::words::WholeWords;

/// What the needles' lengths tell. Taking it reads their bytes only for Unicode case or words.
#[derive(Default)]
pub struct SetStats {
    pub needles: usize,
    /// The bytes of the longest possible match.
    pub longest_match: usize,
    /// These two count folded bytes.
    too_short_to_skip: usize,
    pub bytes: usize,
    pub exact: PartStats,
    pub caseless: PartStats,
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
        if needles.len() > MAX_SET_NEEDLES {
            return Err(Error::TooLarge);
        } else if options.ignore_unicode_case && !cfg!(feature = "unicode") {
            return Err(Error::UnsupportedCase);
        } else if options.whole_words == Some(WholeWords::Unicode) && !cfg!(feature = "unicode") {
            return Err(Error::UnsupportedWords);
        }
        // Check the limits first, so that a list that is too large is not read.
        let mut given_bytes = 0;
        for needle in needles.iter() {
            match needle.bytes.len() {
                0 => return Err(Error::EmptyNeedle),
                len if len > MAX_NEEDLE_LEN - given_bytes => return Err(Error::TooLarge),
                len => given_bytes += len,
            }
        }

        let mut stats = Self { needles: needles.len(), ..Self::default() };
        for needle in needles.iter() {
            if options.whole_words == Some(WholeWords::Unicode)
                && !Encoding::UTF8.is_valid(needle.bytes)
            {
                return Err(Error::InvalidText);
            }
            let FoldedLens { folded: len, longest_match } = match options.folds_unicode() {
                true => FoldedLens::of(needle.bytes)?,
                false => {
                    FoldedLens { folded: needle.bytes.len(), longest_match: needle.bytes.len() }
                }
            };
            // Folding adds at most half, so this fails only if a needle's bytes differ between two reads.
            if len > 2 * MAX_NEEDLE_LEN - stats.bytes {
                return Err(Error::TooLarge);
            }
            stats.longest_match = stats.longest_match.max(longest_match);
            stats.too_short_to_skip += usize::from(len < MIN_SKIP_NEEDLE_LEN);
            stats.bytes += len;
            match needle.caseless || options.is_caseless() {
                true => stats.caseless.add(len, options),
                false => stats.exact.add(len, options),
            }
        }
        Ok(stats)
    }

    pub fn memory_size(&self, options: &SetOptions) -> u64 {
        let layout = self.layout(options);
        layout.main + layout.scratch
    }

    pub fn for_prefilter(&self) -> PrefilterStats {
        PrefilterStats {
            needles: self.needles,
            too_short_to_skip: self.too_short_to_skip,
            longest: self.longest_match,
        }
    }

    /// What answers depend on always fits the published bound. What only speed depends on gets as much of the
    /// rest as it would like.
    pub fn layout(&self, options: &SetOptions) -> Layout {
        let (exact, caseless) = (&self.exact, &self.caseless);
        let least_main = NeedleTableBuilder::memory_size(self.needles, self.bytes)
            + Verifier::memory_size(exact, caseless, options)
            + PrefilterStats::MIN_MEMORY;
        let chain_lengths =
            if options.rule.is_leftmost() { 0 } else { room_for::<u32>(self.needles) };
        let words = options.whole_words.map_or(0, |_| WordFilter::memory_size(self.needles));
        let least_scratch = (PrefixIndex::memory_size(self.needles) + words + chain_lengths)
            .max(room_for::<Item>(self.needles))
            .max(exact.scratch_size())
            .max(caseless.scratch_size());

        let bound = MAX_BYTES_PER_NEEDLE_BYTE * self.bytes as u64 + MAX_FIXED_BYTES;
        let scratch = (exact.automaton_scratch_size().max(caseless.automaton_scratch_size()))
            .min(bound.saturating_sub(least_main))
            .max(least_scratch);
        let wanted = least_main
            + exact.automaton_size()
            + caseless.automaton_size()
            + self.for_prefilter().memory_size()
            + PrefixIndex::wanted_filter_len(self.needles) as u64;
        Layout { main: wanted.min(bound.saturating_sub(scratch)).max(least_main), scratch }
    }
}
