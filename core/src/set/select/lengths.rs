//! Finds the bytes of an occurrence from its position.

use core::ops::Range;

use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::unicode::FoldedOffsets;

pub trait Lengths {
    /// `None` if the occurrence does not fit the haystack, which only a foreign cursor or a made-up image can lead to.
    fn span(
        &mut self,
        orientation: Orientation,
        position: usize,
        id: NeedleId,
    ) -> Option<Range<usize>>;
}

/// The usual case: needles that the trie has found whole, and whose occurrences are as long as they are.
pub struct CappedLengths;

impl Lengths for CappedLengths {
    #[inline(always)]
    fn span(
        &mut self,
        orientation: Orientation,
        position: usize,
        id: NeedleId,
    ) -> Option<Range<usize>> {
        Some(orientation.span(position, id.capped_len()))
    }
}

/// Any needle.
pub struct MeasuredLengths<'a> {
    pub table: &'a NeedleTable<'a>,
    pub haystack: &'a [u8],
    /// Only if Unicode case is ignored.
    pub offsets: Option<&'a mut FoldedOffsets>,
}

impl Lengths for MeasuredLengths<'_> {
    #[inline(always)]
    fn span(
        &mut self,
        orientation: Orientation,
        position: usize,
        id: NeedleId,
    ) -> Option<Range<usize>> {
        let (text, len, end) = (self.haystack, self.table.len(id), position + 1);
        let span = match (orientation, &mut self.offsets) {
            (Orientation::Forward, None) => position..position + len,
            (Orientation::Forward, Some(offsets)) => {
                position..offsets.end_of(text, position, len)?
            }
            (Orientation::Backward, None) => end.checked_sub(len)?..end,
            (Orientation::Backward, Some(offsets)) => offsets.start_of(text, end, len)?..end,
        };
        (!span.is_empty() && span.end <= text.len()).then_some(span)
    }
}
