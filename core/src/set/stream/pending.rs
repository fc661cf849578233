//! Finds how much of a stream's input must be held back, because more input could still turn it into a
//! match, or change one.
//!
//! A position is *undecided* if the text from there to the input's end is the start of a longer needle. With
//! the needle `hunter2`, only the `h` of `hunt` is undecided in `is hunter2. a hunt`. For whole words, a
//! position is also undecided if a needle ends with the input, since the next character decides that one. The same
//! goes for a set with a needle that must end the input.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::folded_tail;
use crate::backend::Backend;
use crate::searcher::engine::{Engine, Plan};
use crate::searcher::shared::direction::Forward;
use crate::searcher::shared::pattern::Pattern;
use crate::set::interface::{Set, SetStrategy};
use crate::set::prefilter::{MarkedBlock, Marks, Tracker};
use crate::set::search::{SetTables, Zones};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::HEAD_LEN;
use crate::set::tables::prefix_index::HASHED_LEN;
use crate::set::tuning::PREFIX_LEN;
use crate::support::meter::{self, Stage};
use crate::support::window::Piece;
use crate::text::Encoding;
use crate::text::words::WholeWords;
use crate::vector::BLOCK;

impl Set<'_> {
    /// The first position, from `from` on, at which more text could start a match or change one.
    #[inline(always)]
    pub(super) fn first_undecided(&self, piece: Piece<'_>, from: usize) -> usize {
        let text = piece.bytes;
        match &self.strategy {
            SetStrategy::Lone(engine) => {
                first_undecided_for_one(engine.pattern(), self.backend(), text, from)
            }
            // It cannot tell what starts a needle, so it holds back all that is near enough to its end.
            SetStrategy::AtOneEnd(index)
                if index.ends.at_start && piece.start + from as u64 > 0 =>
            {
                text.len()
            }
            SetStrategy::AtOneEnd(_) => from,
            SetStrategy::Many(tables) => {
                let first = tables.first_undecided(text, from);
                let is_over = |zones: &Zones<'_>| zones.are_over_at(piece.start + first as u64);
                if tables.zones.as_ref().is_some_and(is_over) { text.len() } else { first }
            }
        }
    }
}

