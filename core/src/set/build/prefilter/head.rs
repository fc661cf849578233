//! What the filters are built from: each needle's *head*, a few bytes from its position or from its atom.

use crate::set::build::folding::free_usual_spellings;
use crate::set::shared::depth::{HEAD_LEN, Reader, case_bits_in_range};
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::TRIE_DEPTH;
use crate::set::unicode::SpellingScan;
use crate::text::case::CASE_BIT;

/// The text that a needle allows at each depth: its own byte, with any values for the free bits.
/// So a caseless `a` is 0x61 with bit 0x20 free. Beyond the needle's end, every bit is free.
#[derive(Clone, Copy)]
pub struct Head {
    pub bytes: [u8; HEAD_LEN],
    pub free: [u8; HEAD_LEN],
    /// The bytes that the needle has from there, up to [`HEAD_LEN`].
    pub len: usize,
}

impl Head {
    /// The bytes that are allowed at one depth.
    #[inline(always)]
    pub fn choices(&self, depth: usize) -> impl Iterator<Item = u8> {
        let (byte, free) = (self.bytes[depth % HEAD_LEN], self.free[depth % HEAD_LEN]);
        each_choice(byte.into(), free.into()).map(|choice| choice as u8)
    }
}

/// Each word that differs from `word` only in the `free` bits.
#[inline(always)]
pub fn each_choice(word: u64, free: u64) -> impl Iterator<Item = u64> {
    let next_subset = move |&subset: &u64| (subset != 0).then(|| (subset - 1) & free);
    core::iter::successors(Some(free), next_subset).map(move |subset| word & !free | subset)
}

/// The needles that a filter must find. One with another in its chain is left out, since that other
/// marks the same positions.
#[derive(Clone, Copy)]
pub struct FilterNeedles<'a> {
    pub table: &'a NeedleTable<'a>,
    /// If there is one, the filter must find only the needles that this is true of.
    subset: Option<&'a dyn Fn(NeedleId) -> bool>,
    /// Whether the text may have a character in any of its usual spellings.
    folds_unicode: bool,
    /// By index, the depth at which each head starts. If it is empty, all start at the position.
    depths: &'a [u8],
    /// How many heads there are of each length.
    pub counts: [u32; HEAD_LEN + 1],
    /// [`CASE_BIT`] if any of the set's needles ignores case, or else zero.
    pub case_bit: u8,
    /// Whether any character beyond ASCII has several usual spellings.
    pub has_other_spellings: bool,
}

impl<'a> FilterNeedles<'a> {
    /// Their heads are their prefixes.
    pub fn new(
        table: &'a NeedleTable<'a>,
        scan: Option<&SpellingScan>,
        subset: Option<&'a dyn Fn(NeedleId) -> bool>,
    ) -> Self {
        let mut needles = Self {
            table,
            subset,
            folds_unicode: scan.is_some(),
            depths: &[],
            counts: [0; _],
            case_bit: 0,
            has_other_spellings: scan.is_some_and(|scan| scan.usual.is_some()),
        };
        for id in table.ids() {
            if !needles.needs_head(id) {
                continue;
            }
            needles.counts[needles.head_len(id)] += 1;
            needles.case_bit |= if table.is_caseless(id) { CASE_BIT } else { 0 };
        }
        needles
    }

    /// The same needles, with heads that start at these depths.
    pub fn at_depths(&self, depths: &'a [u8]) -> Self {
        let mut moved = Self { depths, counts: [0; _], ..*self };
        for id in self.ids() {
            moved.counts[moved.head_len(id)] += 1;
        }
        moved
    }

    pub fn folds_unicode(&self) -> bool {
        self.folds_unicode
    }

    #[inline(always)]
    pub fn depth(&self, id: NeedleId) -> u8 {
        self.depths.get(id.index()).copied().unwrap_or(0)
    }

    /// A head ends within the trie's depth, since the scan for rare spellings goes no further.
    #[inline(always)]
    fn head_len(&self, id: NeedleId) -> usize {
        id.capped_len().min(TRIE_DEPTH).saturating_sub(self.depth(id).into()).min(HEAD_LEN)
    }

    /// Those whose lengths are wanted.
    #[inline(never)]
    pub fn of_lengths(mut self, is_wanted: impl Fn(usize) -> bool) -> Self {
        for (len, count) in self.counts.iter_mut().enumerate() {
            *count *= u32::from(is_wanted(len));
        }
        self
    }

    #[inline(never)]
    pub fn count(&self) -> usize {
        self.counts.iter().sum::<u32>() as usize
    }

    /// The shortest one's length, up to [`HEAD_LEN`].
    pub fn shortest(&self) -> usize {
        self.counts.iter().position(|&count| count > 0).unwrap_or(HEAD_LEN)
    }

    pub fn ids(&self) -> impl Iterator<Item = NeedleId> {
        let is_included = |id: NeedleId| self.counts[self.head_len(id)] > 0;
        self.table.ids().filter(move |&id| self.needs_head(id) && is_included(id))
    }

    #[inline(always)]
    fn needs_head(&self, id: NeedleId) -> bool {
        match self.subset {
            None => self.table.next(id).is_none(),
            Some(subset) => subset(id) && !self.table.next(id).is_some_and(subset),
        }
    }

    pub fn heads(&self) -> impl Iterator<Item = Head> {
        self.ids().map(|id| self.head(id))
    }

    #[inline(never)]
    pub fn head(&self, id: NeedleId) -> Head {
        let (start, len) = (usize::from(self.depth(id)), self.head_len(id));
        let mut head = Head { bytes: [0; _], free: [0; _], len };
        let mut reader = self.table.reader(id);
        let words = head.bytes.as_chunks_mut().0.iter_mut().zip(head.free.as_chunks_mut().0);
        for (index, (bytes, free)) in words.enumerate() {
            let depth = 8 * index;
            let word = reader.word(start + depth, 8);
            let beyond_end = u64::MAX.unbounded_shl(8 * len.saturating_sub(depth) as u32);
            let letters =
                if self.table.is_caseless(id) { case_bits_in_range(word, b'a', b'z') } else { 0 };
            *bytes = (word & !beyond_end).to_le_bytes();
            *free = (letters | beyond_end).to_le_bytes();
        }
        if cfg!(feature = "unicode") && self.has_other_spellings && !head.bytes.is_ascii() {
            free_usual_spellings(self.table, id, start, &mut head.free);
        }
        head
    }
}
