//! One bit for each anchor of a round.

use core::ops::Range;

use crate::set::stretch::Stretch;
use crate::set::tuning::MAX_ROUND;
use crate::vector::BLOCK;

const BLOCKS: usize = MAX_ROUND / BLOCK;

pub struct Marks {
    /// Zero between rounds.
    blocks: [u64; BLOCKS],
    /// One bit for each block that is not zero.
    marked: u64,
}

impl Marks {
    #[inline(always)]
    pub fn new() -> Self {
        Self { blocks: [0; BLOCKS], marked: 0 }
    }

    /// Adds the bits that `filter` finds in each block, given the address of its first anchor.
    #[inline(always)]
    pub fn add(&mut self, stretch: &Stretch<'_>, filter: impl Fn(*const u8) -> u64) {
        let (count, mut marked) = (stretch.len().div_ceil(BLOCK), 0);
        for (index, block) in self.blocks.iter_mut().enumerate().take(count) {
            let bits = filter(stretch.as_ptr().wrapping_add(index * BLOCK));
            *block |= bits;
            marked |= u64::from(bits != 0) << index;
        }
        self.marked |= marked;
    }

    pub fn add_range(&mut self, Range { mut start, end }: Range<usize>) {
        while start < end {
            let (index, count) = (start / BLOCK % BLOCKS, (end - start).min(BLOCK - start % BLOCK));
            self.blocks[index] |= u64::MAX >> (BLOCK - count) << (start % BLOCK);
            (self.marked, start) = (self.marked | 1 << index, start + count);
        }
    }

    /// Takes the next block that has marks, and returns its first anchor with them. Only the first
    /// `len` anchors count.
    #[inline(always)]
    pub fn take(&mut self, len: usize) -> Option<(usize, u64)> {
        let start = self.next_start()?;
        self.marked &= self.marked - 1;
        let bits = core::mem::take(&mut self.blocks[start / BLOCK % BLOCKS]);
        Some((start, bits & u64::MAX >> ((start + BLOCK).saturating_sub(len) % BLOCK)))
    }

    /// The first anchor of the next block that has marks.
    #[inline(always)]
    pub fn next_start(&self) -> Option<usize> {
        (self.marked != 0).then(|| self.marked.trailing_zeros() as usize * BLOCK)
    }
}
