//! The one place that decides whether an occurrence counts. It does so before the match rule chooses, so with
//! the whole words `new` and `new york`, the text `new yorker` gives `new`.

use core::ops::Range;

use super::lengths::Lengths;
use super::words::WordFilter;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::set::verify::Chains;

pub struct Acceptor<'a, L> {
    pub haystack: &'a [u8],
    pub orientation: Orientation,
    /// Only for whole words.
    pub words: Option<&'a WordFilter<'a>>,
    pub lengths: &'a mut L,
}

impl<L: Lengths> Acceptor<'_, L> {
    /// Starts each chain at its best needle that counts.
    #[inline(always)]
    pub fn accepted(&mut self, position: usize, needles: Chains) -> Chains {
        match self.words {
            None => needles,
            Some(words) => {
                words.filter(self.haystack, self.orientation, position, needles, self.lengths)
            }
        }
    }

    /// The bytes of an occurrence from one of the accepted chains, if it counts. Most sets link only to needles
    /// that do.
    #[inline(always)]
    pub fn span(&mut self, position: usize, id: NeedleId) -> Option<Range<usize>> {
        let span = self.lengths.span(self.orientation, position, id)?;
        match self.words {
            Some(words) if words.has_uncertain_links => words
                .accepts_far_side(self.haystack, self.orientation, span.clone())
                .then_some(span),
            _ => Some(span),
        }
    }
}
