//! Shift-or on q-grams (Salmela, Tarhio and Kytöjoki, 2006), with buckets as in Hyperscan's FDR
//! (Wang and others, 2019). It takes needles of every length in one pass.
//!
//! The needles are dealt into eight *buckets* by length. Each *gram* of the text, three bytes, is
//! hashed to a table entry of eight *lanes*, a byte each. A lane stands for one depth, and has a bit
//! for each bucket, which is clear if some needle of the bucket has that gram at that depth. Each
//! entry is shifted so that its lanes line up with the positions that they speak of, and all are ORed
//! together. A position passes if one bucket's bit is still clear.
//!
//! For the needle `secret`, the entry of `sec` is clear at depth 0, `ecr` at 1, `cre` at 2 and `ret`
//! at 3. In `a secure`, `sec` allows a position at the `s`, but `ecu` and `cur` then refuse it. A lane
//! that lies beyond a bucket's shortest needle is clear in every entry.
//!
//! At a stride of two only every second gram is read, and each position hears from four lanes.

use core::mem::MaybeUninit;

use super::marks::{Filled, Marks};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::set::tuning::{MAX_ROUND, MAX_SHIFT_OR_ENTRIES};
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::lanes::{Lanes, scale};
use crate::vector::simd::{Simd, with_vector};

pub const BUCKETS: usize = 8;
pub const LANES: usize = 8;
pub const GRAM_LEN: usize = 3;
/// The bits of a gram's outer bytes that count. Five ignore case for free, and where a gram sticks out of a
/// needle, the missing byte takes only 32 entries. The middle byte is always the needle's, so it counts in full.
const OUTER_MASK: u8 = 0x1F;
/// The depth of the first lane's gram. Starting before the position gives a short needle a lane at
/// both odd and even positions, which a stride of two needs.
pub const FIRST_DEPTH: isize = -1;

/// Grams are hashed in rows of this many.
const GRAMS_AT_ONCE: usize = 16;
const MAX_ROWS: usize = MAX_ROUND.div_ceil(2 * GRAMS_AT_ONCE) + 1;

