//! Turns a needle's length into the bounds of its match. Rare spellings make the two differ: the
//! needle `ok` has two bytes, but with a Kelvin sign its match has four.
//!
//! Measuring a match takes time in proportion to its length. Where long matches overlap, that would
//! be quadratic. So a search keeps the spans of the last few, and slides each along to the next match
//! of the same length.

use crate::set::tuning::{MAX_MEASURED_MATCH, TRIE_DEPTH};
use crate::support::meter::{self, Stage};
use crate::text::{Encoding, case};

/// The lengths of long needle that can overlap in linear time, or one fewer under a leftmost rule. A
/// cursor has room for no more.
const SPANS: usize = 3;

/// A character's length, and that of its folding.
struct Lens {
    text: usize,
    folded: usize,
}

impl Lens {
    #[inline(always)]
    fn of(character: Option<(u32, usize)>) -> Option<Self> {
        let (point, len) = character?;
        meter::examined(Stage::Compare, len);
        Some(Self { text: len, folded: case::utf8_len(case::fold(point)) })
    }
}

/// A piece of the text whose folded length is known. It is part of a cursor, so any bits must be
/// harmless.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct FoldedSpan {
    end: u64,
    len: u32,
    folded_len: u32,
}

impl FoldedSpan {
    pub fn empty_at(position: usize) -> Self {
        Self { end: position as u64, len: 0, folded_len: 0 }
    }

    fn start(&self) -> usize {
        self.end().wrapping_sub(self.len as usize)
    }

    pub fn end(&self) -> usize {
        self.end as usize
    }

    pub fn folded_len(&self) -> usize {
        self.folded_len as usize
    }

    #[inline(always)]
    pub fn extend_by(&mut self, len: usize, folded_len: usize) {
        self.end = self.end.wrapping_add(len as u64);
        self.len = self.len.wrapping_add(len as u32);
        self.folded_len = self.folded_len.wrapping_add(folded_len as u32);
    }

    /// Drops the characters that start before `position`.
    #[inline(never)]
    pub fn start_from(&mut self, text: &[u8], position: usize) {
        while self.start() < position.min(self.end()) && self.pop_front(text).is_some() {}
    }

    /// Moves to the text that has `folded_len` folded bytes before `end`, and returns its start.
    fn slide_to(&mut self, text: &[u8], end: usize, folded_len: usize) -> Option<usize> {
        let is_near = |span: &Self| (end.saturating_sub(folded_len)..end).contains(&span.end());
        while is_near(self) && self.push_back(text).is_some() {}
        if self.end() != end || self.folded_len() / 2 > folded_len {
            // Measuring afresh is quicker, or a byte that is no character was in the way.
            *self = Self::empty_at(end);
        }
        while self.folded_len() > folded_len {
            self.pop_front(text)?;
        }
        while self.folded_len() < folded_len {
            self.push_front(text)?;
        }
        Some(self.start())
    }

    /// Moves to the text that has `folded_len` folded bytes from `start`, and returns its end.
    fn slide_from(&mut self, text: &[u8], start: usize, folded_len: usize) -> Option<usize> {
        if start < self.end() {
            self.start_from(text, start);
        }
        if self.start() != start || self.folded_len() > folded_len {
            *self = Self::empty_at(start);
        }
        while self.folded_len() < folded_len {
            self.push_back(text)?;
        }
        Some(self.end())
    }

    #[inline(always)]
    fn push_back(&mut self, text: &[u8]) -> Option<()> {
        let lens = Lens::of(Encoding::UTF8.decode(text.get(self.end()..)?))?;
        self.extend_by(lens.text, lens.folded);
        Some(())
    }

    #[inline(always)]
    fn push_front(&mut self, text: &[u8]) -> Option<()> {
        let lens = Lens::of(Encoding::decode_last_utf8(text.get(..self.start())?))?;
        self.len = self.len.checked_add(lens.text as u32)?;
        self.folded_len += lens.folded as u32;
        Some(())
    }

    #[inline(always)]
    fn pop_front(&mut self, text: &[u8]) -> Option<()> {
        let lens = Lens::of(Encoding::UTF8.decode(text.get(self.start()..)?))?;
        self.len = self.len.checked_sub(lens.text as u32)?;
        self.folded_len = self.folded_len.checked_sub(lens.folded as u32)?;
        Some(())
    }
}

/// What a search remembers of folded lengths, from call to call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct FoldedOffsets {
    /// The long needles' automaton has met no rare spelling from here on. It has read every occurrence
    /// that is longer than the trie is deep.
    pub(super) usual_from: u64,
    /// Under a leftmost rule, the first is the text from the last position to where the automaton has read.
    pub(super) spans: [FoldedSpan; SPANS],
}

impl FoldedOffsets {
    /// Under a leftmost rule, lets go of the text before `position`, which a stream may then drop.
    pub fn release_before(&mut self, text: &[u8], position: usize) {
        self.spans[0].start_from(text, position);
    }

    /// Counts positions from `origin` on.
    pub fn move_origin(&mut self, origin: usize) {
        self.usual_from = self.usual_from.saturating_sub(origin as u64);
        for span in &mut self.spans {
            *span = match span.start() >= origin {
                true => FoldedSpan { end: span.end.saturating_sub(origin as u64), ..*span },
                false => FoldedSpan::empty_at(0),
            };
        }
    }

    /// The start of the match that has `folded_len` folded bytes before `end`.
    #[inline(never)]
    pub fn start_of(&mut self, text: &[u8], end: usize, folded_len: usize) -> Option<usize> {
        if folded_len <= MAX_MEASURED_MATCH {
            return FoldedSpan::empty_at(end).slide_to(text, end, folded_len);
        }
        if folded_len > TRIE_DEPTH
            && let Some(start) =
                end.checked_sub(folded_len).filter(|&start| start as u64 >= self.usual_from)
        {
            return Some(start);
        }
        span_for(&mut self.spans, end, folded_len)?.slide_to(text, end, folded_len)
    }

    /// The end of the match that has `folded_len` folded bytes from `start`.
    #[inline(never)]
    pub fn end_of(&mut self, text: &[u8], start: usize, folded_len: usize) -> Option<usize> {
        if folded_len <= MAX_MEASURED_MATCH {
            return FoldedSpan::empty_at(start).slide_from(text, start, folded_len);
        } else if folded_len > TRIE_DEPTH && start as u64 >= self.usual_from {
            return Some(start + folded_len);
        }
        span_for(&mut self.spans[1..], start + folded_len, folded_len)?
            .slide_from(text, start, folded_len)
    }
}

/// The span of this length, or else the one that would be cheapest to do without, for a match that ends
/// near `end`.
#[inline(always)]
fn span_for(spans: &mut [FoldedSpan], end: usize, folded_len: usize) -> Option<&mut FoldedSpan> {
    spans.iter_mut().min_by_key(|span| {
        let overlap = span.folded_len().saturating_sub(end.saturating_sub(span.end()));
        (span.folded_len() != folded_len, overlap)
    })
}
