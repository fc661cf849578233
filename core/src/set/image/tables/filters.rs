//! The filters for one head of each needle, and the forms that name them.

use crate::set::image::codec::{Reader, Writer};
use crate::set::prefilter::filters::{Filters, Form, SideFilter};
use crate::set::prefilter::qgram_skip::{self, QGramSkip, Shape};
use crate::set::prefilter::runs::Runs;
use crate::set::prefilter::shift_or::{self, ShiftOr, Stride};
use crate::set::prefilter::teddy::{FORMS, Teddy};
use crate::set::shared::depth::Orientation;
use crate::support::invariant::OrBug;
use crate::vector::simd::Simd;

/// A form is written as its index in this list.
fn all_forms() -> impl Iterator<Item = Form> {
    let others = [Form::ShiftOr(Stride::One), Form::ShiftOr(Stride::Two), Form::QGramSkip];
    others.into_iter().chain(FORMS.iter().copied().map(Form::Teddy))
}

#[inline(never)]
pub fn write_form(form: Form, out: &mut Writer<'_>) {
    out.value(all_forms().position(|other| other == form).or_bug() as u8);
}

#[inline(never)]
pub fn read_form(reader: &mut Reader<'_>) -> Option<Form> {
    all_forms().nth(reader.value::<u8>()?.into())
}

#[inline(never)]
pub fn write_filters(filters: &Filters<'_>, out: &mut Writer<'_>) {
    out.optional(filters.teddy.as_ref(), write_teddy);
    out.optional(filters.short_needles.as_ref(), |side, out| {
        write_form(Form::Teddy(side.form), out);
        write_teddy(&side.teddy, out);
    });
    out.optional(filters.shift_or, |shift_or, out| {
        out.table(shift_or.table);
        out.value(shift_or.hasher.mask);
    });
    out.optional(filters.skip, write_skip);
    out.value(filters.runs.exceptions);
}

#[inline(never)]
pub fn read_filters<'a>(
    reader: &mut Reader<'a>,
    orientation: Orientation,
    simd: Simd,
) -> Option<Filters<'a>> {
    Some(Filters {
        teddy: reader.optional(|reader| read_teddy(reader, orientation))?,
        short_needles: reader.optional(|reader| {
            let Form::Teddy(form) = read_form(reader)? else { return None };
            Some(SideFilter { teddy: read_teddy(reader, orientation)?, form })
        })?,
        shift_or: reader.optional(|reader| {
            let table = reader.table()?;
            let hasher =
                shift_or::Hasher { entries: table.len().try_into().ok()?, mask: reader.value()? };
            Some(ShiftOr { table, hasher, gram_offset: ShiftOr::gram_offset(orientation) })
        })?,
        skip: reader.optional(|reader| read_skip(reader, orientation))?,
        runs: Runs { exceptions: reader.value()?, orientation },
        simd,
    })
}

fn write_teddy(teddy: &Teddy<'_>, out: &mut Writer<'_>) {
    out.table(teddy.probes);
    out.value(teddy.depths);
}

fn read_teddy<'a>(reader: &mut Reader<'a>, orientation: Orientation) -> Option<Teddy<'a>> {
    Some(Teddy { probes: reader.table()?.first_chunk()?, depths: reader.value()?, orientation })
}

fn write_skip(QGramSkip { table, hasher, shape, .. }: QGramSkip<'_>, out: &mut Writer<'_>) {
    out.table(table);
    out.value(hasher.multipliers);
    out.value(hasher.ignored_bits);
    out.value([shape.stride as u8, shape.gram_len as u8]);
    out.flag(shape.has_second_bit);
}

fn read_skip<'a>(reader: &mut Reader<'a>, orientation: Orientation) -> Option<QGramSkip<'a>> {
    let table = reader.table()?;
    let hasher = qgram_skip::Hasher {
        multipliers: reader.value()?,
        ignored_bits: reader.value()?,
        shift: qgram_skip::Hasher::shift_for(table.len())?,
    };
    let [stride, gram_len] = reader.value::<[u8; 2]>()?.map(usize::from);
    let shape = Shape { stride, gram_len, has_second_bit: reader.flag()? };
    Some(QGramSkip { table, hasher, shape, gram_offset: shape.gram_offset(orientation) })
}
