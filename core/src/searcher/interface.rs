//! The searcher, which hands each call to the strategy that `build` chose.

use core::ops::ControlFlow;

use crate::backend::Backend;
use crate::error::Error;
use crate::searcher::classic::{Classic, Step};
use crate::searcher::engine::{Engine, Matching};
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::searcher::shared::direction::{Backward, Direction, Forward};
use crate::searcher::unicode::{CaseFold, Request, backward, boundaries};
use crate::support::found::Found;
use crate::support::sink::{Slots, as_slots};
use crate::support::window::Sequel;
use crate::text::words::{Neighbours, WORD_CONTEXT, WordTest};
use crate::text::{MAX_CHARACTER_LEN, Unit};

/// A needle, prepared for searching. It is immutable, so threads can share it.
///
/// The empty needle matches at every offset from 0 to the haystack's length that starts a unit.
#[derive(Clone, Copy, Debug)]
pub struct Searcher<'a> {
    pub(super) strategy: Strategy<'a>,
    pub(super) needle_len: usize,
    pub(super) backend: Backend,
    pub(super) unit: Unit,
    pub(super) overlapping: bool,
    pub(super) words: Option<WordTest>,
}

#[derive(Clone, Copy, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box a variant in")]
// A whole word for a tag keeps the copies of a new searcher aligned, and so quick.
#[repr(usize)]
pub(super) enum Strategy<'a> {
    Tuned(Engine<'a>),
    Classic(Classic<'a>),
    Empty,
    /// Its engine lists occurrences without regard to units or words.
    Boundaries(Engine<'a>),
    CaseFold(CaseFold<'a>),
}

// Every searcher is as large as the largest strategy.
const _: () = assert!(size_of::<Searcher<'_>>() <= 240);

impl<'a> Searcher<'a> {
    /// The needle's length, which is that of every match unless Unicode case is ignored.
    #[inline]
    pub fn needle_len(&self) -> usize {
        self.needle_len
    }

    /// A copy for searching part of a longer text, which has these characters just outside it. They
    /// matter only to whole words. It is not for streams.
    #[must_use]
    pub fn between(&self, neighbours: Neighbours) -> Self {
        Self { words: self.words.map(|words| words.between(neighbours)), ..*self }
    }

    /// The length of the match that starts `text`, if one does. For whole words, the start of `text` is
    /// a boundary.
    pub fn match_len(&self, text: &[u8]) -> Option<usize> {
        let len = match &self.strategy {
            Strategy::CaseFold(folded) => folded.match_len(text)?,
            Strategy::Boundaries(engine) => engine
                .first::<Forward>(text.get(..self.needle_len)?)
                .offset()
                .map(|_| self.needle_len)?,
            _ => self.find(text.get(..self.needle_len)?).map(|_| self.needle_len)?,
        };
        self.request(text, Sequel::Nothing).accepts(0, len).then_some(len)
    }

    /// The same where a search has found one. It is 1 if another process has since rewritten the text.
    #[inline(always)]
    pub(crate) fn known_match_len(&self, text: &[u8]) -> usize {
        match &self.strategy {
            Strategy::CaseFold(folded) => folded.match_len(text).unwrap_or(1),
            _ => self.needle_len,
        }
    }

    /// The length of the longest possible match.
    #[inline(always)]
    pub(crate) fn max_match_len(&self) -> usize {
        match &self.strategy {
            Strategy::CaseFold(folded) => folded.longest,
            _ => self.needle_len,
        }
    }

    /// Whether it ignores case in Unicode or in wide units.
    #[inline(always)]
    pub(crate) fn folds_characters(&self) -> bool {
        matches!(self.strategy, Strategy::CaseFold(_))
    }

    #[inline(always)]
    pub(crate) fn unit(&self) -> Unit {
        self.unit
    }

    #[inline(always)]
    pub(crate) fn finds_whole_words(&self) -> bool {
        self.words.is_some()
    }

    /// The most bytes at a haystack's end that a search needs again, to go on in a longer one.
    #[inline(always)]
    pub(crate) fn overlap(&self) -> usize {
        self.word_context()
            + match &self.strategy {
                // KMP keeps its last match, and a character that is cut short may follow that.
                Strategy::CaseFold(folded) => folded.longest + MAX_CHARACTER_LEN - 1,
                _ => self.needle_len.saturating_sub(1),
            }
    }

    /// The part of the overlap that the word test needs.
    #[inline(always)]
    pub(crate) fn word_context(&self) -> usize {
        if self.words.is_some() { WORD_CONTEXT } else { 0 }
    }

    /// The backend chosen at construction. The classic algorithms make no use of it.
    #[inline]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The offset of the first match.
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        self.first::<Forward>(haystack)
    }

    /// The offset of the last match, whether or not it overlaps another.
    #[inline]
    pub fn rfind(&self, haystack: &[u8]) -> Option<usize> {
        self.first::<Backward>(haystack)
    }

    /// Whether there is a match.
    #[inline]
    pub fn contains(&self, haystack: &[u8]) -> bool {
        self.find(haystack).is_some()
    }

    /// The number of matches.
    #[inline]
    pub fn count(&self, haystack: &[u8]) -> usize {
        self.list(haystack, &mut Cursor::default(), &mut [], Sequel::Nothing)
    }

    /// Writes the next matches' offsets in order, and returns how many. Fewer than fit means that
    /// there are no more. The rest of `offsets` is left as it was.
    #[inline(always)]
    pub fn find_all(&self, haystack: &[u8], cursor: &mut Cursor, offsets: &mut [usize]) -> usize {
        match offsets {
            [] => 0,
            // SAFETY: a listing writes only integers.
            _ => self.list(haystack, cursor, unsafe { as_slots(offsets) }, Sequel::Nothing),
        }
    }

    /// Runs a classic algorithm forwards over the haystack, and shows `observe` each step until
    /// it breaks.
    ///
    /// # Errors
    /// [`Error::UnsupportedAlgorithm`] for the tuned engine or the empty needle.
    pub fn trace(
        &self,
        haystack: &[u8],
        observe: impl FnMut(Step) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        Ok(self.classic()?.trace(haystack, observe))
    }

    /// For each of the 256 byte values, its rightmost index in the needle. Horspool's table leaves
    /// out the needle's last byte.
    ///
    /// # Errors
    /// [`Error::UnsupportedAlgorithm`] if the searcher has no such table.
    pub fn bad_character_table(
        &self,
    ) -> Result<impl Iterator<Item = Option<usize>> + use<'a>, Error> {
        self.classic()?.bad_character_table().ok_or(Error::UnsupportedAlgorithm)
    }

    /// For each needle index, the good-suffix shift after a mismatch there.
    ///
    /// # Errors
    /// [`Error::UnsupportedAlgorithm`] if the searcher has no such table.
    pub fn good_suffix_table(&self) -> Result<impl Iterator<Item = usize> + use<'a>, Error> {
        self.classic()?.good_suffix_table().ok_or(Error::UnsupportedAlgorithm)
    }

    fn classic(&self) -> Result<&Classic<'a>, Error> {
        match &self.strategy {
            Strategy::Classic(classic) => Ok(classic),
            _ => Err(Error::UnsupportedAlgorithm),
        }
    }

    #[inline(always)]
    fn first<D: Direction>(&self, haystack: &[u8]) -> Option<usize> {
        match &self.strategy {
            Strategy::Tuned(engine) => engine.first::<D>(haystack),
            _ => self.first_by_other_strategy::<D>(haystack),
        }
        .offset()
    }

    #[cold]
    #[inline(never)]
    fn first_by_other_strategy<D: Direction>(&self, haystack: &[u8]) -> Found {
        let found = match &self.strategy {
            Strategy::Classic(classic) => classic.first::<D>(haystack),
            Strategy::Empty => {
                Some(D::offset(haystack.len() - self.unit.excess(haystack.len()), 0, 0))
            }
            Strategy::Boundaries(engine) => {
                let request = self.request(haystack, Sequel::Nothing);
                let is_match = |&start: &usize| {
                    self.unit.excess(start) == 0 && request.accepts(start, start + self.needle_len)
                };
                match engine.first::<D>(haystack).offset() {
                    Some(start) if !is_match(&start) => self.first_by_listing::<D>(
                        haystack,
                        D::offset(haystack.len(), start, self.needle_len),
                    ),
                    found => found,
                }
            }
            _ => self.first_by_listing::<D>(haystack, 0),
        };
        found.map_or(Found::NOTHING, Found::at)
    }

    /// No match lies before `position`, which counts in direction `D`.
    fn first_by_listing<D: Direction>(&self, haystack: &[u8], position: usize) -> Option<usize> {
        let list = |text: &[u8], cursor: &mut Cursor, slots: &mut Slots| {
            let request = &Request { overlapping: true, ..self.request(text, Sequel::Nothing) };
            match &self.strategy {
                Strategy::CaseFold(folded) => folded.list(self.backend, request, cursor, slots),
                Strategy::Boundaries(engine) => {
                    boundaries::list(&engine.with_overlaps(), request, cursor, slots)
                }
                _ => {
                    debug_assert!(false, "the other strategies find their own first match");
                    0
                }
            }
        };
        if !D::FORWARD {
            let end = haystack.len() - position;
            return backward::last_match(haystack, end, self.overlap(), self.unit, &list);
        }
        let (cursor, mut slot) = (&mut Cursor::at(Place::at(position)), [0]);
        // SAFETY: a listing writes only integers.
        (list(haystack, cursor, unsafe { as_slots(&mut slot) }) > 0).then_some(slot[0])
    }

    #[inline(always)]
    fn request<'h>(&self, haystack: &'h [u8], followed_by: Sequel) -> Request<'h> {
        let Self { unit, overlapping, words, .. } = *self;
        Request { haystack, may_go_on: followed_by != Sequel::Nothing, unit, overlapping, words }
    }

    /// The same searcher, but for any occurrence, whether it is a whole word or not.
    #[inline(always)]
    pub(crate) fn without_word_test(self) -> Self {
        Self { words: None, ..self }
    }

    /// The same searcher, but without overlaps.
    pub(crate) fn without_overlaps(mut self) -> Self {
        match &mut self.strategy {
            Strategy::Tuned(engine) => engine.forbid_overlaps(),
            Strategy::Classic(classic) => classic.overlapping = false,
            _ => self.overlapping = false,
        }
        self
    }

    /// Fills the slots with the offsets of matches from the cursor on, and returns how many.
    #[inline(always)]
    pub(crate) fn list(
        &self,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
        followed_by: Sequel,
    ) -> usize {
        // Most pieces of a stream have no match.
        let matching =
            if followed_by == Sequel::Nothing { Matching::Likely } else { Matching::Unlikely };
        match &self.strategy {
            Strategy::Tuned(engine) => engine.list(haystack, cursor, slots, matching),
            _ => self.list_by_other_strategy(haystack, cursor, slots, followed_by),
        }
    }

    #[cold]
    #[inline(never)]
    fn list_by_other_strategy(
        &self,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
        followed_by: Sequel,
    ) -> usize {
        let request = &self.request(haystack, followed_by);
        match &self.strategy {
            Strategy::CaseFold(folded) => folded.list(self.backend, request, cursor, slots),
            Strategy::Boundaries(engine) => boundaries::list(engine, request, cursor, slots),
            Strategy::Classic(classic) => {
                cursor.resume(slots, |place, sink| classic.list::<Forward>(haystack, place, sink))
            }
            _ => cursor.resume(slots, |place, sink| {
                // Its position counts units.
                let shift = self.unit.size().trailing_zeros();
                let units = place.position..(haystack.len() >> shift) + 1;
                place.position += sink.push_all(units.map(|index| index << shift));
            }),
        }
    }
}
