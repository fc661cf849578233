//! The needle, and what it means for a haystack byte to match it.

use crate::error::Error;
use crate::searcher::shared::direction::Direction;
use crate::support::arena::{Arena, copy_prefix};
use crate::support::invariant::OrBug;
use crate::text::case::CASE_BIT;

/// Whether a search loop applies the pattern's mask. Ignoring case is a mask too: it leaves out
/// each letter's [`CASE_BIT`].
pub trait Comparison: Copy {
    const MASKED: bool;
}

#[derive(Clone, Copy)]
pub struct Exact;

impl Comparison for Exact {
    const MASKED: bool = false;
}

#[derive(Clone, Copy)]
pub struct Masked;

impl Comparison for Masked {
    const MASKED: bool = true;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternKind {
    Exact,
    /// Any two positions accept either the same bytes or none in common, as with the two cases of
    /// ASCII letters. So matching is transitive, and every shift rule holds.
    Caseless,
    /// Any other mask. No shift rule holds.
    Wildcards,
}

/// Haystack byte `b` matches at index `i` where `b & mask[i] == bytes[i]`.
#[derive(Clone, Copy, Debug)]
pub struct Pattern<'a> {
    bytes: &'a [u8],
    /// Always as long as `bytes`, which unchecked loads rely on. Meaningless for `PatternKind::Exact`.
    mask: &'a [u8],
    kind: PatternKind,
}

impl<'a> Pattern<'a> {
    #[inline(always)]
    pub fn exact(bytes: &'a [u8]) -> Self {
        Self { bytes, mask: bytes, kind: PatternKind::Exact }
    }

    /// Copies a needle into the arena, with a mask if it needs one.
    #[inline(always)]
    pub fn copied(
        needle: &[u8],
        wildcards: Option<&[u8]>,
        ignore_ascii_case: bool,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let wildcards = wildcards.filter(|mask| mask.iter().any(|&bits| bits != 0xFF));
        let bytes = arena.copy_of(needle)?;
        if wildcards.is_none() && !(ignore_ascii_case && needle.iter().any(u8::is_ascii_alphabetic))
        {
            return Ok(Self::exact(bytes));
        }
        let mask = arena.filled(needle.len(), 0xFF)?;
        copy_prefix(wildcards.unwrap_or(&[]), mask);
        for (byte, bits) in bytes.iter_mut().zip(mask.iter_mut()) {
            if ignore_ascii_case && *bits == 0xFF && byte.is_ascii_alphabetic() {
                *bits = !CASE_BIT;
            }
            *byte &= *bits;
        }
        let kind = if wildcards.is_some() { PatternKind::Wildcards } else { PatternKind::Caseless };
        Ok(Self { bytes, mask, kind })
    }

    /// The pattern that [`copied`](Self::copied) made of a needle that ignores case, from its bytes and mask.
    /// `None` if they are not that needle's.
    #[cfg(feature = "sets")]
    pub fn caseless(needle: &[u8], bytes: &'a [u8], mask: &'a [u8]) -> Option<Self> {
        let mask_of = |byte: &u8| if byte.is_ascii_alphabetic() { !CASE_BIT } else { 0xFF };
        let has_mask = needle.iter().map(mask_of).eq(mask.iter().copied());
        let has_bytes = needle.iter().map(|byte| byte & mask_of(byte)).eq(bytes.iter().copied());
        (has_mask && has_bytes).then_some(Self { bytes, mask, kind: PatternKind::Caseless })
    }

    /// Copies a needle with a mask. One that frees just the case of every letter gives a caseless pattern.
    pub fn masked(needle: &[u8], mask: &[u8], arena: &mut Arena<'a>) -> Result<Self, Error> {
        let folds = |(byte, &bits): (&u8, &u8)| {
            bits == if byte.is_ascii_alphabetic() { !CASE_BIT } else { 0xFF }
        };
        let is_caseless = needle.iter().zip(mask).all(folds);
        Self::copied(needle, Some(mask).filter(|_| !is_caseless), is_caseless, arena)
    }

