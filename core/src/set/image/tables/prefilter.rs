//! A prefilter: its filters, atoms, seeker and levels.

use super::filters::{read_filters, read_form, write_filters, write_form};
use super::loader::Loader;
use crate::set::image::codec::{Reader, Writer};
use crate::set::prefilter::atoms::Atoms;
use crate::set::prefilter::rare_bytes::RareBytes;
use crate::set::prefilter::seeker::{Seeker, Sought};
use crate::set::prefilter::tracker::{LevelCosts, MAX_LEVELS};
use crate::set::prefilter::{Level, Prefilter};
use crate::set::shared::depth::{Depths, Orientation};
use crate::set::tables::needles::NeedleTable;
use crate::set::validate;
use crate::vector::simd::Simd;

/// What a level filters by.
const BY_PREFIXES: u8 = 0;
const BY_ATOMS: u8 = 1;
const BY_SEEKER: u8 = 2;

/// What a seeker looks for.
const NO_SEEKER: u8 = 0;
const RARE_BYTES: u8 = 1;
const PREFIX: u8 = 2;

#[inline(never)]
pub fn write(prefilter: &Prefilter<'_>, out: &mut Writer<'_>) {
    let costs = &prefilter.costs;
    out.value(costs.work);
    out.value(costs.penalties);
    out.value([costs.count, costs.start, costs.likeliest].map(|number| number as u8));
    prefilter.levels.iter().take(costs.count).for_each(|&level| write_level(level, out));
    write_filters(&prefilter.prefixes, out);
    write_form(prefilter.sharp_form, out);
    out.optional(prefilter.atoms.as_ref(), write_atoms);
    write_seeker(prefilter.seeker.as_ref(), out);
    out.table(prefilter.switchable);
}

/// `automaton_cost` is the verifier's.
#[inline(never)]
pub fn read<'a>(
    loader: &mut Loader<'a, '_>,
    needles: &NeedleTable<'_>,
    automaton_cost: Option<u32>,
) -> Option<Prefilter<'a>> {
    let (orientation, simd, reader) = (needles.orientation(), loader.simd, &mut loader.reader);
    let (work, penalties) = (reader.value()?, reader.value()?);
    let [count, start, likeliest] = reader.value::<[u8; 3]>()?.map(usize::from);
    let mut levels = [Level::Unfiltered; MAX_LEVELS];
    for level in levels.get_mut(..count)? {
        *level = read_level(reader)?;
    }
    Some(Prefilter {
        prefixes: read_filters(reader, orientation, simd)?,
        sharp_form: read_form(reader)?,
        atoms: reader.optional(|reader| read_atoms(reader, orientation, simd))?,
        seeker: read_seeker(loader, needles)?,
        switchable: loader.reader.table()?,
        levels,
        costs: LevelCosts { work, penalties, count, start, likeliest, unfiltered: automaton_cost },
    })
}

fn write_level(level: Level, out: &mut Writer<'_>) {
    let (source, form) = match level {
        Level::Prefixes(form) => (BY_PREFIXES, form),
        Level::Atoms(form) => (BY_ATOMS, form),
        Level::Seeker(form) => (BY_SEEKER, form),
        Level::Unfiltered | Level::Near => {
            return debug_assert!(false, "a set lists only its filters");
        }
    };
    out.value(source);
    write_form(form, out);
}

fn read_level(reader: &mut Reader<'_>) -> Option<Level> {
    match (reader.value()?, read_form(reader)?) {
        (BY_PREFIXES, form) => Some(Level::Prefixes(form)),
        (BY_ATOMS, form) => Some(Level::Atoms(form)),
        (BY_SEEKER, form) => Some(Level::Seeker(form)),
        _ => None,
    }
}

fn write_atoms(atoms: &Atoms<'_>, out: &mut Writer<'_>) {
    write_filters(&atoms.filters, out);
    out.table(atoms.slots);
    out.value(atoms.ignored_bits);
    write_depths(atoms.depths, out);
    out.flag(atoms.has_short_needles);
}

fn read_atoms<'a>(
    reader: &mut Reader<'a>,
    orientation: Orientation,
    simd: Simd,
) -> Option<Atoms<'a>> {
    Some(Atoms {
        filters: read_filters(reader, orientation, simd)?,
        slots: reader.table()?,
        ignored_bits: reader.value()?,
        depths: read_depths(reader)?,
        has_short_needles: reader.flag()?,
        orientation,
    })
}

fn write_seeker(seeker: Option<&Seeker<'_>>, out: &mut Writer<'_>) {
    match seeker {
        None => out.value(NO_SEEKER),
        Some(Seeker { sought: Sought::Prefix(_), .. }) => out.value(PREFIX),
        Some(Seeker { sought: Sought::RareBytes(rare), depths, .. }) => {
            out.value(RARE_BYTES);
            out.value(rare.bytes);
            out.number(rare.count);
            out.value(rare.mask);
            write_depths(*depths, out);
        }
    }
}

fn read_seeker<'a>(
    loader: &mut Loader<'a, '_>,
    needles: &NeedleTable<'_>,
) -> Option<Option<Seeker<'a>>> {
    let Loader { reader, options, backend, simd, arena, .. } = loader;
    Some(match reader.value()? {
        NO_SEEKER => None,
        PREFIX if needles.count() == 1 => {
            // Planning reads the needle. With too little memory for that, the filters do without a seeker.
            validate::needle_table(needles)?;
            Seeker::of_prefix(
                needles,
                options.folds_unicode(),
                *backend,
                arena.room() as u64,
                arena,
            )
        }
        RARE_BYTES => Some(Seeker {
            sought: Sought::RareBytes(RareBytes {
                bytes: reader.value()?,
                count: reader.number()?,
                mask: reader.value()?,
                simd: *simd,
            }),
            depths: read_depths(reader)?,
            orientation: needles.orientation(),
        }),
        _ => return None,
    })
}

fn write_depths(depths: Depths, out: &mut Writer<'_>) {
    out.value([depths.least, depths.most]);
}

fn read_depths(reader: &mut Reader<'_>) -> Option<Depths> {
    reader.value().map(|[least, most]: [u16; 2]| Depths { least, most })
}
