//! A trie that takes a word at a step. A node checks the bytes that all its needles share, and
//! hashes the next few to pick a child. Needles whose hashes collide share a child, which hashes again.
//!
//! A batch of candidates descends together, a step each in turn. No step branches, and their cache
//! misses overlap.

use core::hint::select_unpredictable;

use crate::meter::{self, Stage};
use crate::pattern::CASE_BIT;
use crate::set::pile::{Pile, retain, room};
use crate::set::stretch::Stretch;
use crate::vector::shuffle::{Shuffles, with_shuffles};

/// Marks a verdict as the index of the long needles that may match, in place of an id.
pub const DEEPER: u32 = 1 << 31;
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
    caseless: bool,
}

impl<'a> Trie<'a> {
    /// # Safety
    /// The root and each node that a slot names are in `words`, with every slot that they can pick.
    /// None is deeper than [`TRIE_DEPTH`](crate::set::tuning::TRIE_DEPTH).
    pub unsafe fn new(words: &'a [u32], forward: bool, caseless: bool) -> Self {
        Self { words, forward, caseless }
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
            match (self.forward, self.caseless) {
                (true, true) => descend::<true, true>(self.words, *stretch, batch, part),
                (true, false) => descend::<true, false>(self.words, *stretch, batch, part),
                (false, true) => descend::<false, true>(self.words, *stretch, batch, part),
                (false, false) => descend::<false, false>(self.words, *stretch, batch, part),
            }
        }
    }
}

/// # Safety
/// As for [`Trie::new`] and [`Trie::judge`].
#[inline(always)]
unsafe fn descend<const FORWARD: bool, const CASELESS: bool>(
    words: &[u32],
    stretch: Stretch<'_>,
    candidates: &mut [Candidate],
    part: usize,
) {
    // SAFETY: only the root and the contents of slots come here.
    let node_at = |place: u32| unsafe { &*words.as_ptr().add(place as usize).cast::<Node>() };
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
        let slot = hash(descent.word, node.cut).wrapping_shr(node.shift.into()) as usize;
        // SAFETY: a node has every slot that it can pick.
        descent.node = unsafe { *words.get_unchecked(descent.node as usize + NODE_WORDS + slot) };
        descent.node != 0
    };

    let (room, root) = (&mut room(), *node_at(0));
    let mut descents = Pile::new(room);
    for (index, candidate) in candidates.iter().enumerate() {
        let (anchor, candidate) = (candidate.anchor as u16, index as u16);
        let mut descent = Descent { word: 0, node: 0, anchor, candidate };
        descents.push_if(go_on(&mut descent, &root), descent);
    }
    let mut descents = descents.into_slice();
    while !descents.is_empty() {
        descents = retain(descents, |descent| {
            let (node, anchor) = (node_at(descent.node), usize::from(descent.anchor));
            // A margin's bytes may be padding, which must match nothing.
            let reach = if FORWARD { stretch.after - anchor } else { stretch.before + anchor + 1 };
            let agrees = ((descent.word ^ node.word).trailing_zeros() >= node.bits.into())
                & (usize::from(node.depth) <= reach);
            // SAFETY: the index came from this slice.
            let candidate = unsafe { candidates.get_unchecked_mut(usize::from(descent.candidate)) };
            let verdict = &mut candidate.verdicts[part % 2];
            *verdict = select_unpredictable(agrees, node.verdict, *verdict);
            agrees & go_on(descent, node)
        });
    }
}
