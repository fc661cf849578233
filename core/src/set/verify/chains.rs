//! The needles that match at one position.

use crate::set::tables::needles::{NeedleId, NeedleTable};

/// The most parts in a set: one for exact needles, and one for caseless ones.
pub const PARTS: usize = 2;

/// The needles that match at one position, as the rest of each part's chain.
///
/// They come longest first, and then by index. Under leftmost-first a chain is also in order of
/// index, because building drops each needle that has an earlier one in its chain. With whole words or
/// constraints it cannot, and the acceptor puts each chain's earliest needle at its head.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Chains([Option<NeedleId>; PARTS]);

impl Chains {
    #[inline(always)]
    pub fn new(heads: [Option<NeedleId>; PARTS]) -> Self {
        Self(heads)
    }

    /// The first needle of each chain.
    #[inline(always)]
    pub fn heads(self) -> impl Iterator<Item = NeedleId> {
        self.0.into_iter().flatten()
    }

    /// Starts each chain at another needle, or empties it.
    #[inline(always)]
    pub fn map_heads(self, mut new_head: impl FnMut(NeedleId) -> Option<NeedleId>) -> Self {
        let [first, second] = self.0;
        Self([first.and_then(&mut new_head), second.and_then(new_head)])
    }

    /// Takes the longest needle, or of two as long the earlier.
    #[inline(always)]
    pub fn pop_longest(&mut self, table: &NeedleTable<'_>) -> Option<NeedleId> {
        let [first, second] = &mut self.0;
        if let Some(challenger) = *second {
            let rank = |id: NeedleId| (core::cmp::Reverse(table.len(id)), id);
            if first.is_none_or(|first| rank(challenger) < rank(first)) {
                core::mem::swap(first, second);
            }
        }
        let id = (*first)?;
        *first = table.next(id);
        Some(id)
    }

    /// Of the chains' first needles, the one with the lowest index.
    #[inline(always)]
    pub fn earliest(self) -> Option<NeedleId> {
        match self.0 {
            [only, None] | [None, only] => only,
            [Some(first), Some(second)] => Some(first.min(second)),
        }
    }
}
