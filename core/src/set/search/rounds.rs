//! One search of a set. It works in *rounds*. In each, the prefilter marks the candidates in a chunk
//! of the haystack, the verifier finds the needles at each, and the selector takes those in order.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::round::{Progress, Round};
use super::tables::SetTables;
use crate::set::cursor::SetCursor;
use crate::set::options::MatchRule;
use crate::set::prefilter::Marks;
use crate::set::select::{
    ChainVisitor, Leftmost, Match, MatchList, MeasuredLengths, Merging, OpenMatch, Overlapping,
    Selector, WordFilter,
};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tables::needles::NeedleId;
use crate::set::tuning::{MAX_ASSUMED_GAP, WORD_CHECK_SPACING};
use crate::set::unicode::TextSpelling;
use crate::set::verify::Chains;
use crate::support::meter::{self, Event};
use crate::text::words::Neighbours;
use crate::vector::BLOCK;

/// The text that one call searches.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub haystack: &'a [u8],
    /// The search stops at this position.
    pub limit: usize,
    pub neighbours: &'a Neighbours,
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub fn whole(haystack: &'a [u8]) -> Self {
        const NONE: &Neighbours = &Neighbours { before: None, after: None };
        Self { haystack, limit: haystack.len(), neighbours: NONE }
    }
}

