use crate::Backend;

/// How a [`Searcher`](crate::Searcher) finds its matches. All give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// A vector filter, a skip on grams and a linear fallback: the fastest, and O(n + m).
    #[default]
    Tuned,
    /// The bad-character rule alone. O(nm) at worst.
    BadCharacter,
    /// The strong good-suffix rule alone. O(nm) at worst, when matches overlap.
    GoodSuffix,
    /// The larger shift of both rules, with Galil's rule. O(n + m).
    BoyerMoore,
    /// Horspool's shift on the byte under the needle's end. O(nm) at worst.
    Horspool,
}

impl Algorithm {
    /// Every algorithm, the default first.
    pub const ALL: &[Self] =
        &[Self::Tuned, Self::BadCharacter, Self::GoodSuffix, Self::BoyerMoore, Self::Horspool];
}

/// What counts as a match, and how to look for one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) ignore_ascii_case: bool,
    pub(crate) overlapping: bool,
    pub(crate) algorithm: Algorithm,
    pub(crate) backend: Option<Backend>,
}

impl Options {
    /// Exact bytes, every occurrence, the tuned engine and the CPU's best backend.
    pub const fn new() -> Self {
        Self {
            ignore_ascii_case: false,
            overlapping: true,
            algorithm: Algorithm::Tuned,
            backend: None,
        }
    }

    /// Whether `A`-`Z` match `a`-`z`. No other byte ever folds.
    #[must_use]
    pub const fn ignore_ascii_case(self, ignore_ascii_case: bool) -> Self {
        Self { ignore_ascii_case, ..self }
    }

    /// Whether a match may start inside the one before it.
    #[must_use]
    pub const fn overlapping(self, overlapping: bool) -> Self {
        Self { overlapping, ..self }
    }

    /// Selects the algorithm.
    #[must_use]
    pub const fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Holds the tuned engine to one backend.
    #[must_use]
    pub const fn backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
