//! The tables of an image. Each file has the function that writes a table next to the one that reads it back.
//!
//! Reading takes no time for a table's size, and checks no more than it must to make a view of it. The
//! rest is for `validate`.

mod end_index;
mod filters;
mod loader;
mod prefilter;
mod set_tables;
mod shared;
mod verifier;

pub use self::loader::Loader;
use super::codec::Writer;
use super::header::TablesKind;
use crate::backend::Backend;
use crate::error::Error;
use crate::searcher::shared::pattern::{Pattern, PatternKind};
use crate::set::build::simd_of;
use crate::set::interface::{Set, SetStrategy};

/// It must rise with any change to what the tables mean: to this module, a hash function, the trie's depth or
/// Unicode's data, for example. Older images are then rebuilt. A test fails if the tables of a stored image change.
const LAYOUT: u32 = 1;

/// The bits of a target. The size of `usize` makes no difference to the tables.
const IS_BIG_ENDIAN: u32 = 1;
const HAS_SHUFFLES: u32 = 2;

/// Which strategy the tables are for.
const LONE: u8 = 0;
const AT_ONE_END: u8 = 1;
const MANY: u8 = 2;

/// The kind of tables that this build writes for a backend, and is able to use.
pub fn kind_for(backend: Backend) -> TablesKind {
    let target = u32::from(cfg!(target_endian = "big")) * IS_BIG_ENDIAN
        + u32::from(simd_of(backend).has_shuffles()) * HAS_SHUFFLES;
    TablesKind { layout: LAYOUT, target }
}

pub fn write_tables(set: &Set<'_>, out: &mut Writer<'_>) {
    out.number(set.max_match_len());
    match &set.strategy {
        SetStrategy::Lone(engine) => {
            out.value(LONE);
            let caseless = Some(engine.pattern()).filter(|it| it.kind() == PatternKind::Caseless);
            out.optional(caseless, |pattern, out| {
                out.table(pattern.bytes());
                out.table(pattern.mask());
            });
        }
        SetStrategy::AtOneEnd(index) => {
            out.value(AT_ONE_END);
            end_index::write(index, &set.options, out);
        }
        SetStrategy::Many(tables) => {
            out.value(MANY);
            set_tables::write(tables, &set.options, out);
        }
    }
}

impl<'a> Loader<'a, '_> {
    /// The set that [`write_tables`] was given. It has yet to be validated.
    pub fn read_set(mut self) -> Result<Set<'a>, Error> {
        let longest = self.reader.number().ok_or(Error::CorruptImage)?;
        let strategy = match self.reader.value() {
            Some(LONE) => {
                let pattern = self.read_pattern().ok_or(Error::CorruptImage)?;
                Some(SetStrategy::lone(pattern, self.options.rule, self.backend, &mut self.arena)?)
            }
            Some(AT_ONE_END) => end_index::read(&mut self).map(SetStrategy::AtOneEnd),
            Some(MANY) => set_tables::read(&mut self).map(SetStrategy::Many),
            _ => None,
        };
        let strategy = strategy.filter(|_| self.reader.is_empty()).ok_or(Error::CorruptImage)?;
        Ok(Set::with_strategy(strategy, longest, self.options, self.backend))
    }

    fn read_pattern(&mut self) -> Option<Pattern<'a>> {
        let is_lone = self.needles.count() == 1 && self.options.delegates();
        let needle = self.needles.needle(0).filter(|_| is_lone)?.bytes;
        let caseless = (self.reader)
            .optional(|reader| Pattern::caseless(needle, reader.table()?, reader.table()?))?;
        Some(caseless.unwrap_or(Pattern::exact(needle)))
    }
}