    /// A caseless pattern that accepts all that these bytes and mask do, and as little more as it can.
    /// Wherever two positions accept sets of bytes that overlap, both come to accept one wider set.
    pub fn widened_to_caseless(bytes: &'a mut [u8], mask: &'a mut [u8]) -> Result<Self, Error> {
        if bytes.len() != mask.len() {
            return Err(Error::MaskLength);
        }
        // The mask of the set that each byte value is in.
        let mut masks = [0xFF_u8; 256];
        for (&byte, &bits) in bytes.iter().zip(&*mask) {
            let mut wanted = masks[usize::from(byte)] & bits;
            if wanted == masks[usize::from(byte)] {
                continue;
            }
            loop {
                let members = bytes_matching(byte & wanted, wanted);
                match members.fold(wanted, |bits, member| bits & masks[usize::from(member)]) {
                    wider if wider != wanted => wanted = wider,
                    _ => break,
                }
            }
            bytes_matching(byte & wanted, wanted)
                .for_each(|member| masks[usize::from(member)] = wanted);
        }
        for (byte, bits) in bytes.iter_mut().zip(mask.iter_mut()) {
            *bits = masks[usize::from(*byte)];
            *byte &= *bits;
        }
        let is_exact = mask.iter().all(|&bits| bits == 0xFF);
        Ok(Self {
            bytes,
            mask,
            kind: if is_exact { PatternKind::Exact } else { PatternKind::Caseless },
        })
    }

    /// Its first `len` bytes, or all of it.
    #[cfg(feature = "sets")]
    pub fn prefix(&self, len: usize) -> Self {
        let len = len.min(self.bytes.len()).min(self.mask.len());
        Self { bytes: &self.bytes[..len], mask: &self.mask[..len], kind: self.kind }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    #[inline(always)]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    #[inline(always)]
    pub fn mask(&self) -> &'a [u8] {
        self.mask
    }

    #[inline(always)]
    pub fn kind(&self) -> PatternKind {
        self.kind
    }

    /// The bits that count at `offset`.
    #[inline(always)]
    pub fn mask_at(&self, offset: usize) -> u8 {
        if self.kind == PatternKind::Exact { 0xFF } else { self.mask.get(offset).copied().or_bug() }
    }

    /// Whether `byte` matches at `position`.
    #[inline(always)]
    pub fn accepts<D: Direction, C: Comparison>(&self, position: usize, byte: u8) -> bool {
        let mask = if C::MASKED { D::byte(self.mask, position) } else { 0xFF };
        byte & mask == D::byte(self.bytes, position)
    }

    /// Every byte that matches at `offset`.
    #[inline(always)]
    pub fn accepted_bytes(&self, offset: usize) -> impl Iterator<Item = u8> + use<> {
        bytes_matching(self.bytes.get(offset).copied().or_bug(), self.mask_at(offset))
    }

    /// The bits that some position leaves out.
    pub fn free_bits(&self) -> u8 {
        match self.kind {
            PatternKind::Exact => 0,
            _ => self.mask.iter().fold(0, |free, bits| free | !bits),
        }
    }

    /// Whether two matches can share bytes. O(m²), so for short needles only.
    #[inline(never)]
    pub fn can_overlap(self) -> bool {
        (1..self.len()).any(|shift| self.overlaps_at(shift))
    }

    /// Whether two matches can start `shift` bytes apart.
    pub fn overlaps_at(&self, shift: usize) -> bool {
        let byte = |index: usize| self.bytes.get(index).copied().or_bug();
        (shift..self.len()).all(|at| {
            (byte(at) ^ byte(at - shift)) & self.mask_at(at) & self.mask_at(at - shift) == 0
        })
    }
}

/// Every byte `b` for which `b & mask == value`. `value` has no bit outside the mask.
#[inline(always)]
fn bytes_matching(value: u8, mask: u8) -> impl Iterator<Item = u8> {
    // Subtracting one and masking steps through the subsets of the free bits.
    let subsets =
        core::iter::successors(Some(!mask), move |bits| Some(bits.checked_sub(1)? & !mask));
    subsets.map(move |bits| value | bits)
}

#[cfg(test)]
mod tests {
    use super::Pattern;

    #[test]
    fn a_widened_pattern_accepts_no_less_and_its_sets_are_equal_or_apart() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let len = random.usize(1..20);
            let bytes = Vec::from_iter((0..len).map(|_| random.u8(..64)));
            let mask = Vec::from_iter(
                (0..len).map(|_| !(random.u8(..) & random.u8(..) & random.u8(..64))),
            );
            let (mut wide_bytes, mut wide_mask) = (bytes.clone(), mask.clone());
            let pattern = Pattern::widened_to_caseless(&mut wide_bytes, &mut wide_mask).unwrap();
            let sets =
                Vec::from_iter((0..len).map(|at| Vec::from_iter(pattern.accepted_bytes(at))));
            for (at, set) in sets.iter().enumerate() {
                let mut given = (0..=255).filter(|byte| (byte ^ bytes[at]) & mask[at] == 0);
                assert!(given.all(|byte| set.contains(&byte)));
                let is_apart = |other: &Vec<u8>| other.iter().all(|byte| !set.contains(byte));
                assert!(sets.iter().all(|other| other == set || is_apart(other)));
            }
        }
    }
}
