//! Searches for a needle in any case, without folding the haystack.
//!
//! The search takes a segment of the text at a time. It scans the segment for rare spellings, and up to
//! the first of those the engine looks for a prefix filter. KMP decodes the text only at each match of
//! the filter, and around a rare spelling.
//!
//! It starts with the short filter, which seldom needs the scan. But in a log whose lines all start with
//! `https://example.com/`, a short prefix of a URL is found on every line. Once KMP has rejected too many
//! candidates, the search moves to the long filter, in which the engine can find the byte that differs.

use core::ops::ControlFlow::{self, Break, Continue};

use super::kmp::{Folding, Kmp, KmpState};
use super::prefix_filter::{Coverage, PrefixFilter};
use super::request::Request;
use super::tuning::*;
use crate::backend::{Backend, with_vector_type};
use crate::error::Error;
use crate::searcher::engine::{Engine, Matching};
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::searcher::shared::options::Options;
use crate::support::arena::Arena;
use crate::support::budget::Budget;
use crate::support::invariant::OrBug;
use crate::support::listing::BatchBuffer;
use crate::support::sink::{Sink, Slots};
use crate::text::rare_scan::RareScan;
use crate::text::{Encoding, MAX_CHARACTER_LEN, Unit, case};
use crate::vector::{self, BLOCK, Isa, apart};

#[derive(Clone, Copy, Debug)]
pub struct CaseFold<'a> {
    kmp: Kmp<'a>,
    short: PrefixFilter<'a>,
    /// Only if the short one leaves out the needle's end, and this would be sharper.
    long: Option<PrefixFilter<'a>>,
    /// The bytes of the longest possible match.
    pub longest: usize,
}

impl<'a> CaseFold<'a> {
    pub const fn memory_size(needle_len: usize, unit: Unit) -> u64 {
        Kmp::memory_size(unit.count(needle_len)) + PrefixFilter::memory_size(needle_len)
    }

    /// The needle is not empty.
    pub fn new(needle: &[u8], options: &Options, arena: &mut Arena<'a>) -> Result<Self, Error> {
        let is_unicode = options.ignore_unicode_case;
        let encoding = match is_unicode && !options.fixed_width {
            true => Encoding::Utf(options.unit),
            false => Encoding::Fixed(options.unit),
        };
        let kmp = Kmp::new(needle, Folding { encoding, is_unicode }, arena)?;
        let longest = match encoding {
            Encoding::Fixed(_) => needle.len(),
            _ => {
                kmp.folded().map(|folded| encoding.encode(case::widest_spelling(folded)).len).sum()
            }
        };
        let short = PrefixFilter::short(&kmp, arena)?;
        let long = match short.coverage {
            Coverage::Prefix => PrefixFilter::long(&kmp, arena)?,
            _ => None,
        };
        Ok(Self { kmp, short, long, longest })
    }

    pub fn match_len(&self, text: &[u8]) -> Option<usize> {
        self.kmp.match_len(text)
    }

    /// Fills the slots with the offsets of matches from the cursor on, and returns how many.
    #[inline(never)]
    pub fn list(
        &self,
        backend: Backend,
        request: &Request<'_>,
        cursor: &mut Cursor,
        slots: &mut Slots,
    ) -> usize {
        let (origin, state) = (cursor.origin(), KmpState::load(cursor));
        let text = self.kmp.folding.encoding.without_cut_end(request.decidable(origin), origin);
        let needs_no_scan = self.long.is_some_and(|long| long.rare.is_empty());
        let mut search = Search {
            needle: self,
            backend,
            request,
            text,
            origin,
            state,
            sink: Sink::new(slots),
            prefers_long: needs_no_scan || text.len().saturating_sub(state.start) <= SHORT_TEXT_LEN,
            decoding: Budget::default(),
        };
        let _ = search.run();
        search.state.save(cursor);
        search.sink.len()
    }
}

/// One call's search. Its methods break once the sink is full, or nothing more can be decided.
struct Search<'a> {
    needle: &'a CaseFold<'a>,
    backend: Backend,
    request: &'a Request<'a>,
    /// The part of its haystack in which matches can be decided.
    text: &'a [u8],
    /// The cursor's.
    origin: usize,
    state: KmpState,
    sink: Sink<'a>,
    prefers_long: bool,
    /// For the short filter's false candidates.
    decoding: Budget,
}

/// How the search of a segment ended.
#[derive(PartialEq)]
enum Segment {
    Finished,
    /// The rest of it needs the long filter.
    Abandoned,
}

impl<'a> Search<'a> {
    #[inline(always)]
    fn run(&mut self) -> ControlFlow<()> {
        if !self.state.is_idle() {
            self.decode(0, 0)?;
        }
        let mut scan_len = FIRST_SCAN_LEN.saturating_mul(self.sink.room()).min(MAX_SCAN_LEN);
        while self.state.start < self.text.len() {
            let filter = self.filter();
            // Each segment is at least twice the filter's length, so that starting the engine is linear.
            let end = match filter.rare.is_empty() {
                true => self.text.len(),
                false => self.text.len().min(self.state.start + scan_len.max(2 * filter.len())),
            };
            let rare = self.first_rare(filter.rare, end);
            let usual_end = rare.unwrap_or(end);
            if self.verify_candidates(filter, usual_end)? == Segment::Abandoned {
                continue;
            }

            // The filter has not been tried where it would reach beyond the usual spellings.
            let undecided = (usual_end + 1).saturating_sub(filter.len());
            if rare.is_some() {
                self.decode(undecided, usual_end + BLOCK + MAX_CHARACTER_LEN + filter.len())?;
                scan_len = FIRST_SCAN_LEN;
            } else {
                self.state.advance_to(undecided);
                if end == self.text.len() {
                    break;
                }
                let most = if self.prefers_long { MAX_LONG_SCAN_LEN } else { MAX_SCAN_LEN };
                scan_len = most.min(4 * scan_len);
            }
        }
        Continue(())
    }

