//! The index of needles that are all at one end.

use super::loader::Loader;
use super::shared::{read_needle_table, read_word_test, write_needle_table, write_word_test};
use crate::set::ends::index::{Candidates, EndIndex};
use crate::set::ends::table::AffixTable;
use crate::set::image::codec::Writer;
use crate::set::needle::Ends;
use crate::set::options::SetOptions;

pub fn write(index: &EndIndex<'_>, options: &SetOptions, out: &mut Writer<'_>) {
    out.flag(index.ends.at_start);
    out.flag(index.ends.at_end);
    out.flag(index.caseless);
    out.number(index.lens.start);
    out.number(index.lens.end);
    write_needle_table(&index.table.needles, out);
    out.table(index.table.items);
    out.table(index.table.buckets);
    if let Candidates::Hinted(hints) = index.candidates {
        out.table(hints);
    }
    if let Some(test) = &index.word_test {
        write_word_test(test, options, out);
    }
}

#[inline(never)]
pub fn read<'a>(loader: &mut Loader<'a, '_>) -> Option<EndIndex<'a>> {
    let Loader { options, simd, .. } = *loader;
    let ends = Ends { at_start: loader.reader.flag()?, at_end: loader.reader.flag()? };
    let caseless = loader.reader.flag()?;
    let lens = loader.reader.number()?..loader.reader.number()?;
    let table = AffixTable {
        needles: read_needle_table(loader, EndIndex::orientation(ends))?,
        items: loader.reader.table()?,
        buckets: loader.reader.table()?,
    };
    let candidates = match Candidates::unhinted(ends, options) {
        Some(candidates) => candidates,
        None => Candidates::Hinted(loader.reader.table()?),
    };
    let word_test = match options.whole_words {
        Some(words) => Some(read_word_test(loader, words)?),
        None => None,
    };
    Some(EndIndex { table, candidates, lens, ends, caseless, word_test, rule: options.rule, simd })
}
