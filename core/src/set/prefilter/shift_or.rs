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
use crate::set::build::prefilter::estimate::{Chance, Estimate, TextModel};
use crate::set::build::prefilter::head::{FilterNeedles, HEAD_LEN, Head, each_choice};
use crate::set::shared::chunk::PaddedChunk;
use crate::set::shared::depth::{MARGIN, Orientation};
use crate::set::tuning::{
    MAX_ROUND, MAX_SHIFT_OR_ENTRIES, SHIFT_OR_ENTRIES_PER_NEEDLE, SHIFT_OR_SAMPLE_COST,
};
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::lanes::Lanes;
use crate::vector::simd::{Simd, with_vector};

const BUCKETS: usize = 8;
const LANES: usize = 8;
const GRAM_LEN: usize = 3;
/// The bits of a gram that count. Five of each byte ignore case for free, and where a gram sticks out
/// of a needle, the missing byte takes only 32 entries.
const GRAM_MASK: u32 = 0x1F_1F1F;
/// The depth of the first lane's gram. Starting before the position gives a short needle a lane at
/// both odd and even positions, which a stride of two needs.
const FIRST_DEPTH: isize = -1;
/// Needles of this length reach every lane, so longer ones count as this long.
const FULL_LEN: usize = 8;
pub const MIN_ENTRIES: usize = 256;

/// Grams are hashed in rows of this many.
const GRAMS_AT_ONCE: usize = 16;
const MAX_ROWS: usize = MAX_ROUND.div_ceil(2 * GRAMS_AT_ONCE) + 1;

const _: () = assert!(2 * GRAMS_AT_ONCE + GRAM_LEN <= MARGIN && MAX_SHIFT_OR_ENTRIES <= 1 << 16);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stride {
    One = 1,
    Two = 2,
}

/// The entries that so many needles would like: a power of two.
pub fn wanted_entries(needles: usize) -> usize {
    let entries = needles.saturating_mul(SHIFT_OR_ENTRIES_PER_NEEDLE);
    entries.clamp(MIN_ENTRIES, MAX_SHIFT_OR_ENTRIES).next_power_of_two()
}

/// Hashes in 16-bit arithmetic, so that a vector can do many grams at once.
#[derive(Clone, Copy, Debug)]
struct Hasher {
    /// Leaves as many of a hash's high bits as index the table.
    shift: u32,
}

impl Hasher {
    #[inline(always)]
    fn index(self, gram: u32) -> usize {
        self.index_of_halves(gram as u16, (gram >> 16) as u16).into()
    }

    #[inline(always)]
    fn index_of_halves(self, low: u16, high: u16) -> u16 {
        let low = (low & GRAM_MASK as u16).wrapping_mul(0x9E37);
        let high = (high & (GRAM_MASK >> 16) as u16).wrapping_mul(0x6A09);
        low.wrapping_add(high).wrapping_shr(self.shift)
    }

