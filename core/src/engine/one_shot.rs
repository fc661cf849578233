//! Searching without a searcher.

use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use super::kernels::{Once, once_table};
use super::size_class::{SIZE_CLASSES, size_index};
use crate::Backend;
use crate::found::Found;

/// The best backend's entry points, once the first call has looked for them. Racing first calls
/// all store the same value.
static TABLE: AtomicPtr<[Once; SIZE_CLASSES]> =
    AtomicPtr::new(ptr::from_ref(&FIRST_CALL).cast_mut());
static FIRST_CALL: [Once; SIZE_CLASSES] = [first_call; SIZE_CLASSES];

/// The offset of the first occurrence of `needle` in `haystack`.
///
/// It needs no memory and no set-up, takes a needle of any length, and runs in O(n + m) time. To
/// use one needle many times, or a long needle on a long haystack, a [`Searcher`](crate::Searcher)
/// is faster.
#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    // SAFETY: `TABLE` always points to a constant table that this CPU can run.
    unsafe { (*TABLE.load(Relaxed))[size_index(haystack.len(), needle.len())](haystack, needle) }
        .offset()
}

#[cold]
fn first_call(haystack: &[u8], needle: &[u8]) -> Found {
    let Some(table) = once_table(Backend::best()) else { return Found::NOTHING };
    TABLE.store(ptr::from_ref(table).cast_mut(), Relaxed);
    // SAFETY: `once_table` checked the CPU.
    unsafe { table[size_index(haystack.len(), needle.len())](haystack, needle) }
}
