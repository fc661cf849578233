//! Deals the needles into shift-or's buckets by their lengths, and fills its table.

use super::estimate::{Chance, Estimate, TextModel};
use super::head::{FilterNeedles, Head, each_choice};
use crate::set::prefilter::shift_or::{
    BUCKETS, FIRST_DEPTH, GRAM_LEN, Hasher, LANES, ShiftOr, Stride,
};
use crate::set::shared::depth::{HEAD_LEN, Orientation};
use crate::set::tuning::{MAX_SHIFT_OR_ENTRIES, SHIFT_OR_ENTRIES_PER_NEEDLE, SHIFT_OR_SAMPLE_COST};
use crate::text::case::CASE_BIT;

/// Needles of this length reach every lane, so longer ones count as this long.
const FULL_LEN: usize = 8;
pub const MIN_ENTRIES: usize = 256;

/// The entries that so many needles would like.
pub fn wanted_entries(needles: usize) -> usize {
    let entries = needles.saturating_mul(SHIFT_OR_ENTRIES_PER_NEEDLE);
    entries.clamp(MIN_ENTRIES, MAX_SHIFT_OR_ENTRIES)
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
        let entries = u16::try_from(table.len()).ok().filter(|&entries| entries > 0)?;
        let hasher = Hasher::new(entries, needles.case_bit);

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
                let free = in_memory_order(gram_at(&head.free, lane, u8::MAX)) & hasher.mask;
                for choice in each_choice(gram.into(), free.into()) {
                    *table.get_mut(hasher.index(choice as u32))? &=
                        !(1 << (lane_shift(lane) + bucket));
                }
            }
        }
        Some(Self { table, hasher, gram_offset: Self::gram_offset(orientation) })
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
    /// The lanes whose grams have a byte of every needle in the middle.
    fn lanes(&self) -> core::ops::Range<usize> {
        0..self.shortest.min(LANES)
    }

    fn bucket_bits(&self) -> u64 {
        ((1 << self.buckets) - 1) << self.first_bucket
    }

    /// Needles that start alike share a bucket, so that they blunt it less.
    fn bucket_of(&self, head: &Head) -> usize {
        let start = gram_at(&head.bytes, 1, 0) & !(u32::MAX << (8 * self.shortest.min(GRAM_LEN)));
        self.first_bucket + Hasher::new(self.buckets as u16, CASE_BIT).index(start)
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
