//! Keeps the needles that are whole words, before the match rule chooses among them.
//!
//! Testing each needle at a position would be quadratic where many are nested. But they all share the
//! position's side. And a shorter needle's far side lies inside the longest, so the character there is known
//! when the set is built. With `new`, `new y` and `new york`, the text `new york` has a space after `new`
//! and an `o` after `new y`. So `new york` is linked straight to `new`, and a search tests only the position's
//! side and the longest needle's far side.
//!
//! Under Unicode case, a few characters have spellings that differ for the test: `k` is an ASCII word
//! character, and the Kelvin sign is not. So do letters, if they are separators. A link across one of those is
//! *uncertain*, and a set that has any tests each needle that it follows a link to.

use core::ops::Range;

use super::lengths::Lengths;
use crate::set::prefilter::Marks;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::set::verify::Chains;
use crate::support::meter::{self, Stage};
use crate::text::words::SetWordTest;
use crate::vector::BLOCK;

#[derive(Clone, Copy, Debug)]
pub struct WordFilter<'a> {
    pub test: SetWordTest<'a>,
    /// By index, the next shorter needle whose far side is a boundary. Under leftmost-first with no
    /// uncertain link, it is the earliest of all those.
    pub links: &'a [Option<NeedleId>],
    pub has_uncertain_links: bool,
    /// Whether it is the one to choose the earliest needle. With constraints, the acceptor does.
    pub prefers_first: bool,
}

impl WordFilter<'_> {
    /// Clears the marks whose own side is plainly no boundary, which spares the verifier most candidates
    /// inside words.
    #[inline(never)]
    pub fn clear_marks(
        &self,
        chunk: &PaddedChunk<'_>,
        orientation: Orientation,
        marks: &mut Marks,
    ) {
        let text = chunk.with_margins::<1, 1>();
        let to_outside = if orientation == Orientation::Forward { 0 } else { 2 };
        // Beyond the haystack's end there is only padding, which separators may take for part of a word.
        let at_edge =
            if orientation == Orientation::Forward { 0 } else { chunk.haystack().len() - 1 };
        marks.retain(|block| {
            let (mut unseen, mut joined) = (block.bits, 0);
            while unseen != 0 {
                let bit = unseen.trailing_zeros();
                if let Some(bytes) =
                    text.get(block.offset + bit as usize..).and_then(<[u8]>::first_chunk::<3>)
                {
                    joined |= u64::from(self.test.surely_joins(bytes[to_outside], bytes[1])) << bit;
                }
                unseen &= unseen - 1;
            }
            let edge_bit = at_edge.wrapping_sub(chunk.start() + block.offset).min(BLOCK);
            !joined | 1_u64.unbounded_shl(edge_bit as u32)
        });
    }

    /// Whether an occurrence's side that is away from its position is a boundary.
    #[inline(always)]
    pub fn accepts_far_side(
        &self,
        haystack: &[u8],
        orientation: Orientation,
        span: Range<usize>,
    ) -> bool {
        meter::examined(Stage::Compare, 1);
        match orientation {
            Orientation::Forward => self.test.can_end(haystack, span.end),
            Orientation::Backward => self.test.can_start(haystack, span.start),
        }
    }

    /// Starts each chain at its best needle that is a whole word.
    #[inline(always)]
    pub fn filter(
        &self,
        haystack: &[u8],
        orientation: Orientation,
        position: usize,
        needles: Chains,
        lengths: &mut impl Lengths,
    ) -> Chains {
        let is_boundary = match orientation {
            Orientation::Forward => self.test.can_start(haystack, position),
            Orientation::Backward => self.test.can_end(haystack, position + 1),
        };
        if !is_boundary {
            return Chains::default();
        }
        let mut is_word = |id: &NeedleId| {
            let span = lengths.span(orientation, position, *id);
            span.is_some_and(|span| self.accepts_far_side(haystack, orientation, span))
        };
        needles.map_heads(|head| {
            let (mut best, mut next) = (None, Some(head));
            while let Some(id) = next {
                let is_certain = id != head && !self.has_uncertain_links;
                if is_certain || is_word(&id) {
                    best = Some(best.map_or(id, |best| id.min(best)));
                    if is_certain || !self.prefers_first {
                        break;
                    }
                }
                next = *self.links.get(id.index())?;
            }
            best
        })
    }
}
