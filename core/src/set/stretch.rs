//! The anchors of one round, with a margin of readable bytes on each side. The loops then need no
//! case for the haystack's edges.

use core::marker::PhantomData;
use core::mem::MaybeUninit;

use super::tuning::{MAX_EDGE_ROUND, MAX_ROUND, TRIE_DEPTH};
use crate::vector::BLOCK;

/// How far from an anchor a loop may read, either way: a word beyond the trie's depth.
pub const MARGIN: usize = TRIE_DEPTH + 8;

/// Room for a copy of the haystack's edge.
pub type Edge = [MaybeUninit<u8>; MAX_EDGE_ROUND + BLOCK + 2 * MARGIN];

/// [`MARGIN`] bytes are readable before its first anchor, and after its last block of anchors.
#[derive(Clone, Copy)]
pub struct Stretch<'a> {
    first: *const u8,
    len: usize,
    /// The haystack's bytes before the first anchor, and from it on.
    pub before: usize,
    pub after: usize,
    text: PhantomData<&'a [u8]>,
}

impl<'a> Stretch<'a> {
    /// Up to `wanted` anchors from `start`, and at least one if both allow.
    #[inline(always)]
    pub fn new(haystack: &'a [u8], start: usize, wanted: usize, edge: &'a mut Edge) -> Self {
        let (before, rest) = haystack.split_at(start.min(haystack.len()));
        let (before, after, text) = (before.len(), rest.len(), PhantomData);
        let inner = after.saturating_sub(MARGIN) / BLOCK * BLOCK;
        if before >= MARGIN && inner >= wanted.clamp(1, MAX_EDGE_ROUND) {
            let len = wanted.min(inner).min(MAX_ROUND);
            return Self { first: rest.as_ptr(), len, before, after, text };
        }
        let len = wanted.min(after).min(MAX_EDGE_ROUND);
        let (back, on) = (before.min(MARGIN), after.min(len + MARGIN));
        debug_assert!(MARGIN + len + BLOCK + MARGIN <= edge.len());
        // SAFETY: the haystack has `back` bytes before `rest` and `on` from it. The edge has a
        // margin, then room for `len` bytes, a block and a margin, all of which this writes.
        unsafe {
            let first = edge.as_mut_ptr().cast::<u8>().add(MARGIN);
            first.sub(MARGIN).write_bytes(0, MARGIN);
            first.add(len).write_bytes(0, BLOCK + MARGIN);
            first
                .sub(back)
                .copy_from_nonoverlapping(haystack.as_ptr().add(before - back), back + on);
            Self { first, len, before, after, text }
        }
    }

    /// The number of anchors: at most [`MAX_ROUND`].
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// The anchors' bytes, and `WIDTH` more on each side.
    #[inline(always)]
    pub fn with_margins<const WIDTH: usize>(&self) -> &'a [u8] {
        const { assert!(WIDTH <= MARGIN) };
        // SAFETY: the margins are readable, and a copy's are all written.
        unsafe { core::slice::from_raw_parts(self.first.sub(WIDTH), self.len + 2 * WIDTH) }
    }

    /// The first anchor's byte.
    #[inline(always)]
    pub fn as_ptr(&self) -> *const u8 {
        self.first
    }
}
