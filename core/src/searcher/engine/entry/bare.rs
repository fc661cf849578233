//! The way in for a *bare* needle: one that has no searcher, as in `memmem`.

use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use super::compiled::Compiled;
use super::dispatch::{BySize, FirstFn, ListFn, firsts, list, lists, pick};
use crate::backend::{Backend, with_vector_type};
use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::View;
use crate::searcher::engine::search::PlanSource;
use crate::searcher::engine::tuning::MIN_DISTANCE_FOR_RARE_BYTES;
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::searcher::shared::direction::Forward;
use crate::searcher::shared::pattern::Exact;
use crate::support::found::Found;
use crate::support::sink::Slots;
use crate::vector::{self, Isa, Word};

/// The searches of one backend. A reference to them exists only if this CPU can run them.
pub struct BareEntries {
    /// For needles of one byte, of two, and of more.
    firsts: [BySize<FirstFn<[u8]>>; 3],
    lists: BySize<ListFn>,
}

/// The best backend's, once the first call has looked for them. Racing calls store the same value.
static BEST: AtomicPtr<BareEntries> = AtomicPtr::new(ptr::from_ref(&FIRST_CALL).cast_mut());
static FIRST_CALL: BareEntries =
    BareEntries { firsts: [[first_call; _]; _], ..BareEntries::of::<Word<8>>() };

#[cfg(test)]
thread_local! {
    /// Tests search with other backends than the best, and this keeps a whole search on one.
    static LAST_USED: core::cell::Cell<*mut BareEntries> = const { core::cell::Cell::new(ptr::null_mut()) };
}

/// The offset of the first occurrence of `needle` in `haystack`.
///
/// It needs no memory and no set-up, takes a needle of any length, and runs in O(n + m) time. To
/// use one needle many times, a [`Searcher`](crate::Searcher) is faster.
#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    // SAFETY: it always points to a constant table.
    unsafe { &*BEST.load(Relaxed) }.find(needle, haystack).offset()
}

#[cold]
fn first_call(needle: &[u8], haystack: &[u8]) -> Found {
    let Some(entries) = BareEntries::new(Backend::best()) else { return Found::NOTHING };
    BEST.store(ptr::from_ref(entries).cast_mut(), Relaxed);
    entries.find(needle, haystack)
}

impl BareEntries {
    pub fn new(backend: Backend) -> Option<&'static Self> {
        with_vector_type!(backend, V => V::is_available().then_some(const { &Self::of::<V>() }), else None)
    }

    const fn of<V: Compiled>() -> Self {
        let any = firsts::<(V, Forward, Exact), _, 4, 3>();
        let one = if V::LANES >= 16 { firsts::<(V, Forward, Exact), _, 1, 0>() } else { any };
        let two = if V::WIDE { firsts::<(V, Forward, Exact), _, 2, 0>() } else { any };
        Self { firsts: [one, two, any], lists: lists::<(V, Forward, Exact), 4, 0>() }
    }

    #[inline(always)]
    pub fn find(&self, needle: &[u8], haystack: &[u8]) -> Found {
        #[cfg(test)]
        LAST_USED.set(ptr::from_ref(self).cast_mut());
        let first = match needle.len() {
            0 => return Found::at(0),
            len @ (1 | 2) => pick(&self.firsts[len - 1], haystack.len(), len),
            len => pick(&self.firsts[2], haystack.len(), len),
        };
        // SAFETY: the function suits the CPU, the needle and the size.
        first.map_or(Found::NOTHING, |first| unsafe { first(needle, haystack) })
    }
}

impl PlanSource for [u8] {
    #[inline(always)]
    fn plan<'a>(&'a self, remaining: usize, room: &'a mut Option<Plan<'a>>) -> &'a Plan<'a> {
        room.insert(match remaining {
            ..MIN_DISTANCE_FOR_RARE_BYTES => Plan::bare(self),
            _ => Plan::bare_with_rare_bytes(self),
        })
    }

    /// A bare needle's probes were placed blindly, so the byte that told the false candidate apart is
    /// likely to be a better one.
    #[inline(always)]
    fn list_after(&self, false_candidate: usize, haystack: &[u8], slots: &mut Slots) -> usize {
        let mut plan = Plan::bare(self);
        let view = View::<(Word<8>, Forward, Exact)>::new(Word, &plan, haystack);
        if let Some(mismatch) =
            view.and_then(|view| view.first_mismatch(false_candidate, 0..self.len()))
        {
            plan.lead_with(mismatch);
        }
        let cursor = &mut Cursor::at(Place::at(false_candidate + 1));
        #[cfg(not(test))]
        let entries = BEST.load(Relaxed);
        #[cfg(test)]
        let entries = LAST_USED.get();
        // SAFETY: it points to a table that suits the CPU, and `find` has dealt with the empty needle.
        unsafe { list(&(*entries).lists, &plan, haystack, cursor, slots) }
    }
}
