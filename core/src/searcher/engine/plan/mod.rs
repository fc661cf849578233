//! What is known of a needle before a search.

mod gram_table;
mod rare_bytes;

pub use self::gram_table::{Gram, GramTable, GramTables};
pub use self::rare_bytes::ProbeOffsets;
use crate::error::Error;
use crate::searcher::engine::tuning::{
    MAX_LAZY_NEEDLE_LEN, MAX_PROBES, MIN_STORED_TABLE_NEEDLE_LEN,
};
use crate::searcher::engine::two_way::TwoWay;
use crate::searcher::shared::direction::{Backward, BothWays, Forward};
use crate::searcher::shared::pattern::{Pattern, PatternKind};
use crate::support::arena::{Arena, room_for};

#[derive(Clone, Copy, Debug)]
pub struct Plan<'a> {
    pattern: Pattern<'a>,
    /// Each is below the pattern's length, which the filter's unchecked loads rely on.
    probes: ProbeOffsets,
    /// From one match to the first position at which the next may start.
    pub step: usize,
    /// Whether every occurrence is reported, so that none depends on the one before it.
    pub reports_all: bool,
    pub grams: GramTables<'a>,
    pub two_way: Option<&'a BothWays<TwoWay>>,
}

/// A plan without gram tables that lists overlapping matches, in half the room.
#[derive(Clone, Copy, Debug)]
pub struct CompactPlan<'a> {
    pattern: Pattern<'a>,
    probes: ProbeOffsets,
    two_way: Option<&'a BothWays<TwoWay>>,
}

impl<'a> CompactPlan<'a> {
    pub const fn memory_size(len: usize) -> usize {
        if len > MAX_LAZY_NEEDLE_LEN { room_for::<BothWays<TwoWay>>(1) as usize } else { 0 }
    }

    #[inline(always)]
    pub fn new(pattern: Pattern<'a>, arena: &mut Arena<'a>) -> Result<Self, Error> {
        let mut two_way = None;
        if pattern.len() > MAX_LAZY_NEEDLE_LEN && pattern.kind() != PatternKind::Wildcards {
            two_way = Some(arena.place(BothWays {
                forward: TwoWay::new::<Forward>(&pattern),
                backward: TwoWay::new::<Backward>(&pattern),
            })?);
        }
        Ok(Self { pattern, probes: ProbeOffsets::rarest(&pattern), two_way })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.pattern.len()
    }

    #[inline(always)]
    pub fn expand(&self) -> Plan<'a> {
        let Self { pattern, probes, two_way } = *self;
        Plan { pattern, probes, step: 1, reports_all: true, grams: GramTables::NONE, two_way }
    }
}

impl<'a> Plan<'a> {
    /// The memory that a searcher's plan would like.
    pub const fn memory_size(len: usize) -> usize {
        match len {
            ..MIN_STORED_TABLE_NEEDLE_LEN => CompactPlan::memory_size(len),
            _ => CompactPlan::memory_size(len) + GramTables::memory_size(len),
        }
    }

    /// A searcher's plan, for a pattern that is not empty. Its gram tables shrink to fit the arena.
    #[inline(always)]
    pub fn new(
        pattern: Pattern<'a>,
        overlapping: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let compact = CompactPlan::new(pattern, arena)?;
        let has_tables = pattern.len() >= MIN_STORED_TABLE_NEEDLE_LEN
            && pattern.kind() != PatternKind::Wildcards;
        let grams = match has_tables {
            true => GramTables::new(&pattern, arena),
            false => GramTables::NONE,
        };
        let mut plan = Self { grams, ..compact.expand() };
        if !overlapping {
            plan.forbid_overlaps();
        }
        Ok(plan)
    }

    /// A plan for one search, which costs nothing to make.
    #[inline(always)]
    pub fn bare(needle: &'a [u8]) -> Self {
        Self::unprepared(Pattern::exact(needle))
    }

    /// The same for any pattern.
    #[inline(always)]
    pub fn unprepared(pattern: Pattern<'a>) -> Self {
        CompactPlan { pattern, probes: ProbeOffsets::spread(pattern.len()), two_way: None }.expand()
    }

    /// A plan for one search with better probes, which take time to choose.
    #[inline(always)]
    pub fn bare_with_rare_bytes(needle: &'a [u8]) -> Self {
        let pattern = Pattern::exact(needle);
        CompactPlan { pattern, probes: ProbeOffsets::rarest(&pattern), two_way: None }.expand()
    }

    /// The needle's length.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.pattern.len()
    }

    #[inline(always)]
    pub fn forbid_overlaps(&mut self) {
        self.step = self.pattern.len();
        // Only a needle that the probes can cover gains by this, and the test is quadratic.
        self.reports_all = self.pattern.len() <= MAX_PROBES && !self.pattern.can_overlap();
    }

    /// Makes the byte at this offset the first probe, and drops the last one. Probes that cover the needle
    /// must stay, and have no false candidates to learn from anyway.
    #[inline(always)]
    pub fn lead_with(&mut self, offset: usize) {
        debug_assert!(offset < self.len() && !self.probes.cover_needle);
        if offset < self.len() {
            self.probes.lead_with(offset);
        }
    }

    #[inline(always)]
    pub fn pattern(&self) -> &Pattern<'a> {
        &self.pattern
    }

    #[inline(always)]
    pub fn probes(&self) -> &ProbeOffsets {
        &self.probes
    }
}
