//! The driver of every search of a set. It works in *rounds*. In each, the prefilter marks the candidates in a
//! chunk of the haystack, the verifier finds the needles at those, and the selector takes them in order.

use core::mem::MaybeUninit;

use super::input::Input;
use super::round::Round;
use super::selection::{Progress, Selection};
use super::tables::SetTables;
use super::zones::Stretch;
use crate::set::cursor::SetCursor;
use crate::set::prefilter::switchable::{self, Occurrences, SwitchableNeedle};
use crate::set::prefilter::{Level, Marks, Prefilter, Tracker};
use crate::set::select::Selector;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::Orientation;
use crate::set::tables::constraints::LiveLinks;
use crate::set::tables::needles::NeedleId;
use crate::set::tuning::{
    MAX_ASSUMED_GAP, MAX_EDGE_ROUND, MAX_SHORT_HAYSTACK, NEAR_POSITIONS, WORD_CHECK_SPACING,
};
use crate::set::unicode::TextSpelling;
use crate::support::meter::{self, Event};
use crate::vector::BLOCK;
use crate::vector::simd::with_bmi2;

/// A gap between matches counts in so many parts of a position, since each position may have several.
const GAP_PARTS: usize = 64;
const MAX_GAP: usize = MAX_ASSUMED_GAP * GAP_PARTS;

const _: () = assert!(MAX_SHORT_HAYSTACK <= MAX_EDGE_ROUND);

/// A chunk, its marks, and what has made them.
struct Marked<'m> {
    chunk: &'m PaddedChunk<'m>,
    marks: &'m mut Marks,
    prefilter: &'m Prefilter<'m>,
    level: Level,
    live: LiveLinks<'m>,
}

