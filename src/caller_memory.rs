//! Searchers and streams without malloc.

use core::ffi::{c_int, c_void};

use crate::arguments::construct;
use crate::flags::options;
use crate::placement::Home;
use crate::searcher::SearcherHandle;
use crate::status::size_or_status;
use crate::stream::StreamHandle;

/// # Without malloc
///
/// These calls build the same objects in memory of any alignment. It must stay in place, and be
/// used for nothing else, while the object is in use. Nothing needs freeing.
///
/// Returns the bytes that `bmsearch_init` needs for such a needle, with or without a mask. The
/// size may differ between releases. Fails with `INVALID_ARGUMENT`, `UNSUPPORTED` or `TOO_LARGE`.
#[unsafe(no_mangle)]
pub extern "C" fn bmsearch_memory_size(needle_len: usize, flags: u32) -> isize {
    size_or_status(|| SearcherHandle::size(needle_len, options(flags)?))
}

/// Like `bmsearch_new` if `mask` is NULL, and otherwise like `bmsearch_new_masked`, in the `size`
/// bytes at `memory`. These must not overlap the needle or the mask.
///
/// Also fails with `BUFFER_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_init(
    memory: *mut c_void,
    size: usize,
    needle: *const c_void,
    mask: *const u8,
    needle_len: usize,
    flags: u32,
    out: *mut *mut SearcherHandle,
) -> c_int {
    let home = Home::Caller { memory: memory.cast(), size };
    let mask = (!mask.is_null()).then_some(mask);
    // SAFETY: the header's conventions.
    unsafe { construct(out, || SearcherHandle::new(home, needle, mask, needle_len, flags)) }
}

/// Returns the bytes that `bmsearch_stream_init` needs: at most 2m + 256, where m is the longest
/// possible match. Fails with
/// `INVALID_ARGUMENT` for the empty needle.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_memory_size(searcher: *const SearcherHandle) -> isize {
    // SAFETY: the header's conventions.
    size_or_status(|| StreamHandle::size(unsafe { SearcherHandle::get(searcher) }?))
}

/// Like `bmsearch_stream_new`, in the `size` bytes at `memory`.
///
/// Also fails with `BUFFER_TOO_SMALL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_stream_init(
    memory: *mut c_void,
    size: usize,
    searcher: *const SearcherHandle,
    out: *mut *mut StreamHandle,
) -> c_int {
    let home = Home::Caller { memory: memory.cast(), size };
    // SAFETY: the header's conventions.
    unsafe { construct(out, || StreamHandle::new(home, searcher)) }
}
