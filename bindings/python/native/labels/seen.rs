//! Remembers which labels a row has had, in time and memory that do not depend on the set's size.
//!
//! It is a hash table with linear probing. Each slot is stamped with its row, and a slot of an earlier row counts
//! as free. So moving on to the next row clears nothing.

use pyo3::prelude::*;

use super::table::LabelId;
use crate::memory::zeroed;

/// A larger first table grows less often, and takes longer to clear.
const FEWEST_SLOTS: usize = 64;
/// More slots for each label collide less often, and take more of the cache.
const SLOTS_PER_LABEL: usize = 4;
/// 2^64 over the golden ratio, for Fibonacci hashing.
const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;

#[derive(Default)]
pub struct SeenLabels {
    /// Their number is a power of two, or 0.
    slots: Vec<Slot>,
    /// That of the current row, which is its index plus one. No row has the stamp of a new slot.
    stamp: u32,
    /// How many labels the current row has.
    len: usize,
}

#[derive(Clone, Copy, Default)]
struct Slot {
    stamp: u32,
    label: LabelId,
}

impl SeenLabels {
    /// Returns whether the label is new to the row. Rows never go down.
    #[inline]
    pub fn insert(&mut self, row: u32, label: LabelId) -> PyResult<bool> {
        let stamp = row + 1;
        self.len = if stamp == self.stamp { self.len } else { 0 };
        self.stamp = stamp;
        if SLOTS_PER_LABEL * self.len >= self.slots.len() {
            self.grow()?;
        }
        let slot = self.slot_for(label);
        let is_new = slot.stamp != stamp;
        *slot = Slot { stamp, label };
        self.len += usize::from(is_new);
        Ok(is_new)
    }

    /// The slot that has the label, or else a free one.
    #[inline]
    fn slot_for(&mut self, label: LabelId) -> &mut Slot {
        let hash = (label.index() as u64).wrapping_mul(MULTIPLIER);
        let mut index = (hash >> (u64::BITS - self.slots.len().trailing_zeros())) as usize;
        while self.slots[index].stamp == self.stamp && self.slots[index].label != label {
            index = (index + 1) & (self.slots.len() - 1);
        }
        &mut self.slots[index]
    }

    #[cold]
    fn grow(&mut self) -> PyResult<()> {
        let larger = zeroed(FEWEST_SLOTS.max(2 * self.slots.len()))?;
        for slot in std::mem::replace(&mut self.slots, larger) {
            if slot.stamp == self.stamp {
                *self.slot_for(slot.label) = slot;
            }
        }
        Ok(())
    }
}
