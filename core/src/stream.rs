use core::ops::ControlFlow;

use crate::arena::copy_prefix;
use crate::{Cursor, Error, Searcher};

/// Chunks up to this much longer than the needle are copied and searched once; longer ones are
/// searched in place, after a second search of the seam. Higher trades copying for calls.
const MAX_COPIED: usize = 256;
/// Spare room in the window. More moves its tail to the front less often, and takes memory.
const SLACK: usize = 4 * MAX_COPIED;
/// Offsets fetched at a time. More spread the cost of starting a search, and take memory.
const BATCH: usize = 256;

/// A search of input that arrives in chunks. However the input is cut, it reports exactly the
/// matches of the whole, in time linear in the total.
///
/// ```
/// use bmsearch_core::{Options, Searcher, Stream};
/// use core::ops::ControlFlow;
///
/// let mut memory = [0; 64];
/// let searcher = Searcher::new(b"needle", Options::new(), &mut memory)?;
/// let mut window = vec![0; Stream::memory_size(&searcher)?];
/// let mut stream = Stream::new(&searcher, &mut window)?;
///
/// let mut offsets = Vec::new();
/// for chunk in ["a nee", "dle, a ne", "edle"] {
///     let _ = stream.feed(chunk.as_bytes(), |offset| {
///         offsets.push(offset);
///         ControlFlow::Continue(())
///     })?;
/// }
/// assert_eq!(offsets, [2, 12]);
/// # Ok::<(), bmsearch_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Stream<'a> {
    /// The input's latest bytes: at least those that a match ending in the next chunk may need.
    window: &'a mut [u8],
    window_len: usize,
    fed: u64,
    stopped: bool,
    scanner: Scanner<'a>,
}

impl<'a> Stream<'a> {
    /// The bytes of memory that [`new`](Self::new) needs: about twice the needle's length.
    ///
    /// # Errors
    /// [`Error::EmptyNeedle`].
    pub fn memory_size(searcher: &Searcher<'_>) -> Result<usize, Error> {
        let overlap = searcher.needle_len().checked_sub(1).ok_or(Error::EmptyNeedle)?;
        Ok(2 * overlap + SLACK)
    }

    /// Starts a stream at offset 0.
    ///
    /// # Errors
    /// [`Error::EmptyNeedle`] or [`Error::MemoryTooSmall`].
    pub fn new(searcher: &'a Searcher<'a>, memory: &'a mut [u8]) -> Result<Self, Error> {
        let window = memory.get_mut(..Self::memory_size(searcher)?).ok_or(Error::MemoryTooSmall)?;
        let scanner = Scanner { searcher, position: 0, known: 0, offsets: [0; BATCH] };
        Ok(Self { window, window_len: 0, fed: 0, stopped: false, scanner })
    }

    /// Forgets all input, and starts again at offset 0.
    pub fn reset(&mut self) {
        (self.window_len, self.fed, self.stopped) = (0, 0, false);
        (self.scanner.position, self.scanner.known) = (0, 0);
    }

    /// Reports each match that ends in `chunk`, by its offset from the stream's start. Once
    /// `on_match` has broken, every feed breaks until a [`reset`](Self::reset).
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the stream would pass `u64::MAX` bytes.
    #[inline]
    pub fn feed(
        &mut self,
        chunk: &[u8],
        mut on_match: impl FnMut(u64) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        if self.stopped {
            return Ok(ControlFlow::Break(()));
        }
        let end = self.fed.checked_add(chunk.len() as u64).ok_or(Error::TooLarge)?;
        let flow = if chunk.len() < self.scanner.searcher.needle_len() + MAX_COPIED {
            self.search_copy(chunk, &mut on_match)
        } else {
            self.search_in_place(chunk, &mut on_match)
        };
        (self.fed, self.stopped) = (end, flow.is_break());
        Ok(flow)
    }

    /// Appends `bytes` to the window, and searches that.
    #[inline(always)]
    fn search_copy(
        &mut self,
        bytes: &[u8],
        on_match: &mut impl FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if self.window_len + bytes.len() > self.window.len() {
            self.keep_last(self.scanner.searcher.needle_len() - 1);
        }
        let (old_len, start) = (self.window_len, self.fed - self.window_len as u64);
        self.window_len += bytes.len();
        // `memory_size` leaves room for the overlap, and for the longest copy after it.
        let window = self.window.get_mut(..self.window_len).unwrap_or_default();
        copy_prefix(bytes, window.get_mut(old_len..).unwrap_or_default());
        self.scanner.scan(window, start, on_match)
    }

    /// Copies only the seam, and what the next seam needs.
    #[inline(never)]
    fn search_in_place(
        &mut self,
        chunk: &[u8],
        on_match: &mut impl FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let overlap = chunk.len().min(self.scanner.searcher.needle_len() - 1);
        self.search_copy(&chunk[..overlap], on_match)?;
        self.scanner.scan(chunk, self.fed, on_match)?;
        self.window_len = copy_prefix(&chunk[chunk.len() - overlap..], self.window);
        ControlFlow::Continue(())
    }

    /// More than `len` bytes arrive between two such moves, so they cost O(1) for each byte.
    #[cold]
    fn keep_last(&mut self, len: usize) {
        let end = self.window_len.min(self.window.len());
        let start = end.saturating_sub(len);
        self.window.copy_within(start..end, 0);
        self.window_len = end - start;
    }
}

/// One search, resumed on whichever piece of the input holds its next alignment.
#[derive(Debug)]
struct Scanner<'a> {
    searcher: &'a Searcher<'a>,
    /// A [`Cursor`], counted from the stream's start.
    position: u64,
    known: usize,
    offsets: [usize; BATCH],
}

impl Scanner<'_> {
    /// `piece` begins at stream offset `start`, which is not beyond the next alignment.
    #[inline(always)]
    fn scan(
        &mut self,
        piece: &[u8],
        start: u64,
        on_match: &mut impl FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut cursor = Cursor { position: (self.position - start) as usize, known: self.known };
        // Most small pieces have no match, and this is the quickest way to learn so.
        if self.searcher.rules_out(piece, &mut cursor) {
            (self.position, self.known) = (start + cursor.position as u64, cursor.known);
            return ControlFlow::Continue(());
        }
        self.report(piece, start, cursor, on_match)
    }

    #[inline(never)]
    fn report(
        &mut self,
        piece: &[u8],
        start: u64,
        mut cursor: Cursor,
        on_match: &mut impl FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        loop {
            let count = self.searcher.find_all(piece, &mut cursor, &mut self.offsets);
            for &offset in self.offsets.iter().take(count) {
                on_match(start + offset as u64)?;
            }
            if count < BATCH {
                (self.position, self.known) =
                    (start.saturating_add(cursor.position as u64), cursor.known);
                return ControlFlow::Continue(());
            }
        }
    }
}
