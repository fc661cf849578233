//! All the tables of a set that is searched in three stages.

use super::needles::{follows, is_needle, links, needle_table};
use super::prefilter::prefilter;
use super::require::require;
use super::verifier::verifier;
use crate::set::options::MatchRule;
use crate::set::search::{SetTables, Zone};
use crate::set::tables::constraints::ConstraintTable;
use crate::set::tables::needles::NeedleTable;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::unicode::MAX_GROWTH;

/// `longest` is the set's longest possible occurrence.
#[inline(never)]
pub fn set_tables(tables: &SetTables<'_>, longest: usize) -> Option<()> {
    let table = &tables.needles;
    let longest_needle = needle_table(table)?;
    let growth = if tables.spelling_scan().is_some() { MAX_GROWTH } else { 1 };
    require((longest_needle..=longest_needle * growth).contains(&longest))?;

    verifier(&tables.verifier, table)?;
    prefilter(&tables.prefilter, table)?;
    prefix_index(&tables.prefixes, table)?;
    if let Some(words) = &tables.words {
        links(table, words.links)?;
    }
    match &tables.constraints {
        Some(constraints) => constraint_table(constraints, table, tables.rule)?,
        None if tables.rule == MatchRule::All => chain_lengths(tables.chain_lengths, table)?,
        None => {}
    }
    let mut zones = tables.zones.iter().flat_map(|zones| zones.zones.iter().flatten());
    zones.try_for_each(|each| zone(each, table))
}

fn prefix_index(index: &PrefixIndex<'_>, table: &NeedleTable<'_>) -> Option<()> {
    require(index.filter.len().is_power_of_two())?;
    require(index.exact.iter().chain(index.caseless).all(|&id| is_needle(table, id)))
}

fn chain_lengths(lengths: &[u32], table: &NeedleTable<'_>) -> Option<()> {
    require(lengths.len() == table.count())?;
    for (&length, link) in lengths.iter().zip(table.links) {
        let rest = link.map_or(Some(&0), |next| lengths.get(next.index()))?;
        require(rest.checked_add(1) == Some(length))?;
    }
    Some(())
}

fn constraint_table(
    constraints: &ConstraintTable<'_>,
    table: &NeedleTable<'_>,
    rule: MatchRule,
) -> Option<()> {
    require(constraints.entries.len() == table.count())?;
    require(constraints.bounds.is_empty() || constraints.bounds.len() == table.count())?;
    if rule == MatchRule::LeftmostFirst {
        // A search takes a chain's earliest needle to fit wherever the chain's first does.
        for (index, entry) in constraints.entries.iter().enumerate() {
            let earliest = entry.earliest_in_chain();
            require(earliest < table.count())?;
            require(table.range(earliest).len() <= table.range(index).len())?;
        }
    }
    Some(())
}

fn zone(zone: &Zone<'_>, table: &NeedleTable<'_>) -> Option<()> {
    require(zone.live.0.len() <= table.count())?;
    for (index, link) in zone.live.0.iter().enumerate() {
        let id = table.id(index);
        require(link.is_none_or(|live| live == id || follows(table, id, live)))?;
    }
    zone.prefilter.iter().try_for_each(|each| prefilter(each, table))
}
