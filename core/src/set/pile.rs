//! A list on the stack that is filled without a branch to mispredict.

use core::mem::MaybeUninit;

use super::tuning::BATCH;

pub type Room<T> = [MaybeUninit<T>; BATCH];

#[inline(always)]
pub const fn room<T>() -> Room<T> {
    [const { MaybeUninit::uninit() }; BATCH]
}

/// It borrows its room, so that its length can live in a register. Beyond [`BATCH`] values it would
/// overwrite the first.
pub struct Pile<'a, T> {
    room: &'a mut Room<T>,
    len: usize,
}

impl<'a, T: Copy> Pile<'a, T> {
    #[inline(always)]
    pub fn new(room: &'a mut Room<T>) -> Self {
        Self { room, len: 0 }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn push_if(&mut self, keep: bool, value: T) {
        self.room[self.len % BATCH].write(value);
        self.len += usize::from(keep);
    }

    /// Pushes a value for each set bit, by its index. It writes up to three more beyond them.
    #[inline(always)]
    pub fn push_bits(&mut self, mut bits: u64, value: impl Fn(u32) -> T) {
        let mut next = self.len;
        self.len += bits.count_ones() as usize;
        loop {
            for _ in 0..4 {
                self.room[next % BATCH].write(value(bits.trailing_zeros()));
                (next, bits) = (next + 1, bits & bits.wrapping_sub(1));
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
            core::slice::from_raw_parts_mut(self.room.as_mut_ptr().cast(), self.len.min(BATCH))
        }
    }
}

/// Keeps the values that `change` approves of, in order, and without a branch.
#[inline(always)]
pub fn retain<T: Copy>(values: &mut [T], mut change: impl FnMut(&mut T) -> bool) -> &mut [T] {
    let mut kept = 0;
    for index in 0..values.len() {
        let mut value = values[index];
        let keep = change(&mut value);
        // SAFETY: no more have been kept than were read before this one.
        unsafe { *values.get_unchecked_mut(kept) = value };
        kept += usize::from(keep);
    }
    values.get_mut(..kept).unwrap_or_default()
}
