//! The needles that a caller has had already, or has switched off.

use core::cell::Cell;

/// A bit for each needle.
#[derive(Clone, Copy)]
pub struct Seen<'a>(&'a [Cell<u8>]);

impl<'a> Seen<'a> {
    /// `None` if the bytes lack a bit for some needle.
    #[inline(always)]
    pub fn new(bits: &'a mut [u8], needles: usize) -> Option<Self> {
        Some(Self(Cell::from_mut(bits.get_mut(..needles.div_ceil(8))?).as_slice_of_cells()))
    }

    pub fn clear(self) {
        self.0.iter().for_each(|byte| byte.set(0));
    }

    #[inline(always)]
    pub fn contains(self, index: usize) -> bool {
        self.0.get(index / 8).is_some_and(|byte| byte.get() >> (index % 8) & 1 != 0)
    }

    /// Sets a needle's bit, and returns whether it was clear.
    #[inline(always)]
    pub fn insert(self, index: usize) -> bool {
        let bit = 1 << (index % 8);
        self.0.get(index / 8).is_some_and(|byte| byte.replace(byte.get() | bit) & bit == 0)
    }
}
