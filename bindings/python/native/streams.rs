//! Searching input that arrives in chunks.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard};

use bmsearch_core::{Match, Unit};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::PyList;

use crate::needle::{self, Needle, in_units};
use crate::needles::{self, Needles};
use crate::owned::{Owned, raise};
use crate::text::{Held, Kind, Text, share_gil};
use crate::utf8::Counter;

/// The units fed between two looks for Ctrl-C. More spare looks, and hold more matches twice.
const PIECE: usize = 256 << 10;

fn keep<T>(matches: &mut Vec<T>) -> impl FnMut(T) -> ControlFlow<()> {
    |found| {
        matches.push(found);
        ControlFlow::Continue(())
    }
}

/// A stream's state. Once a feed has failed half way, it is lost until a reset.
struct Guarded<T>(Mutex<(T, bool)>);

impl<T> Guarded<T> {
    fn lock(&self, py: Python<'_>) -> MutexGuard<'_, (T, bool)> {
        self.0.lock_py_attached(py).unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Lists what `feed` appends for each piece of the chunk.
    fn feed<'py>(
        &self,
        py: Python<'py>,
        chunk: Text<'_>,
        mut feed: impl FnMut(&mut T, Text<'_>, &Bound<'py, PyList>) -> PyResult<()>,
    ) -> PyResult<Bound<'py, PyList>> {
        let ((state, is_lost), list) = (&mut *self.lock(py), PyList::empty(py));
        if std::mem::replace(is_lost, true) {
            return Err(PyRuntimeError::new_err("an earlier feed was interrupted; call reset()"));
        }
        for start in (0..chunk.len().max(1)).step_by(PIECE) {
            feed(state, chunk.slice(start..chunk.len().min(start + PIECE)), &list)?;
            if start + PIECE < chunk.len() {
                py.check_signals()?;
            }
        }
        *is_lost = false;
        Ok(list)
    }
}

/// A search of chunks, from ``Searcher.stream``. However the input is cut, the matches are those of
/// the whole.
#[pyclass(frozen, weakref, module = "bmsearch")]
pub struct Stream {
    /// It borrows from the needle, and so is dropped first.
    state: Guarded<Owned<bmsearch_core::Stream<'static>>>,
    needle: Arc<Needle>,
    /// The chunks of a `str` may differ in width, so each is widened to the most.
    unit: Unit,
}

impl Stream {
    pub fn new(needle: Arc<Needle>, overlapping: bool) -> PyResult<Self> {
        let unit = if needle.kind == Kind::Str { Unit::U32 } else { Unit::Byte };
        // SAFETY: the needle stays in place for longer than the stream.
        let stream = unsafe {
            let searcher = (*Arc::as_ptr(&needle))
                .searcher(unit, overlapping)?
                .expect("any needle fits the widest unit");
            Owned::new(bmsearch_core::Stream::memory_size(searcher), |memory| {
                bmsearch_core::Stream::new(searcher, memory)
            })
        }?;
        Ok(Self { state: Guarded(Mutex::new((stream, false))), needle, unit })
    }
}

#[pymethods]
impl Stream {
    /// The matches that end in ``chunk``, as offsets from the stream's start.
    fn feed<'py>(&self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        // SAFETY: it is an argument.
        let (py, held) =
            (chunk.py(), unsafe { Held::new(chunk, Some(self.needle.kind), "chunk") }?);
        self.state.feed(py, held.text(), |stream, piece, list| {
            let (widened, mut offsets) = (
                if piece.unit == self.unit { None } else { in_units(piece, self.unit, false)? },
                Vec::new(),
            );
            let (bytes, on_match) = (widened.as_deref().unwrap_or(piece.bytes), keep(&mut offsets));
            let _ = share_gil(py, bytes.len(), needle::LONG, || stream.feed(bytes, on_match))
                .map_err(raise)?;
            offsets.iter().try_for_each(|offset| list.append(offset / self.unit.size() as u64))
        })
    }

    /// Forgets all input, and starts again at offset 0.
    fn reset(&self, py: Python<'_>) {
        let (stream, is_lost) = &mut *self.state.lock(py);
        stream.reset();
        *is_lost = false;
    }
}

