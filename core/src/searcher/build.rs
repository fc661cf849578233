//! Measures a searcher, and builds it in the caller's memory.

use core::mem::MaybeUninit;

use super::interface::{Searcher, Strategy};
use crate::backend::Backend;
use crate::error::Error;
use crate::limits::{MAX_MASKED_NEEDLE_LEN, MAX_NEEDLE_LEN};
use crate::searcher::classic::Classic;
use crate::searcher::engine::{Engine, Plan};
use crate::searcher::shared::options::{Algorithm, Options};
use crate::searcher::shared::pattern::Pattern;
use crate::searcher::unicode::{CaseFold, boundaries};
use crate::support::arena::Arena;
use crate::text::words::WholeWords;

impl<'a> Searcher<'a> {
    /// The bytes of memory, at any alignment, that [`new`](Self::new) or
    /// [`masked`](Self::masked) needs for such a needle. It is O(m).
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the needle is over [`MAX_NEEDLE_LEN`], or the size over `isize::MAX`;
    /// [`Error::InvalidText`] if it is not whole units; [`Error::EmptyNeedle`] for whole words;
    /// [`Error::UnsupportedAlgorithm`], [`Error::UnsupportedCase`] or [`Error::UnsupportedWords`] for
    /// options that do not go together.
    #[inline(always)]
    pub const fn memory_size(needle_len: usize, options: Options) -> Result<usize, Error> {
        if needle_len > MAX_NEEDLE_LEN {
            return Err(Error::TooLarge);
        }
        let may_have_mask = options.ignore_ascii_case || needle_len <= MAX_MASKED_NEEDLE_LEN;
        let tables = match options.algorithm {
            _ if options.is_text() => match Self::text_size(needle_len, options) {
                Ok(size) => size,
                Err(error) => return Err(error),
            },
            Algorithm::Tuned => Plan::memory_size(needle_len) as u64,
            classic => Classic::memory_size(needle_len, classic),
        };
        let size = needle_len as u64 * (1 + may_have_mask as u64) + tables;
        if size > isize::MAX as u64 { Err(Error::TooLarge) } else { Ok(size as usize) }
    }

    #[inline(never)]
    const fn text_size(needle_len: usize, options: Options) -> Result<u64, Error> {
        if !matches!(options.algorithm, Algorithm::Tuned) {
            Err(Error::UnsupportedAlgorithm)
        } else if options.ignore_unicode_case && !cfg!(feature = "unicode") {
            Err(Error::UnsupportedCase)
        } else if matches!(options.whole_words, Some(WholeWords::Unicode))
            && !cfg!(feature = "unicode")
        {
            Err(Error::UnsupportedWords)
        } else if options.whole_words.is_some() && needle_len == 0 {
            Err(Error::EmptyNeedle)
        } else if options.unit.excess(needle_len) != 0 {
            Err(Error::InvalidText)
        } else if options.folds_characters() {
            Ok(CaseFold::memory_size(needle_len, options.unit))
        } else {
            Ok(Plan::memory_size(needle_len) as u64)
        }
    }

    /// Copies `needle` into `memory`, and builds its tables there, in O(m) time.
    ///
    /// # Errors
    /// Those of [`memory_size`](Self::memory_size), [`Error::MemoryTooSmall`] or
    /// [`Error::UnsupportedBackend`]; [`Error::InvalidText`] if Unicode case or words are asked
    /// for, and the needle is malformed.
    #[inline]
    pub fn new(needle: &[u8], options: Options, memory: &'a mut [u8]) -> Result<Self, Error> {
        Self::with_mask(needle, None, options, memory)
    }

    /// Like [`new`](Self::new), but only the bits set in `mask` must match. When ignoring case,
    /// the letters whose mask is `0xFF` fold. A search takes O(nm) time at worst.
    ///
    /// # Errors
    /// Those of `new`; [`Error::MaskLength`]; [`Error::TooLarge`] over [`MAX_MASKED_NEEDLE_LEN`];
    /// [`Error::UnsupportedAlgorithm`] for any but [`Algorithm::Tuned`]; [`Error::UnsupportedCase`];
    /// [`Error::UnsupportedWords`].
    #[inline]
    pub fn masked(
        needle: &[u8],
        mask: &[u8],
        options: Options,
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        Self::with_mask(needle, Some(mask), options, memory)
    }

