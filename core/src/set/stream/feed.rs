//! Searching input that arrives in chunks for a set.

use core::ops::ControlFlow;

use crate::error::Error;
use crate::set::cursor::SetCursor;
use crate::set::interface::{Set, SetStrategy};
use crate::set::search::Input;
use crate::set::select::{Match, OpenMatch};
use crate::set::tables::constraints::Extent;
use crate::set::tuning::STREAM_SLACK;
use crate::support::window::{Piece, Resumable, Sequel, Window};
use crate::text::words::WORD_CONTEXT;

const _: () = assert!(STREAM_SLACK >= 2 * WORD_CONTEXT);

/// A search of input that arrives in chunks. However the input is cut, it reports exactly the
/// matches of the whole, in the same order.
///
/// ```
/// use bmsearch_core::{MatchRule, Set, SetOptions, SetStream};
/// use core::ops::ControlFlow;
///
/// let (needles, options) = (["ab", "abcd"], SetOptions::new().rule(MatchRule::LeftmostLongest));
/// let mut memory = vec![0; Set::memory_size(&needles, options)?];
/// let set = Set::new(&needles, options, &mut memory)?;
/// let mut window = vec![0; SetStream::memory_size(&set)];
/// let mut stream = SetStream::new(&set, &mut window)?;
///
/// let mut ranges = Vec::new();
/// let mut keep = |found: bmsearch_core::Match| ControlFlow::Continue(ranges.push(found.range()));
/// for chunk in ["abc", "d ab"] {
///     let _ = stream.feed(chunk.as_bytes(), &mut keep)?;
/// }
/// let _ = stream.finish(keep);
/// assert_eq!(ranges, [0..4, 5..7]);
/// # Ok::<(), bmsearch_core::Error>(())
/// ```
#[derive(Debug)]
pub struct SetStream<'a> {
    window: Window<'a>,
    pub(super) search: StreamSearch<'a>,
    calls: Option<Calls>,
}

/// The calls that an input is being given to. It keeps to one kind until it is finished or reset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Calls {
    Feed,
    Split,
}

impl<'a> SetStream<'a> {
    /// The bytes of memory that [`new`](Self::new) needs: about twice the longest occurrence.
    pub fn memory_size(set: &Set<'_>) -> usize {
        2 * set.max_match_len() + STREAM_SLACK
    }

    /// Starts a stream at offset 0.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`].
    pub fn new(set: &'a Set<'a>, memory: &'a mut [u8]) -> Result<Self, Error> {
        let window = memory.get_mut(..Self::memory_size(set)).ok_or(Error::MemoryTooSmall)?;
        Ok(Self { window: Window::new(window), search: StreamSearch::new(set), calls: None })
    }

    /// Forgets all input, and starts again at offset 0.
    pub fn reset(&mut self) {
        self.window.reset();
        (self.search, self.calls) = (StreamSearch::new(self.search.set), None);
    }

    /// Reports the matches that `chunk` decides, with offsets from the stream's start. A match is decided:
    ///
    /// - Where every occurrence is wanted, by its last byte.
    /// - Under a leftmost rule, at the latest once the longest possible occurrence could lie after its start.
    /// - When merging, at the latest once that could lie after its end.
    ///
    /// A whole word also waits for the next character. If some needle must end the input, every match waits for the
    /// next byte.
    ///
    /// Once `on_match` has broken, every feed breaks until a reset.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the stream would pass `u64::MAX` bytes; [`Error::MixedCalls`] if this
    /// input is being split or replaced.
    #[inline]
    pub fn feed(
        &mut self,
        chunk: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.take_chunk(Calls::Feed, chunk, |search, piece| {
            search.report(piece, Haste::Lazy, &mut on_match)
        })
    }