/// A search of chunks, from ``SearcherSet.stream``. However the input is cut, ``feed`` and ``finish``
/// together give the matches of the whole.
#[pyclass(frozen, weakref, module = "bmsearch")]
pub struct SetStream {
    /// It borrows from the needles, and so is dropped first.
    state: Guarded<SetState>,
    needles: Arc<Needles>,
}

struct SetState {
    stream: Owned<bmsearch_core::SetStream<'static>>,
    counter: Counter,
    /// Of a `str`, the UTF-8 from the counter on, in which a match may yet end.
    uncounted: Vec<u8>,
}

impl SetStream {
    pub fn new(py: Python<'_>, needles: Arc<Needles>, overlapping: bool) -> PyResult<Self> {
        // SAFETY: the needles stay in place for longer than the stream.
        let stream = unsafe {
            let set = (*Arc::as_ptr(&needles)).set(py, overlapping)?;
            Owned::new(Ok(bmsearch_core::SetStream::memory_size(set)), |memory| {
                bmsearch_core::SetStream::new(set, memory)
            })
        }?;
        let state = SetState { stream, counter: Counter::default(), uncounted: Vec::new() };
        Ok(Self { state: Guarded(Mutex::new((state, false))), needles })
    }

    fn report(
        &self,
        state: &mut SetState,
        matches: &[Match],
        list: &Bound<'_, PyList>,
    ) -> PyResult<()> {
        let (SetState { counter, uncounted, .. }, mut counted) = (state, 0);
        for found in matches {
            let mut end = found.end;
            if self.needles.kind == Some(Kind::Str) {
                let passed = &uncounted[counted..][..(end - counter.bytes) as usize];
                (end, counted) = (counter.pass(passed), counted + passed.len());
            }
            list.append(self.needles.object(list.py(), &self.needles.place(found, end))?)?;
        }
        // Dropping waits until it at least halves what is kept.
        let settled = uncounted.len().saturating_sub(4 * self.needles.longest);
        let dropped = if settled > uncounted.len() / 2 { settled.max(counted) } else { counted };
        counter.pass(&uncounted[counted..dropped]);
        uncounted.drain(..dropped);
        Ok(())
    }
}

#[pymethods]
impl SetStream {
    /// The matches that ``chunk`` decides, with offsets from the stream's start. Without overlaps, a
    /// match may wait until no longer one can take its place.
    fn feed<'py>(&self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        // SAFETY: it is an argument.
        let (py, held) = (chunk.py(), unsafe { Held::new(chunk, self.needles.kind, "chunk") }?);
        self.state.feed(py, held.text(), |state, piece, list| {
            let (mut bytes, mut matches, old_len) =
                (piece.bytes, Vec::new(), state.uncounted.len());
            if self.needles.kind == Some(Kind::Str) {
                self.needles.encode(piece, &mut state.uncounted)?;
                bytes = &state.uncounted[old_len..];
            }
            let on_match = keep(&mut matches);
            let _ =
                share_gil(py, bytes.len(), needles::LONG, || state.stream.feed(bytes, on_match))
                    .map_err(raise)?;
            self.report(state, &matches, list)
        })
    }

    /// Ends the input: returns the matches that were still waiting, and resets the stream.
    fn finish<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        self.state.feed(py, Text { bytes: &[], unit: Unit::Byte }, |state, _, list| {
            let mut matches = Vec::new();
            let _ = state.stream.finish(keep(&mut matches));
            self.report(state, &matches, list)?;
            (state.counter, state.uncounted) = Default::default();
            Ok(())
        })
    }

    /// Forgets all input, and starts again at offset 0.
    fn reset(&self, py: Python<'_>) {
        let (state, is_lost) = &mut *self.state.lock(py);
        state.stream.reset();
        (state.counter, state.uncounted, *is_lost) = Default::default();
    }
}
