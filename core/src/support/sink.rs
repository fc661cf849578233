//! Where a search puts its matches.

use core::mem::MaybeUninit;

/// Room for offsets, which a search fills from the start. With no slots at all, it only counts.
///
/// Every listing keeps one contract, which unsafe code relies on: it writes nothing but integers, and it has
/// written as many slots as the number that it returns.
pub type Slots = [MaybeUninit<usize>];

/// Lets a listing write over values that are already initialised.
///
/// # Safety
/// Nothing uninitialised is written to the slots. Every listing's contract promises that.
#[inline(always)]
pub unsafe fn as_slots<T>(values: &mut [T]) -> &mut [MaybeUninit<T>] {
    // SAFETY: the layout is the same, and the caller promises that the values stay initialised.
    unsafe { &mut *(core::ptr::from_mut(values) as *mut [MaybeUninit<T>]) }
}

/// The slots beyond its last match that [`Sink::push_bits`] may overwrite. More mispredict less on dense
/// matches, and waste more writes on sparse ones.
pub const SPILL: usize = 3;

/// Writes offsets to slots in order, or only counts them.
pub struct Sink<'a> {
    slots: &'a mut Slots,
    len: usize,
}

impl<'a> Sink<'a> {
    #[inline(always)]
    pub fn new(slots: &'a mut Slots) -> Self {
        Self { slots, len: 0 }
    }

    /// Runs a search with room for one match.
    #[inline(always)]
    pub fn first(search: impl FnOnce(&mut Sink<'_>)) -> Option<usize> {
        let mut slot = [0];
        // SAFETY: a sink writes only integers.
        let mut sink = Sink::new(unsafe { as_slots(&mut slot) });
        search(&mut sink);
        sink.is_full().then_some(slot[0])
    }

    /// Moves the sink out, for the caller to put back.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        Self { slots: core::mem::take(&mut self.slots), len: self.len }
    }

    /// The slots for another search to go on with. The sink is not full, since having no slots would
    /// tell that search to count.
    #[inline(always)]
    pub fn into_free_slots(self) -> &'a mut Slots {
        debug_assert!(!self.is_full());
        // A sink that counts has a length, but no slots.
        self.slots.get_mut(self.len..).unwrap_or_default()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn is_counting(&self) -> bool {
        self.slots.is_empty()
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        if self.is_counting() { usize::MAX } else { self.slots.len() - self.len }
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.len == self.slots.len() && self.len > 0
    }

    #[inline(always)]
    pub fn push(&mut self, position: usize) {
        if let Some(slot) = self.slots.get_mut(self.len) {
            slot.write(position);
        }
        self.len += 1;
    }

    /// Pushes as many of `positions` as there is room for, and returns how many.
    pub fn push_all(&mut self, positions: impl ExactSizeIterator<Item = usize>) -> usize {
        let count = positions.len().min(self.room());
        for (slot, position) in self.slots.iter_mut().skip(self.len).zip(positions) {
            slot.write(position);
        }
        self.len += count;
        count
    }

    /// Pushes `base` plus the index of each set bit.
    ///
    /// It writes several slots at a time, which saves a mispredicted branch for each match, but leaves
    /// rubbish in up to [`SPILL`] slots beyond the last. So the caller must push that many more.
    ///
    /// # Safety
    /// There is room for 64. Otherwise the length could count slots that were never written.
    #[inline(always)]
    pub unsafe fn push_bits(&mut self, base: usize, mut bits: u64) {
        debug_assert!(self.room() >= 64);
        let filled = self.len;
        self.len += bits.count_ones() as usize;
        let Some(mut free) = self.slots.get_mut(filled..) else { return };
        while let Some((slots, rest)) = free.split_first_chunk_mut::<{ SPILL + 1 }>() {
            for slot in slots {
                slot.write(base + bits.trailing_zeros() as usize);
                bits &= bits.wrapping_sub(1);
            }
            if bits == 0 {
                break;
            }
            free = rest;
        }
    }
}
