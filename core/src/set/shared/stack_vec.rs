//! A list on the stack that is filled without a branch to mispredict.

use core::mem::MaybeUninit;

use crate::support::invariant::OrBug;

use crate::set::tuning::BATCH;

pub type Storage<T> = [MaybeUninit<T>; BATCH];

#[inline(always)]
pub const fn storage<T>() -> Storage<T> {
    [const { MaybeUninit::uninit() }; BATCH]
}

/// Up to [`BATCH`] values. It borrows its storage, so that its length can live in a register.
pub struct StackVec<'a, T> {
    storage: &'a mut Storage<T>,
    len: usize,
}

impl<'a, T: Copy> StackVec<'a, T> {
    #[inline(always)]
    pub fn new(storage: &'a mut Storage<T>) -> Self {
        Self { storage, len: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn push_if(&mut self, keep: bool, value: T) {
        debug_assert!(self.len < BATCH);
        self.storage[self.len % BATCH].write(value);
        self.len += usize::from(keep);
    }

    /// Pushes `value` of each item.
    #[inline(always)]
    pub fn extend<I: Copy>(&mut self, items: &[I], value: impl Fn(I) -> T) {
        let room = self.storage.get_mut(self.len..).or_bug();
        debug_assert!(items.len() <= room.len());
        for (slot, &item) in room.iter_mut().zip(items) {
            slot.write(value(item));
            self.len += 1;
        }
    }

    /// Pushes `value` of each set bit's index. It needs room for 64 values.
    #[inline(always)]
    pub fn push_bits(&mut self, mut bits: u64, value: impl Fn(u32) -> T) {
        let room = self.storage.get_mut(self.len..).and_then(<[_]>::first_chunk_mut::<64>);
        debug_assert!(room.is_some());
        let Some(room) = room else { return };
        self.len += bits.count_ones() as usize;
        // Writing four at a time, wanted or not, makes the number of turns easier to predict.
        for slots in room.as_chunks_mut::<4>().0 {
            for slot in slots {
                slot.write(value(bits.trailing_zeros()));
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                return;
            }
        }
    }

    #[inline(always)]
    pub fn into_slice(self) -> &'a mut [T] {
        // SAFETY: each value that was counted was written, from the start.
        unsafe {
            core::slice::from_raw_parts_mut(self.storage.as_mut_ptr().cast(), self.len.min(BATCH))
        }
    }
}
