//! Names the best needle at an anchor, or finds that there is none.
//!
//! A set has two *parts*, its exact needles and its caseless ones, and confirms each by itself. The
//! `trie` decides needles of up to 32 bytes. It leaves longer ones to `long`, which compares them
//! while that is cheap, and otherwise asks the `automaton`, which reads Unicode through `folded`.

mod automaton;
mod folded;
mod grow;
mod long;
mod sort;
mod trie;

use self::long::LongNeedles;
use self::sort::Item;
pub use self::trie::Candidate;
use self::trie::{DEEPER, Folding, Trie, UNFOLDED};
use super::cursor::Trail;
use super::needle::{Id, Needles};
use super::options::SetOptions;
use super::roster::Roster;
use super::ruler::Ruler;
use super::stretch::Stretch;
use crate::arena::{Arena, room_for};
use crate::error::Error;
use crate::vector::shuffle::Shuffles;

/// How large a part can be, as far as its needles' lengths tell.
#[derive(Clone, Copy, Default)]
pub struct PartSize {
    pub needles: usize,
    trie: grow::Size,
    long_needles: usize,
    long_bytes: usize,
}

impl PartSize {
    pub fn add(&mut self, len: usize, options: &SetOptions) {
        self.needles += 1;
        self.trie.add(len.min(options.strategy.trie_depth));
        if len > options.strategy.trie_depth {
            (self.long_needles, self.long_bytes) = (self.long_needles + 1, self.long_bytes + len);
        }
    }

    pub fn memory_size(&self, options: &SetOptions) -> u64 {
        let long = LongNeedles::memory_size(self.long_needles, self.long_bytes, options.rule);
        if self.needles == 0 { 0 } else { room_for::<u32>(self.trie.words()) + long }
    }

    /// What building needs besides.
    pub fn scratch_size(&self) -> u64 {
        room_for::<Item>(self.needles).max(LongNeedles::scratch_size(self.long_needles))
    }
}

#[derive(Debug)]
pub struct Part<'a> {
    trie: Trie<'a>,
    long: LongNeedles<'a>,
}

impl<'a> Part<'a> {
    /// Builds the part of the needles that are `caseless`, or are not, and links their chains.
    pub fn new(
        (needles, caseless): (&dyn Needles, bool),
        size: &PartSize,
        options: &SetOptions,
        roster: &mut Roster<'_>,
        (arena, scratch): (&mut Arena<'a>, &mut [u8]),
    ) -> Result<Self, Error> {
        let items = Arena(scratch).filled(size.needles, Item { key: 0, id: 0 })?;
        let members = needles.iter().filter(|(_, needle)| needle.caseless == caseless);
        items.iter_mut().zip(members).for_each(|(item, (id, _))| item.id = id);

        let (words, deferred) = (arena.take(size.trie.words())?, arena.take(size.long_needles)?);
        let (forward, depth) = (options.rule.is_leftmost(), options.strategy.trie_depth);
        let mut grower = grow::Grower::new(needles, roster, depth, words, deferred);
        grower.grow(items).ok_or(Error::MemoryTooSmall)?;
        let folding = match (caseless, options.ignore_unicode_case) {
            (false, _) => Folding::None,
            (true, false) => Folding::Ascii,
            (true, true) => Folding::Unicode,
        };
        // SAFETY: the grower has finished.
        let trie = unsafe { Trie::new(words, forward, folding) };

        let most = options.strategy.max_rivals;
        let long = LongNeedles::new((needles, folding), deferred, most, roster, (arena, scratch))?;
        Ok(Self { trie, long })
    }

    /// Writes each candidate's verdict for this part, which is number `index`.
    ///
    /// # Safety
    /// Each candidate is an anchor of the stretch.
    #[inline(always)]
    pub unsafe fn judge(
        &self,
        shuffles: Option<Shuffles>,
        stretch: &Stretch<'_>,
        candidates: &mut [Candidate],
        index: usize,
    ) {
        // SAFETY: the caller's promise.
        unsafe { self.trie.judge(shuffles, stretch, candidates, index) }
    }

    /// Whether any of these verdicts needs [`settle`](Self::settle) to become an id.
    #[inline(always)]
    pub fn is_open(verdicts: [u32; 2]) -> bool {
        (verdicts[0] | verdicts[1]) & DEEPER != 0
    }

    /// The best needle at an anchor that has this verdict. A trail's anchors come in order.
    #[inline(never)]
    pub fn settle(
        &self,
        verdict: u32,
        roster: &Roster<'_>,
        (haystack, anchor): (&[u8], usize),
        memory: (&mut Trail, &mut Ruler),
    ) -> Id {
        let verdict =
            if verdict == UNFOLDED { self.trie.judge_folded(haystack, anchor) } else { verdict };
        match verdict & DEEPER {
            0 => verdict,
            _ => self.long.best((verdict ^ DEEPER) as usize, roster, haystack, anchor, memory),
        }
    }
}
