//! The textbook algorithms: bad character, good suffix, Boyer-Moore and Horspool.

mod boyer_moore;
mod shift_tables;
mod step;

use core::ops::ControlFlow;

use self::boyer_moore::DirectedNeedle;
use self::shift_tables::{
    BadCharacter, GoodSuffix, ShiftTables, uses_bad_character, uses_good_suffix,
};
pub use self::step::{Rule, Step};
use crate::error::Error;
use crate::searcher::shared::cursor::Place;
use crate::searcher::shared::direction::{Backward, BothWays, Direction, Forward};
use crate::searcher::shared::options::Algorithm;
use crate::searcher::shared::pattern::{Exact, Masked, Pattern, PatternKind};
use crate::support::arena::Arena;
use crate::support::sink::Sink;

#[derive(Clone, Copy, Debug)]
pub struct Classic<'a> {
    algorithm: Algorithm,
    pattern: Pattern<'a>,
    tables: BothWays<ShiftTables<'a>>,
    pub overlapping: bool,
}

impl<'a> Classic<'a> {
    pub const fn memory_size(needle_len: usize, algorithm: Algorithm) -> u64 {
        // One table for each direction, and the border array that both good-suffix tables use.
        2 * BadCharacter::MEMORY_SIZE * uses_bad_character(algorithm) as u64
            + 3 * GoodSuffix::memory_size(needle_len) * uses_good_suffix(algorithm) as u64
    }

    /// The pattern must be neither empty nor have wildcards.
    #[inline(never)]
    pub fn new(
        pattern: Pattern<'a>,
        algorithm: Algorithm,
        overlapping: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let borders =
            if uses_good_suffix(algorithm) { arena.zeroed(pattern.len() + 1)? } else { &mut [] };
        let forward = ShiftTables::new::<Forward>(&pattern, algorithm, borders, arena)?;
        let backward = ShiftTables::new::<Backward>(&pattern, algorithm, borders, arena)?;
        Ok(Self { algorithm, pattern, tables: BothWays { forward, backward }, overlapping })
    }

    /// The offset of the first match in direction `D`.
    pub fn first<D: Direction>(&self, haystack: &[u8]) -> Option<usize> {
        Sink::first(|sink| self.list::<D>(haystack, &mut Place::default(), sink))
            .map(|position| D::offset(haystack.len(), position, self.pattern.len()))
    }

    #[inline(never)]
    pub fn list<D: Direction>(&self, haystack: &[u8], place: &mut Place, sink: &mut Sink<'_>) {
        use Algorithm::{BadCharacter, BoyerMoore, GoodSuffix, Horspool};

        let go_on = |_| ControlFlow::Continue(());
        let _ = match self.algorithm {
            BadCharacter => self.run::<D>(BadCharacter, haystack, place, sink, go_on),
            GoodSuffix => self.run::<D>(GoodSuffix, haystack, place, sink, go_on),
            Horspool => self.run::<D>(Horspool, haystack, place, sink, go_on),
            _ => self.run::<D>(BoyerMoore, haystack, place, sink, go_on),
        };
    }

    #[inline(always)]
    pub fn trace(
        &self,
        haystack: &[u8],
        observe: impl FnMut(Step) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (place, sink) = (&mut Place::default(), &mut Sink::new(&mut []));
        self.run::<Forward>(self.algorithm, haystack, place, sink, observe)
    }

    #[inline(always)]
    fn run<D: Direction>(
        &self,
        algorithm: Algorithm,
        haystack: &[u8],
        place: &mut Place,
        sink: &mut Sink<'_>,
        observe: impl FnMut(Step) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Self { pattern, overlapping, .. } = *self;
        let needle = DirectedNeedle { pattern, tables: *self.tables.get::<D>(), overlapping };
        match self.pattern.kind() {
            PatternKind::Exact => {
                boyer_moore::search::<D, Exact>(algorithm, needle, haystack, place, sink, observe)
            }
            _ => {
                boyer_moore::search::<D, Masked>(algorithm, needle, haystack, place, sink, observe)
            }
        }
    }

    pub fn bad_character_table(&self) -> Option<impl Iterator<Item = Option<usize>> + use<'a>> {
        let table = self.tables.forward.bad_character;
        uses_bad_character(self.algorithm)
            .then(|| (0..=u8::MAX).map(move |byte| table.last_index(byte)))
    }

    pub fn good_suffix_table(&self) -> Option<impl Iterator<Item = usize> + use<'a>> {
        let table = self.tables.forward.good_suffix;
        uses_good_suffix(self.algorithm)
            .then(|| (0..self.pattern.len()).map(move |index| table.shift(index)))
    }
}
