//! The way in for a needle that has no searcher.

use core::ptr;
use core::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use super::compiled::Compiled;
use super::tables::{Firsts, Lists};
use crate::backend::{Backend, with_vector_type};
use crate::cursor::Cursor;
use crate::direction::Forward;
use crate::engine::plan::Plan;
use crate::engine::search::Needle;
use crate::engine::tuning::{MIN_CHOOSING_DISTANCE, OPENING_PROBES};
use crate::found::Found;
use crate::pattern::Exact;
use crate::sink::Slots;
use crate::vector::{self, Isa};

/// The searches of one backend.
struct Entries {
    /// For needles of one byte, of two, and of more.
    firsts: [Firsts<[u8]>; 3],
    lists: Lists,
}

/// The best backend's table, once the first call has looked for it. Racing first calls all store
/// the same value.
static ENTRIES: AtomicPtr<Entries> = AtomicPtr::new(ptr::from_ref(&FIRST_CALL).cast_mut());
static FIRST_CALL: Entries = Entries {
    firsts: [const { Firsts([first_call; _]) }; 3],
    lists: Lists::of::<vector::Word<8>, Exact, OPENING_PROBES, 0>(),
};

/// The offset of the first occurrence of `needle` in `haystack`.
///
/// It needs no memory and no set-up, takes a needle of any length, and runs in O(n + m) time. To
/// use one needle many times, a [`Searcher`](crate::Searcher) is faster.
#[inline]
pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    // SAFETY: this CPU can run the table.
    unsafe { entries().run(needle, haystack) }.offset()
}

#[inline(always)]
fn entries() -> &'static Entries {
    // SAFETY: it always points to a constant table.
    unsafe { &*ENTRIES.load(Relaxed) }
}

#[cold]
fn first_call(needle: &[u8], haystack: &[u8]) -> Found {
    let Some(entries) = Entries::new(Backend::best()) else { return Found::NOTHING };
    ENTRIES.store(ptr::from_ref(entries).cast_mut(), Relaxed);
    // SAFETY: `new` checked the CPU.
    unsafe { entries.run(needle, haystack) }
}

impl Entries {
    fn new(backend: Backend) -> Option<&'static Self> {
        with_vector_type!(backend, V => V::is_available().then_some(const { &Self::of::<V>() }), else None)
    }

    const fn of<V: Compiled>() -> Self {
        let any = Firsts::of::<V, Forward, Exact, OPENING_PROBES, 3>().0;
        let one = if V::LANES >= 16 { Firsts::of::<V, Forward, Exact, 1, 0>().0 } else { any };
        let two = if V::WIDE { Firsts::of::<V, Forward, Exact, 2, 0>().0 } else { any };
        let firsts = [Firsts(one), Firsts(two), Firsts(any)];
        Self { firsts, lists: Lists::of::<V, Exact, OPENING_PROBES, 0>() }
    }

    /// # Safety
    /// This CPU can run the table.
    #[inline(always)]
    unsafe fn run(&self, needle: &[u8], haystack: &[u8]) -> Found {
        let firsts = match needle.len() {
            3.. => &self.firsts[2],
            2 => &self.firsts[1],
            1 => &self.firsts[0],
            0 => return Found(0),
        };
        // SAFETY: the caller's promise, and the needle is not empty.
        unsafe { firsts.run(needle, haystack) }
    }
}

impl Needle for [u8] {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn with_plan<R>(&self, far: usize, search: impl FnOnce(&Plan<'_>) -> R) -> R {
        let mut plan = Plan::bare(self);
        if far >= MIN_CHOOSING_DISTANCE && !self.is_empty() {
            plan.choose_probes();
        }
        search(&plan)
    }

    #[inline(always)]
    fn list(&self, haystack: &[u8], cursor: &mut Cursor, slots: &mut Slots) -> usize {
        if self.is_empty() {
            return 0;
        }
        // SAFETY: this CPU can run the table, and the needle is not empty.
        unsafe { entries().lists.run(&Plan::bare(self), haystack, cursor, slots) }
    }
}

#[cfg(test)]
mod tests {
    use super::{Backend, Entries};

    /// The public call reaches only the best backend.
    #[test]
    fn every_backend_agrees_with_a_naive_search() {
        let mut random = fastrand::Rng::with_seed(3);
        for entries in Backend::available().filter_map(Entries::new) {
            for _ in 0..4000 {
                let (longest, letters) = (1_u32 << random.u32(3..17), random.u8(1..30));
                let mut text = |len| Vec::from_iter((0..len).map(|_| random.u8(..letters)));
                let (mut haystack, needle) = (text(longest), text(longest.ilog2().pow(2)));
                let needle = &needle[..random.usize(..needle.len()) >> random.u32(..5)];
                haystack.truncate(random.usize(..haystack.len()));
                if let Some(last) =
                    haystack.len().checked_sub(needle.len()).filter(|_| random.bool())
                {
                    haystack[random.usize(..=last)..][..needle.len()].copy_from_slice(needle);
                }
                let naive = (0..=haystack.len()).find(|&at| haystack[at..].starts_with(needle));
                // SAFETY: `new` checked the CPU.
                assert_eq!(unsafe { entries.run(needle, &haystack) }.offset(), naive);
            }
        }
    }
}
