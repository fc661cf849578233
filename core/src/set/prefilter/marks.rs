//! One bit for each position of a round, set if a needle may match there.

use core::mem::MaybeUninit;
use core::ops::Range;

use crate::set::shared::chunk::{Offset, PaddedChunk};
use crate::set::shared::stack_vec::{StackVec, Storage};
use crate::set::tuning::{BATCH, MAX_ROUND, PREFETCH_DISTANCE};
use crate::support::bits::set_bits;
use crate::vector::simd::{Simd, with_bmi2};
use crate::vector::{BLOCK, prefetch_near};

const BLOCKS: usize = u64::BITS as usize;

const _: () = assert!(MAX_ROUND <= BLOCKS * BLOCK, "one word has a bit for each block of a round");

/// The marks of [`BLOCK`] positions.
#[derive(Clone, Copy)]
pub struct MarkedBlock {
    /// The first position, counted from the chunk's start.
    pub offset: usize,
    pub bits: u64,
}

/// Marks whose blocks [`Marks::fill`] has written.
#[must_use]
pub struct Filled<'m> {
    marks: &'m mut Marks,
    /// So many have been written. It is zero if none has a mark.
    blocks: usize,
    positions: usize,
}

pub struct Marks {
    /// Those that `occupied` names are initialised, and have no bit beyond the chunk's length.
    blocks: [MaybeUninit<u64>; BLOCKS],
    /// One bit for each block that has marks.
    occupied: u64,
    count: usize,
}

impl Marks {
    #[inline(always)]
    pub fn new() -> Self {
        Self { blocks: [const { MaybeUninit::uninit() }; _], occupied: 0, count: 0 }
    }

