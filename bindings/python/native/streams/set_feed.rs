//! Feeds Python's text to a set's stream, and turns what that reports into Python's offsets.

use std::sync::Arc;

use bmsearch_core::{Match, Segment, SetStream};
use pyo3::prelude::*;

use super::{all_kept, keep};
use crate::gil::share_gil;
use crate::needles::{LONG, Needles};
use crate::owned::{Owned, raise};
use crate::text::{Kind, Text};
use crate::utf8::Counter;

#[derive(Clone, Copy)]
pub enum Input<'a> {
    Piece(Text<'a>),
    End,
}

/// A step through the input. Each begins where the one before it ended.
#[derive(Clone, Copy)]
pub enum Step {
    /// Text in which nothing matches.
    Text {
        start: u64,
        end: u64,
    },
    MatchStart {
        needle: u32,
    },
    MatchEnd(Match),
}

/// A [`Segment`] that borrows nothing, so that it can wait for the GIL.
enum KeptSegment {
    Text { len: usize },
    MatchStart { needle: u32 },
    MatchEnd(Match),
}

pub struct SetFeed {
    /// It borrows from the needles, and so is dropped first.
    stream: Owned<SetStream<'static>>,
    needles: Arc<Needles>,
    offsets: Offsets,
    /// The stream's own memory. Nothing that it has yet to report ends further back than this.
    reach: usize,
    /// Where the last step ended, in the stream's bytes and as Python counts.
    stepped: Counter,
}

impl SetFeed {
    pub fn new(py: Python<'_>, needles: Arc<Needles>, overlapping: bool) -> PyResult<Self> {
        // SAFETY: the needles stay in place for longer than the stream.
        let set = unsafe { &*Arc::as_ptr(&needles) }.set(py, overlapping)?;
        let reach = SetStream::memory_size(set);
        // SAFETY: only the stream keeps the memory.
        let stream = unsafe { Owned::new(Ok(reach), |memory| SetStream::new(set, memory)) }?;
        let offsets = Offsets::new(needles.kind == Some(Kind::Str));
        Ok(Self { stream, needles, offsets, reach, stepped: Counter::default() })
    }

    pub fn reset(&mut self) {
        self.stream.reset();
        self.offsets = Offsets::new(self.offsets.is_str);
        self.stepped = Counter::default();
    }

    /// No further step includes text before this offset, unless as part of a match.
    pub fn settled(&self) -> u64 {
        self.offsets.counter.characters
    }

    /// How much of the input's end could still be part of a match that has not been visited, as Python counts.
    pub fn pending(&self) -> u64 {
        if self.stream.is_split() {
            // The steps stop at the start of a merged match until it is whole, however long it grows.
            return self.offsets.total() - self.stepped.characters;
        }
        self.offsets.len_of_last(self.stream.pending())
    }

    /// Visits the matches that the input decides, each of which is one needle's occurrence.
    pub fn occurrences(
        &mut self,
        py: Python<'_>,
        input: Input<'_>,
        mut visit: impl FnMut(Match) -> PyResult<()>,
    ) -> PyResult<()> {
        let mut matches = Vec::new();
        let on_match = |found| keep(&mut matches, found);
        all_kept(match input {
            Input::Piece(piece) => {
                let bytes = self.offsets.add(&self.needles, piece)?;
                share_gil(py, bytes.len(), LONG, || self.stream.feed(bytes, on_match))
                    .map_err(raise)?
            }
            Input::End => self.stream.finish(on_match),
        })?;
        for found in matches {
            visit(self.needles.ending_at(found.needle, self.offsets.advance_to(found.end)))?;
        }
        self.offsets.forget_all_but(self.reach);
        Ok(())
    }

