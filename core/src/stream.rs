use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use crate::arena::copy_prefix;
use crate::cursor::Cursor;
use crate::error::Error;
use crate::searcher::Searcher;

/// Spare room in the window. More lets longer chunks be copied and searched once, in place of
/// twice, and takes memory in every stream.
const SLACK: usize = 163;
/// Offsets fetched at a time. More spread the cost of starting a search, and take stack.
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
    searcher: &'a Searcher<'a>,
    /// The input's latest bytes: at least those that a match ending in the next chunk may need.
    window: &'a mut [u8],
    window_len: usize,
    /// Counted from the window's start.
    cursor: Cursor,
    fed: u64,
    stopped: bool,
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
        Ok(Self {
            searcher,
            window,
            window_len: 0,
            cursor: Cursor::default(),
            fed: 0,
            stopped: false,
        })
    }

    /// Forgets all input, and starts again at offset 0.
    pub fn reset(&mut self) {
        (self.window_len, self.fed, self.stopped) = (0, 0, false);
        self.cursor = Cursor::default();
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
        let flow = if chunk.len() < self.searcher.needle_len() + SLACK {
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
            // More bytes arrive between two such moves than they move, so they cost O(1) a byte.
            let end = self.window_len.min(self.window.len());
            let dropped = end.saturating_sub(self.searcher.needle_len() - 1);
            self.window.copy_within(dropped..end, 0);
            self.window_len = end - dropped;
            self.cursor.move_origin(dropped);
        }
        let (old_len, start) = (self.window_len, self.fed - self.window_len as u64);
        self.window_len += bytes.len();
        // `memory_size` leaves room for the overlap, and for the longest copy after it.
        let window = self.window.get_mut(..self.window_len).unwrap_or_default();
        copy_prefix(bytes, window.get_mut(old_len..).unwrap_or_default());
        report(self.searcher, window, start, &mut self.cursor, on_match)
    }

    /// Copies only the seam, and what the next seam needs.
    #[inline(never)]
    fn search_in_place(
        &mut self,
        chunk: &[u8],
        on_match: &mut impl FnMut(u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (seam, _) = chunk.split_at(chunk.len().min(self.searcher.needle_len() - 1));
        self.search_copy(seam, on_match)?;
        self.cursor.move_origin(self.window_len - seam.len());
        report(self.searcher, chunk, self.fed, &mut self.cursor, on_match)?;
        let dropped = chunk.len() - seam.len();
        self.window_len = copy_prefix(&chunk[dropped..], self.window);
        self.cursor.move_origin(dropped);
        ControlFlow::Continue(())
    }
}

/// Reports the matches from the cursor on, in a piece that begins at stream offset `start`.
#[inline(always)]
fn report(
    searcher: &Searcher<'_>,
    piece: &[u8],
    start: u64,
    cursor: &mut Cursor,
    on_match: &mut impl FnMut(u64) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut slots = [const { MaybeUninit::uninit() }; BATCH];
    loop {
        let count = searcher.list::<true>(piece, cursor, &mut slots);
        for slot in slots.iter().take(count) {
            // SAFETY: a listing writes as many slots as it counts.
            on_match(start + unsafe { slot.assume_init() } as u64)?;
        }
        if count < BATCH {
            return ControlFlow::Continue(());
        }
    }
}
