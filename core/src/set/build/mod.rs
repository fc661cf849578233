//! Builds a set's tables in the caller's memory.
//!
//! `stats` measures the needles and sizes the memory. This file then calls each table's builder in turn. A search
//! imports nothing from here: it has only the read-only views that the builders return.

mod backend;
mod constraints;
mod end_index;
mod folding;
mod needles;
mod prefilter;
mod prefix_index;
mod sort;
mod stats;
mod verify;
mod word_links;
mod word_test;
mod zones;

pub use self::backend::simd_of;
use self::needles::chain_lengths;
use self::prefilter::{PrefilterBuilder, PrefilterStats};
pub use self::stats::{SetStats, bad_needle, check_options};
use self::verify::Pruning;
use self::word_test::word_test;
use self::zones::ZonesBuilder;
use crate::backend::Backend;
use crate::error::Error;
use crate::set::needle::NeedleSource;
use crate::set::options::SetOptions;
use crate::set::search::SetTables;
use crate::set::select::WordFilter;
use crate::set::tables::constraints::ConstraintTable;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::tuning::{MAX_SHALLOW_NEEDLES, PARTS_OF_ROOM_FOR_FILTERS};
use crate::set::unicode::SpellingScan;
use crate::set::verify::Verifier;
use crate::support::arena::Arena;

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

        let mut needles = stats.copy_needles(source, options, rule.orientation(), main)?;
        let (exact, caseless) = (&stats.exact, &stats.caseless);
        let pruning = Pruning::of(options, stats.has_constraints());
        let mut verifier =
            Verifier::new(&mut needles, exact, caseless, options, pruning, main, scratch)?;
        let word_test = word_test(options, main)?;
        if options.overrides.builds_automata {
            let for_filters = (main.room() as u64 / PARTS_OF_ROOM_FOR_FILTERS)
                .min(stats.prefilters_size())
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

        // The verifier is done with the scratch space, so tables that are kept can now go there.
        let mut prefixes = PrefixIndex::new(&needles.view(), scratch)?;
        let word_filter =
            |test| WordFilter::new(test, &mut needles, options, stats.has_constraints(), scratch);
        let words = word_test.map(word_filter).transpose()?;
        let needles = needles.finish();
        let (mut constraints, mut lengths) = (None, &[][..]);
        if stats.has_constraints() {
            constraints =
                Some(ConstraintTable::new(source, &needles, stats.has_bounds, options, scratch)?);
        } else if !rule.orders_by_start() {
            lengths = chain_lengths(&needles, scratch)?;
        }

        let spelling_scan =
            options.folds_unicode().then(|| SpellingScan::new(&needles, verifier.depths, simd));
        let (scan, automaton_cost, overrides) =
            (spelling_scan.as_ref(), verifier.automaton_cost, &options.overrides);
        let prefilters =
            &PrefilterBuilder { table: &needles, scan, backend, automaton_cost, overrides };
        let zones = constraints.as_ref().and_then(|constraints| {
            ZonesBuilder { table: &needles, constraints, prefilters }.build(main)
        });
        let prefilter = prefilters.build(main)?;
        // Only streams use this filter, so it has the last claim on the memory.
        prefixes.add_filter(&needles, if main.room() > scratch.room() { main } else { scratch })?;
        let is_shallow = verifier.second.is_none()
            && verifier.first.trie.has_one_class()
            && needles.ids().count() <= MAX_SHALLOW_NEEDLES;
        Ok(Self {
            needles,
            chain_lengths: lengths,
            prefilter,
            verifier,
            prefixes,
            words,
            constraints,
            zones,
            spelling_scan,
            rule,
            is_shallow,
            simd,
        })
    }
}