impl SetTables<'_> {
    /// The first undecided position from `from` on, or else the text's end.
    #[inline(never)]
    pub fn first_undecided(&self, text: &[u8], from: usize) -> usize {
        let is_unicode = self.spelling_scan().is_some();
        let has_unicode_words =
            self.words.is_some_and(|words| words.test.words == WholeWords::Unicode);
        // A character that is cut short could be any, so it is held back too.
        let text = match is_unicode || has_unicode_words {
            true => Encoding::UTF8.without_cut_end(text, 0),
            false => text,
        };

        let mut position = from;
        let prefiltered_end = text.len().saturating_sub(PREFIX_LEN);
        if self.rule.orders_by_start() && position + BLOCK / 2 < prefiltered_end {
            if let Some(found) = self.first_undecided_candidate(text, position..prefiltered_end) {
                return found;
            }
            position = prefiltered_end;
        }
        while let Some(&start) = text.get(position..).and_then(<[u8]>::first_chunk) {
            if self.may_be_undecided(u128::from_le_bytes(start), HASHED_LEN, is_unicode)
                && self.is_undecided(text, position)
            {
                return position;
            }
            position += 1;
        }

        // The last few bytes stay in a register, which drops one at each position.
        let rest = text.get(position..).unwrap_or(&[]);
        let mut bytes = match text.last_chunk() {
            Some(&last) => {
                u128::from_le_bytes(last).unbounded_shr(8 * (HASHED_LEN - rest.len()) as u32)
            }
            None => rest.iter().rfold(0, |bytes, &byte| bytes << 8 | u128::from(byte)),
        };
        while position < text.len() {
            if self.may_be_undecided(bytes, text.len() - position, is_unicode)
                && self.is_undecided(text, position)
            {
                break;
            }
            (position, bytes) = (position + 1, bytes >> 8);
        }
        position
    }

    /// A position with [`PREFIX_LEN`] bytes after it is undecided only if those are a needle's, so the
    /// filter of prefixes marks it. The needles are read forwards.
    #[inline(never)]
    fn first_undecided_candidate(&self, text: &[u8], mut positions: Range<usize>) -> Option<usize> {
        const { assert!(HEAD_LEN <= PREFIX_LEN) };
        let is_unicode = self.spelling_scan().is_some();
        let (edge, marks) = (&mut [const { MaybeUninit::uninit() }; _], &mut Marks::new());
        // Rounds start short, so that finding a position costs in proportion to its distance.
        let mut len = BLOCK;
        while !positions.is_empty() {
            let chunk = PaddedChunk::new(
                text,
                positions.start..positions.end.min(positions.start.saturating_add(len)),
                0,
                edge,
            );
            self.prefilter.prefixes.mark(
                self.prefilter.sharp_form,
                &chunk,
                marks,
                &mut Tracker::default(),
            );
            if let Some(scan) = self.spelling_scan() {
                scan.scan(&chunk, marks);
            }
            while let Some(MarkedBlock { offset, mut bits }) = marks.pop() {
                while bits != 0 {
                    let position = chunk.start() + offset + bits.trailing_zeros() as usize;
                    let start = u128::from_le_bytes(*text.get(position..)?.first_chunk()?);
                    if self.may_be_undecided(start, HASHED_LEN, is_unicode)
                        && self.is_undecided(text, position)
                    {
                        return Some(position);
                    }
                    bits &= bits - 1;
                }
            }
            (positions.start, len) = (positions.start + chunk.len(), len.saturating_mul(8));
        }
        None
    }

    /// A quick test of the first `len` bytes at a position.
    #[inline(always)]
    fn may_be_undecided(&self, bytes: u128, len: usize, is_unicode: bool) -> bool {
        meter::examined(Stage::Filter, HASHED_LEN);
        // Beyond ASCII, the bytes must be folded first.
        (is_unicode && bytes & u128::from_le_bytes([0x80; _]) != 0)
            || self.prefixes.may_start(bytes, len)
    }

    #[inline(never)]
    fn is_undecided(&self, text: &[u8], position: usize) -> bool {
        let Some(tail) = text.get(position..) else { return false };
        if self.words.is_some_and(|words| !words.test.can_start(text, position)) {
            return false;
        }
        meter::examined(Stage::Compare, PREFIX_LEN);
        let waits_when_whole = self.words.is_some() || self.has_tail();
        let has_needle = |prefix: &[u8], len: usize| {
            self.prefixes.has_needle(&self.needles, prefix, len + usize::from(!waits_when_whole))
        };
        if self.spelling_scan().is_none() {
            return has_needle(&tail[..tail.len().min(PREFIX_LEN)], tail.len());
        }
        let may_start = |start, len| self.prefixes.may_start(start, len);
        folded_tail::starts_a_needle(tail, may_start, has_needle)
    }
}

/// The same for a set of one needle, which has neither Unicode case nor whole words.
fn first_undecided_for_one(
    needle: &Pattern<'_>,
    backend: Backend,
    text: &[u8],
    from: usize,
) -> usize {
    let is_undecided = |&position: &usize| {
        let mut tail = text.iter().skip(position).take(PREFIX_LEN).enumerate();
        tail.all(|(at, &byte)| {
            meter::examined(Stage::Compare, 1);
            needle.bytes().get(at) == Some(&(byte & needle.mask_at(at)))
        })
    };
    let mut from = from.max((text.len() + 1).saturating_sub(needle.len()));
    if let Some(tail) = text.get(from..).filter(|tail| tail.len() > 2 * PREFIX_LEN)
        && let Some(engine) = Engine::new(Plan::unprepared(needle.prefix(PREFIX_LEN)), backend)
    {
        from += engine.first::<Forward>(tail).offset().unwrap_or(tail.len() - PREFIX_LEN);
    }
    (from..text.len()).find(is_undecided).unwrap_or(text.len())
}