const _: () =
    assert!(2 * GRAMS_AT_ONCE + GRAM_LEN <= MARGIN && MAX_SHIFT_OR_ENTRIES <= u16::MAX as usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stride {
    One = 1,
    Two = 2,
}

/// Hashes in 16-bit arithmetic, so that a vector can do many grams at once.
#[derive(Clone, Copy, Debug)]
pub struct Hasher {
    /// Every index is below this, which is not zero.
    pub entries: u16,
    /// The bits of a gram that count.
    pub mask: u32,
}

impl Hasher {
    /// `case_bit` does not count in any byte.
    pub fn new(entries: u16, case_bit: u8) -> Self {
        Self { entries, mask: u32::from_le_bytes([OUTER_MASK, !case_bit, OUTER_MASK, 0]) }
    }

    #[inline(always)]
    pub fn index(self, gram: u32) -> usize {
        scale(self.hash(gram as u16, (gram >> 16) as u16), self.entries).into()
    }

    /// Of a hundred pairs of multipliers, these let the fewest grams of real texts collide with those of real lists.
    #[inline(always)]
    fn hash(self, low: u16, high: u16) -> u16 {
        let low = (low & self.mask as u16).wrapping_mul(0xDC63);
        let high = (high & u16::from(OUTER_MASK)).wrapping_mul(0x4925);
        low.wrapping_add(high)
    }

    /// Hashes every second gram. The compiler turns this into a few vector instructions.
    #[inline(always)]
    fn indices(self, v: impl Lanes, text: &[[u8; 2]; GRAMS_AT_ONCE + 1]) -> [u16; GRAMS_AT_ONCE] {
        let mut hashes = [0; GRAMS_AT_ONCE];
        for (at, hash) in hashes.iter_mut().enumerate() {
            *hash = self.hash(u16::from_le_bytes(text[at]), u16::from_le_bytes(text[at + 1]));
        }
        v.scale_each(hashes, self.entries)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ShiftOr<'a> {
    /// It has as many entries as the hasher says.
    pub table: &'a [u64],
    pub hasher: Hasher,
    /// From a position to the gram whose lowest lane speaks of it. Lane `n` of that gram speaks of
    /// the position `n` later.
    pub gram_offset: isize,
}

impl ShiftOr<'_> {
    /// The value of that field.
    pub fn gram_offset(orientation: Orientation) -> isize {
        match orientation {
            Orientation::Forward => FIRST_DEPTH + LANES as isize - 1,
            Orientation::Backward => -FIRST_DEPTH - (GRAM_LEN as isize - 1),
        }
    }

    #[inline(never)]
    pub fn mark(&self, stride: Stride, simd: Simd, chunk: &PaddedChunk<'_>, marks: &mut Marks) {
        with_vector!(shift_or_scan, simd, v => {
            let filled = match stride {
                Stride::One => self.scan::<_, 1>(v, chunk, marks),
                Stride::Two => self.scan::<_, 2>(v, chunk, marks),
            };
            filled.summarise();
        });
    }

    #[inline(always)]
    fn scan<'m, V: Lanes, const STRIDE: usize>(
        &self,
        v: V,
        chunk: &PaddedChunk<'_>,
        marks: &'m mut Marks,
    ) -> Filled<'m> {
        let Self { table, hasher, gram_offset } = *self;
        // First hash all the grams: those at even positions, and at a stride of one the odd too. The
        // grams of the eight positions before the chunk also speak of its first ones.
        let mut indices = [[const { MaybeUninit::<[u16; GRAMS_AT_ONCE]>::uninit() }; MAX_ROWS]; 2];
        let rows = (LANES + chunk.len().next_multiple_of(2 * LANES)).div_ceil(2 * GRAMS_AT_ONCE);
        for (parity, indices) in indices.iter_mut().enumerate().take(2 / STRIDE) {
            for (row, indices) in indices.iter_mut().enumerate().take(rows) {
                // SAFETY: these grams lie less than a margin outside the chunk's blocks.
                let text = unsafe {
                    let first_gram = chunk.as_ptr().offset(gram_offset - LANES as isize);
                    &*first_gram.add(parity + 2 * GRAMS_AT_ONCE * row).cast()
                };
                indices.write(hasher.indices(v, text));
            }
        }

        let mut grams =
            Grams { table, indices: indices.each_ref().map(|rows| rows.as_ptr().cast()) };
        // SAFETY: here and below, the grams are among those that were hashed.
        let mut before = unsafe { grams.next_lanes::<V, STRIDE>(v) };
        let end = chunk.as_ptr().addr() + chunk.len();
        marks.fill(
            chunk,
            #[inline(always)]
            |block| {
                // SAFETY: as above.
                let mut next = || unsafe { grams.next_refused::<V, STRIDE>(v, &mut before) };
                match end - block.addr() {
                    BLOCK.. => !(next() | next() << 16 | next() << 32 | next() << 48),
                    len => {
                        !(0..len.div_ceil(16)).fold(0, |bits, part| bits | next() << (16 * part))
                    }
                }
            },
        )
    }
}

/// Reads the entries of a chunk's grams in order.
struct Grams<'a> {
    table: &'a [u64],
    /// The index of the next gram at an even position, and of the next at an odd one.
    indices: [*const u16; 2],
}

impl Grams<'_> {
    /// ORs the entries of the next eight positions' grams, which also speak of the eight after those.
    ///
    /// # Safety
    /// Their indices have been written, and lie within the table.
    #[inline(always)]
    unsafe fn next_lanes<V: Lanes, const STRIDE: usize>(&mut self, v: V) -> V::Register {
        meter::examined(Stage::Filter, GRAM_LEN * LANES / STRIDE);
        let mut lanes = v.no_lanes();
        for position in (0..LANES / STRIDE).rev().map(|sample| sample * STRIDE) {
            // SAFETY: the caller's promise.
            let entry = unsafe {
                let index = usize::from(*self.indices[position % 2].add(position / 2));
                debug_assert!(index < self.table.len());
                self.table.get_unchecked(index)
            };
            lanes = v.shift_or::<STRIDE>(lanes, entry);
        }
        self.indices = self.indices.map(|indices| indices.wrapping_add(LANES / 2));
        lanes
    }

    /// A bit for each of the next sixteen positions, which is set if no bucket allows it. `before` has
    /// the lanes of the eight positions before them.
    ///
    /// # Safety
    /// As for [`next_lanes`](Self::next_lanes).
    #[inline(always)]
    unsafe fn next_refused<V: Lanes, const STRIDE: usize>(
        &mut self,
        v: V,
        before: &mut V::Register,
    ) -> u64 {
        // SAFETY: the caller's promise.
        let (first, second) =
            unsafe { (self.next_lanes::<V, STRIDE>(v), self.next_lanes::<V, STRIDE>(v)) };
        v.full_lanes(core::mem::replace(before, second), first, second).into()
    }
}
