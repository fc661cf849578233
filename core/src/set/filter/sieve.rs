//! The filter for many needles, or long ones: Wu and Manber's skip, at a fixed stride so that no
//! load waits for another. It samples one *gram* of the haystack in each stride, and a hash table
//! says at which depths any needle has that gram. Each of those depths marks an anchor.
//!
//! Where hashes would often collide, a sieve is *twofold*: a gram also has a second bit, a little
//! further on, as in a Bloom filter. One load fetches both.

use super::marks::Marks;
use super::odds::{CERTAIN, Cost, Odds, cost_of_passing};
use crate::arena::copy_prefix;
use crate::meter::{self, Stage};
use crate::pattern::CASE_BIT;
use crate::set::needle::Needle;
use crate::set::options::{SetOptions, TWOFOLD};
use crate::set::stretch::Stretch;
use crate::set::tuning::{SAMPLE_COSTS, SIEVE_SIZES, SPELLINGS_PER_GRAM};
use crate::text::case::MAX_SPELLINGS;
use crate::vector::BLOCK;
use crate::vector::shuffle::{Shuffles, with_shuffles};

/// The strides, with the longest gram for each, for which a loop is compiled.
const FORMS: [(usize, usize); 9] =
    [(1, 8), (2, 8), (3, 8), (4, 8), (5, 8), (6, 8), (8, 8), (4, 16), (8, 16)];
/// The most bytes of a needle that any of those sees.
pub const MAX_SPAN: usize = 23;
pub const MIN_TABLE_LEN: usize = 256;
/// The bytes after a table, so that a word can be read at any index.
pub const PADDING: usize = 8;

/// The needles that one counts as, in sizing a table.
pub fn spellings(options: &SetOptions) -> usize {
    if options.ignore_unicode_case { SPELLINGS_PER_GRAM } else { 1 }
}

/// The table that so many needles would like.
pub fn table_len(needles: usize) -> usize {
    let sizes = SIEVE_SIZES.iter().map(|&(each, most)| most.min(needles.saturating_mul(each)));
    sizes.fold(MIN_TABLE_LEN, usize::max).next_power_of_two()
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Shape {
    stride: usize,
    pub gram: usize,
    twofold: bool,
}

impl Shape {
    /// The cheapest shape with a stride that the options allow, or else with a stride of 1.
    pub fn choose(
        needles: usize,
        shortest: usize,
        options: &SetOptions,
        odds: &Odds,
    ) -> (Cost, Self) {
        // Two words of text beyond ASCII would have too many spellings to list.
        let (allowed, widest) =
            (options.strategy.strides, if options.ignore_unicode_case { 8 } else { 16 });
        let taken = (CERTAIN >> table_len(needles).trailing_zeros()) * needles as u64;
        let mut best = (Cost::MAX, Self::default());
        for (stride, longest) in FORMS {
            let gram = (shortest + 1).saturating_sub(stride).min(longest);
            if longest > widest || gram + 8 <= longest || (allowed >> stride & 1 == 0 && stride > 1)
            {
                continue;
            }
            for twofold in [false, true] {
                let each = SAMPLE_COSTS.0
                    + SAMPLE_COSTS.1 * u64::from(gram > 8)
                    + SAMPLE_COSTS.2 * u64::from(twofold);
                let work = CERTAIN / BLOCK as u64 * BLOCK.div_ceil(stride.max(1)) as u64 * each;
                // Second bits fall on all eight of a byte's, and a sixteenth of them tell nothing.
                let (first, second) =
                    (taken + taken / 8 * stride as u64, taken / 4 * stride as u64 + CERTAIN / 16);
                let collisions = if twofold { (first >> 20) * (second >> 20) } else { taken };
                let chance = odds.grams[gram.min(16)]
                    .saturating_mul(needles as u64)
                    .saturating_add(collisions);
                let cost = work + cost_of_passing(chance);
                let is_allowed = |shape: Self| {
                    allowed >> shape.stride & 1 != 0
                        && allowed >> (TWOFOLD + u16::from(shape.twofold)) & 1 != 0
                };
                let shape = Self { stride, gram, twofold };
                if (!is_allowed(shape), cost) < (!is_allowed(best.1), best.0) {
                    best = (cost, shape);
                }
            }
        }
        best
    }
}

/// Hashes grams. Multiplying by a shifted constant drops the bytes beyond the gram for free.
#[derive(Clone, Copy, Debug)]
struct Hasher {
    multipliers: [u64; 2],
    /// Folding more than letters only adds false candidates.
    fold: u64,
    shift: u32,
}

impl Hasher {
    /// Returns a gram's index in the table, and the distance to its second bit in the low six bits.
    ///
    /// # Safety
    /// `WORDS` words are readable at `gram`.
    #[inline(always)]
    unsafe fn index<const WORDS: usize>(&self, gram: *const u8) -> (usize, u32) {
        let mut hash = 0_u64;
        for (index, multiplier) in self.multipliers.into_iter().enumerate().take(WORDS) {
            // SAFETY: the caller's promise.
            let word = u64::from_le_bytes(unsafe { gram.cast::<[u8; 8]>().add(index).read() });
            hash = hash.wrapping_add((word | self.fold).wrapping_mul(multiplier));
        }
        (hash.wrapping_shr(self.shift) as usize, hash.wrapping_shr(self.shift - 6) as u32)
    }
}

#[derive(Debug)]
pub struct Sieve<'a> {
    /// For each hash, a bit for each of a stride's anchors, which is clear if it may have a match.
    table: &'a [u8],
    hasher: Hasher,
    shape: Shape,
    /// From a stride's first anchor to its sample.
    offset: isize,
}

