//! Finds the [rare spellings](super::case) of a needle's characters in a text.
//!
//! For the needle `risk` in UTF-8 those are `C5 BF`, the long s, and `E2 84 AA`, the Kelvin sign. One pass
//! tests the bits that the first two bytes of all of them share. A block that passes is a *suspect*. It is then
//! tested for each spelling in full, since common characters such as `E2 84 96`, the numero sign, start
//! alike.

use core::ops::ControlFlow;

use super::case::RARE;
use super::encoding::{Encoded, Encoding, Unit};
use crate::support::arena::{Integer, copy_prefix};
use crate::support::bits::set_bits;
use crate::support::meter::{self, Stage};
use crate::vector::{BLOCK, MAX_REGISTERS, Vector};

/// The most bytes by which a spelling is known.
const MAX_LEN: usize = 3;
/// The bytes that the test of one block reads.
const BLOCK_SPAN: usize = BLOCK + MAX_LEN - 1;
/// The blocks that one test passes over in a text with no suspect, where the registers are wide.
const GROUP: usize = 4;
/// The bytes that the test of such a group reads.
const GROUP_SPAN: usize = GROUP * BLOCK + MAX_LEN - 1;
/// The blocks that are tested between two branches. More mispredict less, and read further beyond a rare
/// spelling.
const BLOCKS_AT_ONCE: usize = 32;

/// Adjacent bytes, of which only some bits count.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct MaskedBytes<const LEN: usize> {
    masks: [u8; LEN],
    /// They have no bit outside their masks.
    bytes: [u8; LEN],
}

// SAFETY: nothing but bytes.
unsafe impl<const LEN: usize> Integer for MaskedBytes<LEN> {}

pub type BytePair = MaskedBytes<2>;

impl<const LEN: usize> MaskedBytes<LEN> {
    #[inline(always)]
    pub fn new(bytes: [u8; LEN], masks: [u8; LEN]) -> Self {
        Self { masks, bytes: core::array::from_fn(|at| bytes[at] & masks[at]) }
    }

    /// Bytes that match wherever either does.
    pub fn union(self, other: Self) -> Self {
        let shared =
            |at: usize| self.masks[at] & other.masks[at] & !(self.bytes[at] ^ other.bytes[at]);
        Self::new(self.bytes, core::array::from_fn(shared))
    }

    /// False if it is nowhere in the text.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn is_in<V: Vector>(self, v: V, text: &[u8]) -> bool {
        let padded = &mut [0; _];
        let blocks = Blocks::new(text, padded);
        for index in 0..blocks.count() {
            if self.starts_in(v, blocks.get(index)) {
                return true;
            }
        }
        false
    }

    /// Whether it starts anywhere in a block or a group, whose span is given.
    #[inline(always)]
    fn starts_in<V: Vector, const SPAN: usize>(self, v: V, span: &[u8; SPAN]) -> bool {
        const { assert!(LEN <= MAX_LEN && SPAN % BLOCK == MAX_LEN - 1) };
        let len = SPAN - (MAX_LEN - 1);
        meter::examined(Stage::Filter, len);
        let zero = v.splat(0);
        let mut found = [v.equal(zero, zero); MAX_REGISTERS];
        debug_assert!(len / V::LANES <= MAX_REGISTERS);
        let found = &mut found[..MAX_REGISTERS.min(len / V::LANES)];
        for (register, found) in found.iter_mut().enumerate() {
            for index in 0..LEN {
                // SAFETY: the register ends within the span.
                let bytes = unsafe { v.load(span.as_ptr().add(register * V::LANES + index)) };
                let masked = v.and(bytes, v.splat(self.masks[index]));
                *found = v.both(*found, v.equal(masked, v.splat(self.bytes[index])));
            }
        }
        v.any(found)
    }
}

/// Covers a text with blocks, such that any two adjacent bytes start in one.
struct Blocks<'t> {
    text: &'t [u8],
    /// The text's last bytes and some zeros, for the last block.
    padded: &'t [u8; BLOCK_SPAN],
    /// The blocks before that one, which lie within the text.
    whole: usize,
}

impl<'t> Blocks<'t> {
    /// `padded` is all zero.
    #[inline(always)]
    fn new(text: &'t [u8], padded: &'t mut [u8; BLOCK_SPAN]) -> Self {
        let whole = text.len().saturating_sub(MAX_LEN - 1) / BLOCK;
        copy_prefix(text.get(whole * BLOCK..).unwrap_or_default(), padded);
        Self { text, padded, whole }
    }

    #[inline(always)]
    fn count(&self) -> usize {
        self.whole + 1
    }

