//! Where a search of a set resumes.

use super::prefilter::Tracker;
use super::unicode::FoldedOffsets;
use super::verify::Chains;
use super::verify::long::LongState;
use crate::searcher::shared::cursor::Cursor;

/// Where a listing of a set's matches resumes. The default value is the start of the haystack.
///
/// A cursor belongs to one set and one haystack. With any other it is still memory-safe, but the
/// matches mean nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct SetCursor {
    /// The first position that has not been searched.
    pub(super) position: u64,
    /// The needles at the position before that, which have yet to be reported.
    pub(super) unreported: Chains,
    /// The mean gap between the last call's matches, in `GAP_PARTS` of a position, up to a small limit. It sizes the
    /// next call's first round. Zero before the first call.
    pub(super) gap: u16,
    pub(super) tracker: Tracker,
    pub(super) long: LongState,
    pub(super) offsets: FoldedOffsets,
}

const _: () = {
    let words = size_of::<u64>() + size_of::<Chains>() + size_of::<u16>() + size_of::<Tracker>();
    let fields = words + size_of::<LongState>() + size_of::<FoldedOffsets>();
    assert!(fields == size_of::<SetCursor>(), "it has no padding");
    assert!(size_of::<SetCursor>() == size_of::<[u64; 16]>(), "C callers provide 16 words");
};

impl SetCursor {
    /// Uses plain words as a cursor, to keep it outside Rust. The start is all zero, and any words
    /// are memory-safe.
    #[inline(always)]
    pub fn in_words(words: &mut [u64; 16]) -> &mut Self {
        // SAFETY: the type is as many words, with no padding, and any words are a cursor.
        unsafe { &mut *core::ptr::from_mut(words).cast() }
    }

    /// A set of one needle keeps that needle's own cursor here, in place of the fields. Both kinds start
    /// with their position.
    #[inline(always)]
    pub(super) fn of_lone_needle(&mut self) -> &mut Cursor {
        // SAFETY: the type starts with four words, and any words are a cursor of either kind.
        Cursor::in_words(unsafe { &mut *core::ptr::from_mut(self).cast() })
    }

    #[inline(always)]
    pub(super) fn position(&self) -> usize {
        usize::try_from(self.position).unwrap_or(usize::MAX)
    }

    /// Counts positions from `origin` on. No match that is still to come starts before it.
    #[inline(always)]
    pub(super) fn move_origin(&mut self, origin: usize) {
        self.position = self.position.saturating_sub(origin as u64);
        self.long.move_origin(origin as u64);
        self.offsets.move_origin(origin);
    }
}
