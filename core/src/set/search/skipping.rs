//! A search that skips ahead after each match, as far as its caller says.
//!
//! A column's `contains` needs only one match in each row. With the needles `a` and `the`, the rows
//! `in a hat` and `the cat` have four occurrences. This search verifies two candidates: after the first `a`
//! it goes on at the second row, and after `the` it is done.
//!
//! It takes candidates one by one, where `round` would verify a whole batch before it looked at any. It
//! leaves the hard cases to its caller: needles that are longer than the trie, rare spellings, and shorter
//! whole words where the longest needle is none.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::tables::SetTables;
use crate::set::prefilter::{Marks, Tracker};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::Orientation;
use crate::set::tuning::{MAX_ROUND, TRIE_DEPTH};
use crate::set::unicode::{self, TextSpelling};
use crate::set::verify::Output;
use crate::support::meter::{self, Event};
use crate::vector::BLOCK;

/// What lies at a position.
pub enum Finding {
    /// This occurrence, which is a whole word if it has to be.
    Occurrence(Range<usize>),
    /// Perhaps an occurrence.
    Unverified,
}

impl SetTables<'_> {
    /// Shows `visit` each position that has a finding, and goes on at the position that `visit` returns.
    #[inline(always)]
    pub fn search_skipping(&self, haystack: &[u8], mut visit: impl FnMut(usize, Finding) -> usize) {
        let edge = &mut [const { MaybeUninit::uninit() }; _];
        let (marks, tracker) = (&mut Marks::new(), &mut Tracker::default());
        let (mut next, mut round_len) = (0, BLOCK);
        while next < haystack.len() {
            meter::happened(Event::Round, 1);
            let chunk =
                &PaddedChunk::new(haystack, next, round_len.min(tracker.max_round_len()), edge);
            self.prefilter.mark(chunk, marks, tracker);
            let spelling = self
                .spelling_scan()
                .map_or(TextSpelling::AsciiCase, |scan| scan.scan(chunk, marks));

            while let Some(block) = marks.pop() {
                let (block_start, mut bits) = (chunk.start() + block.offset, block.bits);
                loop {
                    bits &=
                        u64::MAX.unbounded_shl(next.saturating_sub(block_start).min(BLOCK) as u32);
                    if bits == 0 {
                        break;
                    }
                    let lane = bits.trailing_zeros() as usize;
                    bits &= bits - 1;
                    meter::happened(Event::Candidate, 1);
                    let (position, orientation) = (block_start + lane, self.needles.orientation());
                    if self.words.as_ref().is_some_and(|words| {
                        !words.accepts_position(haystack, orientation, position)
                    }) {
                        continue;
                    }
                    // SAFETY: marks lie within their chunk.
                    match unsafe { self.finding_at(chunk, block.offset + lane, spelling) } {
                        Some(finding) => next = next.max(visit(position, finding)),
                        // Candidates near a rare spelling are not the prefilter's fault.
                        None => tracker.add_failures((spelling != TextSpelling::Rare).into()),
                    }
                }
            }
            self.prefilter.end_round(chunk.len(), tracker);

            // Where skips are long, a long round would mostly filter text that is then skipped.
            let end = chunk.start() + chunk.len();
            round_len = if next > end + BLOCK { BLOCK } else { MAX_ROUND.min(2 * round_len) };
            next = next.max(end);
        }
    }

    /// # Safety
    /// `offset` is below the chunk's length.
    #[inline(always)]
    unsafe fn finding_at(
        &self,
        chunk: &PaddedChunk<'_>,
        offset: usize,
        spelling: TextSpelling,
    ) -> Option<Finding> {
        let (haystack, position, orientation) =
            (chunk.haystack(), chunk.start() + offset, self.needles.orientation());
        let words = self.words.as_ref();
        // The first part is tried, and then any second. A set that ignores Unicode case has only one.
        let mut part = &self.verifier.first;
        let mut second = self.verifier.second.as_ref();
        loop {
            let output = match cfg!(feature = "unicode") && spelling != TextSpelling::AsciiCase {
                true => unicode::output_at(&self.verifier, haystack, position, orientation),
                // SAFETY: the caller's promise.
                false => part.shared_output_at(unsafe { chunk.reader(offset, orientation) }),
            };
            if output != Output::NONE {
                let Some(id) =
                    output.needle_within(TRIE_DEPTH).filter(|_| spelling != TextSpelling::Rare)
                else {
                    return Some(Finding::Unverified);
                };
                let range = match orientation {
                    Orientation::Forward => position..position + id.capped_len(),
                    Orientation::Backward => {
                        (position + 1).saturating_sub(id.capped_len())..position + 1
                    }
                };
                if words.is_none_or(|words| words.test.accepts(haystack, range.start, range.end)) {
                    return Some(Finding::Occurrence(range));
                } else if self.needles.next(id).is_some() {
                    // A shorter needle at this position may be a whole word.
                    return Some(Finding::Unverified);
                }
            }
            part = second.take()?;
        }
    }
}