impl SetTables<'_> {
    /// Searches from the cursor on, until the input ends or the selector is full.
    #[inline(always)]
    pub(super) fn search<S: Selector>(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        selector: &mut S,
    ) {
        let Input { haystack, limit, .. } = *input;
        debug_assert!(S::ORIENTATION == self.needles.orientation() && limit <= haystack.len());
        meter::happened(Event::SetUp, 1);
        let max_short_len = match &self.zones {
            // A caller with much room will have the whole haystack filtered anyway.
            None => MAX_SHORT_HAYSTACK.max(selector.room().saturating_mul(4).min(MAX_EDGE_ROUND)),
            // One round would look for needles beyond their horizons, which a single block can afford.
            Some(zones) => {
                zones.first_start().clamp(BLOCK as u64, MAX_SHORT_HAYSTACK as u64) as usize
            }
        };
        if cursor.position == 0
            && selector.room() > 0
            && limit == haystack.len()
            && (1..=max_short_len).contains(&limit)
        {
            with_bmi2!(short_search, self.simd, self.search_short(input, cursor, selector));
        } else {
            with_bmi2!(search_in_rounds, self.simd, self.search_in_rounds(input, cursor, selector));
        }
    }

    /// A whole haystack in one round, which has no length to choose and nothing to learn for the next.
    #[inline(always)]
    fn search_short<S: Selector>(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        selector: &mut S,
    ) {
        let (haystack, level) = (input.haystack, self.prefilter.first_level());
        let mut next = haystack.len();
        if !self.prefilter.seek(level, haystack, 0..haystack.len(), &mut cursor.tracker).is_empty()
        {
            let edge = &mut [const { MaybeUninit::uninit() }; _];
            let (chunk, marks) = (&PaddedChunk::whole(haystack, edge), &mut Marks::new());
            self.prefilter.mark(level, chunk, marks, &mut cursor.tracker);
            if let Some(second) = self.prefilter.second_level(marks.count(), chunk.len()) {
                self.prefilter.mark(second, chunk, marks, &mut cursor.tracker);
            }
            // SAFETY: the prefilter has just filled the marks for this chunk.
            next = unsafe {
                self.finish_round(
                    input,
                    Marked {
                        chunk,
                        marks,
                        prefilter: &self.prefilter,
                        level,
                        live: LiveLinks::ALL,
                    },
                    cursor,
                    selector,
                )
            };
        }
        selector.advance_to(next);
        cursor.position = next as u64;
    }

    #[inline(always)]
    fn search_in_rounds<S: Selector>(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        selector: &mut S,
    ) {
        let Input { haystack, limit, .. } = *input;
        let (mut counted_from, wanted) = (cursor.position(), selector.room());
        let gap = if cursor.gap == 0 { MAX_GAP } else { MAX_GAP.min(cursor.gap.into()) };
        let edge = &mut [const { MaybeUninit::uninit() }; _];
        let mut starts_near = self.should_start_near(wanted, cursor.gap.into());

        let mut position = counted_from;
        while position < limit && selector.room() > 0 {
            let stretch = match &self.zones {
                None => Stretch::to_the_end(&self.prefilter),
                Some(zones) => zones.stretch_at(position, input, &self.prefilter),
            };
            let mut end = limit.min(stretch.end);
            let mut next = end;
            if let Some(prefilter) = stretch.prefilter {
                let (level, len) = if core::mem::take(&mut starts_near) {
                    (Level::Near, NEAR_POSITIONS)
                } else {
                    let room = selector.room();
                    let len = round_len(position - counted_from, wanted - room, room, gap);
                    (prefilter.level(&cursor.tracker), len.min(cursor.tracker.max_round_len()))
                };
                let len = len.min(end - position);
                let positions =
                    prefilter.seek(level, haystack, position..position + len, &mut cursor.tracker);
                (end, next) = (positions.end, positions.end);
                if !positions.is_empty() {
                    let chunk =
                        &PaddedChunk::new(haystack, positions, self.verifier.depths.count(), edge);
                    let marks = &mut Marks::new();
                    prefilter.mark(level, chunk, marks, &mut cursor.tracker);
                    // SAFETY: the prefilter has just filled the marks for this chunk.
                    next = unsafe {
                        self.finish_round(
                            input,
                            Marked { chunk, marks, prefilter, level, live: stretch.live },
                            cursor,
                            selector,
                        )
                    };
                    end = chunk.end();
                }
                prefilter.end_round(end - position, &mut cursor.tracker);
            }
            selector.advance_to(next);
            if next >= stretch.end {
                // What the tracker has learnt is of another prefilter's levels.
                cursor.tracker = Tracker::default();
            }
            position = next;
            if S::JUMPS_AHEAD && wanted == selector.room() && next > end + BLOCK {
                // After a long jump, a long round would mostly filter text that is then passed over too.
                counted_from = next;
            }
        }

        cursor.position = position as u64;
        if selector.room() == 0 {
            cursor.gap = gap_between(position - counted_from, wanted).min(MAX_GAP) as u16;
        }
    }

    /// Whether to try the next few positions without a filter. A call that stops at a match drops the rest of its
    /// round's marks. So with a match every few bytes, a loop of such calls would filter each block dozens of times.
    ///
    /// `last_gap` is the cursor's `gap`, in `GAP_PARTS` of a position. It is 0 for a fresh search, which has no matches
    /// to go by. That tries only if it wants one match, and the set's prefilter is slow to start.
    #[inline(always)]
    fn should_start_near(&self, wanted: usize, last_gap: usize) -> bool {
        match last_gap {
            0 => wanted == 1 && self.prefilter.is_slow_to_start(),
            gap => wanted.saturating_mul(gap) / GAP_PARTS <= NEAR_POSITIONS,
        }
    }

    #[inline(never)]
    fn mark_switchable_needles(
        &self,
        needles: &[SwitchableNeedle],
        input: &Input<'_>,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
    ) {
        // A needle's first occurrence stands for them all, unless that one may not count where a later one does.
        let may_be_too_early = |id: NeedleId| {
            let earliest_start =
                input.extent.offset(chunk.start() + 1).saturating_sub(id.capped_len() as u64);
            self.constraints.is_some_and(|table| table.bounds(id).min_start > earliest_start)
        };
        switchable::mark(needles, self.simd, chunk, marks, |id| match input.seen {
            Some(seen) if seen.contains(id.index()) => Occurrences::None,
            Some(_) if self.words.is_none() && !may_be_too_early(id) => Occurrences::First,
            _ => Occurrences::All,
        });
    }

    /// Takes a chunk's marks through the other two stages. Returns the position at which the search goes on.
    ///
    /// # Safety
    /// The marks are the chunk's.
    #[inline(always)]
    unsafe fn finish_round<S: Selector>(
        &self,
        input: &Input<'_>,
        Marked { chunk, marks, prefilter, level, live }: Marked<'_>,
        cursor: &mut SetCursor,
        selector: &mut S,
    ) -> usize {
        meter::happened(Event::Round, 1);
        if S::ORIENTATION == Orientation::Backward
            && !prefilter.switchable.is_empty()
            && level.is_filtered()
        {
            self.mark_switchable_needles(prefilter.switchable, input, chunk, marks);
        }
        let spelling =
            self.spelling_scan().map_or(TextSpelling::AsciiCase, |scan| scan.scan(chunk, marks));
        if marks.is_empty() {
            return chunk.end();
        }
        let between = self.words_between(input);
        let conditions = self.conditions(input, between.as_ref(), live);
        if let Some(words) = conditions.and_then(|conditions| conditions.words)
            && marks.count() > chunk.len() / WORD_CHECK_SPACING
            && level.is_filtered()
        {
            words.clear_marks(chunk, S::ORIENTATION, marks);
        }
        let selection = Selection {
            tables: self,
            haystack: input.haystack,
            spelling,
            conditions: conditions.as_ref(),
            cursor,
        };
        let progress = &mut Progress { selector: *selector, next_position: chunk.start() };
        // SAFETY: the caller's promise.
        unsafe { Round { chunk, prefilter, level, selection }.verify(marks, progress) };
        *selector = progress.selector;
        if progress.is_full() {
            progress.next_position
        } else {
            progress.next_position.max(chunk.end())
        }
    }
}

/// The mean gap between so many matches in so many positions, in `GAP_PARTS` of a position. It is never 0.
#[inline(always)]
fn gap_between(positions: usize, matches: usize) -> usize {
    (positions.saturating_mul(GAP_PARTS) / matches.max(1)).saturating_add(1)
}

/// About as many positions as it takes to fill the room. They never outnumber a constant times the
/// positions passed and the matches wanted, so a search that stops early has wasted little.
#[inline(always)]
fn round_len(passed: usize, found: usize, room: usize, gap: usize) -> usize {
    let guess = match found {
        0 => (room.saturating_mul(gap) / GAP_PARTS).max(passed.saturating_mul(4)),
        _ => room.saturating_mul(gap_between(passed, found)) / GAP_PARTS,
    };
    guess.saturating_add(BLOCK) / BLOCK * BLOCK
}
