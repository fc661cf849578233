//! What counts as a set's match, and how to look for one.

use super::needle::Ends;
use super::shared::depth::Orientation;
use super::tuning::{MAX_COMPARED_NEEDLES, MAX_JOINING_NEEDLES, TRIE_DEPTH};
use crate::backend::Backend;
use crate::text::words::WholeWords;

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
    /// Occurrences that share a byte, directly or through others, are one match that covers them all.
    /// Those that only touch stay apart. Its needle is the one that leftmost-longest would report at its
    /// start. This is the rule for redacting, since it leaves no part of any occurrence uncovered.
    MergeOverlaps,
}

impl MatchRule {
    /// Whether it is a leftmost rule or merges, and so orders matches by their starts.
    #[inline(always)]
    pub(super) fn orders_by_start(self) -> bool {
        self != Self::All
    }

    /// The end of a match by which the rule orders matches.
    #[inline(always)]
    pub(super) fn orientation(self) -> Orientation {
        if self.orders_by_start() { Orientation::Forward } else { Orientation::Backward }
    }
}

/// What counts as a match of a [`Set`](crate::Set).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SetOptions {
    pub(super) rule: MatchRule,
    pub(super) ignore_ascii_case: bool,
    pub(super) ignore_unicode_case: bool,
    pub(super) whole_words: Option<WholeWords>,
    pub(super) separators: Option<ByteSet>,
    pub(super) ends: Ends,
    pub(super) backend: Option<Backend>,
    pub(super) overrides: Overrides,
}

/// A bit for each byte value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ByteSet(pub [u64; 4]);

impl ByteSet {
    pub fn contains(self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 != 0
    }

    /// `None` unless it has just one.
    pub fn only_byte(self) -> Option<u8> {
        let mut bytes = (0..=u8::MAX).filter(|&byte| self.contains(byte));
        bytes.next().filter(|_| bytes.next().is_none())
    }
}

/// Tests vary these, so that small cases reach every loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Overrides {
    /// Whether a lone needle goes to the engine for one needle.
    pub delegates: bool,
    /// Whether needles that are all at one end go to an index of their own.
    pub indexes_ends: bool,
    /// Holds the set to the levels of one source, if it has any.
    pub only_source: Option<Source>,
    /// Holds the set to one form of filter: its index in the list of all that suit the needles,
    /// modulo that list's length.
    pub only_filter: Option<usize>,
    /// From 1 to [`TRIE_DEPTH`].
    pub trie_depth: usize,
    pub max_joining_needles: usize,
    pub max_compared_needles: usize,
    pub builds_automata: bool,
}

/// What proposes a set's candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Prefixes,
    Atoms,
    Seeker,
    Unfiltered,
}

impl SetOptions {
    /// Exact bytes, every occurrence and the CPU's best backend.
    pub const fn new() -> Self {
        let overrides = Overrides {
            delegates: true,
            indexes_ends: true,
            only_source: None,
            only_filter: None,
            trie_depth: TRIE_DEPTH,
            max_joining_needles: MAX_JOINING_NEEDLES,
            max_compared_needles: MAX_COMPARED_NEEDLES,
            builds_automata: true,
        };
        Self {
            rule: MatchRule::All,
            ignore_ascii_case: false,
            ignore_unicode_case: false,
            whole_words: None,
            separators: None,
            ends: Ends::NONE,
            backend: None,
            overrides,
        }
    }

    /// Whether a lone needle goes to the engine, which finds only plain occurrences of a fixed length.
    pub(super) fn delegates(&self) -> bool {
        self.overrides.delegates
            && !self.ignore_unicode_case
            && self.whole_words.is_none()
            && self.rule != MatchRule::MergeOverlaps
    }

    /// Whether to fold Unicode case. It is constant in a build without that feature.
    pub(super) fn folds_unicode(&self) -> bool {
        cfg!(feature = "unicode") && self.ignore_unicode_case
    }

    /// Whether every needle ignores case, whatever it asks for itself.
    pub(super) fn is_caseless(&self) -> bool {
        self.ignore_ascii_case || self.folds_unicode()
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

    /// Whether an occurrence counts only if it is a whole word. That is tested before the rule chooses,
    /// so with the needles `new` and `new york`, the text `new yorker` gives `new`.
    #[must_use]
    pub const fn whole_words(self, whole_words: Option<WholeWords>) -> Self {
        Self { whole_words, ..self }
    }

    /// The only bytes that bound a word, besides the haystack's ends. They need [`WholeWords::Ascii`].
    ///
    /// ```
    /// use bmsearch_core::{Set, SetOptions, WholeWords};
    ///
    /// let domains = SetOptions::new().at_end(true).whole_words(Some(WholeWords::Ascii)).separators(b".");
    /// let mut memory = vec![0; Set::memory_size(&["bad.example"], domains)?];
    /// let set = Set::new(&["bad.example"], domains, &mut memory)?;
    /// assert!(set.contains(b"bad.example") && set.contains(b"www.bad.example"));
    /// assert!(!set.contains(b"not-bad.example") && !set.contains(b"bad.example.org"));
    /// # Ok::<(), bmsearch_core::Error>(())
    /// ```
    #[must_use]
    pub const fn separators(self, mut separators: &[u8]) -> Self {
        let mut bits = [0; 4];
        while let [byte, rest @ ..] = separators {
            bits[*byte as usize / 64] |= 1 << (*byte % 64);
            separators = rest;
        }
        Self { separators: Some(ByteSet(bits)), ..self }
    }

    /// Whether an occurrence counts only if it starts the haystack. That is tested before the rule chooses. A
    /// [`Needle`](crate::Needle) can ask for itself.
    #[must_use]
    pub const fn at_start(mut self, at_start: bool) -> Self {
        self.ends.at_start = at_start;
        self
    }

    /// Whether it counts only if it ends the haystack. With both, it must be the whole haystack.
    #[must_use]
    pub const fn at_end(mut self, at_end: bool) -> Self {
        self.ends.at_end = at_end;
        self
    }

    /// Holds the set to one backend.
    #[must_use]
    pub const fn backend(self, backend: Backend) -> Self {
        Self { backend: Some(backend), ..self }
    }
}

/// What each option was set to, for one who has loaded them from an image.
impl SetOptions {
    /// See [`rule`](Self::rule).
    pub const fn get_rule(&self) -> MatchRule {
        self.rule
    }

    /// See [`ignore_ascii_case`](Self::ignore_ascii_case).
    pub const fn get_ignore_ascii_case(&self) -> bool {
        self.ignore_ascii_case
    }

    /// See [`ignore_unicode_case`](Self::ignore_unicode_case).
    pub const fn get_ignore_unicode_case(&self) -> bool {
        self.ignore_unicode_case
    }

    /// See [`whole_words`](Self::whole_words).
    pub const fn get_whole_words(&self) -> Option<WholeWords> {
        self.whole_words
    }

    /// The [`separators`](Self::separators) in rising order, if any were given.
    pub fn get_separators(&self) -> Option<impl Iterator<Item = u8> + use<>> {
        self.separators.map(|set| (0..=u8::MAX).filter(move |&byte| set.contains(byte)))
    }

    /// See [`at_start`](Self::at_start).
    pub const fn get_at_start(&self) -> bool {
        self.ends.at_start
    }

    /// See [`at_end`](Self::at_end).
    pub const fn get_at_end(&self) -> bool {
        self.ends.at_end
    }
}

impl Default for SetOptions {
    fn default() -> Self {
        Self::new()
    }
}
