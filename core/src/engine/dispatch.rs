//! Compiles the generic engine once for each instruction set, and picks one at run time.
//!
//! Everything below these entry points is inlined into them, which is how it comes to use the
//! instructions that their `target_feature` attribute allows.

use super::filter::{Batch, Stretch};
use super::glance::{Glance, glance};
use super::probes::{self, Probes};
use super::view::View;
use super::{Plan, driver};
use crate::backend::with_vector_type;
use crate::direction::{Backward, Direction, Forward};
use crate::pattern::{Comparison, Exact, Kind, Masked, Pattern};
use crate::sink::Sink;
use crate::vector::{self, Detect};
use crate::{Backend, Cursor};

/// An offset or nothing, in one register, so that the C layer can tail-call an entry point.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Found(usize);

impl Found {
    const NOTHING: Self = Self(usize::MAX);

    #[inline(always)]
    fn at<D: Direction>(position: usize, needle_len: usize, haystack: &[u8]) -> Self {
        Self(D::offset(haystack.len(), position, needle_len))
    }

    #[inline(always)]
    pub fn offset(self) -> Option<usize> {
        (self.0 != Self::NOTHING.0).then_some(self.0)
    }
}

/// The engine's entry points for one instruction set.
///
/// # Safety
/// Each `unsafe` method needs a CPU that has the instruction set.
pub trait Compiled: Detect {
    unsafe fn first<D: Direction, C: Comparison>(plan: &Plan<'_>, haystack: &[u8]) -> Found;

    unsafe fn once(haystack: &[u8], needle: &[u8]) -> Found;

    unsafe fn search<D: Direction, C: Comparison>(
        plan: &Plan<'_>,
        haystack: &[u8],
        cursor: &mut Cursor,
        sink: &mut Sink<'_>,
    );

    /// Apart from the driver, so that its loops have every register to themselves.
    fn gather<D: Direction, C: Comparison>(
        view: &View<'_, Self, D, C>,
        probes: &Probes,
        stretch: &Stretch,
        max_blocks: usize,
        batch: &mut Batch,
    );
}

macro_rules! compile_for {
    ($V:ty $(, $features:literal)?) => {
        impl Compiled for $V {
            $(#[target_feature(enable = $features)])?
            unsafe fn first<D: Direction, C: Comparison>(plan: &Plan<'_>, haystack: &[u8]) -> Found {
                // SAFETY: the caller's promise.
                first::<Self, D, C>(unsafe { Self::assume_available() }, plan, haystack)
            }

            $(#[target_feature(enable = $features)])?
            unsafe fn once(haystack: &[u8], needle: &[u8]) -> Found {
                // SAFETY: the caller's promise.
                once(unsafe { Self::assume_available() }, haystack, needle)
            }

            #[inline(never)]
            $(#[target_feature(enable = $features)])?
            unsafe fn search<D: Direction, C: Comparison>(
                plan: &Plan<'_>,
                haystack: &[u8],
                cursor: &mut Cursor,
                sink: &mut Sink<'_>,
            ) {
                // SAFETY: the caller's promise.
                search::<Self, D, C>(unsafe { Self::assume_available() }, plan, haystack, cursor, sink)
            }

            #[inline(always)]
            fn gather<D: Direction, C: Comparison>(
                view: &View<'_, Self, D, C>,
                probes: &Probes,
                stretch: &Stretch,
                max_blocks: usize,
                batch: &mut Batch,
            ) {
                #[inline(never)]
                $(#[target_feature(enable = $features)])?
                unsafe fn gather<D: Direction, C: Comparison>(
                    view: &View<'_, $V, D, C>,
                    probes: &Probes,
                    stretch: &Stretch,
                    max_blocks: usize,
                    batch: &mut Batch,
                ) {
                    driver::gather(view, probes, stretch, max_blocks, batch)
                }
                // SAFETY: the view holds a vector, which proves the instruction set.
                unsafe { gather(view, probes, stretch, max_blocks, batch) }
            }
        }
    };
}

compile_for!(vector::Word);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
compile_for!(vector::Sse2);
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
compile_for!(vector::Avx2, "avx2,bmi1,bmi2,lzcnt,popcnt");
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
compile_for!(vector::Avx512, "avx512f,avx512bw,avx512vl,bmi1,bmi2,lzcnt,popcnt");
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
compile_for!(vector::Neon);
#[cfg(all(target_arch = "wasm32", target_feature = "simd128"))]
compile_for!(vector::Simd128);

#[inline(always)]
fn first<V: Compiled, D: Direction, C: Comparison>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
) -> Found {
    let Some(view) = View::<V, D, C>::new(vector, plan.pattern, haystack) else {
        return Found::NOTHING;
    };
    match glance(&view, &plan.opening) {
        Glance::Match(position) => Found::at::<D>(position, plan.pattern.len(), haystack),
        Glance::NoMatch => Found::NOTHING,
        Glance::Undecided(position) => first_from::<V, D, C>(vector, plan, haystack, position),
    }
}

#[inline(never)]
fn first_from<V: Compiled, D: Direction, C: Comparison>(
    _proof: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    position: usize,
) -> Found {
    let mut slot = [0];
    let mut sink = Sink::storing(&mut slot, true);
    // SAFETY: the vector proves the instruction set.
    unsafe { V::search::<D, C>(plan, haystack, &mut Cursor::at(position), &mut sink) };
    if sink.is_full() {
        Found::at::<D>(slot[0], plan.pattern.len(), haystack)
    } else {
        Found::NOTHING
    }
}

#[inline(always)]
fn once<V: Compiled>(vector: V, haystack: &[u8], needle: &[u8]) -> Found {
    let Some(view) = View::<V, Forward, Exact>::new(vector, Pattern::exact(needle), haystack)
    else {
        return if needle.is_empty() { Found(0) } else { Found::NOTHING };
    };
    match glance(&view, &probes::spread(needle.len())) {
        Glance::Match(position) => Found(position),
        Glance::NoMatch => Found::NOTHING,
        Glance::Undecided(position) => once_from(vector, haystack, needle, position),
    }
}

#[inline(never)]
fn once_from<V: Compiled>(vector: V, haystack: &[u8], needle: &[u8], position: usize) -> Found {
    first_from::<V, Forward, Exact>(vector, &Plan::without_tables(needle), haystack, position)
}

#[inline(always)]
fn search<V: Compiled, D: Direction, C: Comparison>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    sink: &mut Sink<'_>,
) {
    let Some(view) = View::<V, D, C>::new(vector, plan.pattern, haystack) else { return };
    // Local copies can live in registers.
    let mut local = (*cursor, core::mem::replace(sink, Sink::counting(false)));
    driver::search(&view, plan, &mut local.0, &mut local.1);
    (*cursor, *sink) = local;
}

/// The entry points for one backend and comparison. They exist only if the CPU can run them.
#[derive(Clone, Copy, Debug)]
pub struct Kernels {
    find: unsafe fn(&Plan<'_>, &[u8]) -> Found,
    rfind: unsafe fn(&Plan<'_>, &[u8]) -> Found,
    list: unsafe fn(&Plan<'_>, &[u8], &mut Cursor, &mut Sink<'_>),
}

impl Kernels {
    #[inline]
    pub fn new(backend: Backend, kind: Kind) -> Option<Self> {
        match kind {
            Kind::Exact => with_vector_type!(backend, V => Self::of::<V, Exact>(), else None),
            _ => with_vector_type!(backend, V => Self::of::<V, Masked>(), else None),
        }
    }

    #[inline]
    fn of<V: Compiled, C: Comparison>() -> Option<Self> {
        V::is_available().then_some(Self {
            find: V::first::<Forward, C>,
            rfind: V::first::<Backward, C>,
            list: V::search::<Forward, C>,
        })
    }

    #[inline(always)]
    pub fn first<D: Direction>(&self, plan: &Plan<'_>, haystack: &[u8]) -> Option<usize> {
        let entry = if D::FORWARD { self.find } else { self.rfind };
        // SAFETY: `of` checked the CPU.
        unsafe { entry(plan, haystack) }.offset()
    }

    #[inline(always)]
    pub fn list(&self, plan: &Plan<'_>, haystack: &[u8], cursor: &mut Cursor, sink: &mut Sink<'_>) {
        // SAFETY: `of` checked the CPU.
        unsafe { (self.list)(plan, haystack, cursor, sink) }
    }
}

pub type Once = unsafe fn(&[u8], &[u8]) -> Found;

/// The one-shot entry point of a backend, if the CPU can run it.
pub fn once_entry(backend: Backend) -> Option<Once> {
    with_vector_type!(backend, V => V::is_available().then_some(V::once as Once), else None)
}
