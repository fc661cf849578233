//! All the tables of a set that is searched in three stages.

use super::loader::Loader;
use super::shared::{read_needle_table, read_word_test, write_needle_table, write_word_test};
use super::{prefilter, verifier};
use crate::set::image::codec::Writer;
use crate::set::options::SetOptions;
use crate::set::search::{SetTables, Zone, Zones};
use crate::set::select::WordFilter;
use crate::set::tables::constraints::{ConstraintTable, LiveLinks};
use crate::set::tables::needles::NeedleTable;
use crate::set::tables::prefix_index::PrefixIndex;
use crate::set::unicode::SpellingScan;
use crate::set::verify::Verifier;

pub fn write(tables: &SetTables<'_>, options: &SetOptions, out: &mut Writer<'_>) {
    write_needle_table(&tables.needles, out);
    verifier::write(&tables.verifier, out);
    prefilter::write(&tables.prefilter, out);
    out.table(tables.chain_lengths);
    out.table(tables.prefixes.exact);
    out.table(tables.prefixes.caseless);
    out.table(tables.prefixes.filter);
    if let Some(words) = &tables.words {
        write_word_test(&words.test, options, out);
        out.table(words.links);
        out.flag(words.has_uncertain_links);
        out.flag(words.prefers_first);
    }
    out.optional(tables.constraints, |constraints, out| {
        out.table(constraints.entries);
        out.table(constraints.bounds);
    });
    out.optional(tables.zones.as_ref(), write_zones);
    if let Some(scan) = tables.spelling_scan() {
        out.optional(scan.usual, |pair, out| out.value(pair));
        out.value(scan.rare);
    }
    out.flag(tables.is_shallow);
}

#[inline(never)]
pub fn read<'a>(loader: &mut Loader<'a, '_>) -> Option<SetTables<'a>> {
    let Loader { options, simd, .. } = *loader;
    let needles = read_needle_table(loader, options.rule.orientation())?;
    let verifier = verifier::read(&mut loader.reader, needles.orientation())?;
    // The fields are read in the order in which they stand here.
    Some(SetTables {
        prefilter: prefilter::read(loader, &needles, verifier.automaton_cost)?,
        chain_lengths: loader.reader.table()?,
        prefixes: PrefixIndex {
            exact: loader.reader.table()?,
            caseless: loader.reader.table()?,
            filter: loader.reader.table()?,
        },
        words: match options.whole_words {
            Some(words) => Some(WordFilter {
                test: read_word_test(loader, words)?,
                links: loader.reader.table()?,
                has_uncertain_links: loader.reader.flag()?,
                prefers_first: loader.reader.flag()?,
            }),
            None => None,
        },
        constraints: loader.reader.optional(|reader| {
            Some(ConstraintTable { entries: reader.table()?, bounds: reader.table()? })
        })?,
        zones: loader.optional(|loader| read_zones(loader, &needles, &verifier))?,
        spelling_scan: match options.folds_unicode() {
            true => Some(SpellingScan {
                usual: loader.reader.optional(|reader| reader.value())?,
                rare: loader.reader.value()?,
                depths: SpellingScan::depths_for(verifier.depths),
                orientation: needles.orientation(),
                simd,
            }),
            false => None,
        },
        is_shallow: loader.reader.flag()?,
        needles,
        verifier,
        rule: options.rule,
        simd,
    })
}

fn write_zones(zones: &Zones<'_>, out: &mut Writer<'_>) {
    out.value(zones.first_offset);
    out.number(zones.tail_len);
    for zone in &zones.zones {
        out.optional(zone.as_ref(), |zone, out| {
            out.value(zone.start);
            out.optional(zone.prefilter.as_ref(), prefilter::write);
            out.table(zone.live.0);
        });
    }
}

#[inline(never)]
fn read_zones<'a>(
    loader: &mut Loader<'a, '_>,
    needles: &NeedleTable<'_>,
    verifier: &Verifier<'_>,
) -> Option<Zones<'a>> {
    let (first_offset, tail_len) = (loader.reader.value()?, loader.reader.number()?);
    let mut zones = Zones { first_offset, tail_len, ..Zones::default() };
    for zone in &mut zones.zones {
        *zone = loader.optional(|loader| {
            Some(Zone {
                start: loader.reader.value()?,
                prefilter: loader
                    .optional(|loader| prefilter::read(loader, needles, verifier.automaton_cost))?,
                live: LiveLinks(loader.reader.table()?),
            })
        })?;
    }
    Some(zones)
}
