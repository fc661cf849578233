//! Builds a set's tables in the caller's memory.
//!
//! `stats` measures the needles and sizes the memory. This file then calls each table's builder in turn. A search
//! imports nothing from here: it has only the read-only views that the builders return.

mod backend;
mod folding;
mod needles;
mod prefilter;
mod prefix_index;
mod sort;
mod stats;
mod verify;
mod word_links;

use self::backend::simd_of;
use self::folding::copy_folded;
use self::needles::{Copied, NeedleTableBuilder, chain_lengths};
use self::prefilter::PrefilterStats;
use self::prefilter::head::FilterNeedles;
pub use self::stats::SetStats;
use crate::backend::Backend;
use crate::error::Error;
use crate::set::needle::NeedleSource;
use crate::set::options::SetOptions;
use crate::set::prefilter::Prefilter;
use crate::set::search::SetTables;
use crate::set::select::WordFilter;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::tuning::{MAX_SHALLOW_NEEDLES, PARTS_OF_ROOM_FOR_FILTERS};
use crate::set::unicode::SpellingScan;
use crate::set::verify::Verifier;
use crate::support::arena::{Arena, copy_prefix};

impl<'a> SetTables<'a> {
    pub fn new(
        source: &dyn NeedleSource,
        stats: &SetStats,
        options: &SetOptions,
        backend: Backend,
        memory: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let (layout, rule, simd) = (stats.layout(options), options.rule, simd_of(backend));
        let main = &mut memory.split_off(layout.main)?;
        let scratch = &mut memory.split_off(layout.scratch)?;

        let mut needles = copy_needles(source, stats, options, main)?;
        let (exact, caseless) = (&stats.exact, &stats.caseless);
        let mut verifier =
            Verifier::new(&mut needles, exact, caseless, &options.for_verifier(), main, scratch)?;
        if options.overrides.builds_automata {
            let for_filters = (main.room() as u64 / PARTS_OF_ROOM_FOR_FILTERS)
                .min(stats.for_prefilter().memory_size())
                .max(PrefilterStats::MIN_MEMORY);
            verifier.add_automata(
                &needles.view(),
                [exact, caseless],
                options,
                for_filters,
                main,
                scratch,
            );
        }

        let mut prefixes = PrefixIndex::new(&needles.view(), scratch)?;
        let word_filter = |test| WordFilter::new(test, &mut needles, options, scratch);
        let words = options.word_test().map(word_filter).transpose()?;
        let needles = needles.finish();
        let chain_lengths =
            if rule.is_leftmost() { &[] } else { chain_lengths(&needles, scratch)? };

        let spelling_scan =
            options.folds_unicode().then(|| SpellingScan::new(&needles, verifier.depths, simd));
        let filter_needles = &FilterNeedles::new(&needles, spelling_scan.as_ref());
        let prefilter = Prefilter::new(
            filter_needles,
            backend,
            verifier.automaton_cost,
            &options.overrides,
            main,
        )?;
        // Only streams use this filter, so it has the last claim on the memory.
        prefixes.add_filter(&needles, if main.room() > scratch.room() { main } else { scratch })?;
        let is_shallow = verifier.second.is_none()
            && verifier.first.trie.has_one_class()
            && needles.ids().count() <= MAX_SHALLOW_NEEDLES;
        Ok(Self {
            needles,
            chain_lengths,
            prefilter,
            verifier,
            prefixes,
            words,
            spelling_scan,
            rule,
            is_shallow,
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
