//! The tables that both an end index and the three stages have.

use super::loader::Loader;
use crate::set::image::codec::Writer;
use crate::set::options::SetOptions;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleTable;
use crate::text::Unit;
use crate::text::words::{SetWordTest, WholeWords, WordTable, WordTest};

/// The bytes are left out, since the stable part has them.
pub fn write_needle_table(table: &NeedleTable<'_>, out: &mut Writer<'_>) {
    out.table(table.entries);
    out.table(table.links);
}

pub fn read_needle_table<'a>(
    loader: &mut Loader<'a, '_>,
    orientation: Orientation,
) -> Option<NeedleTable<'a>> {
    let (bytes, reader) = (loader.needles.with_margins()?, &mut loader.reader);
    Some(NeedleTable { bytes, entries: reader.table()?, links: reader.table()?, orientation })
}

pub fn write_word_test(test: &SetWordTest<'_>, options: &SetOptions, out: &mut Writer<'_>) {
    if options.separators.is_some() {
        out.table(core::slice::from_ref(test.table()));
    }
}

pub fn read_word_test<'a>(
    loader: &mut Loader<'a, '_>,
    words: WholeWords,
) -> Option<SetWordTest<'a>> {
    let table = match loader.options.separators {
        Some(_) => loader.reader.table()?.first()?,
        None => WordTable::ASCII,
    };
    Some(WordTest::new(words, Unit::Byte, false).with_table(table))
}
