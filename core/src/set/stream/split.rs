//! Splits a stream into its matches and the text between them, and so replaces the matches.

use core::ops::ControlFlow;

use super::feed::{Calls, Haste, SetStream, StreamSearch};
use crate::error::Error;
use crate::set::interface::SetStrategy;
use crate::set::select::Match;
use crate::support::invariant::OrBug;
use crate::support::window::{Piece, Sequel};

/// A part of a stream's input, as [`SetStream::split`] gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Segment<'a> {
    /// Bytes that are in no match. There is at least one.
    Text(&'a [u8]),
    /// A match begins here. Its bytes are left out.
    MatchStart {
        /// The needle's index.
        needle: u32,
    },
    /// The match ends, and has these offsets from the stream's start. Under
    /// [`MergeOverlaps`](crate::MatchRule::MergeOverlaps), that can be in a later call than its start.
    MatchEnd(Match),
}

impl SetStream<'_> {
    /// Shows `visit` the input in order, as soon as it is decided. It holds back only the
    /// [`pending`](Self::pending) bytes. Once `visit` has broken, every call breaks until a reset.
    ///
    /// # Errors
    /// [`Error::OverlappingMatches`] under [`MatchRule::All`](crate::MatchRule::All);
    /// [`Error::MixedCalls`] if this input is being fed; [`Error::TooLarge`] as for [`feed`](Self::feed).
    #[inline]
    pub fn split(
        &mut self,
        chunk: &[u8],
        mut visit: impl FnMut(Segment<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.check_replacements(1)?;
        self.take_chunk(Calls::Split, chunk, |search, piece| search.split(piece, &mut visit))
    }

    /// Ends the input: shows `visit` what was held back, and resets the stream.
    ///
    /// # Errors
    /// [`Error::OverlappingMatches`] or [`Error::MixedCalls`], as for [`split`](Self::split).
    #[inline]
    pub fn split_finish(
        &mut self,
        mut visit: impl FnMut(Segment<'_>) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.check_replacements(1)?;
        self.end_input(Calls::Split, |search, piece| search.split(piece, &mut visit))
    }

    /// [`Set::replace`](crate::Set::replace) for a stream: all the writes together are its result for the
    /// whole input. Each call writes all that it can.
    ///
    /// ```
    /// use bmsearch_core::{MatchRule, Set, SetOptions, SetStream};
    /// use core::ops::ControlFlow;
    ///
    /// let (needles, options) = (["hunter2"], SetOptions::new().rule(MatchRule::MergeOverlaps));
    /// let mut memory = vec![0; Set::memory_size(&needles, options)?];
    /// let set = Set::new(&needles, options, &mut memory)?;
    /// let mut window = vec![0; SetStream::memory_size(&set)];
    /// let mut stream = SetStream::new(&set, &mut window)?;
    ///
    /// let mut out = Vec::new();
    /// let keep = |bytes: &[u8]| ControlFlow::Continue(out.extend_from_slice(bytes));
    /// let _ = stream.replace(b"is hunter2. a hunt", &["***"], keep)?;
    /// assert_eq!((&out[..], stream.pending()), (&b"is ***. a "[..], 4));
    /// # Ok::<(), bmsearch_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`split`](Self::split), or [`Error::ReplacementCount`].
    pub fn replace<R: AsRef<[u8]>>(
        &mut self,
        chunk: &[u8],
        replacements: &[R],
        write: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.check_replacements(replacements.len())?;
        self.split(chunk, replacing(replacements, write))
    }

    /// Ends the input: writes what was held back, and resets the stream.
    ///
    /// # Errors
    /// Those of [`split_finish`](Self::split_finish), or [`Error::ReplacementCount`].
    pub fn replace_finish<R: AsRef<[u8]>>(
        &mut self,
        replacements: &[R],
        write: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.check_replacements(replacements.len())?;
        self.split_finish(replacing(replacements, write))
    }

    /// [`Set::check_replacements`](crate::Set::check_replacements) for its set.
    ///
    /// # Errors
    /// Those of that method.
    #[inline]
    pub fn check_replacements(&self, count: usize) -> Result<(), Error> {
        self.search.set.check_replacements(count)
    }
}

fn replacing<R: AsRef<[u8]>>(
    replacements: &[R],
    mut write: impl FnMut(&[u8]) -> ControlFlow<()>,
) -> impl FnMut(Segment<'_>) -> ControlFlow<()> {
    move |segment| {
        let bytes = match segment {
            Segment::Text(text) => text,
            Segment::MatchStart { needle } => {
                replacements.get(needle as usize).or(replacements.first()).map(R::as_ref).or_bug()
            }
            Segment::MatchEnd(_) => &[],
        };
        if bytes.is_empty() { ControlFlow::Continue(()) } else { write(bytes) }
    }
}

impl StreamSearch<'_> {
    /// Passes on all of a piece that it decides. That reaches at least to where the next piece starts.
    #[inline(always)]
    fn split(
        &mut self,
        piece: Piece<'_>,
        visit: &mut impl FnMut(Segment<'_>) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut splitter = Splitter { piece, passed: self.passed, visit };
        self.report(piece, Haste::Eager, &mut |found| {
            splitter.enter_match(found)?;
            (splitter.visit)(Segment::MatchEnd(found))
        })?;
        if let Some(open) = self.open_match(piece) {
            splitter.enter_match(open)?;
        }
        let decided = match (piece.followed_by, &self.set.strategy) {
            (Sequel::Nothing, _) => piece.bytes.len(),
            // Only a lone needle's search does not stop at the first undecided position by itself.
            (Sequel::LaterChunks, SetStrategy::Lone(_)) => self.first_undecided(piece),
            _ => self.cursor.position(),
        };
        splitter.pass_text(piece.start + decided as u64)?;
        self.passed = splitter.passed;
        ControlFlow::Continue(())
    }
}

struct Splitter<'a, V> {
    piece: Piece<'a>,
    /// The stream offset up to which the input has been passed on, or lies in a match.
    passed: u64,
    visit: &'a mut V,
}

impl<V: FnMut(Segment<'_>) -> ControlFlow<()>> Splitter<'_, V> {
    /// Starts a match, unless it was started while it was open, and leaves out its bytes.
    #[inline(always)]
    fn enter_match(&mut self, found: Match) -> ControlFlow<()> {
        if found.start >= self.passed {
            self.pass_text(found.start)?;
            (self.visit)(Segment::MatchStart { needle: found.needle })?;
        }
        self.passed = self.passed.max(found.end);
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn pass_text(&mut self, end: u64) -> ControlFlow<()> {
        if end <= self.passed {
            return ControlFlow::Continue(());
        }
        let in_piece = |offset: u64| offset.wrapping_sub(self.piece.start) as usize;
        let text = self.piece.bytes.get(in_piece(self.passed)..in_piece(end)).or_bug();
        self.passed = end;
        (self.visit)(Segment::Text(text))
    }
}
