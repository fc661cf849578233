//! A trie that takes a word at a step. A node checks the bytes that all its needles share, and
//! hashes the next few to pick a child. Needles whose hashes collide share a child, which hashes again.
//!
//! A batch of candidates descends together, a step each in turn. No step branches, and their cache
//! misses overlap.

use core::hint::select_unpredictable;

use crate::meter::{self, Stage};
use crate::pattern::CASE_BIT;
use crate::set::folder::Folder;
use crate::set::pile::{Pile, retain, room};
use crate::set::stretch::Stretch;
use crate::vector::shuffle::{Shuffles, with_shuffles};

/// Marks a verdict as the index of the long needles that may match, in place of an id.
pub const DEEPER: u32 = 1 << 31;
/// The verdict on text beyond ASCII, which must be folded before it can be judged.
pub const UNFOLDED: u32 = u32::MAX;
/// A key has at most this many bytes, since its hash drops a word's top bit.
pub const MAX_KEY_LEN: usize = 7;
/// A node's size, in the trie's words. Its slots follow it, each with a child's place or 0.
pub const NODE_WORDS: usize = size_of::<Node>() / size_of::<u32>();

#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub struct Node {
    /// The bytes from its parent's depth on, of which the low `bits` must match.
    pub word: u64,
    /// The best needle that matches if they do.
    pub verdict: u32,
    pub bits: u8,
    /// The depth after those bytes, where the key starts.
    pub depth: u8,
    /// The arguments of [`hash`], and the shift that leaves a slot's index.
    pub cut: u8,
    pub shift: u8,
}

impl Node {
    /// Whether its bytes are those of `word`, in a text that goes `reach` bytes deep.
    #[inline(always)]
    fn agrees(&self, word: u64, reach: usize) -> bool {
        ((word ^ self.word).trailing_zeros() >= self.bits.into())
            & (usize::from(self.depth) <= reach)
    }

    /// The slot that `word` picks, if the node is at `place`.
    #[inline(always)]
    fn slot(&self, place: u32, word: u64) -> usize {
        place as usize + NODE_WORDS + hash(word, self.cut).wrapping_shr(self.shift.into()) as usize
    }
}

/// # Safety
/// A node is there.
#[inline(always)]
unsafe fn node_at(words: &[u32], place: u32) -> &Node {
    // SAFETY: the caller's promise.
    unsafe { &*words.as_ptr().add(place as usize).cast::<Node>() }
}

/// Hashes the low `63 - cut` bits of a word into as many high bits, one to one.
#[inline(always)]
pub fn hash(word: u64, cut: u8) -> u64 {
    // 2^64 divided by the golden ratio, doubled so that a cut of 63 leaves nothing.
    word.wrapping_shl(cut.into()).wrapping_mul(0x9E37_79B9_7F4A_7C15 << 1)
}

/// Turns A-Z into a-z, in each byte.
#[inline(always)]
pub fn lower_case(word: u64) -> u64 {
    const EACH: u64 = u64::MAX / 0xFF;
    let low = word & (0x7F * EACH);
    let from_a = low + u64::from(0x80 - b'A') * EACH;
    let beyond_z = low + u64::from(0x7F - b'Z') * EACH;
    word | ((from_a & !(beyond_z | word)) >> 2 & (u64::from(CASE_BIT) * EACH))
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Folding {
    None,
    Ascii,
    Unicode,
}

/// An anchor that passed a filter.
#[derive(Clone, Copy)]
pub struct Candidate {
    /// Counted from the stretch's start.
    pub anchor: u32,
    /// One for each part: an id, or [`DEEPER`].
    pub verdicts: [u32; 2],
}

/// A candidate on its way down.
#[derive(Clone, Copy)]
struct Descent {
    /// The text that the next node will check.
    word: u64,
    node: u32,
    anchor: u16,
    candidate: u16,
}

#[derive(Debug)]
pub struct Trie<'a> {
    /// The root comes first, and checks nothing.
    words: &'a [u32],
    forward: bool,
    folding: Folding,
}

impl<'a> Trie<'a> {
    /// # Safety
    /// The root and each node that a slot names are in `words`, with every slot that they can pick.
    /// None is deeper than [`TRIE_DEPTH`](crate::set::tuning::TRIE_DEPTH).
    pub unsafe fn new(words: &'a [u32], forward: bool, folding: Folding) -> Self {
        Self { words, forward, folding }
    }

    /// The verdict at one anchor, of text that is folded on the way down.
    #[inline(always)]
    pub fn judge_folded(&self, haystack: &[u8], anchor: usize) -> u32 {
        let text = if self.forward { haystack.get(anchor..) } else { haystack.get(..anchor + 1) };
        let (mut folder, mut place, mut verdict) =
            (Folder::new(text.unwrap_or_default(), self.forward), 0, 0);
        // SAFETY: only the root and the contents of slots come here.
        let node_at = |place: u32| unsafe { node_at(self.words, place) };
        loop {
            meter::examined(Stage::Compare, 1);
            let parent = node_at(place);
            let depth = usize::from(parent.depth);
            let key = folder.word(depth, usize::from(70 - parent.cut % 64) / 8);
            place = self.words.get(parent.slot(place, key)).copied().unwrap_or(0);
            let node = node_at(place);
            if place == 0
                || !node.agrees(folder.word(depth, usize::from(node.bits / 8)), folder.len)
            {
                return verdict;
            }
            verdict = node.verdict;
        }
    }

