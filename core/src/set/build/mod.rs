//! Measures a set's needles, and builds its tables in the caller's memory.

mod folding;
mod needles;
pub mod prefilter;
mod prefix_index;
mod sort;
mod verify;
mod word_links;

use self::folding::{FoldedLens, UsualSpellings, copy_folded};
use self::needles::{Copied, NeedleTableBuilder, chain_lengths};
use self::prefilter::head::{FilterNeedles, Spelling};
use self::sort::Item;
use self::verify::PartStats;
use crate::backend::Backend;
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::needle::{MAX_SET_NEEDLES, NeedleSource};
use crate::set::options::SetOptions;
use crate::set::prefilter::Prefilter;
use crate::set::search::tables::SetTables;
use crate::set::select::WordFilter;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::tuning::{
    MAX_BYTES_PER_NEEDLE_BYTE, MAX_FIXED_BYTES, MAX_SHALLOW_NEEDLES, MIN_SKIP_NEEDLE_LEN,
};
use crate::set::unicode::SpellingScan;
use crate::set::verify::Verifier;
use crate::support::arena::{Arena, copy_prefix, room_for};
use crate::text::Encoding;
use crate::text::words::WholeWords;
use crate::vector::simd::Simd;

/// What the needles' lengths tell. Taking it reads their bytes only for Unicode case or words.
#[derive(Default)]
pub struct SetStats {
    pub needles: usize,
    /// The bytes of the longest possible match.
    pub longest_match: usize,
    /// These two count folded bytes.
    too_short_to_skip: usize,
    bytes: usize,
    exact: PartStats,
    caseless: PartStats,
}

/// A set's memory has two regions.
struct Layout {
    /// Holds the needles and the verifier, which are built first.
    verifier: u64,
    /// The states that the first region has for a double array, if any.
    double_array_states: usize,
    /// Serves as scratch space for those, and then holds the prefix index, the word filter, the chains'
    /// lengths and the prefilter.
    prefilter: u64,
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
        layout.verifier + layout.prefilter
    }

    /// Where the total would break the published bound, the double array is left out first, and then
    /// the prefilter shrinks.
    fn layout(&self, options: &SetOptions) -> Layout {
        let mut verifier = NeedleTableBuilder::memory_size(self.needles, self.bytes)
            + Verifier::memory_size(&self.exact, &self.caseless, options);
        let chain_lengths =
            if options.rule.is_leftmost() { 0 } else { room_for::<u32>(self.needles) };
        let words = options.whole_words.map_or(0, |_| WordFilter::memory_size(self.needles));
        let by_needle = PrefixIndex::memory_size(self.needles) + words + chain_lengths;
        let scratch = self.exact.scratch_size().max(self.caseless.scratch_size());
        let least =
            scratch.max(room_for::<Item>(self.needles)).max(by_needle + Prefilter::MIN_MEMORY);
        let for_filters = by_needle + Prefilter::memory_size(self.needles, self.too_short_to_skip);
        let wanted = least.max(for_filters + PrefixIndex::wanted_filter_len(self.needles) as u64);
        let bound = MAX_BYTES_PER_NEEDLE_BYTE * self.bytes as u64 + MAX_FIXED_BYTES;

        let mut double_array_states =
            Verifier::wanted_double_array_states(&self.exact, &self.caseless, options);
        let double_array = Verifier::double_array_size(double_array_states);
        let is_forced = options.overrides.min_very_short_needles == 0;
        if verifier + double_array + wanted <= bound || is_forced {
            verifier += double_array;
        } else {
            double_array_states = 0;
        }
        let prefilter = wanted.min(bound.saturating_sub(verifier)).max(least);
        Layout { verifier, double_array_states, prefilter }
    }
}

impl<'a> SetTables<'a> {
    pub fn new(
        source: &dyn NeedleSource,
        stats: &SetStats,
        options: &SetOptions,
        backend: Backend,
        memory: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let layout = stats.layout(options);
        let arena = &mut memory.split_off(layout.verifier)?;
        let second = &mut memory.split_off(layout.prefilter)?;

        let mut needles = copy_needles(source, stats, options, arena)?;
        let verifier = Verifier::new(
            &mut needles,
            &stats.exact,
            &stats.caseless,
            layout.double_array_states,
            &options.for_verifier(),
            arena,
            second,
        )?;

        let arena = second;
        let rule = options.rule;
        let mut prefixes = PrefixIndex::new(&needles.view(), arena)?;
        let word_filter = |test| WordFilter::new(test, &mut needles, options, arena);
        let words = options.word_test().map(word_filter).transpose()?;
        let needles = needles.finish();
        let chain_lengths = if rule.is_leftmost() { &[] } else { chain_lengths(&needles, arena)? };
        let simd = simd_of(backend);
        let spelling = options.folds_unicode().then_some::<&dyn Spelling>(&UsualSpellings);
        let filter_needles = FilterNeedles::new(&needles, spelling);
        let prefilter =
            Prefilter::new(&filter_needles, simd, options.overrides.only_filter, arena)?;
        // The prefilter runs everywhere, so it has had the first claim on the memory.
        prefixes.add_filter(&needles, arena)?;
        let spelling_scan = options.folds_unicode().then(|| SpellingScan::new(&needles, simd));
        let matches_hide_candidates = needles.ids().any(|id| needles.len(id) > 2);
        let is_shallow =
            verifier.first.trie.has_one_class() && needles.ids().count() <= MAX_SHALLOW_NEEDLES;
        Ok(Self {
            is_shallow,
            needles,
            chain_lengths,
            prefilter,
            verifier,
            prefixes,
            words,
            spelling_scan,
            rule,
            matches_hide_candidates,
            simd,
        })
    }
}

/// Nothing reads the caller's needles after this, so it does no harm if they change.
fn copy_needles<'a>(
    source: &dyn NeedleSource,
    stats: &SetStats,
    options: &SetOptions,
    arena: &mut Arena<'a>,
) -> Result<NeedleTableBuilder<'a>, Error> {
    NeedleTableBuilder::new(
        stats.needles,
        stats.bytes,
        options.rule.orientation(),
        arena,
        |index, room| {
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
        },
    )
}

fn simd_of(backend: Backend) -> Simd {
    match backend {
        Backend::Portable => Simd::Portable,
        Backend::Sse2 => Simd::Baseline,
        _ => Simd::best(),
    }
}
