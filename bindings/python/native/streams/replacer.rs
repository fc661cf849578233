//! Replaces a set's matches in input that arrives in chunks.

use std::sync::{Arc, OnceLock};

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::guarded::{Guarded, in_pieces};
use super::set_feed::{Input, SetFeed, Step};
use crate::held::with_text;
use crate::needles::Needles;
use crate::replacement::{Replacement, copies, entry, returned_by};
use crate::text::Kind;
use crate::text_buffer::TextBuffer;

/// ``SearcherSet.replace`` for chunks, from ``SearcherSet.replacer``. However the input is cut,
/// ``feed`` and ``finish`` together give the result for the whole.
#[pyclass(frozen, generic, weakref, module = "bmsearch")]
pub struct Replacer {
    state: Guarded<State>,
    needles: Arc<Needles>,
    replacement: Stored,
    /// That of the needles. If there are none, that of the replacement or of the first chunk.
    kind: OnceLock<Kind>,
}

/// A replacer outlives the call that made it, so it keeps copies, which the caller cannot change.
enum Stored {
    Listed(Vec<TextBuffer>),
    Function(Py<PyAny>),
}

struct State {
    feed: SetFeed,
    /// The input from `origin` on, as it was given: the stream may see a folded copy.
    recent: TextBuffer,
    origin: u64,
}

impl State {
    fn reset(&mut self) {
        self.feed.reset();
        (self.recent, self.origin) = Default::default();
    }
}

impl Replacer {
    pub fn new(needles: Arc<Needles>, replacement: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = replacement.py();
        let feed = SetFeed::new(py, needles.clone(), false)?;
        let kind = needles.kind.map_or_else(OnceLock::new, OnceLock::from);
        let copy = |item: &Bound<'_, PyAny>| {
            with_text(item, needles.kind, "replacement", |text, its_kind| {
                kind.get_or_init(|| its_kind);
                TextBuffer::copy_of(text)
            })
        };
        let replacement = match Replacement::new(replacement, &needles, needles.kind)? {
            Replacement::Listed(listed) => Stored::Listed(copies(py, &listed, copy)?),
            Replacement::Table(table) => {
                Stored::Listed(copies(py, &table.all(py, &needles)?, copy)?)
            }
            Replacement::Function(function) => Stored::Function(function),
        };
        let state = Guarded::new(State { feed, recent: TextBuffer::default(), origin: 0 });
        Ok(Self { state, needles, replacement, kind })
    }

    fn replace(
        &self,
        py: Python<'_>,
        State { feed, recent, origin }: &mut State,
        input: Input<'_>,
        output: &mut TextBuffer,
    ) -> PyResult<()> {
        if let Input::Piece(piece) = input {
            // Without needles, the stream does not know how to count a `str`.
            if self.needles.len() == 0 {
                return output.append(piece);
            }
            recent.append(piece)?;
        }
        feed.steps(py, input, |step| match (step, &self.replacement) {
            (Step::Text { start, end }, _) => output
                .append(recent.text().slice((start - *origin) as usize..(end - *origin) as usize)),
            (Step::MatchStart { needle }, Stored::Listed(listed)) => {
                output.append(entry(listed, needle).text())
            }
            (Step::MatchEnd(found), Stored::Function(function)) => {
                let new = returned_by(function.bind(py), &self.needles, &found)?;
                with_text(&new, self.needles.kind, "replacement", |text, _| output.append(text))
            }
            _ => Ok(()),
        })?;
        // Dropping waits until it at least halves what is kept, which keeps it linear.
        let settled = (feed.settled() - *origin) as usize;
        if settled > recent.text().len() / 2 {
            recent.drop_first(settled);
            *origin = feed.settled();
        }
        Ok(())
    }
}

#[pymethods]
impl Replacer {
    /// The replaced text that ``chunk`` decides. Only a tail that more input could still turn into a
    /// match, or change, is held back.
    fn feed<'py>(&self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, mut output) = (chunk.py(), TextBuffer::default());
        with_text(chunk, self.kind.get().copied(), "chunk", |text, kind| {
            self.kind.get_or_init(|| kind);
            self.state.update(py, |state| {
                in_pieces(py, text, |piece| {
                    self.replace(py, state, Input::Piece(piece), &mut output)
                })?;
                output.object(py, kind)
            })
        })
    }

    /// Ends the input: returns the text that was held back, replaced, and resets the replacer.
    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut output = TextBuffer::default();
        self.state.update(py, |state| {
            self.replace(py, state, Input::End, &mut output)?;
            state.reset();
            output.object(py, self.kind.get().copied().unwrap_or(Kind::Str))
        })
    }

    /// Forgets all input, including what was held back.
    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.state.reset(py, State::reset)
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        match &self.replacement {
            Stored::Function(function) => visit.call(function),
            Stored::Listed(_) => Ok(()),
        }
    }
}