    /// Writes each candidate's verdict for a part.
    ///
    /// # Safety
    /// Each candidate is an anchor of the stretch.
    #[inline(never)]
    pub unsafe fn judge(
        &self,
        shuffles: Option<Shuffles>,
        stretch: &Stretch<'_>,
        candidates: &mut [Candidate],
        part: usize,
    ) {
        // The CPUs with shuffles also have quicker shifts.
        // SAFETY: the caller's promise.
        unsafe {
            with_shuffles!(shuffles, v => self.judge_inline(stretch, candidates, part),
                else self.judge_inline(stretch, candidates, part))
        }
    }

    #[inline(always)]
    unsafe fn judge_inline(&self, stretch: &Stretch<'_>, batch: &mut [Candidate], part: usize) {
        // SAFETY: the promise of `judge`.
        unsafe {
            match self.forward {
                true => self.judge_by_folding::<true>(*stretch, batch, part),
                false => self.judge_by_folding::<false>(*stretch, batch, part),
            }
        }
    }

    #[inline(always)]
    unsafe fn judge_by_folding<const FORWARD: bool>(
        &self,
        stretch: Stretch<'_>,
        batch: &mut [Candidate],
        part: usize,
    ) {
        // SAFETY: the promise of `judge`.
        unsafe {
            match self.folding {
                Folding::None => descend::<FORWARD, false, false>(self.words, stretch, batch, part),
                Folding::Ascii => descend::<FORWARD, true, false>(self.words, stretch, batch, part),
                Folding::Unicode => {
                    descend::<FORWARD, true, true>(self.words, stretch, batch, part)
                }
            }
        }
    }
}

/// # Safety
/// As for [`Trie::new`] and [`Trie::judge`].
#[inline(always)]
unsafe fn descend<const FORWARD: bool, const CASELESS: bool, const UNICODE: bool>(
    words: &[u32],
    stretch: Stretch<'_>,
    candidates: &mut [Candidate],
    part: usize,
) {
    // SAFETY: only the root and the contents of slots come here.
    let node_at = |place: u32| unsafe { node_at(words, place) };
    let go_on = |descent: &mut Descent, node: &Node| {
        meter::examined(Stage::Compare, 1);
        let (anchor, depth) = (descent.anchor as isize, node.depth as isize);
        // SAFETY: the stretch's margins hold a word beyond any node's depth.
        let read = |at| unsafe { stretch.as_ptr().offset(at).cast::<[u8; 8]>().read() };
        let word = match FORWARD {
            true => u64::from_le_bytes(read(anchor + depth)),
            false => u64::from_be_bytes(read(anchor - depth - 7)),
        };
        descent.word = if CASELESS { lower_case(word) } else { word };
        // SAFETY: a node has every slot that it can pick.
        descent.node = unsafe { *words.get_unchecked(node.slot(descent.node, descent.word)) };
        descent.node != 0
    };
    let is_foreign =
        |descent: &Descent| UNICODE && descent.word & u64::from_ne_bytes([0x80; 8]) != 0;

    let (room, root) = (&mut room(), *node_at(0));
    let mut descents = Pile::new(room);
    for (index, candidate) in candidates.iter_mut().enumerate() {
        let mut descent =
            Descent { word: 0, node: 0, anchor: candidate.anchor as u16, candidate: index as u16 };
        descents.push_if(go_on(&mut descent, &root) & !is_foreign(&descent), descent);
        if UNICODE {
            candidate.verdicts[part % 2] = select_unpredictable(is_foreign(&descent), UNFOLDED, 0);
        }
    }
    let mut descents = descents.into_slice();
    while !descents.is_empty() {
        descents = retain(descents, |descent| {
            let (node, anchor) = (node_at(descent.node), usize::from(descent.anchor));
            // A margin's bytes may be padding, which must match nothing.
            let reach = if FORWARD { stretch.after - anchor } else { stretch.before + anchor + 1 };
            let agrees = node.agrees(descent.word, reach);
            // SAFETY: the index came from this slice.
            let candidate = unsafe { candidates.get_unchecked_mut(usize::from(descent.candidate)) };
            let verdict = &mut candidate.verdicts[part % 2];
            let goes_on = go_on(descent, node);
            let found = select_unpredictable(is_foreign(descent), UNFOLDED, node.verdict);
            *verdict = select_unpredictable(agrees, found, *verdict);
            agrees & goes_on & !is_foreign(descent)
        });
    }
}
