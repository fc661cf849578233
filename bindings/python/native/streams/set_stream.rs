//! The stream of a set.

use std::sync::Arc;

use bmsearch_core::MatchRule;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::guarded::{Guarded, in_pieces};
use super::set_feed::{Input, SetFeed, Step};
use crate::held::with_text;
use crate::needles::Needles;
use crate::objects::{empty_list, integer};

/// A search of chunks, from ``SearcherSet.stream``. However the input is cut, ``feed`` and ``finish``
/// together give the matches of the whole.
#[pyclass(frozen, weakref, module = "bmsearch")]
pub struct SetStream {
    state: Guarded<SetFeed>,
    needles: Arc<Needles>,
    merges: bool,
}

impl SetStream {
    pub fn new(py: Python<'_>, needles: Arc<Needles>, overlapping: bool) -> PyResult<Self> {
        let merges = needles.set(py, overlapping)?.rule() == MatchRule::MergeOverlaps;
        let state = Guarded::new(SetFeed::new(py, needles.clone(), overlapping)?);
        Ok(Self { state, needles, merges })
    }

    fn search(
        &self,
        feed: &mut SetFeed,
        input: Input<'_>,
        list: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        let py = list.py();
        let append = |found| list.append(self.needles.object(py, &found)?);
        if !self.merges {
            return feed.occurrences(py, input, append);
        }
        // A merged match can be of any length, so its start must be counted when it is passed.
        feed.steps(py, input, |step| match step {
            Step::MatchEnd(found) => append(found),
            _ => Ok(()),
        })
    }
}

#[pymethods]
impl SetStream {
    /// The matches that ``chunk`` decides, with offsets from the stream's start. Without overlaps, a
    /// match may wait until no longer one can take its place.
    fn feed<'py>(&self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let (py, list) = (chunk.py(), empty_list(chunk.py())?);
        with_text(chunk, self.needles.kind, "chunk", |text, _| {
            self.state.update(py, |feed| {
                in_pieces(py, text, |piece| self.search(feed, Input::Piece(piece), &list))
            })
        })?;
        Ok(list)
    }

    /// Ends the input: returns the matches that were still waiting, and resets the stream.
    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = empty_list(py)?;
        self.state
            .update(py, |feed| self.search(feed, Input::End, &list).map(|()| feed.reset()))?;
        Ok(list)
    }

    /// How many of the last characters or bytes fed could still be part of a match that has not been
    /// reported. Everything before them is final.
    #[getter]
    fn pending<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        integer(py, self.state.update(py, |feed| Ok(feed.pending()))?)
    }

    /// Forgets all input, and starts again at offset 0.
    fn reset(&self, py: Python<'_>) -> PyResult<()> {
        self.state.reset(py, SetFeed::reset)
    }
}