    /// Ends the input: reports the matches that were still undecided, and resets the stream. It
    /// breaks if `on_match` does, or if a feed had. If the input [`is_split`](Self::is_split), it does
    /// nothing but break.
    #[inline]
    pub fn finish(
        &mut self,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.end_input(Calls::Feed, |search, piece| {
            search.report(piece, Haste::Lazy, &mut on_match)
        })
        .unwrap_or(ControlFlow::Break(()))
    }

    /// Whether this input is being given to [`split`](Self::split) or [`replace`](Self::replace).
    pub fn is_split(&self) -> bool {
        self.calls == Some(Calls::Split)
    }

    /// How many of the last bytes could still be part of a match that has not been reported. A caller that
    /// edits the text itself may pass on everything before them. It judges by the needles' first 32 bytes,
    /// and takes time in proportion to the longest needle at most. A stream that has broken has none.
    ///
    /// If the input is being split or replaced, they are the bytes that are held back.
    pub fn pending(&self) -> u64 {
        let (Some(piece), search) = (self.window.last_piece(), &self.search) else { return 0 };
        let len = piece.bytes.len() as u64;
        match search.open_match(piece) {
            Some(open) if !self.is_split() => piece.start + len - open.start,
            // A merged match that is being split has passed on its replacement, and holds back no more.
            _ if self.is_split() => len.saturating_sub(search.first_undecided(piece) as u64),
            _ => len.saturating_sub(search.first_unreported(piece) as u64),
        }
    }

    #[inline(always)]
    pub(super) fn take_chunk(
        &mut self,
        calls: Calls,
        chunk: &[u8],
        resume: impl FnMut(&mut StreamSearch<'a>, Piece<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.keep_to(calls)?;
        self.window.feed(chunk, SetFeed { search: &mut self.search, resume })
    }

    #[inline(always)]
    pub(super) fn end_input(
        &mut self,
        calls: Calls,
        resume: impl FnOnce(&mut StreamSearch<'a>, Piece<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.keep_to(calls)?;
        let piece = self.window.last_piece();
        let flow = piece.map_or(ControlFlow::Break(()), |piece| resume(&mut self.search, piece));
        self.reset();
        Ok(flow)
    }

    #[inline(always)]
    fn keep_to(&mut self, calls: Calls) -> Result<(), Error> {
        if *self.calls.get_or_insert(calls) == calls { Ok(()) } else { Err(Error::MixedCalls) }
    }
}

/// How soon a leftmost match is reported.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Haste {
    /// Once the longest needle could not change it, which costs nothing to tell.
    Lazy,
    /// As soon as no needle could.
    Eager,
}

/// What a stream remembers besides its window.
#[derive(Debug)]
pub(super) struct StreamSearch<'a> {
    pub set: &'a Set<'a>,
    /// These two count from the start of the piece.
    pub cursor: SetCursor,
    open: OpenMatch,
    /// When splitting, the stream offset up to which the input has been passed on.
    pub passed: u64,
}

impl<'a> StreamSearch<'a> {
    fn new(set: &'a Set<'a>) -> Self {
        Self { set, cursor: SetCursor::default(), open: OpenMatch::default(), passed: 0 }
    }

    /// Reports the matches that a piece decides.
    #[inline(never)]
    pub fn report(
        &mut self,
        piece: Piece<'_>,
        haste: Haste,
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let set = self.set;
        let waits_by_start =
            set.rule().orders_by_start() && !matches!(set.strategy, SetStrategy::Lone(_));
        loop {
            let limit = match piece.followed_by {
                Sequel::Nothing => piece.bytes.len(),
                _ if !waits_by_start => self.last_end(piece.bytes),
                Sequel::LaterChunks if haste == Haste::Eager => self.first_undecided(piece),
                _ => self.first_start_near_end(piece.bytes),
            };
            if waits_by_start && limit <= self.cursor.position() {
                return ControlFlow::Continue(());
            }
            let input = &input_of(piece, limit, piece.followed_by == Sequel::Nothing);
            set.report(input, &mut self.cursor, &mut self.open, |found| {
                on_match(in_stream(found, piece))
            })?;
            // A match that covers the first undecided position decides it, but a later one may not be.
            if !waits_by_start || haste == Haste::Lazy || self.cursor.position() == limit {
                return ControlFlow::Continue(());
            }
        }
    }

