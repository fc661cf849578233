//! Knuth, Morris and Pratt's search (1977), over folded characters. It never goes back in the text, so
//! it keeps a search that ignores case linear, however long each character's spelling is.
//!
//! For each prefix of the needle it knows the longest *border*: a shorter prefix that also ends it. With
//! the needle `abac`, the text `ABAB` fails at its last letter. But `aba` has the border `a`, so the
//! search goes on as if only that had matched, and then has `ab`.

use super::request::Request;
use crate::error::Error;
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::support::arena::{Arena, Integer, room_for};
use crate::support::meter::{self, Stage};
use crate::support::sink::Sink;
use crate::text::{Encoding, case};

/// How a text's characters are read and compared.
#[derive(Clone, Copy, Debug)]
pub struct Folding {
    pub encoding: Encoding,
    /// Otherwise only A-Z fold.
    pub is_unicode: bool,
}

impl Folding {
    #[inline(always)]
    fn fold(self, point: u32) -> u32 {
        match point {
            0x41..=0x5A => point + 0x20,
            0x80.. if self.is_unicode => case::fold(point),
            _ => point,
        }
    }
}

/// One character of the needle.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
struct Entry {
    folded: u32,
    /// The characters in the longest border of the prefix that ends with this one.
    border: u32,
}

// SAFETY: two words.
unsafe impl Integer for Entry {}

#[derive(Clone, Copy, Debug)]
pub struct Kmp<'a> {
    pub folding: Folding,
    entries: &'a [Entry],
}

impl<'a> Kmp<'a> {
    pub const fn memory_size(units: usize) -> u64 {
        room_for::<Entry>(units)
    }

    pub fn new(needle: &[u8], folding: Folding, arena: &mut Arena<'a>) -> Result<Self, Error> {
        if !folding.encoding.is_valid(needle) {
            return Err(Error::InvalidText);
        }
        let entries = arena.zeroed::<Entry>(folding.encoding.characters(needle).count())?;
        let mut border = 0;
        for (index, (point, _)) in folding.encoding.characters(needle).enumerate() {
            let (before, rest) = entries.split_at_mut_checked(index).ok_or(Error::InvalidText)?;
            let folded = folding.fold(point);
            border = extend(before, border, folded);
            *rest.first_mut().ok_or(Error::InvalidText)? = Entry { folded, border: border as u32 };
        }
        Ok(Self { folding, entries })
    }

    /// The needle's characters, folded.
    pub fn folded(&self) -> impl Iterator<Item = u32> {
        self.entries.iter().map(|entry| entry.folded)
    }

    /// The length of the match that starts `text`.
    pub fn match_len(&self, text: &[u8]) -> Option<usize> {
        let mut characters = self.folding.encoding.characters(text);
        self.folded().try_fold(0, |total, folded| {
            let (point, len) = characters.next()?;
            meter::examined(Stage::Compare, len);
            (self.folding.fold(point) == folded).then_some(total + len)
        })
    }

    /// Pushes matches until the state is idle at `until` or beyond, or the sink is full, or the text ends.
    #[inline(never)]
    pub fn search(
        &self,
        state: &mut KmpState,
        text: &[u8],
        until: usize,
        request: &Request<'_>,
        sink: &mut Sink<'_>,
    ) {
        let Self { folding, entries } = *self;
        let KmpState { mut start, mut end, mut matched } = *state;
        let encoding = folding.encoding;
        while let Some(rest @ [_, ..]) = text.get(end..)
            && (matched > 0 || start < until)
        {
            let (character, matched_before) = (encoding.decode(rest), matched);
            let len = character.map_or(encoding.unit().size(), |(_, len)| len);
            meter::examined(Stage::Compare, len);
            matched =
                character.map_or(0, |(point, _)| extend(entries, matched, folding.fold(point)));
            end += len;
            if matched == 0 {
                start = end;
            } else if matched <= matched_before {
                // Only a foreign cursor can make this range invalid.
                let characters = encoding.characters(text.get(start..end).unwrap_or_default());
                let dropped = characters.take(matched_before - matched + 1);
                start += dropped.map(|(_, len)| len).sum::<usize>();
            }
            if matched == entries.len() && request.accepts(start, end) {
                sink.push(start);
                if !request.overlapping {
                    (start, matched) = (end, 0);
                }
                if sink.is_full() {
                    break;
                }
            }
        }
        *state = KmpState { start, end, matched };
    }
}

/// How many of the needle's characters match once `folded` follows so many that did.
#[inline(always)]
fn extend(entries: &[Entry], mut matched: usize, folded: u32) -> usize {
    while entries.get(matched).is_none_or(|next| next.folded != folded) {
        let Some(last) = entries.get(matched.wrapping_sub(1)) else { return 0 };
        matched = last.border as usize;
    }
    matched + 1
}

/// The text from `start` to `end` spells the needle's first `matched` characters. No match that is still
/// to come starts before it.
#[derive(Clone, Copy)]
pub struct KmpState {
    pub start: usize,
    end: usize,
    matched: usize,
}

impl KmpState {
    #[inline(always)]
    pub fn load(cursor: &Cursor) -> Self {
        let (Place { position, known }, matched) = (cursor.place(), cursor.known_characters());
        let end = position.saturating_add(if matched > 0 { known } else { 0 });
        Self { start: position, end, matched }
    }

    #[inline(always)]
    pub fn save(&self, cursor: &mut Cursor) {
        cursor.set(Place { position: self.start, known: self.end.saturating_sub(self.start) });
        cursor.set_known_characters(self.matched);
    }

    /// Whether no match is under way.
    #[inline(always)]
    pub fn is_idle(&self) -> bool {
        self.matched == 0
    }

    /// Passes over text in which no match starts.
    #[inline(always)]
    pub fn advance_to(&mut self, position: usize) {
        if position > self.start {
            *self = Self { start: position, end: position, matched: 0 };
        }
    }
}
