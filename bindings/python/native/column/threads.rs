//! Shares a column's rows out among threads.
//!
//! The chunks are cut into *pieces* of about equal work. Each thread takes the next piece that is free, and
//! builds its results apart. The calling thread does so too, and between its own pieces it joins the finished
//! ones in order. So the result has the chunks that one thread would give, and the error is that of the earliest
//! piece in row order that failed, unless a signal's handler raises.
//!
//! The threads end with the call. That leaves nothing for a later `fork` to break.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::builders::Builder;
use super::pace::Pace;
use crate::memory::push;

// Work is measured as the bytes of text that would take as long to search.

/// The work of a row, beyond that of its text.
const ROW_WORK: usize = 8;
/// The least work for each thread. Less has smaller columns start threads, which takes some tens of
/// microseconds.
const WORK_PER_THREAD: usize = 256 << 10;
/// More pieces even the threads out where rows differ, and start more searches.
const PIECES_PER_THREAD: usize = 16;
/// Smaller pieces start more searches.
const LEAST_PIECE_WORK: usize = 64 << 10;
/// Larger pieces start fewer, and their results have left the cache by the time that they are joined.
const MOST_PIECE_WORK: usize = 512 << 10;
/// How long the calling thread waits for another's piece before it looks for signals.
const WAIT: Duration = Duration::from_millis(10);

/// The argument `threads`.
#[derive(Clone, Copy, PartialEq)]
pub enum Threads {
    AtMost(NonZeroUsize),
    EveryCore,
}

impl Threads {
    pub const ONE: Self = Self::AtMost(NonZeroUsize::MIN);

    pub fn new(count: usize) -> Self {
        NonZeroUsize::new(count).map_or(Self::EveryCore, Self::AtMost)
    }

    fn count_for(self, work: usize) -> usize {
        match (work / WORK_PER_THREAD, self) {
            (0 | 1, _) => 1,
            (useful, Self::AtMost(most)) => useful.min(most.get()),
            // This reads files of the kernel, and so a small column must not get here.
            (useful, Self::EveryCore) => {
                useful.min(thread::available_parallelism().map_or(1, NonZeroUsize::get))
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct ChunkSize {
    pub rows: usize,
    /// The bytes of all the rows. It may be an estimate.
    pub text: usize,
}

impl ChunkSize {
    pub fn work(self) -> usize {
        self.text.saturating_add(self.rows.saturating_mul(ROW_WORK))
    }
}

/// Some rows of the chunk that has this index.
pub struct Piece {
    pub chunk: usize,
    pub rows: Range<usize>,
}

/// Makes a builder with room for so many rows.
type Start<'a, B> = dyn Fn(usize) -> PyResult<B> + Sync + 'a;
/// Adds a piece's rows to a builder that is empty.
type Search<'a, B> = dyn Fn(&Piece, &mut B, &mut Pace) -> PyResult<()> + Sync + 'a;

/// Gives the results of each chunk.
pub fn build_chunks<B: Builder>(
    sizes: &[ChunkSize],
    threads: Threads,
    pace: &mut Pace,
    start: &Start<'_, B>,
    search: &Search<'_, B>,
) -> PyResult<Vec<B>> {
    let mut chunks = Vec::new();
    sizes.iter().try_for_each(|size| push(&mut chunks, start(size.rows)?))?;

    let work = sizes.iter().map(|size| size.work()).fold(0, usize::saturating_add);
    let threads = threads.count_for(work);
    if threads == 1 {
        for (chunk, (size, builder)) in sizes.iter().zip(&mut chunks).enumerate() {
            search(&Piece { chunk, rows: 0..size.rows }, builder, pace)?;
        }
        return Ok(chunks);
    }

    let piece_work = (work / threads / PIECES_PER_THREAD).clamp(LEAST_PIECE_WORK, MOST_PIECE_WORK);
    let (pieces, next) = (cut(sizes, piece_work)?, AtomicUsize::new(0));
    let queue = &Queue { pieces, next, spare_builders: Mutex::default(), start, search };
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for _ in 1..threads.min(queue.pieces.len()) {
            let (sender, mut pace) = (sender.clone(), pace.for_another_thread());
            let help = move || {
                while let Some(built) = queue.build_next(&mut pace)
                    && sender.send(built).is_ok()
                {}
            };
            // If the system allows no more threads, those that have started do the work.
            if thread::Builder::new().name("bmsearch".into()).spawn_scoped(scope, help).is_err() {
                break;
            }
        }
        drop(sender);
        queue.build_and_join(&receiver, &mut chunks, pace).inspect_err(|_| pace.stop())
    })?;
    Ok(chunks)
}

fn cut(sizes: &[ChunkSize], piece_work: usize) -> PyResult<Vec<Piece>> {
    let mut pieces = Vec::new();
    for (chunk, size) in sizes.iter().enumerate().filter(|(_, size)| size.rows > 0) {
        let piece_rows = size.rows.div_ceil(size.work().div_ceil(piece_work));
        for start in (0..size.rows).step_by(piece_rows) {
            push(&mut pieces, Piece { chunk, rows: start..size.rows.min(start + piece_rows) })?;
        }
    }
    Ok(pieces)
}

struct Queue<'a, B> {
    pieces: Vec<Piece>,
    /// The first piece that no thread has taken.
    next: AtomicUsize,
    /// Those whose rows have been joined. Using their memory again spares its page faults.
    spare_builders: Mutex<Vec<B>>,
    start: &'a Start<'a, B>,
    search: &'a Search<'a, B>,
}

/// The results of the piece that has this index.
struct Built<B> {
    piece: usize,
    results: PyResult<B>,
}

impl<B: Builder> Queue<'_, B> {
    /// `None` once every piece has been taken, or the call has failed.
    fn build_next(&self, pace: &mut Pace) -> Option<Built<B>> {
        let index = self.next.fetch_add(1, Ordering::Relaxed);
        let piece = self.pieces.get(index).filter(|_| !pace.has_stopped())?;
        Some(Built { piece: index, results: self.build(piece, pace) })
    }