impl SetTables<'_> {
    /// Fills the slots, of which there are some, with the matches from the cursor on. Returns how many.
    /// A match is left `open` only if the limit lies before the haystack's end.
    #[inline(always)]
    pub fn list(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        open: &mut OpenMatch,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        self.list_by(self.rule, input, cursor, open, slots)
    }

    pub fn contains(&self, haystack: &[u8]) -> bool {
        // A merged match can be of any length, and its first occurrence is enough.
        let rule = if self.rule == MatchRule::MergeOverlaps {
            MatchRule::LeftmostLongest
        } else {
            self.rule
        };
        let (cursor, open) = (&mut SetCursor::default(), &mut OpenMatch::default());
        self.list_by(rule, &Input::whole(haystack), cursor, open, &mut [MaybeUninit::uninit()]) > 0
    }

    /// The rule has the same positions as the set's own.
    #[inline(never)]
    fn list_by(
        &self,
        rule: MatchRule,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        open: &mut OpenMatch,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        let (capacity, table, list) = (slots.len(), &self.needles, MatchList::new(slots));
        let room = match rule {
            MatchRule::All => {
                let selector = &mut Overlapping { table, list, unreported: Chains::default() };
                if cursor.unreported != Chains::default() {
                    self.resume_chains(input, cursor, selector);
                }
                self.search(input, cursor, selector);
                cursor.unreported = selector.unreported;
                return capacity - selector.room();
            }
            MatchRule::LeftmostLongest | MatchRule::LeftmostFirst => {
                let prefers_first = rule == MatchRule::LeftmostFirst;
                let selector = &mut Leftmost { table, prefers_first, list };
                self.search(input, cursor, selector);
                selector.room()
            }
            MatchRule::MergeOverlaps => {
                let selector = &mut Merging { table, list, open: *open };
                self.search(input, cursor, selector);
                *open = selector.open;
                selector.room()
            }
        };
        if self.spelling_scan().is_some() {
            cursor.offsets.release_before(input.haystack, cursor.position());
        }
        capacity - room
    }

    /// Whether every needle in a chain matches wherever its first does.
    #[inline(always)]
    pub fn has_certain_chains(&self) -> bool {
        self.rule == MatchRule::All && self.words.is_none_or(|words| !words.has_uncertain_links)
    }

    /// Calls `visit` with the position and the first needle of each chain that occurs, until it breaks. The rule
    /// is not leftmost.
    #[inline(never)]
    pub fn visit_chains(
        &self,
        input: &Input<'_>,
        visit: &dyn Fn(usize, NeedleId) -> ControlFlow<()>,
    ) {
        self.search(
            input,
            &mut SetCursor::default(),
            &mut ChainVisitor { visit, has_broken: false },
        );
    }

    /// The word filter for one input.
    #[inline(always)]
    fn words_for(&self, input: &Input<'_>) -> Option<WordFilter<'_>> {
        let mut words = self.words?;
        if *input.neighbours != Neighbours::default() {
            words.test = words.test.between(*input.neighbours);
        }
        Some(words)
    }

    /// Reports the needles that the last call had no room for.
    #[inline(never)]
    fn resume_chains(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        selector: &mut Overlapping<'_>,
    ) {
        let Input { haystack, limit, .. } = *input;
        let (end, needles) = (cursor.position(), cursor.unreported);
        let is_foreign =
            !(1..=limit).contains(&end) || !needles.heads().all(|id| self.needles.has(id));
        if !is_foreign {
            let offsets = self.spelling_scan().map(|_| &mut cursor.offsets);
            let words = self.words_for(input).and_then(|words| words.uncertain_test());
            selector.select(
                end - 1,
                needles,
                &mut MeasuredLengths { table: &self.needles, haystack, offsets, words },
            );
        }
    }

    #[inline(always)]
    fn search<S: Selector>(&self, input: &Input<'_>, cursor: &mut SetCursor, selector: &mut S) {
        let (Input { haystack, limit, .. }, words) = (*input, self.words_for(input));
        debug_assert!(S::ORIENTATION == self.needles.orientation() && limit <= haystack.len());
        meter::happened(Event::SetUp, 1);
        let (origin, wanted) = (cursor.position(), selector.room());
        let gap =
            if cursor.gap == 0 { MAX_ASSUMED_GAP } else { MAX_ASSUMED_GAP.min(cursor.gap.into()) };
        let edge = &mut [const { MaybeUninit::uninit() }; _];
        let marks = &mut Marks::new();

        let mut position = origin;
        while position < limit && selector.room() > 0 {
            meter::happened(Event::Round, 1);
            let room = selector.room();
            let len = round_len(position - origin, wanted - room, room, gap);
            let len = len.min(cursor.tracker.max_round_len()).min(limit - position);
            let chunk = PaddedChunk::new(haystack, position, len, edge);

            self.prefilter.mark(&chunk, marks, &mut cursor.tracker);
            let spellings = self
                .spelling_scan()
                .map_or(TextSpelling::AsciiCase, |scan| scan.scan(&chunk, marks));
            if let Some(words) = &words
                && marks.count() > chunk.len() / WORD_CHECK_SPACING
            {
                words.clear_marks(&chunk, S::ORIENTATION, marks);
            }
            position += chunk.len();
            if !marks.is_empty() {
                let mut round =
                    Round { tables: self, chunk, spellings, words: words.as_ref(), cursor };
                let progress = &mut Progress {
                    selector: *selector,
                    next_position: chunk.start(),
                    failures: 0,
                };
                // SAFETY: the prefilter has just filled the marks for this chunk.
                unsafe { round.verify(marks, progress) };
                *selector = progress.selector;
                position = if progress.is_full() {
                    progress.next_position
                } else {
                    progress.next_position.max(position)
                };
                // Candidates near a rare spelling are not the prefilter's fault.
                if spellings != TextSpelling::Rare {
                    cursor.tracker.add_failures(progress.failures);
                }
            }
            selector.pass(position);
            self.prefilter.end_round(chunk.len(), &mut cursor.tracker);
        }

        cursor.position = position as u64;
        if selector.room() == 0 {
            let gap = (position - origin).checked_div(wanted).map_or(0, |gap| gap + 1);
            cursor.gap = gap.min(MAX_ASSUMED_GAP) as u16;
        }
    }
}

/// About as many positions as it takes to fill the room. They never outnumber a constant times the
/// positions passed and the matches wanted, so a search that stops early has wasted little.
#[inline(always)]
fn round_len(passed: usize, found: usize, room: usize, gap: usize) -> usize {
    let guess = match found {
        0 => room.saturating_mul(gap).max(passed.saturating_mul(4)),
        _ => room.saturating_mul(passed / found + 1),
    };
    guess.saturating_add(BLOCK) / BLOCK * BLOCK
}