    /// The group that starts with this block, if it lies within the text.
    #[inline(always)]
    fn group(&self, index: usize) -> Option<&'t [u8; GROUP_SPAN]> {
        self.text.get(index * BLOCK..)?.first_chunk()
    }

    #[inline(always)]
    fn get(&self, index: usize) -> &'t [u8; BLOCK_SPAN] {
        if index >= self.whole {
            return self.padded;
        }
        // SAFETY: each whole block is followed by the rest of its span.
        unsafe { &*self.text.as_ptr().add(index * BLOCK).cast() }
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct RareScan {
    /// The union of the spellings' first two bytes.
    any: BytePair,
    /// A bit for each of [`RARE`] to look for, in little-endian order.
    spellings: [u8; 8],
    /// One for UTF-8, and zero for a wide unit.
    is_utf8: u8,
}

// SAFETY: nothing but bytes.
unsafe impl Integer for RareScan {}

impl RareScan {
    /// `spellings` has a bit for each of [`RARE`] to look for.
    pub fn new(mut spellings: u64, encoding: Encoding) -> Self {
        for (bit, &(spelling, _)) in RARE.iter().enumerate() {
            spellings &= !(u64::from(encoding.encode(spelling).len == 0) << bit);
        }
        let mut scan = Self {
            any: BytePair::new([0; 2], [0; 2]),
            spellings: spellings.to_le_bytes(),
            is_utf8: u8::from(encoding.unit() == Unit::Byte),
        };
        let pairs =
            scan.sought().map(|[first, second, _]| BytePair::new([first, second], [0xFF; 2]));
        scan.any = pairs.reduce(BytePair::union).unwrap_or(scan.any);
        scan
    }

    /// Whether there is nothing to look for.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.spellings == [0; 8]
    }

    /// The bytes of each spelling to look for. The third is zero if there are only two.
    #[inline(always)]
    fn sought(&self) -> impl Iterator<Item = [u8; MAX_LEN]> + use<> {
        let is_utf8 = self.is_utf8 != 0;
        let indices = set_bits(u64::from_le_bytes(self.spellings));
        indices.filter_map(|index| RARE.get(index)).map(move |&(spelling, _)| {
            match (is_utf8, Encoding::UTF8.encode(spelling)) {
                (true, Encoded { bytes: [first, second, ..], len: 2 }) => [first, second, 0],
                (true, Encoded { bytes: [first, second, third, _], .. }) => [first, second, third],
                (false, _) => {
                    let [first, second] = (spelling as u16).to_ne_bytes();
                    [first, second, 0]
                }
            }
        })
    }

    /// Calls `visit` with the offset of each block of `text` in which a rare spelling may start, until it
    /// breaks. In a wide unit, the two bytes that are looked for need not be the first.
    #[inline(always)]
    pub fn visit_blocks<V: Vector, B>(
        &self,
        v: V,
        text: &[u8],
        mut visit: impl FnMut(usize) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        const { assert!(!V::WIDE || GROUP * BLOCK / V::LANES <= MAX_REGISTERS) };
        debug_assert!(!self.is_empty());
        let padded = &mut [0; _];
        let blocks = Blocks::new(text, padded);
        let mut first = 0;
        while first < blocks.count() {
            while V::WIDE && blocks.group(first).is_some_and(|span| !self.any.starts_in(v, span)) {
                first += GROUP;
            }
            let mut suspects = 0_u64;
            for index in 0..BLOCKS_AT_ONCE.min(blocks.count() - first) {
                suspects |= u64::from(self.any.starts_in(v, blocks.get(first + index))) << index;
            }
            if suspects != 0 {
                for index in set_bits(self.confirmed(v, &blocks, first, suspects)) {
                    visit((first + index) * BLOCK)?;
                }
            }
            first += BLOCKS_AT_ONCE;
        }
        ControlFlow::Continue(())
    }

    /// Those of the suspects that have a spelling. Their bits stand for the blocks from `first` on.
    #[inline(always)]
    fn confirmed<V: Vector>(&self, v: V, blocks: &Blocks<'_>, first: usize, suspects: u64) -> u64 {
        let (mut confirmed, mut last_pair, mut with_pair) = (0, None, 0);
        for [a, b, c] in self.sought() {
            // Spellings that start alike are neighbours, and share the test of their first two bytes.
            if last_pair.replace([a, b]) != Some([a, b]) {
                with_pair = match u64::from_le_bytes(self.spellings).count_ones() {
                    1 => suspects,
                    _ => having(
                        v,
                        BytePair::new([a, b], [0xFF; _]),
                        blocks,
                        first,
                        suspects & !confirmed,
                    ),
                };
            }
            confirmed |= match c {
                0 => with_pair,
                _ => having(
                    v,
                    MaskedBytes::new([a, b, c], [0xFF; _]),
                    blocks,
                    first,
                    with_pair & !confirmed,
                ),
            };
        }
        confirmed
    }
}

/// Those of some blocks in which these bytes start. The bits of `among` stand for the blocks from `first` on.
#[inline(always)]
fn having<V: Vector, const LEN: usize>(
    v: V,
    bytes: MaskedBytes<LEN>,
    blocks: &Blocks<'_>,
    first: usize,
    among: u64,
) -> u64 {
    let mut found = 0;
    for index in set_bits(among) {
        found |= u64::from(bytes.starts_in(v, blocks.get(first + index))) << index;
    }
    found
}