    fn build(&self, piece: &Piece, pace: &mut Pace) -> PyResult<B> {
        let spare = self.spare_builders().pop();
        let mut builder = spare.map_or_else(|| (self.start)(piece.rows.len()), Ok)?;
        (self.search)(piece, &mut builder, pace).map(|()| builder)
    }

    fn spare_builders(&self) -> MutexGuard<'_, Vec<B>> {
        self.spare_builders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The calling thread's part.
    fn build_and_join(
        &self,
        others: &Receiver<Built<B>>,
        chunks: &mut [B],
        pace: &mut Pace,
    ) -> PyResult<()> {
        let mut early = BTreeMap::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            let mut builder = loop {
                if let Some(results) = early.remove(&index) {
                    break results?;
                }
                let built = self.receive_or_build(others, pace)?;
                early.insert(built.piece, built.results);
            };
            chunks[piece.chunk].append(&mut builder)?;
            push(&mut self.spare_builders(), builder)?;
        }
        Ok(())
    }

    /// Any piece that has not yet been seen. It fails only if the whole call must end at once.
    fn receive_or_build(&self, others: &Receiver<Built<B>>, pace: &mut Pace) -> PyResult<Built<B>> {
        pace.check()?;
        match others.try_recv().ok().or_else(|| self.build_next(pace)) {
            // A signal's handler has raised this, so it must not give way to an earlier piece's error.
            Some(Built { results: Err(error), .. }) if pace.has_stopped() => return Err(error),
            Some(built) => return Ok(built),
            None => {}
        }
        loop {
            match others.recv_timeout(WAIT) {
                Ok(built) => return Ok(built),
                Err(RecvTimeoutError::Timeout) => pace.check()?,
                // Only a panic loses a piece, and the scope of the threads passes that on.
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("a thread of the search has failed"));
                }
            }
        }
    }
}
