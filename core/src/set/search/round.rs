//! Chooses how to verify one chunk's candidates, and does so.
//!
//! The trie costs so much for each candidate, and the automaton so much for each position. A round takes the
//! cheaper. It cannot know how deep the candidates will lead, so the trie also gets a limit on its steps, after
//! which the automaton does the rest. No text can therefore make a round much slower than the automaton.

use core::ops::Range;

use super::direct::DirectHits;
use super::selection::{Progress, Selection};
use crate::set::prefilter::{Level, Marks, Prefilter};
use crate::set::select::{Conditions, Selector};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::stack_vec::storage;
use crate::set::tuning::{
    AUTOMATON_PIECE, CANDIDATE_COST, CANDIDATES_PER_PREDICTABLE_FAILURE, DENSE_CANDIDATE_COST,
    FEW_CANDIDATES, FEW_WANTED_MATCHES, LENGTH_CLASS_COST, MAX_SHORT_HAYSTACK, TRIE_STEP_COST,
    USUAL_STEPS,
};
use crate::set::unicode::{self, FoldBuffer, TextSpelling};
use crate::set::verify::automaton::{Automaton, OutputsByPosition, ScanBuffer};
use crate::set::verify::trie::Output;
use crate::set::verify::{BothParts, Effort, PARTS, Part, Verifier};
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Event};
use crate::vector::simd::with_bmi2;

pub struct Round<'r> {
    pub chunk: &'r PaddedChunk<'r>,
    /// What has marked the chunk.
    pub prefilter: &'r Prefilter<'r>,
    pub level: Level,
    pub selection: Selection<'r>,
}

enum Method {
    Direct,
    Batches,
    Automaton,
}

/// How far the trie has come.
enum Verified {
    All,
    /// Its effort was spent at this position.
    Before(usize),
}

