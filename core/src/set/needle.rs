//! A set's needles, as the caller holds them.

use super::folder::Folder;
use super::options::SetOptions;
use crate::text::{Encoding, case};

/// The most needles in a set. Together they have at most [`MAX_NEEDLE_LEN`](crate::MAX_NEEDLE_LEN)
/// bytes.
pub const MAX_SET_NEEDLES: usize = 1 << 24;

/// A needle with options of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needle<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) caseless: bool,
    /// Whether every alphabet folds. The set then works on the needle's folded bytes.
    pub(super) unicode: bool,
}

impl<'a> Needle<'a> {
    /// A needle that is matched as the set's options say.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, caseless: false, unicode: false }
    }

    /// Whether `A`-`Z` match `a`-`z` in this needle, even if they do not in the whole set.
    #[must_use]
    pub const fn ignore_ascii_case(self, caseless: bool) -> Self {
        Self { caseless, ..self }
    }

    /// Its bytes once folded.
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        if self.unicode { self.foldings().map(case::utf8_len).sum() } else { self.bytes.len() }
    }

    pub(super) fn foldings(&self) -> impl Iterator<Item = u32> {
        Encoding::UTF8.characters(self.bytes).map(|(point, _)| case::fold(point))
    }

    /// What a filter may see of it.
    #[inline(never)]
    pub(super) fn head(&self, forward: bool) -> Head {
        let mut head = Head { choices: [[0; _]; _], len: 0, rare: 0 };
        let mut push = |choices: [u8; case::MAX_SPELLINGS]| {
            *head.choices.get_mut(head.len)? = choices;
            head.len += 1;
            Some(())
        };
        if !self.unicode {
            let spell = |byte: &u8| match self.caseless {
                true => [byte.to_ascii_lowercase(), byte.to_ascii_uppercase(), *byte, *byte],
                false => [*byte; _],
            };
            let mut bytes = self.bytes.iter().map(spell);
            while if forward { bytes.next() } else { bytes.next_back() }
                .and_then(&mut push)
                .is_some()
            {}
            return head;
        }
        let (mut folder, mut rare) = (Folder::new(self.bytes, forward), 0);
        while let Some(folded) = folder.next_folding() {
            let usual = case::spellings(folded)
                .map(|point| if case::is_rare(point) { folded } else { point });
            let (usual, len) =
                (usual.map(|point| Encoding::UTF8.encode(point).bytes), case::utf8_len(folded));
            rare |= case::RARE.iter().rfold(0, |bits, rare| 2 * bits + u64::from(rare.1 == folded));
            let mut offsets = (0..len).map(|depth| if forward { depth } else { len - 1 - depth });
            if offsets.try_for_each(|at| push(usual.map(|bytes| bytes[at % 4]))).is_none() {
                break;
            }
        }
        Head { rare, ..head }
    }
}

/// The deepest that a filter looks.
pub const HEAD_LEN: usize = 24;

/// A needle's first bytes from its anchor.
pub struct Head {
    /// At each depth, the byte of each usual spelling, the folded one first.
    choices: [[u8; case::MAX_SPELLINGS]; HEAD_LEN],
    len: usize,
    /// A bit for each of [`case::RARE`] that may stand among them.
    pub rare: u64,
}

const _: () = assert!(case::RARE.len() <= 64);

impl Head {
    #[inline(always)]
    pub fn choices(&self) -> &[[u8; case::MAX_SPELLINGS]] {
        &self.choices[..self.len.min(HEAD_LEN)]
    }
}

/// What a [`Set`](crate::Set) can be built from: any bytes or string, or a [`Needle`].
pub trait AsNeedle {
    /// It must give the same needle each time, or the set's answers mean nothing.
    fn as_needle(&self) -> Needle<'_>;
}

impl<T: AsRef<[u8]> + ?Sized> AsNeedle for T {
    #[inline]
    fn as_needle(&self) -> Needle<'_> {
        Needle::new(self.as_ref())
    }
}

impl AsNeedle for Needle<'_> {
    #[inline]
    fn as_needle(&self) -> Needle<'_> {
        *self
    }
}

/// A needle's index plus one, so that 0 is none.
pub type Id = u32;

/// Hides the caller's type, so that building is compiled once.
pub trait Needles {
    fn len(&self) -> usize;
    /// Empty if there is no such needle.
    fn get(&self, id: Id) -> Needle<'_>;
}

/// The caller's needles, and the options that apply to them all.
pub struct Listed<'a, N>(pub &'a [N], pub &'a SetOptions);

impl<N: AsNeedle> Needles for Listed<'_, N> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn get(&self, id: Id) -> Needle<'_> {
        let needle =
            self.0.get((id as usize).wrapping_sub(1)).map(N::as_needle).unwrap_or_default();
        let unicode = cfg!(feature = "unicode") && self.1.ignore_unicode_case;
        Needle {
            caseless: needle.caseless || self.1.ignore_ascii_case || unicode,
            unicode,
            ..needle
        }
    }
}

impl dyn Needles + '_ {
    pub fn iter(&self) -> impl Iterator<Item = (Id, Needle<'_>)> + Clone {
        (0..self.len() as Id).map(|index| (index + 1, self.get(index + 1)))
    }
}