    /// Visits the steps that the input decides. The rule must be one without overlaps.
    pub fn steps(
        &mut self,
        py: Python<'_>,
        input: Input<'_>,
        mut visit: impl FnMut(Step) -> PyResult<()>,
    ) -> PyResult<()> {
        for segment in self.split(py, input)? {
            let start = self.stepped.characters;
            visit(match segment {
                KeptSegment::Text { len } => {
                    Step::Text { start, end: self.step_to(self.stepped.bytes + len as u64) }
                }
                KeptSegment::MatchStart { needle } => Step::MatchStart { needle },
                KeptSegment::MatchEnd(found) => {
                    Step::MatchEnd(Match { start, end: self.step_to(found.end), ..found })
                }
            })?;
        }
        self.offsets.forget_all_but(self.reach);
        Ok(())
    }

    fn split(&mut self, py: Python<'_>, input: Input<'_>) -> PyResult<Vec<KeptSegment>> {
        let mut segments = Vec::new();
        let on_segment = |segment: Segment<'_>| {
            let kept = match segment {
                Segment::Text(text) => KeptSegment::Text { len: text.len() },
                Segment::MatchStart { needle } => KeptSegment::MatchStart { needle },
                Segment::MatchEnd(found) => KeptSegment::MatchEnd(found),
            };
            keep(&mut segments, kept)
        };
        let flow = match input {
            Input::Piece(piece) => {
                let bytes = self.offsets.add(&self.needles, piece)?;
                share_gil(py, bytes.len(), LONG, || self.stream.split(bytes, on_segment))
            }
            Input::End => self.stream.split_finish(on_segment),
        };
        all_kept(flow.map_err(raise)?)?;
        Ok(segments)
    }

    fn step_to(&mut self, bytes: u64) -> u64 {
        self.stepped = Counter { bytes, characters: self.offsets.advance_to(bytes) };
        self.stepped.characters
    }
}

/// Turns rising offsets in the stream's bytes into Python's.
struct Offsets {
    is_str: bool,
    fed: u64,
    counter: Counter,
    /// Of a `str`, the last of its UTF-8: at least all from the counter on, and all that is pending.
    recent: Vec<u8>,
}

impl Offsets {
    fn new(is_str: bool) -> Self {
        Self { is_str, fed: 0, counter: Counter::default(), recent: Vec::new() }
    }

    /// Returns the piece as the set reads it.
    fn add<'a>(&'a mut self, needles: &Needles, piece: Text<'a>) -> PyResult<&'a [u8]> {
        let (mut bytes, old_len) = (piece.bytes, self.recent.len());
        if self.is_str {
            needles.encode(piece, &mut self.recent)?;
            bytes = &self.recent[old_len..];
        }
        self.fed += bytes.len() as u64;
        Ok(bytes)
    }

    fn advance_to(&mut self, offset: u64) -> u64 {
        if self.is_str {
            let uncounted = &self.recent[self.counted()..];
            self.counter.pass(&uncounted[..(offset - self.counter.bytes) as usize]);
        } else {
            self.counter = Counter { bytes: offset, characters: offset };
        }
        self.counter.characters
    }

    /// The length of all that has been fed.
    fn total(&self) -> u64 {
        self.counter.characters + self.len_of_last(self.fed - self.counter.bytes)
    }

    /// The length of so many of the last bytes that were fed.
    fn len_of_last(&self, bytes: u64) -> u64 {
        if !self.is_str {
            return bytes;
        }
        Counter::default().pass(&self.recent[self.recent.len() - bytes as usize..])
    }

    /// How many of the recent bytes lie before the counter.
    fn counted(&self) -> usize {
        self.recent.len().saturating_sub((self.fed - self.counter.bytes) as usize)
    }

    fn forget_all_but(&mut self, last_bytes: usize) {
        self.advance_to(self.fed.saturating_sub(last_bytes as u64).max(self.counter.bytes));
        // Dropping waits until it at least halves what is kept, which keeps it linear.
        let needless = self.recent.len().saturating_sub(last_bytes);
        if needless > self.recent.len() / 2 {
            self.recent.drain(..needless);
        }
    }
}
