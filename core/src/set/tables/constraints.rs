//! Where each needle may match. Only a set that has some constraint has this table.

use core::ops::Range;

use super::needles::NeedleId;
use crate::set::needle::{Bounds, Constraint, Ends};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;

/// One needle's flags in the low byte. Above them, under leftmost-first, is the lowest index in its chain.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub struct ConstraintEntry(pub u32);

// SAFETY: a word.
unsafe impl Integer for ConstraintEntry {}

impl ConstraintEntry {
    pub const AT_START: u32 = 1;
    pub const AT_END: u32 = 2;
    pub const HAS_BOUNDS: u32 = 4;
    const ANY_CONSTRAINT: u32 = Self::AT_START | Self::AT_END | Self::HAS_BOUNDS;

    #[inline(always)]
    pub fn has(self, flags: u32) -> bool {
        self.0 & flags != 0
    }

    #[inline(always)]
    pub fn earliest_in_chain(self) -> usize {
        (self.0 >> 8) as usize
    }

    pub fn with_earliest(self, index: usize) -> Self {
        Self((index as u32) << 8 | self.0 & 0xFF)
    }
}

/// Where a haystack lies in the whole input, of which it may be only a part.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The offset of its first byte.
    pub origin: u64,
    /// Whether the input ends where it does.
    pub is_last: bool,
}

impl Extent {
    pub const WHOLE: Self = Self { origin: 0, is_last: true };

    /// The offset in the input of one in the haystack.
    #[inline(always)]
    pub fn offset(self, in_haystack: usize) -> u64 {
        self.origin.saturating_add(in_haystack as u64)
    }
}

/// By index, the first needle from each one on in its chain that is *live*: its horizon has not been passed.
#[derive(Clone, Copy, Debug)]
pub struct LiveLinks<'a>(pub &'a [Option<NeedleId>]);

impl LiveLinks<'_> {
    /// Takes every needle to be live.
    pub const ALL: Self = Self(&[]);

    #[inline(always)]
    pub fn first_from(self, id: NeedleId) -> Option<NeedleId> {
        self.0.get(id.index()).copied().unwrap_or(Some(id))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ConstraintTable<'a> {
    /// By index.
    pub entries: &'a [ConstraintEntry],
    /// By index, or empty if no needle has any.
    pub bounds: &'a [Bounds],
}

impl ConstraintTable<'_> {
    #[inline(always)]
    pub fn entry(&self, id: NeedleId) -> ConstraintEntry {
        self.entries.get(id.index()).copied().or_bug()
    }

    #[inline(always)]
    pub fn bounds(&self, id: NeedleId) -> Bounds {
        self.bounds.get(id.index()).copied().unwrap_or(Bounds::NONE)
    }

    /// The one that a needle was built with.
    pub fn constraint(&self, id: NeedleId) -> Constraint {
        let entry = self.entry(id);
        let (at_start, at_end) =
            (entry.has(ConstraintEntry::AT_START), entry.has(ConstraintEntry::AT_END));
        Constraint { ends: Ends { at_start, at_end }, bounds: self.bounds(id) }
    }

    /// Whether a needle may match these bytes of a haystack that has `len`.
    #[inline(always)]
    pub fn allows(&self, id: NeedleId, span: &Range<usize>, len: usize, extent: Extent) -> bool {
        let entry = self.entry(id);
        if !entry.has(ConstraintEntry::ANY_CONSTRAINT) {
            return true;
        }
        let (start, end, bounds) =
            (extent.offset(span.start), extent.offset(span.end), self.bounds(id));
        (bounds.min_start <= start)
            & (end <= bounds.max_end)
            & (!entry.has(ConstraintEntry::AT_START) | (start == 0))
            & (!entry.has(ConstraintEntry::AT_END) | (extent.is_last & (span.end == len)))
    }

    /// A needle's *horizon*: the offset from which on a zone need not look for it. It is `None` if there is no such
    /// offset, and zero for a needle at the end, which only the tail looks for. No occurrence is longer than `longest`.
    pub fn horizon(&self, id: NeedleId, longest: usize) -> Option<u64> {
        let (entry, max_end) = (self.entry(id), self.bounds(id).max_end);
        if entry.has(ConstraintEntry::AT_END) {
            Some(0)
        } else if entry.has(ConstraintEntry::AT_START) {
            Some(max_end.min(longest as u64))
        } else {
            Some(max_end).filter(|&end| end != Bounds::NONE.max_end)
        }
    }
}
