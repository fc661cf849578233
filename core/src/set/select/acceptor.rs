//! The one place in the three stages that decides whether an occurrence counts.
//!
//! It does so before the match rule chooses. So with the whole words `new` and `new york`, the text `new yorker` gives
//! `new`. The text `new york` gives `new` too, if the longer needle must end by offset 5. Only the test of whether a
//! needle has been seen comes after the rule.

use core::ops::Range;

use super::lengths::Lengths;
use super::seen::Seen;
use super::words::WordFilter;
use crate::set::shared::depth::Orientation;
use crate::set::tables::constraints::{ConstraintTable, Extent, LiveLinks};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::verify::Chains;
use crate::support::meter::{self, Stage};

/// What a search asks of an occurrence besides its bytes. Most searches ask nothing, and have none of these.
#[derive(Clone, Copy)]
pub struct Conditions<'a> {
    pub words: Option<&'a WordFilter<'a>>,
    pub constraints: Option<&'a ConstraintTable<'a>>,
    pub live: LiveLinks<'a>,
    pub extent: Extent,
    pub seen: Option<Seen<'a>>,
    pub table: &'a NeedleTable<'a>,
    /// Whether the rule is leftmost-first.
    pub prefers_first: bool,
}

pub struct Acceptor<'a, L> {
    pub haystack: &'a [u8],
    pub orientation: Orientation,
    pub conditions: Option<&'a Conditions<'a>>,
    pub lengths: &'a mut L,
}

impl<L: Lengths> Acceptor<'_, L> {
    /// Starts each chain at its best needle that counts. Where every occurrence is wanted, it leaves the constraints
    /// to [`span`](Self::span), which sees each needle anyway.
    #[inline(always)]
    pub fn accepted(&mut self, position: usize, mut needles: Chains) -> Chains {
        let Some(conditions) = self.conditions else { return needles };
        if let Some(words) = conditions.words {
            needles =
                words.filter(self.haystack, self.orientation, position, needles, self.lengths);
        }
        match conditions.constraints {
            Some(constraints) if self.orientation == Orientation::Forward => needles
                .map_heads(|head| self.best_in_chain(conditions, constraints, position, head)),
            _ => self.live(needles),
        }
    }

    /// Starts each chain at its first needle whose horizon has not been passed.
    #[inline(always)]
    pub fn live(&self, needles: Chains) -> Chains {
        self.conditions.map_or(needles, |conditions| {
            needles.map_heads(|head| conditions.live.first_from(head))
        })
    }

    /// The bytes of an occurrence from one of the accepted chains, if it counts. Most sets link only to needles
    /// that do.
    #[inline(always)]
    pub fn span(&mut self, position: usize, id: NeedleId) -> Option<Range<usize>> {
        let span = self.lengths.span(self.orientation, position, id)?;
        let Some(Conditions { words, constraints, extent, .. }) = self.conditions else {
            return Some(span);
        };
        if let Some(constraints) = constraints {
            meter::examined(Stage::Compare, 1);
            if !constraints.allows(id, &span, self.haystack.len(), *extent) {
                return None;
            }
        }
        match words {
            Some(words) if words.has_uncertain_links => words
                .accepts_far_side(self.haystack, self.orientation, span.clone())
                .then_some(span),
            _ => Some(span),
        }
    }

    /// Whether to report a match that the rule has chosen. A caller may want each needle only once.
    #[inline(always)]
    pub fn take_if_unseen(&self, id: NeedleId) -> bool {
        self.conditions
            .and_then(|conditions| conditions.seen)
            .is_none_or(|seen| seen.insert(id.index()))
    }

    /// The first needle of a chain that counts, or under leftmost-first the one with the lowest index.
    #[inline(never)]
    fn best_in_chain(
        &mut self,
        conditions: &Conditions<'_>,
        constraints: &ConstraintTable<'_>,
        position: usize,
        head: NeedleId,
    ) -> Option<NeedleId> {
        let Conditions { table, live, .. } = *conditions;
        let mut chain =
            core::iter::successors(live.first_from(head), |&id| live.first_from(table.next(id)?));
        if !conditions.prefers_first {
            return chain.find(|&id| self.span(position, id).is_some());
        }
        let mut best = None;
        for id in chain {
            // The earliest of the rest usually settles it, so that nested needles are not each tested.
            let earliest = table.id(constraints.entry(id).earliest_in_chain());
            if best.is_some_and(|best| best < earliest) {
                break;
            } else if self.span(position, earliest).is_some() {
                return Some(earliest);
            } else if best.is_none_or(|best| id < best) && self.span(position, id).is_some() {
                best = Some(id);
            }
        }
        best
    }
}
