//! Turns lengths in folded bytes into lengths in the text, where rare spellings make them differ.

use super::tuning::TRIE_DEPTH;
use crate::meter::{self, Stage};
use crate::text::{Encoding, case};

/// A stretch of text whose folded length is known. Moving it costs only the distance moved, which
/// keeps long needles linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Ruler {
    pub start: u64,
    pub end: u64,
    pub folded: u64,
    /// The automaton has met no rare spelling from here on.
    pub usual_from: u64,
}

/// A character's length, and that of its folding.
#[inline(always)]
fn lens(character: Option<(u32, usize)>) -> Option<(u64, u64)> {
    let (point, len) = character?;
    meter::examined(Stage::Compare, len);
    Some((len as u64, case::utf8_len(case::fold(point)) as u64))
}

impl Ruler {
    pub fn empty_at(offset: usize) -> Self {
        Self { start: offset as u64, end: offset as u64, folded: 0, usual_from: 0 }
    }

    /// The end of a match that has `len` folded bytes from `start`.
    #[inline(never)]
    pub fn end_of(text: &[u8], start: usize, len: usize) -> Option<usize> {
        let mut ruler = Self::empty_at(start);
        while ruler.folded < len as u64 {
            ruler.extend(text)?;
        }
        Some(ruler.end as usize)
    }

    /// The start of a match that has `len` folded bytes before `end`.
    #[inline(never)]
    pub fn start_of(&mut self, text: &[u8], end: usize, len: usize) -> Option<usize> {
        if len <= TRIE_DEPTH {
            return Self::empty_at(end).fit(text, len);
        } else if end.checked_sub(len).is_some_and(|start| start as u64 >= self.usual_from) {
            return Some(end - len);
        }
        let within_reach = end.saturating_sub(len) as u64..end as u64;
        while within_reach.contains(&self.end) && self.extend(text).is_some() {}
        if self.end != end as u64 {
            // It is far behind, or stopped at a byte that is no character and so before the match.
            *self = Self { usual_from: self.usual_from, ..Self::empty_at(end) };
        }
        self.fit(text, len)
    }

    /// Moves the start until there are `len` folded bytes, and returns it.
    fn fit(&mut self, text: &[u8], len: usize) -> Option<usize> {
        while self.folded > len as u64 {
            self.shorten(text)?;
        }
        while self.folded < len as u64 {
            let (len, folded) = lens(Encoding::decode_last_utf8(text.get(..self.start as usize)?))?;
            (self.start, self.folded) = (self.start - len, self.folded + folded);
        }
        Some(self.start as usize)
    }

    #[inline(always)]
    fn extend(&mut self, text: &[u8]) -> Option<()> {
        let (len, folded) = lens(Encoding::UTF8.decode(text.get(self.end as usize..)?))?;
        (self.end, self.folded) = (self.end.wrapping_add(len), self.folded.wrapping_add(folded));
        Some(())
    }

    #[inline(always)]
    fn shorten(&mut self, text: &[u8]) -> Option<()> {
        let (len, folded) = lens(Encoding::UTF8.decode(text.get(self.start as usize..)?))?;
        (self.start, self.folded) =
            (self.start.wrapping_add(len), self.folded.checked_sub(folded)?);
        Some(())
    }

    /// Drops the characters that start before `offset`.
    #[inline(never)]
    pub fn advance_to(&mut self, text: &[u8], offset: usize) {
        while self.start < self.end.min(offset as u64) && self.shorten(text).is_some() {}
    }

    pub fn move_origin(&mut self, origin: u64) {
        let usual_from = self.usual_from.saturating_sub(origin);
        *self = match self.start.checked_sub(origin) {
            Some(start) => {
                Self { start, end: self.end.saturating_sub(origin), usual_from, ..*self }
            }
            None => Self { usual_from, ..Self::empty_at(0) },
        };
    }
}