    /// Hashes every second gram. The compiler turns this into a few vector instructions.
    #[inline(always)]
    fn indices(self, text: &[[u8; 2]; GRAMS_AT_ONCE + 1]) -> [u16; GRAMS_AT_ONCE] {
        let mut indices = [0; GRAMS_AT_ONCE];
        for (at, index) in indices.iter_mut().enumerate() {
            *index = self
                .index_of_halves(u16::from_le_bytes(text[at]), u16::from_le_bytes(text[at + 1]));
        }
        indices
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ShiftOr<'a> {
    /// Its length is the power of two that the hasher's shift implies.
    table: &'a [u64],
    hasher: Hasher,
    /// From a position to the gram whose lowest lane speaks of it. Lane `n` of that gram speaks of
    /// the position `n` later.
    gram_offset: isize,
}

impl<'a> ShiftOr<'a> {
    /// `None` if the table is too small or too large.
    pub fn new(
        needles: &FilterNeedles<'_>,
        buckets: &Buckets,
        table: &'a mut [u64],
    ) -> Option<Self> {
        let orientation = needles.table.orientation();
        let in_memory_order = |gram: u32| match orientation {
            Orientation::Forward => gram,
            Orientation::Backward => gram.swap_bytes() >> 8,
        };
        let lane_shift = |lane: usize| match orientation {
            Orientation::Forward => 8 * (LANES - 1 - lane),
            Orientation::Backward => 8 * lane,
        };
        let index_bits = table.len().checked_ilog2().filter(|&bits| bits > 0)?;
        let hasher = Hasher { shift: u16::BITS.checked_sub(index_bits)? };

        let mut unseen_gram = u64::MAX;
        for range in buckets.ranges() {
            for lane in (0..LANES).filter(|lane| !range.lanes().contains(lane)) {
                unseen_gram &= !(range.bucket_bits() << lane_shift(lane));
            }
        }
        table.fill(unseen_gram);

        for head in needles.heads() {
            let range = buckets.range_of(head.len);
            let bucket = range.bucket_of(&head);
            for lane in range.lanes() {
                let gram = in_memory_order(gram_at(&head.bytes, lane, 0));
                let free = in_memory_order(gram_at(&head.free, lane, u8::MAX)) & GRAM_MASK;
                for choice in each_choice(gram.into(), free.into()) {
                    *table.get_mut(hasher.index(choice as u32))? &=
                        !(1 << (lane_shift(lane) + bucket));
                }
            }
        }
        let gram_offset = match orientation {
            Orientation::Forward => FIRST_DEPTH + LANES as isize - 1,
            Orientation::Backward => -FIRST_DEPTH - (GRAM_LEN as isize - 1),
        };
        Some(Self { table, hasher, gram_offset })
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
                indices.write(hasher.indices(text));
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

/// The three bytes of a head for a lane, in order of depth. `outside` stands before the position.
fn gram_at(bytes: &[u8; HEAD_LEN], lane: usize, outside: u8) -> u32 {
    let byte = |index: usize| {
        let depth = (lane + index).checked_add_signed(FIRST_DEPTH);
        depth.and_then(|depth| bytes.get(depth)).copied().unwrap_or(outside)
    };
    u32::from_le_bytes([byte(0), byte(1), byte(2), 0])
}

/// The needles of a range of lengths, and the buckets that they share.
#[derive(Clone, Copy, Default)]
struct LengthRange {
    shortest: usize,
    needles: usize,
    first_bucket: usize,
    buckets: usize,
}

impl LengthRange {
    /// The lanes whose grams have at least two bytes of every needle, or the byte of a one-byte one.
    fn lanes(&self) -> core::ops::Range<usize> {
        0..self.shortest.clamp(2, LANES)
    }

    fn bucket_bits(&self) -> u64 {
        ((1 << self.buckets) - 1) << self.first_bucket
    }

    /// Needles that start alike share a bucket, so that they blunt it less.
    fn bucket_of(&self, head: &Head) -> usize {
        let start = gram_at(&head.bytes, 1, 0) & !(u32::MAX << (8 * self.shortest.min(GRAM_LEN)));
        let hash = Hasher { shift: 0 }.index(start);
        self.first_bucket + ((hash * self.buckets) >> u16::BITS)
    }

    /// How much harm the range does, on an arbitrary scale: the sum over its buckets of
    /// needles^1.25 / shortest^4. That gives a few short needles buckets of their own.
    fn harm(&self) -> u64 {
        let each = (self.needles as u64) << 16;
        let fourth_root = (each / self.buckets.max(1) as u64).isqrt().isqrt();
        each * fourth_root / (self.shortest as u64).pow(4).max(1)
    }
}

/// Which needles go in which buckets.
pub struct Buckets {
    /// By length, up to [`FULL_LEN`]. A range appears at each of its lengths.
    by_len: [LengthRange; FULL_LEN + 1],
}

impl Buckets {
    /// Cuts the lengths into the ranges that do least harm, by dynamic programming.
    #[inline(never)]
    pub fn new(needles: &FilterNeedles<'_>) -> Self {
        let mut counts = [0; FULL_LEN + 1];
        for (len, &count) in needles.counts.iter().enumerate() {
            counts[len.min(FULL_LEN)] += count as usize;
        }

        // For the needles from each length on, in each number of buckets: the best first range, the
        // length that follows it, and the harm of them all.
        #[derive(Clone, Copy, Default)]
        struct Cut {
            range: LengthRange,
            next_len: usize,
            harm: u64,
        }
        // Half-open ranges let the compiler drop the bounds checks, and with them a path to a panic.
        let mut cuts = [[Cut::default(); BUCKETS + 1]; FULL_LEN + 2];
        for shortest in (1..FULL_LEN + 1).rev() {
            if counts[shortest] == 0 {
                cuts[shortest] = cuts[shortest + 1];
                continue;
            }
            cuts[shortest] = [Cut { harm: u64::MAX, ..Cut::default() }; _];
            let mut needles = 0;
            for longest in (shortest..FULL_LEN + 1).filter(|&len| counts[len] > 0) {
                needles += counts[longest];
                for buckets in 1..BUCKETS + 1 {
                    let range = LengthRange { shortest, needles, first_bucket: 0, buckets };
                    let own_harm = range.harm();
                    for total in buckets..BUCKETS + 1 {
                        let harm = own_harm.saturating_add(cuts[longest + 1][total - buckets].harm);
                        if harm < cuts[shortest][total].harm {
                            cuts[shortest][total] = Cut { range, next_len: longest + 1, harm };
                        }
                    }
                }
            }
        }

        let mut by_len = [LengthRange::default(); FULL_LEN + 1];
        let (mut len, mut used) = (1, 0);
        while let Some(cut) = cuts.get(len).and_then(|cuts| cuts.get(BUCKETS - used))
            && let Some(lens @ [_, ..]) = by_len.get_mut(cut.range.shortest..cut.next_len)
        {
            lens.fill(LengthRange { first_bucket: used, ..cut.range });
            (len, used) = (cut.next_len, used + cut.range.buckets);
        }
        Self { by_len }
    }

    fn range_of(&self, len: usize) -> &LengthRange {
        &self.by_len[len.min(FULL_LEN)]
    }

    fn ranges(&self) -> impl Iterator<Item = &LengthRange> {
        let firsts = self.by_len.iter().enumerate().filter(|(len, range)| range.shortest == *len);
        firsts.map(|(_, range)| range).filter(|range| range.needles > 0)
    }

    #[inline(never)]
    pub fn estimate(&self, stride: Stride, entries: usize, model: &TextModel) -> Estimate {
        let mut chance = Chance::ZERO;
        for range in self.ranges() {
            // A bucket passes text that spells a needle, or that each lane allows for another reason.
            let each = range.needles.div_ceil(range.buckets.max(1));
            let gram = model.gram(range.shortest.min(GRAM_LEN)) + Chance::ratio(1, entries);
            let lanes = range.lanes().len() / stride as usize;
            let mixed = (0..lanes).fold(Chance::ONE, |chance, _| chance * gram.any_of(2 * each));
            let spelled = model.gram(range.shortest).any_of(range.needles);
            chance = chance + spelled + mixed.any_of(range.buckets);
        }
        Estimate { work: SHIFT_OR_SAMPLE_COST / (stride as u32).max(1), chance }
    }
}
