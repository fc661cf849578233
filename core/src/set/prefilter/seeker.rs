//! Passes over text in which no match can lie, more quickly than a filter could mark it.

use core::ops::Range;

use super::rare_bytes::RareBytes;
use crate::searcher::Searcher;
use crate::set::shared::depth::{Depths, Orientation};
use crate::support::invariant::OrBug;
use crate::vector::BLOCK;

/// What every match contains.
#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box a variant in")]
pub enum Sought<'a> {
    /// One of a few bytes.
    RareBytes(RareBytes),
    /// The prefix of a set's only needle.
    Prefix(Searcher<'a>),
}

#[derive(Debug)]
pub struct Seeker<'a> {
    pub sought: Sought<'a>,
    /// Those at which it lies, wholly.
    pub depths: Depths,
    pub orientation: Orientation,
}

impl Seeker<'_> {
    /// The first stretch of these positions that may have a match, or else the empty one at their end.
    #[inline(never)]
    pub fn next_stop(&self, haystack: &[u8], positions: Range<usize>) -> Range<usize> {
        let bytes = self.orientation.bytes_at(positions.clone(), self.depths, haystack.len());
        let text = haystack.get(bytes.clone()).or_bug();
        let possible = match &self.sought {
            Sought::RareBytes(rare) => rare.find(text).map(|offset| {
                let at = bytes.start + offset;
                self.orientation.positions_of(at..at + 1, self.depths)
            }),
            Sought::Prefix(searcher) => searcher.find(text).map(|offset| {
                let position = bytes.start
                    + match self.orientation {
                        Orientation::Forward => offset,
                        Orientation::Backward => {
                            offset + searcher.known_match_len(text.get(offset..).or_bug()) - 1
                        }
                    };
                position..position + 1
            }),
        };
        let Some(possible) = possible else { return positions.end..positions.end };
        // A filter takes as long for a whole block as for less.
        let start = possible.start.max(positions.start).min(positions.end);
        start..positions.end.min(possible.end.max(start + BLOCK))
    }
}
