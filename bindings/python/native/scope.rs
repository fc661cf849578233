//! The stretch of a haystack that a set has to read, and what the core must know of the rest.

use bmsearch_core::{Neighbours, Set, SetBetween};

use crate::needles::Needles;
use crate::text::Part;

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    needles: &'a Needles,
    /// What the arguments `start` and `end` select. Its ends are the haystack's, and bounds count
    /// from its start.
    selected: Part<'a>,
}

impl<'a> Scope<'a> {
    #[inline(always)]
    pub fn new(needles: &'a Needles, selected: Option<Part<'a>>) -> Self {
        Self { needles, selected: selected.unwrap_or(Part::EMPTY) }
    }

    /// The part outside which no occurrence can lie. Only this is checked for ASCII, copied or
    /// searched, so the rest of the haystack takes no time.
    #[inline(always)]
    pub fn searched(&self) -> Part<'a> {
        let (positions, longest) = (&self.needles.positions, self.needles.longest);
        let len = self.selected.end - self.selected.start;
        let clamp = |offset: u64| offset.min(len as u64) as usize;
        let mut start = clamp(positions.outer_bounds.min_start);
        let mut end = clamp(positions.outer_bounds.max_end);
        // Simple folding keeps the number of characters, so no occurrence is longer than its needle.
        if positions.at_start {
            end = end.min(longest);
        }
        if positions.at_end {
            start = start.max(len.saturating_sub(longest));
        }
        let origin = self.selected.start;
        Part { start: origin + start.min(end), end: origin + end, ..self.selected }
    }

    /// The set, ready to search a window of the selected part.
    #[inline(always)]
    pub fn place<'s>(&self, set: &'s Set<'s>, window: Part<'_>) -> SetBetween<'s> {
        // In a `str` this counts characters, where the core counts bytes. But such a set has no
        // bounds, so it matters only whether the origin is zero.
        let origin = (window.start - self.selected.start) as u64;
        set.between(self.neighbours(window)).within(origin, window.end == self.selected.end)
    }

    /// A window's neighbours, if they matter.
    #[inline(always)]
    fn neighbours(&self, window: Part<'_>) -> Neighbours {
        if !self.needles.tests_words() {
            return Neighbours::default();
        }
        let (positions, neighbours) = (&self.needles.positions, window.neighbours());
        if !positions.at_start && !positions.at_end {
            return neighbours;
        }
        // A caller selects the host in a URL, say, and what surrounds it must not extend its words.
        Neighbours {
            before: neighbours.before.filter(|_| window.start > self.selected.start),
            after: neighbours.after.filter(|_| window.end < self.selected.end),
        }
    }
}
