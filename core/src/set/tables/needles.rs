//! The set's own copy of its needles, and the links between them.
//!
//! Where a needle matches, so do its duplicates, and the shorter needles that equal its bytes at the
//! position. Read backwards, `she` implies `he`, which implies `e`. Each needle links to the
//! longest such needle, and following the links gives its *chain*. So the verifier need find only
//! the longest needle at a position. Exact and caseless needles have separate chains.

use core::num::NonZeroU32;
use core::ops::Range;

use crate::set::needle::MAX_SET_NEEDLES;
use crate::set::shared::depth::{ByteReader, MARGIN, Orientation};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;

/// A needle's index in the high 24 bits, and its *capped length* in the low 8, so that reporting a
/// match seldom needs a table. Ids are ordered as indices are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct NeedleId(NonZeroU32);

// SAFETY: a word, which is `None` for zero.
unsafe impl Integer for Option<NeedleId> {}

const _: () = assert!(MAX_SET_NEEDLES <= 1 << 24);

impl NeedleId {
    /// The capped length of every needle that is this long or longer.
    pub const LEN_CAP: usize = u8::MAX as usize;

    #[inline(always)]
    fn new(index: usize, len: usize) -> Self {
        debug_assert!(index < MAX_SET_NEEDLES && len > 0);
        Self::or_first(Self::from_bits((index << 8 | len.min(Self::LEN_CAP)) as u32))
    }

    /// Unwraps an id without a path to a panic. A table in an arena must allow any bits, and so holds
    /// optional ids even where each is present.
    #[inline(always)]
    pub fn or_first(id: Option<Self>) -> Self {
        debug_assert!(id.is_some());
        id.unwrap_or(Self(NonZeroU32::MIN))
    }

    /// The inverse of [`to_bits`](Self::to_bits).
    #[inline(always)]
    pub fn from_bits(bits: u32) -> Option<Self> {
        NonZeroU32::new(bits).map(Self)
    }

    /// Zero for `None`. Otherwise the low byte is not zero.
    #[inline(always)]
    pub fn to_bits(id: Option<Self>) -> u32 {
        id.map_or(0, |id| id.0.get())
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0.get() >> 8) as usize
    }

    #[inline(always)]
    pub fn capped_len(self) -> usize {
        usize::from(self.0.get() as u8)
    }
}

/// Where a needle ends among the table's bytes, and two flags. It starts where the one before ends.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub struct Entry(pub u32);

// SAFETY: a word.
unsafe impl Integer for Entry {}

impl Entry {
    pub const CASELESS: u32 = 1 << 31;
    pub const DROPPED: u32 = 1 << 30;

    #[inline(always)]
    pub fn end(self) -> usize {
        (self.0 & !(Self::CASELESS | Self::DROPPED)) as usize
    }
}

#[derive(Clone, Copy, Debug)]
pub struct NeedleTable<'a> {
    /// The needles end to end, with case folded, and [`MARGIN`] bytes of padding at each end.
    pub bytes: &'a [u8],
    /// One for the padding at the start, and then one for each needle.
    pub entries: &'a [Entry],
    /// By index, the next needle in each one's chain.
    pub links: &'a [Option<NeedleId>],
    pub orientation: Orientation,
}

impl<'a> NeedleTable<'a> {
    #[inline(always)]
    pub fn orientation(&self) -> Orientation {
        self.orientation
    }

    /// The needles that have not been dropped, in order.
    pub fn ids(self) -> impl Iterator<Item = NeedleId> + Clone {
        (0..self.count()).map(move |index| self.id(index)).filter(move |&id| !self.is_dropped(id))
    }

    #[inline(always)]
    pub fn id(&self, index: usize) -> NeedleId {
        NeedleId::new(index, self.range(index).len())
    }

    /// The number of needles, dropped ones included.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.links.len()
    }

    /// Whether this is the id of a needle. One from a foreign cursor may not be.
    #[inline]
    pub fn has(&self, id: NeedleId) -> bool {
        id.index() < self.count() && self.id(id.index()) == id
    }

    /// Where a needle lies among the bytes.
    #[inline(always)]
    pub fn range(&self, index: usize) -> Range<usize> {
        let entries = self.entries.get(index..).and_then(<[Entry]>::first_chunk);
        debug_assert!(entries.is_some());
        entries.map_or(MARGIN..MARGIN, |[before, entry]| before.end()..entry.end())
    }

    #[inline(always)]
    fn has_flag(&self, id: NeedleId, flag: u32) -> bool {
        self.entries.get(id.index() + 1).is_some_and(|entry| entry.0 & flag != 0)
    }

    #[inline(always)]
    pub fn len(&self, id: NeedleId) -> usize {
        match id.capped_len() {
            NeedleId::LEN_CAP => self.range(id.index()).len(),
            len => len,
        }
    }

    /// The next needle in its chain.
    #[inline(always)]
    pub fn next(&self, id: NeedleId) -> Option<NeedleId> {
        debug_assert!(id.index() < self.count());
        *self.links.get(id.index())?
    }

    #[inline(always)]
    pub fn bytes(&self, id: NeedleId) -> &'a [u8] {
        self.bytes.get(self.range(id.index())).or_bug()
    }

    /// Those of a needle's bytes that lie at depths below `depth`, in the order of memory.
    #[inline(always)]
    pub fn prefix(&self, id: NeedleId, depth: usize) -> &'a [u8] {
        let bytes = self.bytes(id);
        let excess = bytes.len().saturating_sub(depth);
        match self.orientation {
            Orientation::Forward => &bytes[..bytes.len() - excess],
            Orientation::Backward => &bytes[excess..],
        }
    }

    /// So many bytes from `offset` in a needle, whether or not they are all its own.
    #[inline(always)]
    pub fn bytes_from<const LEN: usize>(&self, id: NeedleId, offset: usize) -> [u8; LEN] {
        const { assert!(LEN <= MARGIN) };
        let rest = self.bytes.get(self.range(id.index()).start + offset..).or_bug();
        debug_assert!(offset <= self.len(id) && rest.len() >= LEN);
        rest.first_chunk().copied().unwrap_or([0; _])
    }

    /// Reads a needle as if it were the text at a position.
    #[inline(always)]
    pub fn reader(&self, id: NeedleId) -> ByteReader<'a> {
        let range = self.range(id.index());
        let at_position = match self.orientation {
            Orientation::Forward => range.start,
            Orientation::Backward => range.end - 1,
        };
        debug_assert!(MARGIN <= range.start && range.end + MARGIN <= self.bytes.len());
        // SAFETY: the bytes have a margin before the first needle, and another after the last.
        unsafe {
            ByteReader::new(self.bytes.as_ptr().add(at_position), range.len(), self.orientation)
        }
    }

    #[inline(always)]
    pub fn is_caseless(&self, id: NeedleId) -> bool {
        self.has_flag(id, Entry::CASELESS)
    }

    #[inline(always)]
    pub fn is_dropped(&self, id: NeedleId) -> bool {
        self.has_flag(id, Entry::DROPPED)
    }
}
