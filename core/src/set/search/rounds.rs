//! The driver of every search of a set. It works in *rounds*. In each, the prefilter marks the candidates in a
//! chunk of the haystack, the verifier finds the needles at those, and the selector takes them in order.

use core::mem::MaybeUninit;

use super::input::Input;
use super::round::Round;
use super::selection::{Progress, Selection};
use super::tables::SetTables;
use crate::set::cursor::SetCursor;
use crate::set::prefilter::{Level, Marks};
use crate::set::select::Selector;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tuning::{MAX_ASSUMED_GAP, WORD_CHECK_SPACING};
use crate::set::unicode::TextSpelling;
use crate::support::meter::{self, Event};
use crate::vector::BLOCK;

impl SetTables<'_> {
    /// Searches from the cursor on, until the input ends or the selector is full.
    #[inline(always)]
    pub(super) fn search<S: Selector>(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        selector: &mut S,
    ) {
        let (Input { haystack, limit, .. }, words) = (*input, self.words_for(input));
        debug_assert!(S::ORIENTATION == self.needles.orientation() && limit <= haystack.len());
        meter::happened(Event::SetUp, 1);
        let (mut origin, wanted) = (cursor.position(), selector.room());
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
            let level = self.prefilter.level(&cursor.tracker);
            let positions =
                self.prefilter.seek(level, haystack, position..position + len, &mut cursor.tracker);
            let (mut end, mut next) = (positions.end, positions.end);

            if !positions.is_empty() {
                let chunk = PaddedChunk::new(
                    haystack,
                    positions,
                    usize::from(self.verifier.depths.most) + 1,
                    edge,
                );
                (end, next) = (chunk.end(), chunk.end());
                self.prefilter.mark(level, &chunk, marks, &mut cursor.tracker);
                let spelling = self
                    .spelling_scan()
                    .map_or(TextSpelling::AsciiCase, |scan| scan.scan(&chunk, marks));
                if let Some(words) = &words
                    && marks.count() > chunk.len() / WORD_CHECK_SPACING
                    && level != Level::Unfiltered
                {
                    words.clear_marks(&chunk, S::ORIENTATION, marks);
                }
                if !marks.is_empty() {
                    let selection = Selection {
                        tables: self,
                        haystack,
                        spelling,
                        words: words.as_ref(),
                        cursor,
                    };
                    let progress =
                        &mut Progress { selector: *selector, next_position: chunk.start() };
                    // SAFETY: the prefilter has just filled the marks for this chunk.
                    unsafe { Round { chunk, level, selection }.verify(marks, progress) };
                    *selector = progress.selector;
                    next = if progress.is_full() {
                        progress.next_position
                    } else {
                        progress.next_position.max(end)
                    };
                }
            }
            selector.pass(next);
            self.prefilter.end_round(end - position, &mut cursor.tracker);
            position = next;
            if S::PASSES_OVER && wanted == selector.room() && next > end + BLOCK {
                // After a long jump, a long round would mostly filter text that is then passed over too.
                origin = next;
            }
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
