//! Takes one chunk's candidates through the verifier to the selector.
//!
//! Candidates are verified either one by one or in batches. One by one takes the fewest instructions,
//! but its branches depend on the text. A batch has no such branch, and overlaps its cache misses.

use super::tables::SetTables;
use crate::set::cursor::SetCursor;
use crate::set::prefilter::Marks;
use crate::set::select::{CappedLengths, MeasuredLengths, Selector, WordFilter};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::Orientation;
use crate::set::shared::stack_vec::storage;
use crate::set::tuning::{CANDIDATES_PER_PREDICTABLE_FAILURE, FEW_CANDIDATES, TRIE_DEPTH};
use crate::set::unicode::{self, TextSpelling};
use crate::set::verify::{Chains, DoubleArray, Hit, Output, PARTS};
use crate::support::meter::{self, Event};
use crate::vector::BLOCK;
use crate::vector::simd::with_shuffles;

/// What changes at every candidate. The loops work on a copy, which can live in registers.
#[derive(Clone, Copy)]
pub struct Progress<S> {
    pub selector: S,
    /// The selector wants no position before this.
    pub next_position: usize,
    /// The candidates at which no needle matched.
    pub failures: usize,
}

impl<S: Selector> Progress<S> {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.selector.room() == 0
    }

    /// Only a leftmost rule passes over positions.
    #[inline(always)]
    fn skips(&self, position: usize) -> bool {
        S::ORIENTATION == Orientation::Forward && position < self.next_position
    }
}

pub struct Round<'r> {
    pub tables: &'r SetTables<'r>,
    pub chunk: PaddedChunk<'r>,
    pub spellings: TextSpelling,
    pub words: Option<&'r WordFilter<'r>>,
    pub cursor: &'r mut SetCursor,
}