    /// Starts a round with no marks.
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.occupied, self.count) = (0, 0);
    }

    /// Starts a round with the bits that `filter` finds in each block, given its first byte. The
    /// result goes to [`Filled::summarise`], which a filter's many loops can then share.
    #[inline(always)]
    pub fn fill(
        &mut self,
        chunk: &PaddedChunk<'_>,
        mut filter: impl FnMut(*const u8) -> u64,
    ) -> Filled<'_> {
        let blocks = &mut self.blocks[..chunk.len().div_ceil(BLOCK).min(BLOCKS)];
        let mut any = 0;
        for (index, block) in blocks.iter_mut().enumerate() {
            let text = chunk.as_ptr().wrapping_add(index * BLOCK);
            prefetch_near(text.wrapping_add(PREFETCH_DISTANCE));
            any |= *block.write(filter(text));
        }
        let blocks = if any == 0 { 0 } else { blocks.len() };
        Filled { marks: self, blocks, positions: chunk.len() }
    }

    /// Adds the marks that another filter has found in the same chunk.
    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        for index in set_bits(other.occupied) {
            // SAFETY: the block is occupied.
            self.add_bits(index, unsafe { other.block(index) }.bits);
        }
    }

    /// Marks these offsets, as far as they lie in the chunk.
    #[inline(never)]
    pub fn mark_offsets(&mut self, chunk: &PaddedChunk<'_>, offsets: Range<usize>) {
        let (mut start, end) = (offsets.start, offsets.end.min(chunk.len()));
        while start < end {
            let len = (end - start).min(BLOCK - start % BLOCK);
            self.add_bits(start / BLOCK, first_bits(len) << (start % BLOCK));
            start += len;
        }
    }

    /// Marks one offset, if it lies in the chunk.
    #[inline(always)]
    pub fn mark_offset(&mut self, chunk: &PaddedChunk<'_>, offset: usize) {
        if offset < chunk.len() {
            self.add_bits(offset / BLOCK, 1 << (offset % BLOCK));
        }
    }

    /// Marks a block's positions, as far as they lie in the chunk. It starts at a multiple of [`BLOCK`].
    #[inline(always)]
    pub fn mark_block(
        &mut self,
        chunk: &PaddedChunk<'_>,
        MarkedBlock { offset, bits }: MarkedBlock,
    ) {
        if offset < chunk.len()
            && let bits @ 1.. = bits & first_bits(chunk.len() - offset)
        {
            self.add_bits(offset / BLOCK, bits);
        }
    }

    /// `bits` are not zero.
    #[inline(always)]
    fn add_bits(&mut self, index: usize, bits: u64) {
        let is_occupied = self.occupied >> (index % BLOCKS) & 1 != 0;
        // SAFETY: the block is read only if it is occupied.
        let own = if is_occupied { unsafe { self.block(index) }.bits } else { 0 };
        self.blocks[index % BLOCKS].write(own | bits);
        self.occupied |= 1 << (index % BLOCKS);
        self.count += (bits & !own).count_ones() as usize;
    }

    /// Keeps only the marks that `keep` returns for each block that has any.
    #[inline(always)]
    pub fn retain(&mut self, mut keep: impl FnMut(MarkedBlock) -> u64) {
        for index in set_bits(self.occupied) {
            // SAFETY: the block is occupied.
            let block = unsafe { self.block(index) };
            self.set(index, block.bits & keep(block));
        }
        self.recount();
    }

    /// How many marks there were before any block was popped.
    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// Takes the first block that has marks.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<MarkedBlock> {
        let index = set_bits(self.occupied).next()?;
        self.occupied &= self.occupied - 1;
        // SAFETY: the block was occupied.
        Some(unsafe { self.block(index) })
    }

    /// Takes whole blocks of marks until it has `enough`, and lists their offsets in `storage`.
    #[inline(never)]
    pub fn pop_offsets<'s>(
        &mut self,
        simd: Simd,
        enough: usize,
        storage: &'s mut Storage<Offset>,
    ) -> &'s [Offset] {
        with_bmi2!(offset_listing, simd, self.list_offsets(enough, storage))
    }

    #[inline(always)]
    fn list_offsets<'s>(
        &mut self,
        enough: usize,
        storage: &'s mut Storage<Offset>,
    ) -> &'s [Offset] {
        const { assert!(BATCH > BLOCK, "a batch must have room for a block") };
        let mut offsets = StackVec::new(storage);
        while offsets.len() < enough.min(BATCH - BLOCK)
            && let Some(block) = self.pop()
        {
            offsets.push_bits(block.bits, |bit| (block.offset + bit as usize) as Offset);
        }
        offsets.into_slice()
    }

    #[inline(always)]
    fn set(&mut self, index: usize, bits: u64) {
        self.blocks[index % BLOCKS].write(bits);
        self.occupied = self.occupied & !(1 << index) | u64::from(bits != 0) << index;
    }

    #[inline(always)]
    fn recount(&mut self) {
        // SAFETY: these blocks are occupied.
        let blocks = set_bits(self.occupied).map(|index| unsafe { self.block(index) });
        self.count = blocks.map(|block| block.bits.count_ones() as usize).sum();
    }

    /// # Safety
    /// The block has been written.
    #[inline(always)]
    unsafe fn block(&self, index: usize) -> MarkedBlock {
        MarkedBlock {
            offset: index * BLOCK,
            // SAFETY: the caller's promise.
            bits: unsafe { self.blocks[index % BLOCKS].assume_init() },
        }
    }
}

impl Filled<'_> {
    /// Notes which blocks have marks, and how many.
    #[inline(always)]
    pub fn summarise(self) {
        let Self { marks, blocks, positions } = self;
        marks.clear();
        let blocks = &mut marks.blocks[..blocks.min(BLOCKS)];
        // SAFETY: `fill` wrote these, and has kept the marks borrowed since.
        let blocks = unsafe { &mut *(core::ptr::from_mut(blocks) as *mut [u64]) };
        let [others @ .., last] = blocks else { return };
        *last &= first_bits(positions - others.len() * BLOCK);
        let mut occupied = 0;
        for (index, &bits) in blocks.iter().enumerate() {
            occupied |= u64::from(bits != 0) << index;
        }
        marks.occupied = occupied;
        marks.recount();
    }
}

/// The first `count` bits, or all if there are not so many. `count` is not zero.
#[inline(always)]
fn first_bits(count: usize) -> u64 {
    u64::MAX >> (BLOCK.saturating_sub(count) % BLOCK)
}
