//! Shows that a row has a match, without searching it for the set.
//!
//! A *witness* is a string of a few bytes in which the set has a match, so that any row that contains it has one
//! too. With the needles `a`, `that` and `the`, the row `that is` has the match `that`, whose shortest part
//! with a match is the witness `a`. The rows `a cat` and `hat` are then known to match.
//!
//! Rows are tested by Teddy's lookups of nibbles, with a probe for each byte of a witness. Witnesses share a bucket
//! only if they differ in nothing but their last nibble, as `a` and `e` do. So the test is exact, and nothing is
//! verified.

use super::rows::Column;
use super::tuning::{MAX_WITNESS_DISTANCE, MAX_WITNESS_SOURCE_LEN, WITNESS_SOURCES};
use crate::set::{Match, Set, SetCursor};
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};
use crate::vector::shuffle::Shuffle;
use crate::vector::simd::{Simd, with_shuffles};

/// Each is a bit of a byte.
const BUCKETS: usize = 8;
/// A stem is one word.
const MAX_WITNESS_LEN: usize = size_of::<u64>();
/// No instruction set with shuffles has more.
const MAX_LANES: usize = 32;
/// The bytes that all the probes of one register read.
const WINDOW: usize = MAX_LANES + MAX_WITNESS_LEN;

/// A window of this, from the right place on, masks off the bytes beyond a row's end.
static ONES_THEN_ZEROS: [[u8; WINDOW]; 2] = [[0xFF; WINDOW], [0; WINDOW]];

pub struct Witnesses {
    simd: Simd,
    /// By a byte's place in a witness.
    probes: [Probe; MAX_WITNESS_LEN],
    /// By bucket, what its witnesses share.
    stems: [Stem; BUCKETS],
    used_buckets: usize,
}

/// A witness without its last nibble.
#[derive(Clone, Copy, Default, PartialEq)]
struct Stem {
    bytes: u64,
    len: usize,
}

/// For each nibble, a bit for each bucket that allows it.
#[derive(Clone, Copy, Default)]
struct Probe {
    low: [u8; 16],
    high: [u8; 16],
}

impl Witnesses {
    /// `None` if the set cannot have any, since a match depends on what surrounds it, or if it has no filter
    /// tables or its backend no shuffles.
    #[inline(always)]
    pub fn for_set(set: &Set<'_>) -> Option<Self> {
        let simd = set.tables()?.simd;
        (simd.has_shuffles() && !set.needs_each_row_alone && !set.finds_whole_words()).then_some(
            Self {
                simd,
                probes: [Probe::default(); _],
                stems: [Stem::default(); _],
                used_buckets: 0,
            },
        )
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.used_buckets == BUCKETS
    }

    /// Adds the shortest witness in the row's first few matches. Returns whether they have one.
    #[inline(never)]
    pub fn learn_from(&mut self, set: &Set<'_>, row: &[u8]) -> bool {
        debug_assert!(!self.is_full());
        let matches = &mut [Match::default(); WITNESS_SOURCES];
        let count = set.find_all(row, &mut SetCursor::default(), matches);
        for len in 1..=MAX_WITNESS_LEN {
            for found in matches.iter().take(count) {
                let source = row.get(found.range()).unwrap_or_default();
                let starts = 0..source.len().min(MAX_WITNESS_SOURCE_LEN);
                for part in starts.filter_map(|start| source.get(start..start + len)) {
                    // A zero would also match what has been masked off.
                    if part.iter().all(|&byte| byte != 0) && set.contains(part) {
                        self.add(part);
                        return true;
                    }
                }
            }
        }
        false
    }

    #[inline(always)]
    fn add(&mut self, witness: &[u8]) {
        let bytes = witness.iter().fold(0, |bytes, &byte| bytes << 8 | u64::from(byte));
        let stem = Stem { bytes: bytes >> 4, len: witness.len() };
        let index = self.stems.iter().position(|&other| other == stem).unwrap_or(self.used_buckets);
        self.stems.get_mut(index).map(|slot| *slot = stem).or_bug();
        self.used_buckets = self.used_buckets.max(index + 1);

        let bucket = 1 << (index % BUCKETS);
        for (place, Probe { low, high }) in self.probes.iter_mut().enumerate() {
            match witness.get(place) {
                Some(&byte) => {
                    low[usize::from(byte & 0xF)] |= bucket;
                    high[usize::from(byte >> 4)] |= bucket;
                }
                None => low.iter_mut().chain(high).for_each(|buckets| *buckets |= bucket),
            }
        }
    }

    /// Of up to 64 rows from `first_row` on, a bit for each that has a witness within its first `MAX_WITNESS_DISTANCE`
    /// bytes. It may miss those at the end of a buffer, and passes over a bad row.
    #[inline(never)]
    #[allow(unused_variables, reason = "some targets have no shuffles")]
    pub fn find(&self, column: &Column<'_>, first_row: usize, row_count: usize) -> u64 {
        debug_assert!(row_count <= 64);
        with_shuffles!(witness_scan, self.simd, v => self.find_with(v, column, first_row, row_count), else 0)
    }

    #[inline(always)]
    #[allow(dead_code, reason = "some targets have no shuffles")]
    fn find_with<V: Shuffle>(
        &self,
        v: V,
        column: &Column<'_>,
        first_row: usize,
        row_count: usize,
    ) -> u64 {
        const { assert!(V::LANES <= MAX_LANES) };
        let (zero, nibble) = (v.splat(0), v.splat(0xF));
        let longest = self.stems.iter().fold(1, |longest, stem| stem.len.max(longest));
        let probes = &self.probes[..longest.min(MAX_WITNESS_LEN)];

        let mut witnessed = 0;
        for index in 0..row_count {
            let Some((onwards, len)) = column.row_onwards(first_row + index) else { continue };
            let mut start = 0;
            while let Some(window) = onwards.get(start..).and_then(<[u8]>::first_chunk::<WINDOW>) {
                meter::examined(Stage::Filter, probes.len() * V::LANES);
                let beyond_row = WINDOW.saturating_sub(len - start);
                let mask = ONES_THEN_ZEROS.as_flattened().get(beyond_row..).or_bug();
                let Some(mask) = mask.first_chunk::<WINDOW>() else { break };
                let mut buckets = v.splat(0xFF);
                for (place, probe) in probes.iter().enumerate() {
                    let (low, high) = (v.table(&probe.low), v.table(&probe.high));
                    // SAFETY: both arrays have a register's bytes from each place on.
                    let bytes = unsafe {
                        v.and(v.load(window.as_ptr().add(place)), v.load(mask.as_ptr().add(place)))
                    };
                    buckets = v.and(buckets, v.look_up(low, v.and(bytes, nibble)));
                    buckets = v.and(buckets, v.look_up(high, v.and(v.shift_nibble(bytes), nibble)));
                }
                let has_witness = v.differences(v.equal(buckets, zero)) != 0;
                witnessed |= u64::from(has_witness) << (index % 64);
                start += V::LANES;
                // One branch for both, since short rows then always take it.
                let end = len.min(MAX_WITNESS_DISTANCE) * usize::from(!has_witness);
                if start >= end {
                    break;
                }
            }
        }
        witnessed
    }
}
