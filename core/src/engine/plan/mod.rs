//! What is known of a needle before a search.

mod factors;
mod grams;
mod probes;

use core::mem::MaybeUninit;

pub use self::factors::Factors;
pub use self::grams::{Gram, GramSets, Grams};
pub use self::probes::Probes;
use crate::direction::{Backward, BothWays, Forward};
use crate::engine::tuning::{MAX_LAZY_NEEDLE_LEN, MAX_PROBES, MIN_TABLED_LEN};
use crate::pattern::{Kind, Pattern};

#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    pattern: Pattern<'a>,
    /// Made for `pattern`, which the filter's loads rely on.
    probes: Probes,
    /// From one match to the first position at which the next may start.
    pub step: usize,
    /// Whether every match is to be reported, whatever came before it.
    pub keeps_all: bool,
    pub grams: GramSets<'a>,
    pub factors: Option<BothWays<Factors>>,
}

/// As much of a plan as a short needle needs, in a third of the room.
#[derive(Clone, Copy, Debug)]
pub struct Sketch<'a> {
    pattern: Pattern<'a>,
    probes: Probes,
}

impl<'a> Sketch<'a> {
    /// It takes time to `choose` rare probes.
    #[inline(always)]
    pub fn new(pattern: Pattern<'a>, choose: bool) -> Self {
        let len = pattern.len();
        Self {
            pattern,
            probes: if choose && len > 0 { Probes::rarest(&pattern) } else { Probes::spread(len) },
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.pattern.len()
    }

    /// Its plan lists overlapping matches.
    #[inline(always)]
    pub fn plan(&self) -> Plan<'a> {
        let Self { pattern, probes } = *self;
        Plan { pattern, probes, step: 1, keeps_all: true, grams: [None; 2], factors: None }
    }
}

impl<'a> Plan<'a> {
    pub const fn memory_size(len: usize) -> usize {
        if len < MIN_TABLED_LEN { 0 } else { Gram::Word.shape(len).1 + Gram::Line.shape(len).1 }
    }

    /// A searcher's plan. The pattern is not empty.
    #[inline(always)]
    pub fn new(pattern: Pattern<'a>, overlapping: bool, memory: &'a mut [MaybeUninit<u8>]) -> Self {
        // Each field is written once, since patching a plan would have it copied about.
        let (len, has_rules) = (pattern.len(), pattern.kind() != Kind::Wildcards);
        let grams = if len >= MIN_TABLED_LEN && has_rules {
            Grams::sets(&pattern, memory)
        } else {
            [None; 2]
        };
        let factors = (len > MAX_LAZY_NEEDLE_LEN && has_rules).then(|| BothWays {
            forward: Factors::new::<Forward>(&pattern),
            backward: Factors::new::<Backward>(&pattern),
        });
        let mut plan = Self { grams, factors, ..Sketch::new(pattern, true).plan() };
        if !overlapping {
            plan.forbid_overlaps();
        }
        plan
    }

    /// A plan for one search, which costs nothing to make unless it is to `choose` rare probes.
    #[inline(always)]
    pub fn bare(needle: &'a [u8], choose: bool) -> Self {
        Sketch::new(Pattern::exact(needle), choose).plan()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.pattern.len()
    }

    #[inline(always)]
    pub fn forbid_overlaps(&mut self) {
        self.step = self.pattern.len();
        self.keeps_all = self.pattern.len() <= MAX_PROBES && !self.pattern.can_overlap();
    }

    #[inline(always)]
    pub fn pattern(&self) -> &Pattern<'a> {
        &self.pattern
    }

    #[inline(always)]
    pub fn probes(&self) -> &Probes {
        &self.probes
    }
}
