//! Searching input that arrives in chunks for a set.

use core::ffi::{c_int, c_void};
use core::ops::ControlFlow;
use core::ptr;

use bmsearch_core::{Error, Match, SetStream};

use crate::arguments::{construct, flow, flow_status, input, required};
use crate::placement::{Home, Placed, zeroed};
use crate::set::SetHandle;
use crate::set_search::RawMatch;
use crate::status::{Failure, size_or_status, status};

/// A set's search of input that arrives in chunks. One thread may use it at a time.
pub struct SetStreamHandle(());

/// Receives a match, with offsets from the start of the stream. Returns 0 to go on, or anything
/// else to stop. It must return normally, and must not use the stream that called it.
pub type SetMatchFn =
    Option<unsafe extern "C" fn(context: *mut c_void, r#match: *const RawMatch) -> c_int>;

impl SetStreamHandle {
    /// # Safety
    /// `handle` is NULL, or a stream that nothing else uses for `'a`.
    #[inline(always)]
    pub(crate) unsafe fn get<'a>(handle: *mut Self) -> Result<&'a mut SetStream<'a>, Failure> {
        // SAFETY: the caller's promise; handles are made by casting a `Placed`.
        required(unsafe { handle.cast::<Placed<SetStream<'a>>>().as_mut() })
            .map(|placed| &mut placed.object)
    }

    /// # Safety
    /// The pointers keep the header's conventions, and the set outlives the stream.
    unsafe fn new(home: Home, set: *const SetHandle) -> Result<*mut Self, Failure> {
        // SAFETY: the caller's promise.
        unsafe {
            let set = SetHandle::get(set)?;
            Placed::new(home, SetStream::memory_size(set), |memory| {
                SetStream::new(set, zeroed(memory))
            })
            .map(<*mut _>::cast)
        }
    }
}

/// # Safety
/// The callback is NULL, or can be called with this context.
#[inline(always)]
unsafe fn reporter(
    on_match: SetMatchFn,
    context: *mut c_void,
) -> Result<impl FnMut(Match) -> ControlFlow<()>, Failure> {
    let on_match = required(on_match)?;
    // SAFETY: the caller's promise, and the two kinds of match are laid out alike.
    Ok(move |found: Match| flow(unsafe { on_match(context, ptr::from_ref(&found).cast()) }))
}

/// # Streams of a set
///
/// However the input is cut, a stream gives the matches of the whole, in the same order.
///
/// Returns the bytes that `bmsearch_set_stream_init` needs: at most 512 more than twice the longest
/// possible match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_memory_size(set: *const SetHandle) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        Placed::<SetStream<'_>>::size(SetStream::memory_size(unsafe { SetHandle::get(set) }?))
    })
}

/// Starts a stream in the `size` bytes at `memory`, and stores it in `*out`. The set must outlive
/// the stream, and may serve many streams at once.
///
/// Returns `BMSEARCH_OK`, or fails with `BUFFER_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_init(
    memory: *mut c_void,
    size: usize,
    set: *const SetHandle,
    out: *mut *mut SetStreamHandle,
) -> c_int {
    let home = Home::Caller { memory: memory.cast(), size };
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SetStreamHandle::new(home, set)) }
}

/// The same on the heap, where it may fail with `OUT_OF_MEMORY`.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_new(
    set: *const SetHandle,
    out: *mut *mut SetStreamHandle,
) -> c_int {
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SetStreamHandle::new(Home::Heap, set)) }
}

/// Calls `on_match(context, match)` for each match that `chunk` decides. Without
/// `BMSEARCH_NON_OVERLAPPING`, those are the ones that end in it. With it, a match may wait until the
/// stream has passed its start by the longest possible occurrence, or if it is merged, its end. A whole
/// word also waits for the next character.
///
/// Returns and fails as `bmsearch_stream_feed` does. Also fails with `INVALID_ARGUMENT` if this input
/// is being replaced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_feed(
    stream: *mut SetStreamHandle,
    chunk: *const c_void,
    len: usize,
    on_match: SetMatchFn,
    context: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions, and the caller vouches for its callback.
        let (stream, report, chunk) = unsafe {
            (SetStreamHandle::get(stream)?, reporter(on_match, context)?, input(chunk.cast(), len)?)
        };
        Ok(flow_status(stream.feed(chunk, report)?))
    })
}

/// Ends the input: reports the matches that were still undecided, and resets the stream.
///
/// Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` if the callback stops, or had stopped a feed. Fails
/// with `INVALID_ARGUMENT` if this input is being replaced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_finish(
    stream: *mut SetStreamHandle,
    on_match: SetMatchFn,
    context: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions, and the caller vouches for its callback.
        let (stream, report) =
            unsafe { (SetStreamHandle::get(stream)?, reporter(on_match, context)?) };
        if stream.is_split() {
            return Err(Error::MixedCalls.into());
        }
        Ok(flow_status(stream.finish(report)))
    })
}

/// Returns how many of the last bytes fed could still be part of a match that has not been reported, under
/// any rule. A caller that edits the text itself may pass on everything before them. If the input is being
/// replaced, they are the bytes that are held back. A stream that has stopped has none.
///
/// It judges by the needles' first 32 bytes. With Unicode's case or words, it also counts a character that is
/// cut short. It takes time in proportion to the longest needle at most. Since 0.2.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_pending(stream: *const SetStreamHandle) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions; handles are made by casting a `Placed`.
        let placed = required(unsafe { stream.cast::<Placed<SetStream<'_>>>().as_ref() })?;
        Ok(usize::try_from(placed.object.pending()).unwrap_or(usize::MAX))
    })
}

/// Forgets all input, and starts again at offset 0. Does nothing for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_reset(stream: *mut SetStreamHandle) {
    // SAFETY: the header's conventions.
    let _ = unsafe { SetStreamHandle::get(stream) }.map(SetStream::reset);
}

/// Frees a stream. Does nothing for NULL, or for a stream in caller memory.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_stream_free(stream: *mut SetStreamHandle) {
    // SAFETY: the header's conventions; handles are made by casting a `Placed`.
    unsafe { Placed::<SetStream<'_>>::free(stream.cast()) }
}
