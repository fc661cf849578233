//! A byte-wise trie in a double array (Aoe, 1989), for sets that match every few bytes, such as a
//! tokenizer's vocabulary. No filter helps there, and a few small steps for each byte cost less than
//! hashing at each position. It gives the same outputs as the hashed trie.
//!
//! All states lie in one array. The edge for a byte leads to the index `base + byte`, if the state
//! there names this one as its parent. So the children of different states interleave. With `at` and
//! `an`, the state of `a` has some base `b`, and its children are at `b + 't'` and `b + 'n'`.
//!
//! Where needles are read forwards, a search walks down from each position. Where they are last bytes,
//! the states also have Aho and Corasick's failure links, and a search reads each byte once. Either
//! way it holds only the [`TRIE_DEPTH`] bytes at each needle's position.

use super::trie::Output;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::tuning::{CACHED_DOUBLE_ARRAY_STATES, TRIE_DEPTH};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};

/// The root's index. It has a child for every byte, so following failure links always ends.
pub const ROOT: u32 = 0;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct ArrayState {
    /// [`Self::VACANT`]'s is no state's index.
    pub parent: u32,
    pub base: u32,
    /// For the longest needle that is its prefix, if needles are read forwards; or else its suffix.
    pub output: Output,
    /// The state of its longest proper suffix that has one. Unused if needles are read forwards.
    pub fail: u32,
}

// SAFETY: four words.
unsafe impl Integer for ArrayState {}

impl ArrayState {
    pub const VACANT: Self = Self { parent: u32::MAX, base: 0, output: Output::NONE, fail: ROOT };
}

#[derive(Clone, Copy)]
pub struct DoubleArray<'a> {
    pub states: &'a [ArrayState],
    /// The byte that the needles have for each byte of the text, which takes care of case.
    pub folding: &'static [u8; 256],
}

impl core::fmt::Debug for DoubleArray<'_> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("DoubleArray").finish_non_exhaustive()
    }
}

/// A state, and its index.
#[derive(Clone, Copy)]
pub struct At<'a> {
    pub index: u32,
    pub state: &'a ArrayState,
}

impl<'a> DoubleArray<'a> {
    /// Whether it beats the hashed trie on so many candidates among so many positions.
    #[inline(always)]
    pub fn pays(&self, candidates: usize, positions: usize) -> bool {
        candidates > positions / if self.states.len() <= CACHED_DOUBLE_ARRAY_STATES { 8 } else { 2 }
    }

    /// The output for the longest needle that starts at an offset of the chunk. Like the hashed trie,
    /// it takes the chunk's padding for text.
    #[inline(always)]
    pub fn starting_at(&self, chunk: &PaddedChunk<'_>, offset: usize) -> Output {
        let mut at = self.at(ROOT);
        for &byte in chunk.with_margins::<0, TRIE_DEPTH>().get(offset..).or_bug() {
            match self.child(at, byte) {
                Some(child) => at = child,
                None => break,
            }
        }
        at.state.output
    }

    /// A function that does the same for the needles that end at an offset. It must be given its
    /// offsets in order.
    #[inline(always)]
    pub fn scanner(self, chunk: &PaddedChunk<'a>) -> impl FnMut(usize) -> Output + use<'a> {
        let text = chunk.with_margins::<TRIE_DEPTH, 0>();
        let (mut at, mut read) = (self.at(ROOT), 0);
        #[inline(always)]
        move |offset| {
            if read <= offset {
                // Nothing that far back can be part of a state.
                (at, read) = (self.at(ROOT), offset + 1);
            }
            while read <= offset + TRIE_DEPTH
                && let Some(&byte) = text.get(read)
            {
                at = self.step(at, byte);
                read += 1;
            }
            at.state.output
        }
    }

    /// The state after one more byte, by failure links if need be.
    #[inline(always)]
    pub fn step(&self, mut at: At<'a>, byte: u8) -> At<'a> {
        loop {
            match self.child(at, byte) {
                Some(child) => return child,
                None => at = self.at(at.state.fail),
            }
        }
    }

    #[inline(always)]
    fn child(&self, at: At<'a>, byte: u8) -> Option<At<'a>> {
        meter::examined(Stage::Compare, 1);
        let index = at.state.base + u32::from(self.folding[usize::from(byte)]);
        let state = self.states.get(index as usize).filter(|state| state.parent == at.index)?;
        Some(At { index, state })
    }

    #[inline(always)]
    pub fn at(&self, index: u32) -> At<'a> {
        debug_assert!((index as usize) < self.states.len());
        At { index, state: self.states.get(index as usize).unwrap_or(&ArrayState::VACANT) }
    }
}
