//! Finds the far end of a match from its position.

use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::unicode::FoldedOffsets;
use crate::text::words::WordTest;

/// Each method returns `None` for a match that fails a word test. It does so too for one that does not fit
/// the haystack, which only a foreign cursor can lead to.
pub trait Lengths {
    fn end_of(&mut self, start: usize, id: NeedleId) -> Option<usize>;
    fn start_of(&mut self, end: usize, id: NeedleId) -> Option<usize>;
}

/// The usual case: needles that are known to fit, whose matches have their capped length.
pub struct CappedLengths;

impl Lengths for CappedLengths {
    #[inline(always)]
    fn end_of(&mut self, start: usize, id: NeedleId) -> Option<usize> {
        Some(start + id.capped_len())
    }

    #[inline(always)]
    fn start_of(&mut self, end: usize, id: NeedleId) -> Option<usize> {
        Some(end - id.capped_len())
    }
}

/// Any needle.
pub struct MeasuredLengths<'a> {
    pub table: &'a NeedleTable<'a>,
    pub haystack: &'a [u8],
    /// Only if Unicode case is ignored.
    pub offsets: Option<&'a mut FoldedOffsets>,
    /// Only if a chain may have needles that fail the word test. Their starts are then `None`.
    pub words: Option<WordTest>,
}

impl Lengths for MeasuredLengths<'_> {
    #[inline(always)]
    fn end_of(&mut self, start: usize, id: NeedleId) -> Option<usize> {
        let end = match &mut self.offsets {
            None => start + self.table.len(id),
            Some(offsets) => offsets.end_of(self.haystack, start, self.table.len(id))?,
        };
        (end <= self.haystack.len()).then_some(end)
    }

    #[inline(always)]
    fn start_of(&mut self, end: usize, id: NeedleId) -> Option<usize> {
        let start = match &mut self.offsets {
            None => end.checked_sub(self.table.len(id)),
            Some(offsets) => offsets.start_of(self.haystack, end, self.table.len(id)),
        };
        let is_word = |start| self.words.is_none_or(|words| words.can_start(self.haystack, start));
        start.filter(|&start| start < end && is_word(start))
    }
}