    /// A filter leaves its own length undecided at the text's end, which a stream's next feed scans again.
    /// So a stream uses a very long one only if the text is enough longer to pay for that.
    #[inline(always)]
    fn filter(&self) -> &'a PrefixFilter<'a> {
        const { assert!(MAX_SHORT_PREFIX_LEN <= MAX_UNDECIDED_LEN) };
        let remaining = self.text.len() - self.state.start;
        let fits = |long: &PrefixFilter<'_>| {
            long.len() <= MAX_UNDECIDED_LEN.max(remaining - remaining / 8)
        };
        match &self.needle.long {
            Some(long) if self.prefers_long && (fits(long) || !self.request.may_go_on) => long,
            _ => &self.needle.short,
        }
    }

    /// A position before which no rare spelling starts, if one may start before `end`. That one is then
    /// within a block and a character of it.
    #[inline(always)]
    fn first_rare(&self, scan: &RareScan, end: usize) -> Option<usize> {
        if !cfg!(feature = "unicode") || scan.is_empty() {
            return None;
        }
        // In a wide unit, the pair of bytes that the scan looks for need not be the first.
        let (start, slack) = (self.state.start, MAX_CHARACTER_LEN - 1);
        let text = self.text.get(start..self.text.len().min(end + slack)).or_bug();
        let block = with_vector_type!(self.backend, V => {
            // SAFETY: a searcher is built only for a backend that the CPU has.
            let v = unsafe { V::assume_available() };
            apart!(rare_spelling_scan, v, scan.visit_blocks(v, text, Break).break_value())
        }, else Some(0));
        Some(start + block?.saturating_sub(slack))
    }

    /// Verifies each match of the filter that ends by `end`.
    #[inline(always)]
    fn verify_candidates(
        &mut self,
        filter: &PrefixFilter<'_>,
        end: usize,
    ) -> ControlFlow<(), Segment> {
        let (text, unit) = (self.text.get(..end).or_bug(), self.request.unit);
        let Some(engine) = Engine::new(filter.plan.expand(), self.backend) else {
            debug_assert!(false, "the filter is not empty, and the backend is there");
            return Break(());
        };
        let cursor = &mut Cursor::at(Place::at(self.state.start));
        let mut buffer = BatchBuffer::<_, BATCH>::new();
        loop {
            let list = |slots: &mut _| engine.list(text, cursor, slots, Matching::Unlikely);
            // SAFETY: a listing writes as many slots as it counts.
            let listed = unsafe { buffer.fill(self.sink.room(), list) };
            for &start in &*listed.matches {
                if start < self.state.start || unit.excess(start.wrapping_add(self.origin)) != 0 {
                    continue;
                } else if filter.coverage == Coverage::Exact {
                    let end = start + filter.len();
                    if self.request.accepts(start, end) {
                        self.sink.push(start);
                        self.state.advance_to(if self.request.overlapping {
                            start + 1
                        } else {
                            end
                        });
                    }
                    continue;
                }
                let matches_before = self.sink.len();
                self.decode(start, start + 1)?;
                if self.sink.len() == matches_before && self.gives_up_short_filter(start) {
                    return Continue(Segment::Abandoned);
                }
            }
            if self.sink.is_full() {
                return Break(());
            } else if listed.is_last {
                return Continue(Segment::Finished);
            }
            // Moving the engine's cursor makes it forget what has matched, which a short move would
            // not pay for.
            if self.state.start >= cursor.place().position.saturating_add(filter.len()) {
                cursor.advance_to(self.state.start);
            }
        }
    }

    /// Charges the decoding of a false candidate at `start`, and says whether to change filters now.
    #[inline(always)]
    fn gives_up_short_filter(&mut self, start: usize) -> bool {
        if self.prefers_long || self.needle.long.is_none() {
            return false;
        }
        self.decoding.spend(start, (self.state.start - start).saturating_mul(DECODING_COST));
        self.prefers_long = self.decoding.is_exceeded(start, TOLERATED_DECODING * DECODING_COST);
        self.prefers_long
    }

    /// Has KMP decide every start from `from` to `until`, and go on until no match is under way.
    #[inline(always)]
    fn decode(&mut self, from: usize, until: usize) -> ControlFlow<()> {
        let from = from.max(self.state.start);
        let to_next_unit = self.request.unit.excess(from.wrapping_add(self.origin).wrapping_neg());
        self.state.advance_to(from.saturating_add(to_next_unit));
        self.needle.kmp.search(&mut self.state, self.text, until, self.request, &mut self.sink);
        if self.state.is_idle() && !self.sink.is_full() { Continue(()) } else { Break(()) }
    }
}
