//! Tables of entry points: one for each backend and kind of needle, indexed by haystack size.

use super::dispatch::Compiled;
use super::opening::OPENING_PROBES;
use super::size_class::{LONG, SIZE_CLASSES, size_index};
use super::{Plan, entry};
use crate::backend::with_vector_type;
use crate::direction::{Backward, BothWays, Direction, Forward};
use crate::found::Found;
use crate::pattern::{Comparison, Exact, Kind, Masked, Pattern};
use crate::sink::Sink;
use crate::vector::{self, Detect, Vector};
use crate::{Backend, Cursor};

type First = unsafe fn(&Plan<'_>, &[u8]) -> Found;

/// A function for each size class, or `$general` where its own would gain too little for its code.
macro_rules! by_size {
    ($V:ty, $C:ty, $SIZE:ident => $special:expr, else $general:expr) => {{
        let [to_16, to_32, to_64, to_128, to_256, long] =
            by_size!(@each $SIZE => $special, 16, 32, 64, 128, 256, LONG);
        let general = $general;
        match (<$V>::PARTIAL_LOADS, <$V>::LANES, <$C>::MASKED) {
            (true, ..) => [to_64, to_64, to_64, to_128, to_256, long],
            (_, 32, false) => [to_16, to_32, to_64, to_128, to_256, long],
            (_, 32, true) => [to_16, to_32, to_64, general, general, long],
            (_, 16, false) => [general, general, general, general, general, long],
            _ => [general; SIZE_CLASSES],
        }
    }};
    (@each $SIZE:ident => $special:expr, $($size:expr),*) => {
        [$({ const $SIZE: usize = $size; $special }),*]
    };
}

/// A reference to one exists only if the CPU can run it.
#[derive(Debug)]
pub struct Kernels {
    first: BothWays<[First; SIZE_CLASSES]>,
    list: unsafe fn(&Plan<'_>, &[u8], &mut Cursor, &mut Sink<'_>),
}

impl Kernels {
    #[inline]
    pub fn new(backend: Backend, pattern: &Pattern<'_>) -> Option<&'static Self> {
        // SAFETY: it checks the CPU first.
        with_vector_type!(backend, V => V::is_available().then(|| unsafe { Self::of::<V>(pattern) }), else None)
    }

    /// # Safety
    /// The CPU has the instruction set.
    #[inline(always)]
    pub unsafe fn of<V: Compiled>(pattern: &Pattern<'_>) -> &'static Self {
        match (pattern.kind(), pattern.len()) {
            (Kind::Exact, 1) => const { &Self::table::<V, Exact, 1, 1>() },
            (Kind::Exact, 2) if V::WIDE => const { &Self::table::<V, Exact, 2, 2>() },
            (Kind::Exact, _) => const { &Self::table::<V, Exact, 2, OPENING_PROBES>() },
            _ => const { &Self::table::<V, Masked, 2, OPENING_PROBES>() },
        }
    }

    const fn table<V: Compiled, C: Comparison, const S: usize, const K: usize>() -> Self {
        let forward = by_size!(V, C, SIZE => V::first::<Forward, C, S, K, SIZE> as First, else entry::first_without_peek::<V, Forward, C> as First);
        let backward = by_size!(V, C, SIZE => V::first::<Backward, C, S, K, SIZE> as First, else entry::first_without_peek::<V, Backward, C> as First);
        Self { first: BothWays { forward, backward }, list: list::<V, C> }
    }

    #[inline(always)]
    pub fn first<D: Direction>(&self, plan: &Plan<'_>, haystack: &[u8]) -> Found {
        let entry = self.first.get::<D>()[size_index(haystack.len(), plan.pattern.len())];
        // SAFETY: the CPU can run this table.
        unsafe { entry(plan, haystack) }
    }

    #[inline(always)]
    pub fn list(&self, plan: &Plan<'_>, haystack: &[u8], cursor: &mut Cursor, sink: &mut Sink<'_>) {
        // SAFETY: the CPU can run this table.
        unsafe { (self.list)(plan, haystack, cursor, sink) }
    }
}

pub type Once = unsafe fn(&[u8], &[u8]) -> Found;

/// The one-shot entry points of a backend, if the CPU can run them.
pub fn once_table(backend: Backend) -> Option<&'static [Once; SIZE_CLASSES]> {
    with_vector_type!(backend, V => V::is_available().then_some(const {
        &by_size!(V, Exact, SIZE => V::once::<SIZE> as Once, else once_from_start::<V> as Once)
    }), else None)
}

// Each of these needs a CPU that has the instruction set.

unsafe fn once_from_start<V: Compiled>(haystack: &[u8], needle: &[u8]) -> Found {
    // SAFETY: the caller's promise.
    entry::once_glancing(unsafe { V::assume_available() }, haystack, needle, 0)
}

unsafe fn list<V: Compiled, C: Comparison>(
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    sink: &mut Sink<'_>,
) {
    // SAFETY: the caller's promise.
    entry::drive::<V, Forward, C>(unsafe { V::assume_available() }, plan, haystack, cursor, sink);
}
