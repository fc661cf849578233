//! What a search of a set returns, and where it resumes.

use core::ops::Range;

use super::ruler::Ruler;
use crate::cursor::Cursor;

/// An occurrence of one of a set's needles. Offsets have 64 bits because a stream's need them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Match {
    /// The offset of its first byte.
    pub start: u64,
    /// The offset just after its last.
    pub end: u64,
    /// The needle's index.
    pub needle: u32,
}

impl Match {
    /// Its place in the haystack that was searched.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Where a listing of a set's matches resumes. The default value is the start of the haystack.
///
/// A cursor belongs to one set and one haystack. With any other it is still memory-safe, but the
/// matches mean nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct SetCursor {
    /// Its position is the first anchor not yet decided.
    pub(super) anchors: Cursor,
    /// In each part, the next needle to report at the anchor before that.
    pub(super) pending: [u32; 2],
    pub(super) trails: [Trail; 2],
    /// The anchors passed for each match in the last call, which sizes the next one's first round.
    pub(super) gap: u64,
    pub(super) ruler: Ruler,
}

const _: () = assert!(size_of::<SetCursor>() == size_of::<[u64; 16]>());

/// What the search for one part's long needles remembers, to stay linear from call to call.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Trail {
    /// The automaton's state, once it has read up to `end`.
    pub state: u64,
    pub end: u64,
    /// The anchor that the search must have reached to have earned what it compared.
    pub paid_until: u64,
}

impl SetCursor {
    /// Uses plain words as a cursor, to keep it outside Rust. The start is all zero, and any words
    /// are memory-safe.
    #[inline(always)]
    pub fn in_words(words: &mut [u64; 16]) -> &mut Self {
        // SAFETY: the type is as many words, with no padding, and any words are a cursor.
        unsafe { &mut *core::ptr::from_mut(words).cast() }
    }

    /// Counts offsets from `origin` on. No match that is still to come starts before it.
    pub(super) fn move_origin(&mut self, origin: usize) {
        self.anchors.move_origin(origin);
        self.ruler.move_origin(origin as u64);
        for trail in &mut self.trails {
            trail.paid_until = trail.paid_until.saturating_sub(origin as u64);
            (trail.state, trail.end) =
                trail.end.checked_sub(origin as u64).map_or((0, 0), |end| (trail.state, end));
        }
    }
}
