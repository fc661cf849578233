//! Where a search puts its matches.

use core::ops::Range;

/// Collects matches for every call: `find` gives it one slot, `count` none.
pub struct Sink<'a> {
    slots: &'a mut [usize],
    len: usize,
    limit: usize,
    /// Whether a match may start inside the one before it.
    pub overlapping: bool,
}

impl<'a> Sink<'a> {
    /// Stores matches until the slots are full.
    #[inline(always)]
    pub fn storing(slots: &'a mut [usize], overlapping: bool) -> Self {
        Self { limit: slots.len(), slots, len: 0, overlapping }
    }

    /// Only counts matches.
    #[inline(always)]
    pub fn counting(overlapping: bool) -> Self {
        Self { slots: &mut [], len: 0, limit: usize::MAX, overlapping }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        self.limit - self.len
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len == self.limit
    }

    #[inline(always)]
    pub fn push(&mut self, position: usize) {
        if let Some(slot) = self.slots.get_mut(self.len) {
            *slot = position;
        }
        self.len += 1;
    }

    /// Pushes as many of `positions` as there is room for, and returns how many.
    pub fn push_range(&mut self, positions: Range<usize>) -> usize {
        let count = positions.len().min(self.room());
        for (slot, position) in self.slots.iter_mut().skip(self.len).zip(positions) {
            *slot = position;
        }
        self.len += count;
        count
    }

    #[inline(always)]
    pub fn is_counting(&self) -> bool {
        self.limit == usize::MAX
    }

    /// Pushes `base` plus the index of each set bit. There must be room for 64.
    ///
    /// Writing in groups spares a mispredicted branch per match, but leaves up to [`SPILL`] slots
    /// of rubbish beyond the last. The caller must have that many matches still to push.
    #[inline(always)]
    pub fn push_bits(&mut self, base: usize, mut bits: u64) {
        let free = self.slots.get_mut(self.len..).and_then(<[usize]>::first_chunk_mut::<64>);
        self.len += bits.count_ones() as usize;
        let Some(slots) = free else { return };
        for group in slots.as_chunks_mut::<{ SPILL + 1 }>().0 {
            for slot in group {
                *slot = base + bits.trailing_zeros() as usize;
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
        }
    }
}

/// Larger groups mispredict less on dense matches and waste more writes on sparse ones.
pub const SPILL: usize = 3;
