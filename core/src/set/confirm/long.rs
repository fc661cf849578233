//! Decides the needles that go beyond the trie. It compares them with the text while that has cost
//! no more than a constant for each anchor passed. Otherwise the automaton takes over, until the
//! search has earned more.

use super::automaton::{Automaton, Span, Walk};
use super::folded;
use super::trie::Folding;
use crate::arena::{Arena, Integer, copy_prefix, room_for};
use crate::error::Error;
use crate::meter::{self, Stage};
use crate::set::cursor::Trail;
use crate::set::needle::{Id, Needles};
use crate::set::options::MatchRule;
use crate::set::roster::Roster;
use crate::set::ruler::Ruler;
use crate::set::tuning::{COMPARED_PER_ANCHOR, GRACE};
use crate::text::Encoding;

/// A long needle. Its *rivals*, which the trie cannot tell from it, lie beside it in order of id.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Long {
    pub id: Id,
    /// Its place among the long needles' bytes.
    pub start: u32,
    pub len: u32,
    /// The best of the trie's own needles that matches wherever a rival does.
    pub shorter: Id,
    /// How many there are, with itself.
    pub rivals: u32,
}

// SAFETY: five words.
unsafe impl Integer for Long {}

#[derive(Debug)]
pub struct LongNeedles<'a> {
    needles: &'a [Long],
    max_rivals: usize,
    folding: Folding,
    automaton: Automaton<'a>,
}

impl<'a> LongNeedles<'a> {
    pub fn memory_size(count: usize, bytes: usize, rule: MatchRule) -> u64 {
        room_for::<Long>(count) + bytes as u64 + Automaton::memory_size(count, bytes, rule)
    }

    pub fn scratch_size(count: usize) -> u64 {
        room_for::<Walk>(count)
    }

    pub fn new(
        (source, folding): (&dyn Needles, Folding),
        needles: &'a mut [Long],
        max_rivals: usize,
        roster: &mut Roster<'_>,
        (arena, scratch): (&mut Arena<'a>, &mut [u8]),
    ) -> Result<Self, Error> {
        let total = needles.iter().fold(0_u32, |sum, needle| sum.saturating_add(needle.len));
        let (bytes, mut start) = (arena.take(total as usize)?, 0);
        for needle in needles.iter_mut() {
            let (original, mut end) = (source.get(needle.id), start);
            let mut append =
                |piece: &[u8]| end += copy_prefix(piece, bytes.get_mut(end..).unwrap_or_default());
            match folding {
                Folding::Unicode => original
                    .foldings()
                    .for_each(|folded| append(Encoding::UTF8.encode(folded).as_slice())),
                _ => append(original.bytes),
            }
            (needle.start, start) = (start as u32, start + needle.len as usize);
        }
        let caseless = folding == Folding::Ascii;
        if caseless {
            bytes.make_ascii_lowercase();
        }
        let spans = needles.iter().map(|&Long { id, start, len, .. }| Span { id, start, len });
        let walks = Arena(scratch).take(needles.len())?;
        let automaton = Automaton::new((bytes, caseless), spans, roster, (arena, walks))?;
        Ok(Self { needles, max_rivals, folding, automaton })
    }

    /// The best needle at an anchor where the trie has reached the rivals from index `first`.
    pub fn best(
        &self,
        first: usize,
        roster: &Roster<'_>,
        haystack: &[u8],
        anchor: usize,
        (trail, ruler): (&mut Trail, &mut Ruler),
    ) -> Id {
        let rest = self.needles.get(first..).unwrap_or_default();
        let Some(&Long { shorter, rivals, .. }) = rest.first() else { return 0 };
        if self.folding == Folding::Unicode {
            let best =
                if roster.rule.is_leftmost() { folded::starting_at } else { folded::ending_with };
            return roster.better(shorter, best(&self.automaton, haystack, anchor, trail, ruler));
        } else if rivals as usize > self.max_rivals || trail.paid_until > (anchor + GRACE) as u64 {
            return roster.better(shorter, self.automaton.best(haystack, anchor, trail));
        }
        trail.paid_until = trail.paid_until.max(anchor as u64);
        rest.iter().take(rivals as usize).fold(shorter, |best, rival| {
            let len = rival.len as usize;
            let start =
                if roster.rule.is_leftmost() { anchor } else { (anchor + 1).wrapping_sub(len) };
            let Some(text) = haystack.get(start..).and_then(|rest| rest.get(..len)) else {
                return best;
            };
            meter::examined(Stage::Compare, len);
            trail.paid_until += len.div_ceil(COMPARED_PER_ANCHOR) as u64;
            let is_match = self.automaton.spells(rival.start as usize, text);
            if is_match { roster.better(best, rival.id) } else { best }
        })
    }
}
