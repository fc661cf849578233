//! A set's needles, as the caller holds them.

use crate::support::arena::Integer;
use crate::support::invariant::OrBug;

/// The most needles in a set. Together they have at most [`MAX_NEEDLE_LEN`](crate::MAX_NEEDLE_LEN)
/// bytes.
pub const MAX_SET_NEEDLES: usize = 1 << 24;

/// A needle with options of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Needle<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) caseless: bool,
    pub(super) constraint: Constraint,
}

/// Where in the haystack a needle's occurrences count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Constraint {
    pub ends: Ends,
    pub bounds: Bounds,
}

/// The ends of the haystack that an occurrence must touch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Ends {
    pub at_start: bool,
    pub at_end: bool,
}

impl Ends {
    pub const NONE: Self = Self { at_start: false, at_end: false };

    pub fn or(self, other: Self) -> Self {
        Self { at_start: self.at_start | other.at_start, at_end: self.at_end | other.at_end }
    }
}

/// The offsets between which an occurrence must lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Bounds {
    pub min_start: u64,
    pub max_end: u64,
}

// SAFETY: two words.
unsafe impl Integer for Bounds {}

impl Bounds {
    pub const NONE: Self = Self { min_start: 0, max_end: u64::MAX };
}

impl Default for Bounds {
    fn default() -> Self {
        Self::NONE
    }
}

impl<'a> Needle<'a> {
    /// A needle that is matched as the set's options say.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            caseless: false,
            constraint: Constraint { ends: Ends::NONE, bounds: Bounds::NONE },
        }
    }

    /// The bytes that it was made from.
    pub const fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Whether `A`-`Z` match `a`-`z` in this needle, even if they do not in the whole set.
    #[must_use]
    pub const fn ignore_ascii_case(self, caseless: bool) -> Self {
        Self { caseless, ..self }
    }

    /// Whether its occurrences count only if they start the haystack, even if those of other needles need not.
    #[must_use]
    pub const fn at_start(mut self, at_start: bool) -> Self {
        self.constraint.ends.at_start = at_start;
        self
    }

    /// Whether they count only if they end it.
    #[must_use]
    pub const fn at_end(mut self, at_end: bool) -> Self {
        self.constraint.ends.at_end = at_end;
        self
    }

    /// An occurrence counts only if it starts at this offset or later.
    #[must_use]
    pub const fn min_start(mut self, min_start: u64) -> Self {
        self.constraint.bounds.min_start = min_start;
        self
    }

    /// An occurrence counts only if it ends at this offset or earlier. Bounds that nothing can meet are no error.
    #[must_use]
    pub const fn max_end(mut self, max_end: u64) -> Self {
        self.constraint.bounds.max_end = max_end;
        self
    }

    /// See [`ignore_ascii_case`](Self::ignore_ascii_case).
    pub const fn get_ignore_ascii_case(&self) -> bool {
        self.caseless
    }

    /// See [`at_start`](Self::at_start).
    pub const fn get_at_start(&self) -> bool {
        self.constraint.ends.at_start
    }

    /// See [`at_end`](Self::at_end).
    pub const fn get_at_end(&self) -> bool {
        self.constraint.ends.at_end
    }

    /// See [`min_start`](Self::min_start).
    pub const fn get_min_start(&self) -> u64 {
        self.constraint.bounds.min_start
    }

    /// See [`max_end`](Self::max_end). It is `u64::MAX` for no limit.
    pub const fn get_max_end(&self) -> u64 {
        self.constraint.bounds.max_end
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

/// A list of needles, for one that is not a slice. It must give the same needles each time, or the set's answers mean
/// nothing.
#[allow(clippy::len_without_is_empty, reason = "a set never asks")]
pub trait NeedleSource {
    /// The number of needles.
    fn len(&self) -> usize;
    /// The needle at an index below that number.
    fn get(&self, index: usize) -> Needle<'_>;
}

impl<N: AsNeedle> NeedleSource for &[N] {
    fn len(&self) -> usize {
        <[N]>::len(self)
    }

    fn get(&self, index: usize) -> Needle<'_> {
        <[N]>::get(self, index).map(N::as_needle).or_bug()
    }
}

impl dyn NeedleSource + '_ {
    pub(super) fn iter(&self) -> impl Iterator<Item = Needle<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }
}
