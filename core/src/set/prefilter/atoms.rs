//! Filters where the needles differ, by *atoms*, as YARA does.
//!
//! An atom is the eight bytes of a needle that look least likely to be in the text. In a list of addresses,
//! `https://example.com/a/login` and `https://example.com/b/admin` have their prefix on every line. Their atoms
//! might be `/a/login` and `/b/admin`, which under a leftmost rule are both at depth 19.
//!
//! The usual filters find the atoms. A hash table then gives the depths at which some needle has that atom, and
//! each of those marks the position that it implies. So the verifier sees only ordinary marks, in order.

use core::mem::MaybeUninit;

use super::filters::{Filters, Form};
use super::marks::Marks;
use super::tracker::Tracker;
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{Depths, Orientation, Reader};
use crate::set::tuning::{ATOM_LOOKUPS_PER_FAILURE, POSITIONS_PER_ATOM_LOOKUP};
use crate::support::arena::Integer;
use crate::support::bits::set_bits;
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::simd::with_bmi2;

/// A needle of up to this many bytes is its own atom.
pub const ATOM_LEN: usize = 8;

/// An atom's tag, with one of its depths in the low byte.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(transparent)]
pub struct Slot(u32);

// SAFETY: a word.
unsafe impl Integer for Slot {}

impl Slot {
    pub const EMPTY: Self = Self(0);

    #[inline(always)]
    pub fn new(hash: AtomHash, depth: u8) -> Self {
        Self(hash.tag << 8 | u32::from(depth))
    }

    #[inline(always)]
    fn depth_for(self, hash: AtomHash) -> Option<usize> {
        (self.0 >> 8 == hash.tag).then_some(usize::from(self.0 as u8))
    }
}

#[derive(Clone, Copy)]
pub struct AtomHash {
    /// The first slot to try, modulo their number.
    pub index: usize,
    /// 24 more bits, which are not all zero.
    tag: u32,
}

impl AtomHash {
    /// `ignored_bits` are those in which the spellings of any atom differ.
    #[inline(always)]
    pub fn of(atom: u64, ignored_bits: u64) -> Self {
        let atom = atom | ignored_bits;
        // 2^64 divided by the golden ratio. The first step lets the high bytes reach the product's middle.
        let hash = (atom ^ atom >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        Self { index: (hash >> 39) as usize, tag: (hash >> 15) as u32 & 0xFF_FFFF | 1 }
    }
}

#[derive(Debug)]
pub struct Atoms<'a> {
    /// They look for the atoms, and the bytes just beyond them.
    pub filters: Filters<'a>,
    /// A table with linear probing, which is at most half full. Its length is a power of two.
    pub slots: &'a [Slot],
    pub ignored_bits: u64,
    /// Those at which the atoms start.
    pub depths: Depths,
    /// Whether some needle is too short for the table. Any mark of the filters may then be its position.
    pub has_short_needles: bool,
    pub orientation: Orientation,
}

impl Atoms<'_> {
    /// Marks every position of the chunk that has a match, and some others.
    #[inline(always)]
    pub fn mark(
        &self,
        form: Form,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
        tracker: &mut Tracker,
    ) {
        with_bmi2!(atom_lookup, self.filters.simd, self.mark_with(form, chunk, marks, tracker));
    }

    #[inline(always)]
    fn mark_with(
        &self,
        form: Form,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
        tracker: &mut Tracker,
    ) {
        let haystack = chunk.haystack();
        let mut unsearched =
            self.orientation.bytes_at(chunk.start()..chunk.end(), self.depths, haystack.len());
        let max_lookups = BLOCK + unsearched.len() / POSITIONS_PER_ATOM_LOOKUP;
        let (edge, atom_marks) = (&mut [const { MaybeUninit::uninit() }; _], &mut Marks::new());
        let mut lookups = 0;
        marks.clear();
        while !unsearched.is_empty() {
            let text = &match chunk.len() == haystack.len() {
                true => *chunk,
                false => PaddedChunk::new(haystack, unsearched.clone(), ATOM_LEN, edge),
            };
            unsearched.start = text.end();
            self.filters.mark(form, text, atom_marks, tracker);
            while let Some(block) = atom_marks.pop() {
                for offset in set_bits(block.bits).map(|bit| block.offset + bit) {
                    // SAFETY: marks lie within their chunk.
                    let atom = unsafe { text.reader(offset, self.orientation) }.word(0, ATOM_LEN);
                    lookups += self.mark_implied(atom, text.start() + offset, chunk, marks);
                    if lookups > max_lookups {
                        // The text is full of the atoms too, and the automaton is quicker than this.
                        return marks.mark_offsets(chunk, 0..chunk.len());
                    }
                }
            }
        }
        tracker.add_failures(lookups / ATOM_LOOKUPS_PER_FAILURE);
    }

    /// Marks the positions that an atom implies, if it starts at `at`. Returns the slots that it has read.
    #[inline(always)]
    fn mark_implied(
        &self,
        atom: u64,
        at: usize,
        chunk: &PaddedChunk<'_>,
        marks: &mut Marks,
    ) -> usize {
        let offset = at.wrapping_sub(chunk.start());
        if self.has_short_needles {
            marks.mark_offset(chunk, offset);
        }
        let (hash, mut read) = (AtomHash::of(atom, self.ignored_bits), 0);
        while let Some(&slot) =
            self.slots.get((hash.index + read) & self.slots.len().wrapping_sub(1))
        {
            read += 1;
            if slot == Slot::EMPTY {
                break;
            } else if let Some(depth) = slot.depth_for(hash) {
                marks.mark_offset(
                    chunk,
                    offset.wrapping_add_signed(-self.orientation.offset(depth)),
                );
            }
        }
        meter::examined(Stage::Compare, read);
        read
    }
}
