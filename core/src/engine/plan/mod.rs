//! What is known of a needle before a search.

mod factors;
mod grams;
mod probes;

pub use self::factors::Factors;
pub use self::grams::{Gram, GramSets, Grams};
pub use self::probes::Probes;
use crate::arena::Arena;
use crate::direction::{Backward, BothWays, Forward};
use crate::engine::tuning::{MAX_LAZY_NEEDLE_LEN, MAX_PROBES, MIN_TABLED_LEN};
use crate::error::Error;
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

impl<'a> Plan<'a> {
    pub const fn memory_size(needle_len: usize) -> u64 {
        if needle_len < MIN_TABLED_LEN { 0 } else { Grams::memory_size(needle_len) as u64 }
    }

    /// A searcher's plan. The pattern is not empty.
    #[inline(always)]
    pub fn new(
        pattern: Pattern<'a>,
        overlapping: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let len = pattern.len();
        let factorise = len > MAX_LAZY_NEEDLE_LEN && pattern.kind() != Kind::Wildcards;
        let mut plan = Self {
            pattern,
            probes: Probes::rarest(&pattern),
            step: 1,
            keeps_all: true,
            grams: if len < MIN_TABLED_LEN {
                [None; 2]
            } else {
                Grams::sets(&pattern, arena.scratch(Grams::memory_size(len))?)
            },
            factors: factorise.then(|| BothWays {
                forward: Factors::new::<Forward>(&pattern),
                backward: Factors::new::<Backward>(&pattern),
            }),
        };
        if !overlapping {
            plan.forbid_overlaps();
        }
        Ok(plan)
    }

    /// A plan that costs nothing to make, for a search without a searcher.
    #[inline(always)]
    pub fn bare(needle: &'a [u8]) -> Self {
        let (pattern, probes) = (Pattern::exact(needle), Probes::spread(needle.len()));
        Self { pattern, probes, step: 1, keeps_all: true, grams: [None; 2], factors: None }
    }

    #[inline(always)]
    pub fn choose_probes(&mut self) {
        self.probes = Probes::rarest(&self.pattern);
    }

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
