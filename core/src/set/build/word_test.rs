//! Makes a set's word test, whose table of word bytes is its own if it has separators.

use crate::error::Error;
use crate::set::options::SetOptions;
use crate::support::arena::{Arena, room_for};
use crate::text::Unit;
use crate::text::words::{SetWordTest, WordTable, WordTest};

pub fn word_test_size(options: &SetOptions) -> u64 {
    options.separators.map_or(0, |_| room_for::<WordTable>(1))
}

pub fn word_test<'a>(
    options: &SetOptions,
    arena: &mut Arena<'a>,
) -> Result<Option<SetWordTest<'a>>, Error> {
    let Some(words) = options.whole_words else { return Ok(None) };
    let table = match options.separators {
        Some(separators) => arena.place(WordTable::all_but(|byte| separators.contains(byte)))?,
        None => WordTable::ASCII,
    };
    Ok(Some(WordTest::new(words, Unit::Byte, false).with_table(table)))
}
