//! The tuned engine: a vector filter, a skip on grams, and Two-Way as the linear fallback.
//! `docs/algorithms.md` explains how they fit together.

mod dispatch;
mod driver;
mod filter;
mod glance;
mod grams;
mod one_shot;
mod probes;
mod skip;
mod tuner;
mod two_way;
mod verifier;
mod view;

pub use one_shot::find;

use self::dispatch::Kernels;
use self::grams::Grams;
use self::probes::{MAX_PROBES, Opening};
use self::two_way::TwoWay;
use crate::arena::Arena;
use crate::direction::{Backward, BothWays, Direction, Forward};
use crate::pattern::{Kind, Pattern};
use crate::sink::Sink;
use crate::{Backend, Cursor, Error};

/// Needles up to this long are factorised only by a search that needs it, which makes them quicker
/// to construct. Comparing one in full takes constant time, so a cursor or stream stays linear
/// though each of its calls starts afresh. The constant grows with this length.
const MAX_LAZY_NEEDLE_LEN: usize = 32;

/// All that is known about a needle before a search.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    pattern: Pattern<'a>,
    opening: Opening,
    /// False if matches are known never to overlap.
    can_overlap: bool,
    grams: Option<Grams<'a>>,
    two_way: Option<BothWays<TwoWay>>,
}

impl<'a> Plan<'a> {
    #[inline(always)]
    fn without_tables(needle: &'a [u8]) -> Self {
        let (pattern, opening) = (Pattern::exact(needle), probes::spread(needle.len()));
        Self { pattern, opening, can_overlap: true, grams: None, two_way: None }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    plan: Plan<'a>,
    kernels: Kernels,
}

impl<'a> Engine<'a> {
    pub const fn memory_size(needle_len: usize) -> u64 {
        Grams::memory_size(needle_len)
    }

    /// The pattern must not be empty.
    #[inline]
    pub fn new(
        pattern: Pattern<'a>,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let kernels = Kernels::new(backend, pattern.kind()).ok_or(Error::UnsupportedBackend)?;
        let factorise = pattern.len() > MAX_LAZY_NEEDLE_LEN && pattern.kind() != Kind::Wildcards;
        let plan = Plan {
            pattern,
            opening: probes::chosen(&pattern),
            can_overlap: pattern.len() > MAX_PROBES || pattern.can_overlap(),
            grams: Grams::new(&pattern, arena)?,
            two_way: factorise.then(|| BothWays {
                forward: TwoWay::new::<Forward>(&pattern),
                backward: TwoWay::new::<Backward>(&pattern),
            }),
        };
        Ok(Self { plan, kernels })
    }

    /// The offset of the first match in direction `D`.
    #[inline(always)]
    pub fn first<D: Direction>(&self, haystack: &[u8]) -> Option<usize> {
        self.kernels.first::<D>(&self.plan, haystack)
    }

    #[inline(always)]
    pub fn list(&self, haystack: &[u8], cursor: &mut Cursor, sink: &mut Sink<'_>) {
        self.kernels.list(&self.plan, haystack, cursor, sink);
    }
}
