//! What the engine looks for in place of a needle that ignores case: a masked pattern for the needle's
//! first characters.
//!
//! The mask leaves out the bits in which each character's usual spellings differ. In UTF-8, `д` is
//! `D0 B4` and `Д` is `D0 94`, so the pattern has `D0 94` under the mask `FF DF`. A rare spelling has
//! another length, and would shift the bytes after it, so those are left to a scan of their own.

use super::kmp::{Folding, Kmp};
use super::tuning::{
    ENOUGH_LETTERS, MAX_BITS_FREED_PER_BYTE, MAX_LONG_PREFIX_LEN, MAX_SHORT_PREFIX_LEN,
};
use crate::error::Error;
use crate::searcher::engine::CompactPlan;
use crate::searcher::shared::pattern::Pattern;
use crate::support::arena::{Arena, copy_prefix, room_for};
use crate::support::invariant::OrBug;
use crate::text::rare_scan::RareScan;
use crate::text::{Encoded, case};

/// It keeps a plan, and not an engine, which would enlarge every searcher and is quick to make.
#[derive(Clone, Copy, Debug)]
pub struct PrefixFilter<'a> {
    pub plan: CompactPlan<'a>,
    pub rare: &'a RareScan,
    pub coverage: Coverage,
}

/// How much a match of the pattern says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    /// It leaves out the needle's end.
    Prefix,
    /// It has the whole needle, but its mask also lets other characters through.
    Whole,
    /// Each of its matches is one of the needle.
    Exact,
}

impl<'a> PrefixFilter<'a> {
    /// What both filters need together.
    pub const fn memory_size(needle_len: usize) -> u64 {
        // Folding adds at most half to a text's length.
        let folded_len = needle_len + needle_len / 2;
        let long_len =
            if folded_len < MAX_LONG_PREFIX_LEN { folded_len } else { MAX_LONG_PREFIX_LEN };
        let patterns = 2 * (MAX_SHORT_PREFIX_LEN + long_len) + CompactPlan::memory_size(long_len);
        patterns as u64 + 2 * room_for::<RareScan>(1)
    }

    /// The cheapest filter that is likely to be good enough.
    pub fn short(kmp: &Kmp<'_>, arena: &mut Arena<'a>) -> Result<Self, Error> {
        let (mut bytes, mut mask) = ([0; MAX_SHORT_PREFIX_LEN], [0; MAX_SHORT_PREFIX_LEN]);
        let prefix = Prefix::write(kmp, &mut bytes, &mut mask, ENOUGH_LETTERS);
        let (bytes, mask) = (bytes.get(..prefix.len).or_bug(), mask.get(..prefix.len).or_bug());
        Self::new(Pattern::masked(bytes, mask, arena)?, &prefix, kmp.folding, arena)
    }

    /// A filter for the whole needle, as far as memory allows. The engine can search for a long pattern
    /// in linear time only if shift rules hold, so this one's mask is widened until they do. There is
    /// none if that leaves too little of it, as with some mixes of Greek and Latin in wide units.
    pub fn long(kmp: &Kmp<'_>, arena: &mut Arena<'a>) -> Result<Option<Self>, Error> {
        let lens = kmp.folded().map(|folded| Spellings::of(folded, kmp.folding).usual.len);
        let room = lens.sum::<usize>().min(MAX_LONG_PREFIX_LEN);
        let (bytes, mask) = (arena.zeroed(room)?, arena.zeroed(room)?);
        let prefix = Prefix::write(kmp, bytes, mask, u32::MAX);
        let (bytes, mask) =
            (bytes.get_mut(..prefix.len).or_bug(), mask.get_mut(..prefix.len).or_bug());
        let free_bits =
            |mask: &[u8]| mask.iter().map(|bits| bits.count_zeros() as usize).sum::<usize>();
        let tolerated = free_bits(mask) + MAX_BITS_FREED_PER_BYTE * prefix.len;
        let pattern = Pattern::widened_to_caseless(bytes, mask)?;
        if free_bits(pattern.mask()) > tolerated {
            return Ok(None);
        }
        let coverage =
            if prefix.coverage == Coverage::Exact { Coverage::Whole } else { prefix.coverage };
        Self::new(pattern, &Prefix { coverage, ..prefix }, kmp.folding, arena).map(Some)
    }

