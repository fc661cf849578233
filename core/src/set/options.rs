//! What counts as a set's match, and how to look for one.

use super::tuning::{MAX_RIVALS, TRIE_DEPTH};
use crate::backend::Backend;

/// Which matches a [`Set`](crate::Set) reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatchRule {
    /// Every occurrence of every needle, ordered by end, then start, then index.
    #[default]
    All,
    /// The leftmost match; of those the longest, then the lowest index; then on from its end.
    LeftmostLongest,
    /// The leftmost match; of those the lowest index, as `a|ab` chooses; then on from its end.
    LeftmostFirst,
}

impl MatchRule {
    /// Whether anchors are first bytes, so that depth runs forwards.
    #[inline(always)]
    pub(super) fn is_leftmost(self) -> bool {
        self != Self::All
    }
}

/// What counts as a match of a [`Set`](crate::Set).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetOptions {
    pub(super) rule: MatchRule,
    pub(super) ignore_ascii_case: bool,
    pub(super) ignore_unicode_case: bool,
    pub(super) backend: Option<Backend>,
    pub(super) strategy: Strategy,
}

/// In a mask of strides, this bit allows plain sieves, and the next twofold ones.
pub const TWOFOLD: u16 = 14;

/// Tests vary these, so that small cases reach every stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Strategy {
    /// Whether a lone needle goes to the engine for one needle.
    pub delegates: bool,
    /// Masks of the choices allowed: bit n for n low nibbles, and for a sieve of stride n.
    pub nibbles: u16,
    pub strides: u16,
    /// From 1 to [`TRIE_DEPTH`].
    pub trie_depth: usize,
    pub max_rivals: usize,
}

impl SetOptions {
    /// Exact bytes, every occurrence and the CPU's best backend.
    pub const fn new() -> Self {
        let (nibbles, strides, trie_depth, max_rivals) = (!0, !0, TRIE_DEPTH, MAX_RIVALS);
        let strategy = Strategy { delegates: true, nibbles, strides, trie_depth, max_rivals };
        Self {
            rule: MatchRule::All,
            ignore_ascii_case: false,
            ignore_unicode_case: false,
            backend: None,
            strategy,
        }
    }

    /// Whether a lone needle goes to the engine, which cannot tell where a folded match ends.
    pub(super) fn delegates(&self) -> bool {
        self.strategy.delegates && !self.ignore_unicode_case
    }

    /// Selects the matches to report.
    #[must_use]
    pub const fn rule(self, rule: MatchRule) -> Self {
        Self { rule, ..self }
    }

    /// Whether `A`-`Z` match `a`-`z` in every needle. A [`Needle`](crate::Needle) can ask for itself.
    #[must_use]
    pub const fn ignore_ascii_case(self, ignore_ascii_case: bool) -> Self {
        Self { ignore_ascii_case, ..self }
    }

    /// Whether characters match if their simple case foldings are equal. The text is then UTF-8, and
    /// a match may be longer or shorter than its needle.
    #[must_use]
    pub const fn ignore_unicode_case(self, ignore_unicode_case: bool) -> Self {
        Self { ignore_unicode_case, ..self }
    }

    /// Holds the set to one backend.
    #[must_use]
    pub const fn backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }
}

impl Default for SetOptions {
    fn default() -> Self {
        Self::new()
    }
}