impl Round<'_> {
    /// Goes on until the marks run out, or the selector is full.
    ///
    /// # Safety
    /// The marks are those of this round's chunk. The private methods below rely on that too.
    #[inline(always)]
    pub unsafe fn verify<S: Selector>(&mut self, marks: &mut Marks, progress: &mut Progress<S>) {
        let verifier = &self.selection.tables.verifier;
        // What the automaton would cost for the chunk, and for the bytes that it must read beyond it.
        let scanned = (self.chunk.len() + verifier.depths.count()).min(self.chunk.haystack().len());
        let automaton_cost = verifier.automaton_cost.map(|each| scanned * each as usize);
        let max_steps = automaton_cost.map_or(usize::MAX, |cost| cost / TRIE_STEP_COST as usize);
        let effort = &mut Effort { failures: 0, steps: 0, max_steps };

        let candidates = marks.count();
        let verified = match self.method(candidates, automaton_cost, progress) {
            Method::Direct => self.verify_directly(marks, effort, progress),
            Method::Batches => self.verify_in_batches(marks, effort, progress),
            Method::Automaton => Verified::Before(self.chunk.start()),
        };
        if let Verified::Before(position) = verified {
            let automaton_cost = automaton_cost.or_bug();
            self.verify_by_automaton(position..self.chunk.end(), progress);
            // Whether or not the candidates were true, the filter has saved nothing.
            effort.failures = (automaton_cost + automaton_cost / 8) / CANDIDATE_COST as usize;
        } else if effort.steps > USUAL_STEPS * candidates {
            // A candidate that fails deep in the trie, as after a start that the needles share, counts as several.
            effort.failures =
                effort.failures.saturating_mul(effort.steps) / (USUAL_STEPS * candidates).max(1);
        }
        // Candidates beside a rare spelling, or at the start of a search, are not the prefilter's fault.
        if self.selection.spelling != TextSpelling::Rare && !matches!(self.level, Level::Near) {
            self.selection.cursor.tracker.add_failures(effort.failures);
        }
    }

    #[inline(always)]
    fn method<S: Selector>(
        &self,
        candidates: usize,
        automaton_cost: Option<usize>,
        progress: &Progress<S>,
    ) -> Method {
        let Selection { tables, spelling, cursor, .. } = &self.selection;
        // A small set whose candidates have been true takes one predictable step at each.
        let is_predictable = || {
            let failures = self.prefilter.expected_failures(self.chunk.len(), &cursor.tracker);
            tables.is_shallow && failures * CANDIDATES_PER_PREDICTABLE_FAILURE < candidates
        };
        let length_classes = tables.verifier.first.trie.bloom.hasher.classes;
        let candidate_cost =
            DENSE_CANDIDATE_COST as usize + length_classes * LENGTH_CLASS_COST as usize;
        let wants_few = progress.selector.room() <= FEW_WANTED_MATCHES;
        if matches!(self.level, Level::Unfiltered) {
            Method::Automaton
        } else if candidates <= FEW_CANDIDATES || wants_few || is_predictable() {
            Method::Direct
        } else if automaton_cost.is_some_and(|cost| candidates * candidate_cost > cost) {
            // The trie may still be quicker, if each match takes one step, or if most candidates lie inside earlier
            // matches and the text is too short for the automaton's lanes. If not, its limit hands over.
            let is_short = self.chunk.len() <= MAX_SHORT_HAYSTACK;
            if tables.is_shallow || (S::JUMPS_AHEAD && is_short && length_classes == 1) {
                Method::Direct
            } else {
                Method::Automaton
            }
        } else if *spelling == TextSpelling::AsciiCase {
            Method::Batches
        } else {
            // A batch cannot fold.
            Method::Direct
        }
    }

    #[inline(always)]
    fn verify_directly<S: Selector>(
        &mut self,
        marks: &mut Marks,
        effort: &mut Effort,
        progress: &mut Progress<S>,
    ) -> Verified {
        let (Selection { tables, spelling, conditions, .. }, chunk) =
            (&self.selection, *self.chunk);
        let Verifier { first: Part { trie, caseless, .. }, second, .. } = &tables.verifier;
        if second.is_some()
            || conditions.is_some()
            || (cfg!(feature = "unicode") && *spelling != TextSpelling::AsciiCase)
        {
            return self.verify_any_set_directly(marks, effort, progress);
        }
        // SAFETY: marks lie within their chunk.
        let text = move |offset| unsafe { chunk.reader(offset, S::ORIENTATION) };
        // The usual sets get loops of their own, with the trie inlined.
        match caseless {
            true => self.select_directly(
                marks,
                effort,
                progress,
                None,
                #[inline(always)]
                |at, steps| {
                    [trie.longest_counting(&mut text(at).lowering_case(true), steps), Output::NONE]
                },
            ),
            false => self.select_directly(
                marks,
                effort,
                progress,
                None,
                #[inline(always)]
                |at, steps| [trie.longest_counting(&mut text(at), steps), Output::NONE],
            ),
        }
    }

    #[inline(never)]
    fn verify_any_set_directly<S: Selector>(
        &mut self,
        marks: &mut Marks,
        effort: &mut Effort,
        progress: &mut Progress<S>,
    ) -> Verified {
        let (Selection { tables, haystack, spelling, conditions, .. }, chunk) =
            (&self.selection, *self.chunk);
        let (Verifier { first, second, .. }, haystack, conditions) =
            (&tables.verifier, *haystack, *conditions);
        if cfg!(feature = "unicode") && *spelling != TextSpelling::AsciiCase {
            let buffer = &mut FoldBuffer::new();
            return self.select_directly(marks, effort, progress, conditions, |offset, steps| {
                let position = chunk.start() + offset;
                [
                    unicode::output_at(
                        &first.trie,
                        haystack,
                        position,
                        S::ORIENTATION,
                        buffer,
                        steps,
                    ),
                    Output::NONE,
                ]
            });
        }
        with_bmi2!(
            trie_direct,
            tables.simd,
            self.select_directly(
                marks,
                effort,
                progress,
                conditions,
                #[inline(always)]
                |offset, steps| {
                    // SAFETY: marks lie within their chunk.
                    let text = unsafe { chunk.reader(offset, S::ORIENTATION) };
                    let output =
                        first.trie.longest_counting(&mut text.lowering_case(first.caseless), steps);
                    [
                        output,
                        second.as_ref().map_or(Output::NONE, |part| part.output_at(text, steps)),
                    ]
                }
            )
        )
    }

    #[inline(always)]
    fn select_directly<S: Selector>(
        &mut self,
        marks: &mut Marks,
        effort: &mut Effort,
        progress: &mut Progress<S>,
        conditions: Option<&Conditions<'_>>,
        outputs_at: impl FnMut(usize, &mut usize) -> [Output; PARTS],
    ) -> Verified {
        let hits = &mut DirectHits::new(marks, self.chunk.start(), *effort, outputs_at);
        self.selection.select_with(conditions, hits, progress);
        *effort = hits.effort;
        hits.stopped_at.map_or(Verified::All, Verified::Before)
    }

    #[inline(never)]
    fn verify_in_batches<S: Selector>(
        &mut self,
        marks: &mut Marks,
        effort: &mut Effort,
        progress: &mut Progress<S>,
    ) -> Verified {
        let (tables, chunk) = (self.selection.tables, self.chunk);
        let (offsets, first_room, second_room) = (&mut storage(), &mut storage(), &mut storage());
        // A caller with little room should not pay for a whole batch.
        while !progress.is_full()
            && let offsets @ &[first_offset, ..] =
                marks.pop_offsets(tables.simd, progress.selector.room().saturating_mul(4), offsets)
        {
            meter::happened(Event::Candidate, offsets.len());
            let stopped = Verified::Before(chunk.start() + usize::from(first_offset));
            let mut verify = |part: &Part<'_>, room| {
                // SAFETY: marks lie within their chunk.
                unsafe {
                    part.verify_batch(tables.simd, chunk, S::ORIENTATION, offsets, room, effort)
                }
            };
            let Some(mut first) = verify(&tables.verifier.first, &mut *first_room) else {
                return stopped;
            };
            if let Some(part) = &tables.verifier.second {
                let Some(second) = verify(part, &mut *second_room) else { return stopped };
                effort.failures += offsets.len().saturating_sub(first.count() + second.count());
                self.selection.select_from(&mut BothParts::new(first, second), progress);
            } else {
                effort.failures += offsets.len() - first.count();
                self.selection.select_from(&mut first, progress);
            }
        }
        Verified::All
    }

    /// It is called only if every part has an automaton. Otherwise the trie has no limit on its steps.
    #[inline(never)]
    fn verify_by_automaton<S: Selector>(
        &mut self,
        positions: Range<usize>,
        progress: &mut Progress<S>,
    ) {
        let verifier = &self.selection.tables.verifier;
        debug_assert!(verifier.automaton_cost.is_some());
        let Some(first) = &verifier.first.automaton else { return };
        let buffer = &mut ScanBuffer::new();
        let mut start = positions.start.max(progress.next_position);
        while start < positions.end && !progress.is_full() {
            let scanned = start..positions.end.min(start + AUTOMATON_PIECE);
            let mut hits = self.outputs_at(first, scanned, buffer);
            let scanned = start..start + hits.outputs.len().max(1);
            start = scanned.end;
            match verifier.second.as_ref().and_then(|part| part.automaton.as_ref()) {
                None => self.selection.select_from(&mut hits, progress),
                Some(second) => self.select_with_second(hits, second, scanned, progress),
            }
            start = start.max(progress.next_position);
        }
    }

    /// A function of its own, so that only a set of two parts takes the stack for two.
    #[inline(never)]
    fn select_with_second<S: Selector>(
        &mut self,
        first: OutputsByPosition<'_>,
        second: &Automaton<'_>,
        positions: Range<usize>,
        progress: &mut Progress<S>,
    ) {
        let buffer = &mut ScanBuffer::new();
        let second = self.outputs_at(second, positions, buffer);
        self.selection.select_from(&mut BothParts::new(first, second), progress);
    }

    /// The outputs at these positions, or under Unicode case at the first of them.
    #[inline(always)]
    fn outputs_at<'b>(
        &self,
        automaton: &Automaton<'_>,
        positions: Range<usize>,
        buffer: &'b mut ScanBuffer,
    ) -> OutputsByPosition<'b> {
        let Selection { tables, haystack, spelling, .. } = self.selection;
        let (orientation, depths) = (tables.needles.orientation(), tables.verifier.depths);
        match cfg!(feature = "unicode") && spelling != TextSpelling::AsciiCase {
            true => {
                unicode::outputs_at(automaton, haystack, positions, orientation, depths, buffer)
            }
            false => automaton.outputs_at(haystack, positions, orientation, depths, buffer),
        }
    }
}
