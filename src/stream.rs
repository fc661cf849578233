//! Searching input that arrives in chunks.

use core::ffi::{c_int, c_void};

use bmsearch_core::Stream;

#[cfg(not(feature = "freestanding"))]
use crate::arguments::construct;
use crate::arguments::{flow, flow_status, input, required};
use crate::placement::{Home, Placed, zeroed};
use crate::searcher::SearcherHandle;
use crate::status::{Failure, status};

/// A search of input that arrives in chunks. One thread may use it at a time.
pub struct StreamHandle(());

/// Receives a match's offset from the start of the stream. Returns 0 to go on, or anything else to
/// stop. It must return normally, and must not use the stream that called it.
pub type MatchFn = Option<unsafe extern "C" fn(context: *mut c_void, offset: u64) -> c_int>;

impl StreamHandle {
    /// # Safety
    /// `handle` is NULL, or a stream that nothing else uses for `'a`.
    #[inline(always)]
    unsafe fn get<'a>(handle: *mut Self) -> Result<&'a mut Stream<'a>, Failure> {
        // SAFETY: the caller's promise; handles are made by casting a `Placed`.
        required(unsafe { handle.cast::<Placed<Stream<'a>>>().as_mut() })
            .map(|placed| &mut placed.object)
    }

    pub(crate) fn size(searcher: &bmsearch_core::Searcher<'_>) -> Result<usize, Failure> {
        Placed::<Stream<'_>>::size(Stream::memory_size(searcher)?)
    }

    /// # Safety
    /// The pointers keep the header's conventions, and the searcher outlives the stream.
    pub(crate) unsafe fn new(
        home: Home,
        searcher: *const SearcherHandle,
    ) -> Result<*mut Self, Failure> {
        // SAFETY: the caller's promise.
        let searcher = unsafe { SearcherHandle::get(searcher) }?;
        let borrowed = Stream::memory_size(searcher)?;
        // SAFETY: the caller's promise.
        unsafe { Placed::new(home, borrowed, |memory| Stream::new(searcher, zeroed(memory))) }
            .map(<*mut _>::cast)
    }
}

/// # Streams
///
/// Starts a stream, in O(m) memory, and stores it in `*out`. The searcher must outlive the stream,
/// and may serve many streams at once.
///
/// Returns `BMSEARCH_OK`, or fails with `INVALID_ARGUMENT` for the empty needle, or `OUT_OF_MEMORY`.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_new(
    searcher: *const SearcherHandle,
    out: *mut *mut StreamHandle,
) -> c_int {
    // SAFETY: the header's conventions.
    unsafe { construct(out, || StreamHandle::new(Home::Heap, searcher)) }
}

/// Calls `on_match(context, offset)` for each match that ends in `chunk`, in order. However the
/// input is cut, the matches are those of the whole, and so is the bound on the total time. A whole word
/// waits for the next character, or for `bmsearch_stream_finish`.
///
/// Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` from the feed whose callback stopped until a reset.
/// Fails with `TOO_LARGE` if the stream would reach 2^64 bytes. A failed feed consumes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_feed(
    stream: *mut StreamHandle,
    chunk: *const c_void,
    len: usize,
    on_match: MatchFn,
    context: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions.
        let (stream, on_match, chunk) =
            unsafe { (StreamHandle::get(stream)?, required(on_match)?, input(chunk.cast(), len)?) };
        // SAFETY: the caller vouches for its callback and context.
        Ok(flow_status(stream.feed(chunk, |offset| flow(unsafe { on_match(context, offset) }))?))
    })
}

/// Ends the input: reports a whole word that was waiting for the next character, and resets the stream.
/// Any searcher's stream may be finished. Since 0.2.0.
///
/// Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` if the callback stops, or had stopped a feed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_finish(
    stream: *mut StreamHandle,
    on_match: MatchFn,
    context: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions.
        let (stream, on_match) = unsafe { (StreamHandle::get(stream)?, required(on_match)?) };
        // SAFETY: the caller vouches for its callback and context.
        Ok(flow_status(stream.finish(|offset| flow(unsafe { on_match(context, offset) }))))
    })
}

/// Forgets all input, and starts again at offset 0. Does nothing for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_reset(stream: *mut StreamHandle) {
    // SAFETY: the header's conventions.
    if let Ok(stream) = unsafe { StreamHandle::get(stream) } {
        stream.reset();
    }
}

/// Frees a stream. Does nothing for NULL, or for a stream in caller memory.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_free(stream: *mut StreamHandle) {
    // SAFETY: the header's conventions; handles are made by casting a `Placed`.
    unsafe { Placed::<Stream<'_>>::free(stream.cast()) }
}
