//! The tuned engine: a vector filter, a skip on grams, and Two-Way as the linear fallback.
//! `docs/algorithms.md` explains how they fit together.

mod batch;
mod dispatch;
mod driver;
mod entry;
mod filter;
mod glance;
mod grams;
mod kernels;
mod one_shot;
mod opening;
mod peek;
mod probes;
mod short_match;
mod size_class;
mod skip;
mod survey;
mod tuner;
mod two_way;
mod verifier;
mod view;

pub use one_shot::find;

use self::grams::Grams;
use self::kernels::Kernels;
use self::opening::Opening;
use self::probes::MAX_PROBES;
use self::two_way::TwoWay;
use crate::arena::Arena;
use crate::direction::{Backward, BothWays, Direction, Forward};
use crate::found::Found;
use crate::pattern::{Kind, Pattern};
use crate::sink::Sink;
use crate::{Backend, Cursor, Error};

/// Needles up to this long are factorised only by a search that needs it, which makes them quicker
/// to construct. Comparing one in full takes constant time, so a cursor or stream stays linear
/// though each of its calls starts afresh. The constant grows with this length.
const MAX_LAZY_NEEDLE_LEN: usize = 32;

/// A short listing is a few searches for the first match, which need no set-up, if the needle is at most this
/// long. Each compares the needle afresh, so the linear bound's constant grows with it.
const MAX_SHORTLISTED_NEEDLE_LEN: usize = 64;
/// The matches to list that way. More suit sparse matches, and delay the driver for dense ones.
const SHORTLIST: usize = 12;
/// The driver takes over sooner if, at the rate so far, more than this many matches are still to
/// come. Fewer pays for its set-up more often.
const DENSE_MATCHES: usize = 8;

/// All that is known about a needle before a search.
#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    pattern: Pattern<'a>,
    /// Made for `pattern`, which the first loads of a search rely on.
    opening: Opening,
    /// False if matches are known never to overlap.
    can_overlap: bool,
    grams: Option<Grams<'a>>,
    two_way: Option<BothWays<TwoWay>>,
}

impl<'a> Plan<'a> {
    /// A plan for one search, unless the needle is empty.
    #[inline(always)]
    fn without_tables(needle: &'a [u8], choose_probes: bool) -> Option<Self> {
        needle.first()?;
        let pattern = Pattern::exact(needle);
        let opening =
            if choose_probes { Opening::chosen(&pattern) } else { Opening::spread(needle.len()) };
        Some(Self { pattern, opening, can_overlap: true, grams: None, two_way: None })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Engine<'a> {
    plan: Plan<'a>,
    kernels: &'static Kernels,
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
        let kernels = Kernels::new(backend, &pattern).ok_or(Error::UnsupportedBackend)?;
        let factorise = pattern.len() > MAX_LAZY_NEEDLE_LEN && pattern.kind() != Kind::Wildcards;
        let plan = Plan {
            pattern,
            opening: Opening::chosen(&pattern),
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
    pub fn first<D: Direction>(&self, haystack: &[u8]) -> Found {
        self.kernels.first::<D>(&self.plan, haystack)
    }

    /// Pushes the offsets of matches from the cursor on, until the sink is full or there are no more.
    #[inline(always)]
    pub fn list(&self, haystack: &[u8], cursor: &mut Cursor, sink: &mut Sink<'_>) {
        let len = self.plan.pattern.len();
        if self.is_short(haystack, cursor)
            || (sink.room() <= SHORTLIST && len <= MAX_SHORTLISTED_NEEDLE_LEN)
        {
            let start = cursor.position;
            for turn in 0..SHORTLIST.min(sink.room()) {
                let Some(offset) = self.next(haystack, cursor) else { return };
                sink.push(offset);
                *cursor = Cursor::at(offset + if sink.overlapping { 1 } else { len });
                // With this much room the haystack is short, so neither product can overflow.
                if turn > 1
                    && sink.room() > SHORTLIST
                    && turn * (haystack.len() - offset) > DENSE_MATCHES * (offset - start)
                {
                    break;
                }
            }
        }
        if !sink.is_full() {
            self.kernels.list(&self.plan, haystack, cursor, sink);
        }
    }

    /// Whether [`next`](Self::next) suits what is left of the haystack.
    #[inline(always)]
    pub fn is_short(&self, haystack: &[u8], cursor: &Cursor) -> bool {
        haystack.len().saturating_sub(cursor.position) <= peek::REACH
            && self.plan.pattern.len() <= MAX_SHORTLISTED_NEEDLE_LEN
    }

    /// Moves the cursor to the next match, or else to the end, by a search that starts afresh.
    #[inline(always)]
    pub fn next(&self, haystack: &[u8], cursor: &mut Cursor) -> Option<usize> {
        let found = self.first::<Forward>(haystack.get(cursor.position..)?).offset();
        let found = found.map(|offset| cursor.position + offset);
        cursor.advance_to(
            found.unwrap_or((haystack.len() + 1).saturating_sub(self.plan.pattern.len())),
        );
        found
    }
}