impl<'a> Sieve<'a> {
    /// The table's length is a power of two, and the [`PADDING`].
    pub fn new<'n>(
        needles: impl Iterator<Item = Needle<'n>> + Clone,
        shape @ Shape { stride, gram, twofold }: Shape,
        forward: bool,
        table: &'a mut [u8],
    ) -> Option<Self> {
        let caseless = needles.clone().any(|needle| needle.caseless);
        let cut = |odd: u64, bytes: usize| odd.unbounded_shl(64 - 8 * bytes.min(8) as u32);
        let hasher = Hasher {
            // The fractions of the golden ratio and of the square root of 3.
            multipliers: [
                cut(0x9E37_79B9_7F4A_7C15, gram),
                cut(0xBB67_AE85_84CA_A73B, gram.saturating_sub(8)),
            ],
            fold: u64::from_ne_bytes([if caseless { CASE_BIT } else { 0 }; 8]),
            shift: 64 - table.len().checked_ilog2().filter(|&bits| bits > 0)?,
        };
        let span = stride + gram - 1;
        table.fill(if twofold { u8::MAX } else { u8::MAX.wrapping_shr(8 - stride as u32) });
        let mut insert = |text: &[u8; 16], bit: usize| {
            // SAFETY: the text has two words.
            let (index, distance) = unsafe { hasher.index::<2>(text.as_ptr()) };
            let (word, first) = (table.get_mut(index..)?.first_chunk_mut()?, 1_u64 << (bit % 8));
            let second = if twofold { first.wrapping_shl(distance) } else { 0 };
            *word = (u64::from_le_bytes(*word) & !(first | second)).to_le_bytes();
            Some(())
        };
        for needle @ Needle { bytes, .. } in needles {
            if needle.unicode {
                let head = needle.head(forward);
                for (depth, choices) in head.choices().windows(gram.max(1)).take(stride).enumerate()
                {
                    let bit = if forward { stride - 1 - depth } else { depth };
                    each_spelling(choices, forward, &mut [0; 16], gram, &mut |text| {
                        _ = insert(text, bit)
                    });
                }
                continue;
            }
            let (start, mut padded) =
                (if forward { 0 } else { bytes.len().checked_sub(span)? }, [0; 2 * MAX_SPAN]);
            copy_prefix(bytes.get(start..)?.get(..span)?, &mut padded);
            for bit in 0..stride {
                insert(padded.get(stride - 1 - bit..)?.first_chunk()?, bit)?;
            }
        }
        let offset = if forward { stride as isize - 1 } else { 1 - gram as isize };
        Some(Self { table, hasher, shape, offset })
    }

    #[inline(never)]
    pub fn mark(&self, shuffles: Option<Shuffles>, stretch: &Stretch<'_>, marks: &mut Marks) {
        // The CPUs with shuffles also have quicker shifts.
        with_shuffles!(shuffles, v => self.mark_inline(stretch, marks), else self.mark_inline(stretch, marks));
    }

    #[inline(always)]
    fn mark_inline(&self, stretch: &Stretch<'_>, marks: &mut Marks) {
        match self.shape.twofold {
            true => self.mark_by_form::<true>(stretch, marks),
            false => self.mark_by_form::<false>(stretch, marks),
        }
    }

    #[inline(always)]
    fn mark_by_form<const TWICE: bool>(&self, stretch: &Stretch<'_>, marks: &mut Marks) {
        match (self.shape.stride, self.shape.gram) {
            (4, 9..) => self.scan::<4, 2, TWICE>(stretch, marks),
            (_, 9..) => self.scan::<8, 2, TWICE>(stretch, marks),
            (1, _) => self.scan::<1, 1, TWICE>(stretch, marks),
            (2, _) => self.scan::<2, 1, TWICE>(stretch, marks),
            (3, _) => self.scan::<3, 1, TWICE>(stretch, marks),
            (4, _) => self.scan::<4, 1, TWICE>(stretch, marks),
            (5, _) => self.scan::<5, 1, TWICE>(stretch, marks),
            (6, _) => self.scan::<6, 1, TWICE>(stretch, marks),
            _ => self.scan::<8, 1, TWICE>(stretch, marks),
        }
    }

    #[inline(always)]
    fn scan<const STRIDE: usize, const WORDS: usize, const TWICE: bool>(
        &self,
        stretch: &Stretch<'_>,
        marks: &mut Marks,
    ) {
        let Self { table, hasher, offset, .. } = *self;
        // Samples go in rows, which need not wait for each other.
        let samples = BLOCK.div_ceil(STRIDE);
        let row = samples / samples.div_ceil(16);
        marks.add(
            stretch,
            #[inline(always)]
            |block| {
                meter::examined(Stage::Skip, 8 * WORDS * samples);
                let mut bits = 0;
                for first in (0..samples / row).map(|index| index * row * STRIDE) {
                    let mut row_bits = 0_u64;
                    for index in (0..row).rev() {
                        // SAFETY: a sample lies within 16 bytes before its block and 24 after, which
                        // the margins hold. The shift leaves an index before the padding.
                        let entry = unsafe {
                            let sample = block.offset(offset).add(first + index * STRIDE);
                            let (index, distance) = hasher.index::<WORDS>(sample);
                            let entry = table.as_ptr().add(index);
                            let word = u64::from_le_bytes(entry.cast::<[u8; 8]>().read());
                            let both = (word | word.wrapping_shr(distance)) % (1 << STRIDE);
                            if TWICE { both } else { entry.read().into() }
                        };
                        row_bits = (row_bits << STRIDE) + entry;
                    }
                    bits |= row_bits << first;
                }
                !bits
            },
        );
    }
}

/// Visits each gram of `len` bytes that ends with these choices, but once for those that hash alike.
fn each_spelling(
    choices: &[[u8; MAX_SPELLINGS]],
    forward: bool,
    text: &mut [u8; 16],
    len: usize,
    visit: &mut dyn FnMut(&[u8; 16]),
) {
    let Some((here, deeper)) = choices.split_first() else { return visit(text) };
    let here = here.map(|byte| byte | CASE_BIT);
    for (index, byte) in here.into_iter().enumerate() {
        if !here.iter().take(index).any(|&earlier| earlier == byte) {
            text[if forward { len - choices.len() } else { deeper.len() } % 16] = byte;
            each_spelling(deeper, forward, text, len, visit);
        }
    }
}