    /// [`masked`](Self::masked) if there is a mask, and otherwise [`new`](Self::new).
    ///
    /// # Errors
    /// Those of either.
    #[inline(always)]
    pub fn with_mask(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: Options,
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        Self::build(needle, mask, options, &mut Arena::new(memory))
    }

    /// [`with_mask`](Self::with_mask) in memory that need not be initialised. It writes only the bytes
    /// that it uses.
    ///
    /// # Errors
    /// Those of `with_mask`.
    #[inline(always)]
    pub fn in_uninit(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: Options,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self, Error> {
        Self::build(needle, mask, options, &mut Arena::in_uninit(memory))
    }

    #[inline(always)]
    fn build(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: Options,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        match mask {
            Some(mask) if mask.len() != needle.len() => return Err(Error::MaskLength),
            Some(mask) if mask.len() > MAX_MASKED_NEEDLE_LEN => return Err(Error::TooLarge),
            Some(_) if options.algorithm != Algorithm::Tuned => {
                return Err(Error::UnsupportedAlgorithm);
            }
            Some(_) if options.ignore_unicode_case => return Err(Error::UnsupportedCase),
            Some(_) if options.whole_words.is_some() => return Err(Error::UnsupportedWords),
            _ => {}
        }
        let backend = Backend::choose(options.backend)?;
        if arena.room() < Self::memory_size(needle.len(), options)? {
            return Err(Error::MemoryTooSmall);
        }
        Self::shrunk_to_fit(needle, mask, options, backend, arena)
    }

    /// For arguments that have been checked. If the arena is small, so are the skip's tables.
    #[inline(always)]
    pub(crate) fn shrunk_to_fit(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: Options,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let Options { unit, overlapping, .. } = options;
        // The other cases are out of line, so that the usual searcher is built in place, and not copied.
        if options.is_text() || options.algorithm != Algorithm::Tuned || needle.is_empty() {
            return Self::with_other_strategy(needle, mask, options, backend, arena);
        }
        let pattern = Pattern::copied(needle, mask, options.ignore_ascii_case, arena)?;
        let plan = Plan::new(pattern, overlapping, arena)?;
        let Some(engine) = Engine::new(plan, backend) else {
            return Err(Error::UnsupportedBackend);
        };
        Ok(Self {
            strategy: Strategy::Tuned(engine),
            needle_len: needle.len(),
            backend,
            unit,
            overlapping,
            words: None,
        })
    }

    #[inline(never)]
    fn with_other_strategy(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: Options,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let Options { unit, overlapping, algorithm, .. } = options;
        let words = options.word_test();
        if words.is_some_and(|words| !words.encoding.is_valid(needle)) {
            return Err(Error::InvalidText);
        }
        let strategy = if needle.is_empty() {
            Strategy::Empty
        } else if options.is_text() {
            Self::text_strategy(needle, mask, &options, backend, arena)?
        } else {
            let pattern = copy_pattern(needle, mask, options.ignore_ascii_case, arena)?;
            Strategy::Classic(Classic::new(pattern, algorithm, overlapping, arena)?)
        };
        Ok(Self { strategy, needle_len: needle.len(), backend, unit, overlapping, words })
    }

    fn text_strategy(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: &Options,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Strategy<'a>, Error> {
        let mask = match mask.filter(|mask| mask.iter().any(|&bits| bits != 0xFF)) {
            None if options.folds_characters() => {
                return CaseFold::new(needle, options, arena).map(Strategy::CaseFold);
            }
            Some(mask) if options.ignore_ascii_case => {
                Some(boundaries::caseless_mask(needle, mask, options.unit, arena)?)
            }
            mask => mask,
        };
        let pattern =
            copy_pattern(needle, mask, options.ignore_ascii_case && mask.is_none(), arena)?;
        let overlapping = options.overlapping
            || options.whole_words.is_some()
            || boundaries::may_hide_matches(&pattern, options.unit);
        let engine = Engine::new(Plan::new(pattern, overlapping, arena)?, backend);
        engine.map(Strategy::Boundaries).ok_or(Error::UnsupportedBackend)
    }
}

/// One copy of [`Pattern::copied`] for the rarer strategies.
#[inline(never)]
fn copy_pattern<'a>(
    needle: &[u8],
    mask: Option<&[u8]>,
    ignore_case: bool,
    arena: &mut Arena<'a>,
) -> Result<Pattern<'a>, Error> {
    Pattern::copied(needle, mask, ignore_case, arena)
}
