//! Searching without a searcher.

use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use super::dispatch::{Compiled, Found, Once, once_entry};
use crate::Backend;
use crate::vector::Word;

/// The best backend's entry point, once the first call has looked for it. Racing first calls all
/// store the same value.
static ENTRY: AtomicPtr<()> = AtomicPtr::new(first_call as *mut ());

/// The offset of the first occurrence of `needle` in `haystack`.
///
/// It needs no memory and no set-up, takes a needle of any length, and runs in O(n + m) time. To
/// use one needle many times, or a long needle on a long haystack, a [`Searcher`](crate::Searcher)
/// is faster.
#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    // SAFETY: `ENTRY` always holds a `Once` that this CPU can run.
    unsafe { core::mem::transmute::<*mut (), Once>(ENTRY.load(Relaxed))(haystack, needle) }.offset()
}

#[cold]
fn first_call(haystack: &[u8], needle: &[u8]) -> Found {
    let entry = once_entry(Backend::best()).unwrap_or(Word::once);
    ENTRY.store(entry as *mut (), Relaxed);
    // SAFETY: `once_entry` checked the CPU, and any CPU runs the portable backend.
    unsafe { entry(haystack, needle) }
}
