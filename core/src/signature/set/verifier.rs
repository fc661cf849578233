//! Turns a trigger's occurrence into its signature's matches, each exactly once.
//!
//! After a range, one start can lead to several occurrences of the trigger. In `41 42 42`, the signature `41 [0-1] 42` has
//! its trigger `42` at 1 and at 2, and both point back to the start 0. So each start belongs to the first occurrence
//! that points to it, and an occurrence looks back for the one before it to learn which starts are left.
//!
//! That needs no memory, and so occurrences may come in any order. The look back ends at the previous occurrence, so over
//! a whole scan it tests each trigger at most once at each position.

use core::ops::{ControlFlow, Range};

use super::matcher::Matcher;
use super::tables::{CompiledSignature, Rows, Tables, Trigger, TriggerId};
use crate::set::Match;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Event};

pub struct Verifier<'a> {
    pub tables: &'a Tables<'a>,
    pub matcher: Matcher<'a>,
    pub on_match: &'a mut dyn FnMut(Match) -> ControlFlow<()>,
}

impl Verifier<'_> {
    /// Reports the matches that belong to the trigger at this position, if it is there.
    #[inline(always)]
    pub fn verify(&mut self, id: TriggerId, position: usize) -> ControlFlow<()> {
        meter::happened(Event::Candidate, 1);
        let trigger = self.tables.trigger(id);
        if !self.occurs_at(&trigger, position) {
            ControlFlow::Continue(())
        } else if trigger.is_whole_signature != 0 {
            self.report(trigger.signature, position..position + trigger.run.len as usize)
        } else {
            self.try_starts(id, trigger.signature, position)
        }
    }

    #[inline(always)]
    fn report(&mut self, index: u32, Range { start, end }: Range<usize>) -> ControlFlow<()> {
        (self.on_match)(Match { start: start as u64, end: end as u64, needle: index })
    }

    #[inline(always)]
    fn occurs_at(&self, trigger: &Trigger, position: usize) -> bool {
        self.tables.run(trigger.run).matches_at(self.matcher.haystack, position)
    }

    #[inline(never)]
    fn try_starts(&mut self, id: TriggerId, index: u32, position: usize) -> ControlFlow<()> {
        let signature = self.tables.signatures.get(index as usize).copied().or_bug();
        let lead = signature.lead.get();
        let first = match self.previous_occurrence(&signature, id, position) {
            Some(previous) => (previous + 1).saturating_sub(lead.shortest),
            None => position.saturating_sub(lead.longest),
        };
        for start in first..(position + 1).saturating_sub(lead.shortest) {
            if let Some(end) = self.matcher.shortest_end(self.tables.program(&signature), start) {
                self.report(index, start..end)?;
            }
        }
        ControlFlow::Continue(())
    }

    /// The position of the signature's last trigger before this one, if it is near enough to share a start. At one
    /// position, triggers count in the order of their table.
    fn previous_occurrence(
        &self,
        signature: &CompiledSignature,
        id: TriggerId,
        position: usize,
    ) -> Option<usize> {
        let any_at = |triggers: Rows, position: usize| {
            let triggers = triggers.of(self.tables.triggers);
            // Backwards, so that it stops at the previous occurrence.
            triggers.iter().rev().any(|trigger| self.occurs_at(trigger, position))
        };
        if any_at(Rows { end: id.0, ..signature.triggers }, position) {
            return Some(position);
        }
        let earliest = position.saturating_sub(signature.lead.get().slack());
        (earliest..position).rfind(|&earlier| any_at(signature.triggers, earlier))
    }
}