    fn new(
        pattern: Pattern<'a>,
        prefix: &Prefix,
        folding: Folding,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        Ok(Self {
            plan: CompactPlan::new(pattern, arena)?,
            rare: arena.place(RareScan::new(prefix.rare, folding.encoding))?,
            coverage: prefix.coverage,
        })
    }

    /// The bytes of its pattern.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.plan.len()
    }
}

/// What is known of a pattern that has been written out.
struct Prefix {
    len: usize,
    /// A bit for each of [`case::RARE`] that its characters have.
    rare: u64,
    coverage: Coverage,
}

impl Prefix {
    /// Writes as many characters as fit. Once it has `enough_letters` different letters, it also stops
    /// before the first character that has a rare spelling.
    #[inline(never)]
    fn write(kmp: &Kmp<'_>, bytes: &mut [u8], mask: &mut [u8], enough_letters: u32) -> Self {
        let mut prefix = Self { len: 0, rare: 0, coverage: Coverage::Exact };
        let mut letters = 0_u64;
        for folded in kmp.folded() {
            let spellings = Spellings::of(folded, kmp.folding);
            let adds_a_scan = prefix.rare == 0 && spellings.rare != 0;
            if prefix.len + spellings.usual.len > bytes.len()
                || (adds_a_scan && letters.count_ones() >= enough_letters)
            {
                return Self { coverage: Coverage::Prefix, ..prefix };
            }
            copy_prefix(spellings.usual.as_slice(), bytes.get_mut(prefix.len..).or_bug());
            copy_prefix(spellings.mask().as_slice(), mask.get_mut(prefix.len..).or_bug());
            prefix.len += spellings.usual.len;
            prefix.rare |= spellings.rare;
            if !spellings.mask_is_exact() {
                prefix.coverage = Coverage::Whole;
            }
            // Digits and most punctuation lie below the letters, and tell too little to count.
            letters |= u64::from(folded >= 'A'.into()) << (folded % 64);
        }
        prefix
    }
}

/// The ways to write one folded character.
#[derive(Default)]
struct Spellings {
    /// One of the usual spellings. They are all as long.
    usual: Encoded,
    usual_count: u32,
    /// The bits in which they differ.
    differences: u32,
    /// A bit for each of [`case::RARE`].
    rare: u64,
}

impl Spellings {
    #[inline(never)]
    fn of(folded: u32, Folding { encoding, is_unicode }: Folding) -> Self {
        let all = match u8::try_from(folded) {
            _ if is_unicode => case::spellings(folded),
            Ok(byte) => [folded, byte.to_ascii_uppercase().into(), folded, folded],
            Err(_) => [folded; _],
        };
        let mut spellings = Self::default();
        for (index, spelling) in all.into_iter().enumerate() {
            let (encoded, is_padding) =
                (encoding.encode(spelling), index > 0 && spelling == folded);
            if encoded.len == 0 || is_padding {
                continue;
            } else if is_unicode && case::is_rare(spelling) {
                spellings.rare = case::rare_spellings(folded);
                continue;
            } else if spellings.usual_count == 0 {
                spellings.usual = encoded;
            }
            spellings.usual_count += 1;
            spellings.differences |=
                u32::from_ne_bytes(spellings.usual.bytes) ^ u32::from_ne_bytes(encoded.bytes);
        }
        debug_assert!(spellings.usual_count > 0);
        spellings
    }

    fn mask(&self) -> Encoded {
        Encoded { bytes: (!self.differences).to_ne_bytes(), ..self.usual }
    }

    /// Whether the mask accepts the usual spellings and nothing else.
    fn mask_is_exact(&self) -> bool {
        let free_bits: u32 = self.mask().as_slice().iter().map(|bits| bits.count_zeros()).sum();
        1_u32.checked_shl(free_bits) == Some(self.usual_count)
    }
}