    /// The first position at which more input could start a match or change one.
    #[inline(always)]
    pub fn first_undecided(&self, piece: Piece<'_>) -> usize {
        let mut from = self.first_start_near_end(piece.bytes);
        match self.set.strategy {
            // What has been passed on is known to have no undecided position.
            SetStrategy::Lone(_) => {
                from = from.max(self.cursor.position());
                from = from.max(self.passed.saturating_sub(piece.start) as usize);
            }
            _ if self.set.rule().orders_by_start() => from = from.max(self.cursor.position()),
            // The cursor counts the ends of matches, not their starts.
            _ => {}
        }
        self.set.first_undecided(piece, from)
    }

    /// The same, or the start of an earlier match that a lazy search has yet to report. No match is open.
    fn first_unreported(&self, piece: Piece<'_>) -> usize {
        let limit = self.first_undecided(piece);
        if !self.set.rule().orders_by_start() || matches!(self.set.strategy, SetStrategy::Lone(_)) {
            return limit;
        }
        let (input, mut cursor) = (&input_of(piece, limit, false), self.cursor);
        let (open, mut first) = (&mut OpenMatch::default(), None);
        let _ = self.set.report(input, &mut cursor, open, |found| {
            first = Some(found);
            ControlFlow::Break(())
        });
        first.or(open.get()).map_or(limit, |found| found.start as usize)
    }

    /// The merged match that more input could still extend, with offsets from the stream's start.
    #[inline(always)]
    pub fn open_match(&self, piece: Piece<'_>) -> Option<Match> {
        self.open.get().map(|open| in_stream(open, piece))
    }

    /// The furthest that a match can end, and be decided without more text.
    #[inline(always)]
    fn last_end(&self, text: &[u8]) -> usize {
        match self.set.word_test() {
            Some(words) => words.last_testable_end(text, 0),
            None => text.len().saturating_sub(self.set.has_needle_at_end().into()),
        }
    }

    /// The first start from which an occurrence could end beyond [`last_end`](Self::last_end).
    #[inline(always)]
    fn first_start_near_end(&self, text: &[u8]) -> usize {
        self.last_end(text).saturating_sub(self.set.max_match_len().saturating_sub(1))
    }
}

#[inline(always)]
fn input_of(piece: Piece<'_>, limit: usize, is_last: bool) -> Input<'_> {
    Input { limit, extent: Extent { origin: piece.start, is_last }, ..Input::whole(piece.bytes) }
}

/// The match with offsets from the stream's start. A merged match may have started before the piece.
#[inline(always)]
fn in_stream(found: Match, piece: Piece<'_>) -> Match {
    Match { start: piece.start.wrapping_add(found.start), end: piece.start + found.end, ..found }
}

struct SetFeed<'s, 'a, F> {
    search: &'s mut StreamSearch<'a>,
    resume: F,
}

impl<'a, F: FnMut(&mut StreamSearch<'a>, Piece<'_>) -> ControlFlow<()>> Resumable
    for SetFeed<'_, 'a, F>
{
    #[inline(always)]
    fn overlap(&self) -> usize {
        let set = self.search.set;
        let context = set.word_test().map_or(set.has_needle_at_end().into(), |_| WORD_CONTEXT);
        set.max_match_len().saturating_sub(1) + context
    }

    #[inline(always)]
    fn move_origin(&mut self, origin: usize) {
        self.search.set.move_origin(&mut self.search.cursor, origin);
        self.search.open.move_origin(origin);
    }

    #[inline(always)]
    fn resume(&mut self, piece: Piece<'_>) -> ControlFlow<()> {
        (self.resume)(self.search, piece)
    }
}
