//! A set's needles, as the caller holds them.

/// The most needles in a set. Together they have at most [`MAX_NEEDLE_LEN`](crate::MAX_NEEDLE_LEN)
/// bytes.
pub const MAX_SET_NEEDLES: usize = 1 << 24;

/// A needle with options of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needle<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) caseless: bool,
}

impl<'a> Needle<'a> {
    /// A needle that is matched as the set's options say.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, caseless: false }
    }

    /// Whether `A`-`Z` match `a`-`z` in this needle, even if they do not in the whole set.
    #[must_use]
    pub const fn ignore_ascii_case(self, caseless: bool) -> Self {
        Self { caseless, ..self }
    }

    /// The byte at `depth`, in lower case if case is ignored.
    #[inline(always)]
    pub(super) fn byte(&self, depth: usize, forward: bool) -> Option<u8> {
        let index = if forward { depth } else { self.bytes.len().wrapping_sub(depth + 1) };
        let byte = *self.bytes.get(index)?;
        Some(if self.caseless { byte.to_ascii_lowercase() } else { byte })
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

/// The caller's needles, and whether they all ignore case.
pub struct Listed<'a, N>(pub &'a [N], pub bool);

impl<N: AsNeedle> Needles for Listed<'_, N> {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn get(&self, id: Id) -> Needle<'_> {
        let needle =
            self.0.get((id as usize).wrapping_sub(1)).map(N::as_needle).unwrap_or_default();
        needle.ignore_ascii_case(needle.caseless || self.1)
    }
}

impl dyn Needles + '_ {
    pub fn iter(&self) -> impl Iterator<Item = (Id, Needle<'_>)> + Clone {
        (0..self.len() as Id).map(|index| (index + 1, self.get(index + 1)))
    }
}