impl Round<'_> {
    /// Goes on until the marks run out, or the selector is full.
    ///
    /// # Safety
    /// The marks are those of this round's chunk. The private methods below rely on that too.
    #[inline(always)]
    pub unsafe fn verify<S: Selector>(&mut self, marks: &mut Marks, progress: &mut Progress<S>) {
        let (SetTables { verifier, simd, .. }, chunk) = (self.tables, self.chunk);
        // SAFETY: marks lie within their chunk.
        let text = move |offset| unsafe { chunk.reader(offset, S::ORIENTATION).with_padding() };
        let part = &verifier.first;
        if cfg!(feature = "unicode") && self.spellings != TextSpelling::AsciiCase {
            self.verify_folding(marks, progress);
        } else if let Some(array) = verifier.double_array
            && array.pays(marks.count(), chunk.len())
        {
            self.verify_densely(array, marks, progress);
        } else if !self.prefers_one_by_one(S::ORIENTATION, marks.count()) {
            self.verify_in_batches(marks, progress);
        } else {
            // The CPUs with shuffles also have quicker shifts, and get a loop for each case.
            with_shuffles!(trie_one_by_one, *simd, _v => match part.caseless {
                true => self.verify_one_by_one(marks, progress, #[inline(always)] |at| {
                    part.trie.longest(&mut text(at).lowering_case(true))
                }),
                false => self.verify_one_by_one(marks, progress, #[inline(always)] |at| {
                    part.trie.longest(&mut text(at))
                }),
            }, else self.verify_one_by_one(marks, progress, |at| part.output_at(text(at))));
        }
    }

    #[inline(always)]
    fn prefers_one_by_one(&self, orientation: Orientation, candidates: usize) -> bool {
        let (tables, positions) = (self.tables, self.chunk.len());
        // Where nearly every position is a candidate, most lie inside the match before them, and a
        // batch would verify those too.
        let skips_most = || {
            orientation == Orientation::Forward
                && tables.matches_hide_candidates
                && candidates > positions / 2
        };
        let is_predictable = || {
            let failures = tables.prefilter.expected_failures(positions, &self.cursor.tracker);
            tables.is_shallow && failures * CANDIDATES_PER_PREDICTABLE_FAILURE < candidates
        };
        tables.verifier.second.is_none()
            && (candidates <= FEW_CANDIDATES || skips_most() || is_predictable())
    }

    #[inline(never)]
    fn verify_densely<S: Selector>(
        &mut self,
        array: DoubleArray<'_>,
        marks: &mut Marks,
        progress: &mut Progress<S>,
    ) {
        let chunk = self.chunk;
        match S::ORIENTATION {
            Orientation::Forward => self.verify_one_by_one(
                marks,
                progress,
                #[inline(always)]
                |at| array.starting_at(&chunk, at),
            ),
            Orientation::Backward => self.verify_one_by_one(marks, progress, array.scanner(&chunk)),
        }
    }

    #[inline(never)]
    fn verify_folding<S: Selector>(&mut self, marks: &mut Marks, progress: &mut Progress<S>) {
        let (verifier, chunk) = (&self.tables.verifier, self.chunk);
        self.verify_one_by_one(marks, progress, |offset| {
            unicode::output_at(verifier, chunk.haystack(), chunk.start() + offset, S::ORIENTATION)
        });
    }

    #[inline(always)]
    fn verify_one_by_one<S: Selector>(
        &mut self,
        marks: &mut Marks,
        shared: &mut Progress<S>,
        mut output_at: impl FnMut(usize) -> Output,
    ) {
        let (mut progress, limits) = (*shared, self.limits());
        'blocks: while let Some(block) = marks.pop() {
            let mut bits = block.bits;
            while bits != 0 {
                let offset = block.offset + bits.trailing_zeros() as usize;
                if progress.skips(limits.chunk_start + offset) {
                    let skipped = progress.next_position - limits.chunk_start - block.offset;
                    bits &= u64::MAX.unbounded_shl(skipped.min(BLOCK) as u32);
                    continue;
                }
                meter::happened(Event::Candidate, 1);
                bits &= bits - 1;
                self.select(offset, output_at(offset), limits, &mut progress);
                if progress.is_full() {
                    break 'blocks;
                }
            }
        }
        *shared = progress;
    }

    #[inline(never)]
    fn verify_in_batches<S: Selector>(&mut self, marks: &mut Marks, progress: &mut Progress<S>) {
        let SetTables { verifier, simd, .. } = self.tables;
        let (offsets, first_hits, second_hits) = (&mut storage(), &mut storage(), &mut storage());
        while !marks.is_empty() && !progress.is_full() {
            // A caller with little room should not pay for a whole batch.
            let enough = progress.selector.room().saturating_mul(4);
            let offsets = marks.pop_offsets(*simd, enough, offsets);
            meter::happened(Event::Candidate, offsets.len());

            // SAFETY: marks lie within their chunk.
            let first = unsafe {
                verifier.first.verify_batch(*simd, &self.chunk, S::ORIENTATION, offsets, first_hits)
            };
            let refuted = offsets.len() - first.len();
            if let Some(part) = &verifier.second {
                // SAFETY: as above.
                let second = unsafe {
                    part.verify_batch(*simd, &self.chunk, S::ORIENTATION, offsets, second_hits)
                };
                progress.failures += refuted.saturating_sub(second.len());
                self.select_hits_of_two_parts([first, second], progress);
            } else {
                progress.failures += refuted;
                self.select_hits(first, progress);
            }
        }
    }

    #[inline(never)]
    fn select_hits<S: Selector>(&mut self, hits: &[Hit], shared: &mut Progress<S>) {
        let (mut progress, limits) = (*shared, self.limits());
        for hit in hits {
            let offset = usize::from(hit.offset);
            if !progress.skips(limits.chunk_start + offset) {
                self.select(offset, hit.output, limits, &mut progress);
                if progress.is_full() {
                    break;
                }
            }
        }
        *shared = progress;
    }

    /// Merges the parts' hits by their offsets.
    #[inline(never)]
    fn select_hits_of_two_parts<S: Selector>(
        &mut self,
        mut lists: [&[Hit]; PARTS],
        progress: &mut Progress<S>,
    ) {
        while !progress.is_full()
            && let Some(offset) = lists.iter().filter_map(|hits| Some(hits.first()?.offset)).min()
        {
            let outputs = lists.each_mut().map(|hits| match hits.split_first() {
                Some((hit, rest)) if hit.offset == offset => {
                    *hits = rest;
                    hit.output
                }
                _ => Output::NONE,
            });
            if !progress.skips(self.chunk.start() + usize::from(offset)) {
                *progress = self.select_any(offset.into(), outputs, *progress);
            }
        }
    }

    /// Hands the selector the needles at a position, given the output of a set's only part.
    #[inline(always)]
    fn select<S: Selector>(
        &mut self,
        offset: usize,
        output: Output,
        limits: Limits<'_>,
        progress: &mut Progress<S>,
    ) {
        let position = limits.chunk_start + offset;
        if let Some(id) = output.needle_within(limits.max_short_len)
            && id.capped_len() <= S::ORIENTATION.max_len(position, limits.haystack)
        {
            let needles = Chains::new([Some(id), None]);
            progress.next_position =
                progress.selector.select(position, needles, &mut CappedLengths);
        } else if output == Output::NONE {
            progress.failures += 1;
        } else if let Some(words) = self.words {
            *progress = self.select_word(words, offset, output, *progress);
        } else {
            *progress = self.select_any(offset, [output, Output::NONE], *progress);
        }
    }

    /// The same fast path for whole words. It is out of line, so that it slows no other search.
    #[inline(never)]
    fn select_word<S: Selector>(
        &mut self,
        words: &WordFilter<'_>,
        offset: usize,
        output: Output,
        mut progress: Progress<S>,
    ) -> Progress<S> {
        let (haystack, position) = (self.chunk.haystack(), self.chunk.start() + offset);
        let max_len = TRIE_DEPTH.min(S::ORIENTATION.max_len(position, haystack));
        let is_usual = self.spellings != TextSpelling::Rare && !words.has_uncertain_links;
        let Some(id) = output.needle_within(max_len).filter(|_| is_usual) else {
            return self.select_any(offset, [output, Output::NONE], progress);
        };
        if words.accepts_position(haystack, S::ORIENTATION, position) {
            let (needles, lengths) = (Chains::new([Some(id), None]), &mut CappedLengths);
            let needles = words.filter(haystack, S::ORIENTATION, position, needles, lengths);
            progress.next_position = progress.selector.select(position, needles, lengths);
        }
        progress
    }

    /// The slow path: for long needles, two parts, rare spellings, and matches in the padding.
    #[cold]
    #[inline(never)]
    fn select_any<S: Selector>(
        &mut self,
        offset: usize,
        outputs: [Output; PARTS],
        mut progress: Progress<S>,
    ) -> Progress<S> {
        let SetTables { verifier, needles: table, .. } = self.tables;
        let SetCursor { long, offsets: folded, .. } = self.cursor;
        let (haystack, position) = (self.chunk.haystack(), self.chunk.start() + offset);
        if self
            .words
            .is_some_and(|words| !words.accepts_position(haystack, S::ORIENTATION, position))
        {
            return progress;
        }
        let is_unicode = self.tables.spelling_scan().is_some();
        let mut needles = match is_unicode {
            true => unicode::needles_at(verifier, haystack, position, outputs[0], long, folded),
            // SAFETY: the offset is that of a mark, and marks lie within their chunk.
            false => unsafe { verifier.needles_at(&self.chunk, offset, outputs, table, long) },
        };
        progress.failures += usize::from(needles == Chains::default());
        let offsets = is_unicode.then_some(folded);
        let lengths = &mut MeasuredLengths { table, haystack, offsets, words: None };
        if let Some(words) = self.words {
            needles = words.filter(haystack, S::ORIENTATION, position, needles, lengths);
            lengths.words = words.uncertain_test();
        }
        progress.next_position = progress.selector.select(position, needles, lengths);
        progress
    }
}

impl<'r> Round<'r> {
    #[inline(always)]
    fn limits(&self) -> Limits<'r> {
        Limits {
            haystack: self.chunk.haystack(),
            chunk_start: self.chunk.start(),
            max_short_len: match (self.spellings, self.words) {
                (TextSpelling::Rare, _) | (_, Some(_)) => 0,
                _ => TRIE_DEPTH,
            },
        }
    }
}

/// What the fast path reads at every candidate, copied so that it can live in registers.
#[derive(Clone, Copy)]
struct Limits<'r> {
    haystack: &'r [u8],
    chunk_start: usize,
    /// A needle up to this long is known to be as long as its match, and needs no word test.
    max_short_len: usize,
}
