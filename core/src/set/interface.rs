//! The set itself.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::build::{SetStats, bad_needle};
use super::cursor::SetCursor;
use super::ends::EndIndex;
use super::needle::{AsNeedle, NeedleSource};
use super::options::{MatchRule, SetOptions};
use super::search::Input;
use super::search::SetTables;
use super::select::{Match, OpenMatch};
use super::tuning::{
    LONG_LONE_NEEDLE, LONG_LONE_NEEDLE_ROOM, MATCH_BATCH, MAX_FIXED_BYTES, SHORT_LONE_NEEDLE_ROOM,
};
use super::validate;
use crate::backend::Backend;
use crate::error::Error;
use crate::searcher::engine::{Engine, Matching, Plan};
use crate::searcher::shared::pattern::Pattern;
use crate::support::arena::{Arena, MAX_ALIGNMENT};
use crate::support::invariant::OrBug;
use crate::support::listing::BatchBuffer;
use crate::support::truncating_writer::TruncatingWriter;
use crate::text::words::SetWordTest;

/// Needles, prepared for searching all at once. It is immutable, so threads can share it.
///
/// ```
/// use bmsearch_core::{MatchRule, Set, SetOptions};
///
/// let (needles, options) = (["he", "she", "hers"], SetOptions::new());
/// let mut memory = vec![0; Set::memory_size(&needles, options)?];
/// let set = Set::new(&needles, options, &mut memory)?;
/// let found = set.matches(b"ushers").map(|found| (found.needle, found.range()));
/// assert!(found.eq([(1, 1..4), (0, 2..4), (2, 2..6)]));
///
/// let options = options.rule(MatchRule::LeftmostLongest);
/// let mut memory = vec![0; Set::memory_size(&needles, options)?];
/// assert_eq!(Set::new(&needles, options, &mut memory)?.count(b"ushers"), 1);
/// # Ok::<(), bmsearch_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Set<'a> {
    pub(super) strategy: SetStrategy<'a>,
    len: usize,
    longest: usize,
    pub(super) options: SetOptions,
    backend: Backend,
    /// Whether it has constraints or separators. Where a column's rows meet would then change their matches.
    pub(crate) needs_each_row_alone: bool,
}

// The C handle adds a few words to the set, and both count towards the published bound.
const _: () = assert!(MAX_FIXED_BYTES as usize + size_of::<Set<'_>>() + 64 <= 16 << 10);

#[derive(Debug)]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box a variant in")]
pub(super) enum SetStrategy<'a> {
    Lone(Engine<'a>),
    AtOneEnd(EndIndex<'a>),
    Many(SetTables<'a>),
}

impl<'a> SetStrategy<'a> {
    /// Plans the search for a lone needle. The skip's tables shrink to fit the arena.
    #[inline(never)]
    pub(super) fn lone(
        pattern: Pattern<'a>,
        rule: MatchRule,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let plan = Plan::new(pattern, !rule.orders_by_start(), arena)?;
        Engine::new(plan, backend).map(Self::Lone).ok_or(Error::EmptyNeedle)
    }
}

impl<'a> Set<'a> {
    /// The bytes of memory, at any alignment, that [`new`](Self::new) needs: at most 32 for each
    /// byte of the needles, plus 16 KiB, plus 32 for each needle if any has bounds. Under Unicode case, their
    /// bytes count as folded.
    ///
    /// # Errors
    /// [`Error::EmptyNeedle`]; [`Error::TooLarge`] over [`MAX_SET_NEEDLES`](crate::MAX_SET_NEEDLES),
    /// over [`MAX_NEEDLE_LEN`](crate::MAX_NEEDLE_LEN) bytes in all, or for a size over `isize::MAX`;
    /// [`Error::InvalidText`], [`Error::UnsupportedCase`] or [`Error::UnsupportedWords`] for Unicode's
    /// case or words; [`Error::SeparatorsWithoutWords`].
    pub fn memory_size<N: AsNeedle>(needles: &[N], options: SetOptions) -> Result<usize, Error> {
        Self::memory_size_from(&needles, options)
    }

    /// Builds a set in `memory`, and keeps no reference to the needles. A set of none matches nothing.
    ///
    /// # Errors
    /// Those of [`memory_size`](Self::memory_size), [`Error::MemoryTooSmall`] or
    /// [`Error::UnsupportedBackend`].
    pub fn new<N: AsNeedle>(
        needles: &[N],
        options: SetOptions,
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        Self::build(&needles, &options, Arena::new(memory))
    }

    /// [`new`](Self::new) in memory that need not be initialised. It writes only the bytes that it uses.
    ///
    /// # Errors
    /// Those of `new`.
    pub fn in_uninit<N: AsNeedle>(
        needles: &[N],
        options: SetOptions,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self, Error> {
        Self::from_source(&needles, options, memory)
    }

    /// [`memory_size`](Self::memory_size) for a list that is not a slice.
    ///
    /// # Errors
    /// Those of `memory_size`.
    pub fn memory_size_from(
        needles: &dyn NeedleSource,
        options: SetOptions,
    ) -> Result<usize, Error> {
        Self::with_padding(Self::arena_size(&SetStats::new(needles, &options)?, &options))
    }

    /// [`in_uninit`](Self::in_uninit) for such a list.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn from_source(
        needles: &dyn NeedleSource,
        options: SetOptions,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self, Error> {
        Self::build(needles, &options, Arena::in_uninit(memory))
    }

    /// The index of the first needle for which building would fail: one that is empty, is not valid text where it must
    /// be, or takes the list over its limit of bytes.
    ///
    /// ```
    /// use bmsearch_core::{Set, SetOptions};
    ///
    /// assert_eq!(Set::bad_needle(&["a", "", "b"].as_slice(), SetOptions::new()), Ok(Some(1)));
    /// ```
    ///
    /// # Errors
    /// Those of [`memory_size`](Self::memory_size) that are no needle's fault.
    pub fn bad_needle(
        needles: &dyn NeedleSource,
        options: SetOptions,
    ) -> Result<Option<usize>, Error> {
        bad_needle(needles, &options)
    }

    fn arena_size(stats: &SetStats, options: &SetOptions) -> u64 {
        if let Some(ends) = stats.indexed_ends(options) {
            EndIndex::memory_size(stats, ends, options)
        } else if stats.is_delegated(options) {
            2 * stats.longest_match as u64 + lone_needle_room(stats.longest_match) as u64
        } else {
            stats.memory_size(options)
        }
    }

    /// The memory that holds an aligned arena of this size, wherever it starts.
    fn with_padding(arena_size: u64) -> Result<usize, Error> {
        let size = arena_size + MAX_ALIGNMENT as u64 - 1;
        isize::try_from(size).map(isize::cast_unsigned).map_err(|_| Error::TooLarge)
    }

    fn build(
        needles: &dyn NeedleSource,
        options: &SetOptions,
        mut memory: Arena<'a>,
    ) -> Result<Self, Error> {
        let stats = SetStats::new(needles, options)?;
        let backend = Backend::choose(options.backend)?;
        let size = Self::arena_size(&stats, options);
        // The filters grow to fill the arena. Aligning it keeps them, and so the set's image, the same at any address.
        let arena =
            &mut memory.split_off(Self::with_padding(size)? as u64)?.split_off_aligned(size)?;
        let strategy = if let Some(ends) = stats.indexed_ends(options) {
            SetStrategy::AtOneEnd(EndIndex::new(needles, &stats, ends, options, backend, arena)?)
        } else if stats.is_delegated(options) {
            let needle = needles.get(0);
            let caseless = needle.caseless || options.is_caseless();
            let pattern = Pattern::copied(needle.bytes, None, caseless, arena)?;
            SetStrategy::lone(pattern, options.rule, backend, arena)?
        } else {
            SetStrategy::Many(SetTables::new(needles, &stats, options, backend, arena)?)
        };
        let set = Self::with_strategy(strategy, stats.longest_match, options, backend);
        debug_assert!(set.is_valid());
        Ok(set)
    }

    /// `longest` is the length of the longest possible occurrence.
    pub(super) fn with_strategy(
        strategy: SetStrategy<'a>,
        longest: usize,
        options: &SetOptions,
        backend: Backend,
    ) -> Self {
        let (len, longest, has_constraints) = match &strategy {
            SetStrategy::Lone(engine) => (1, engine.pattern().len(), false),
            SetStrategy::AtOneEnd(index) => (index.table.needles.count(), longest, true),
            SetStrategy::Many(tables) => {
                (tables.needles.count(), longest, tables.constraints.is_some())
            }
        };
        let needs_each_row_alone = has_constraints || options.separators.is_some();
        Self { strategy, len, longest, options: *options, backend, needs_each_row_alone }
    }

    /// Whether its tables keep every invariant that a search relies on. It takes linear time.
    pub(super) fn is_valid(&self) -> bool {
        match &self.strategy {
            // Its plan is never loaded, but always made afresh.
            SetStrategy::Lone(_) => true,
            SetStrategy::AtOneEnd(index) => validate::end_index(index, self.longest).is_some(),
            SetStrategy::Many(tables) => validate::set_tables(tables, self.longest).is_some(),
        }
    }

    /// The number of needles.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no needles.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The length of the longest possible occurrence. Only a merged match can be longer.
    #[inline]
    pub fn max_match_len(&self) -> usize {
        self.longest
    }

    /// Which matches it reports.
    #[inline]
    pub fn rule(&self) -> MatchRule {
        self.options.rule
    }

    /// The backend chosen at construction.
    #[inline]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Replaces each match with its needle's replacement, or with the only one. Writes as much of
    /// the result as fits in `out`, and returns the whole result's length.
    ///
    /// To hide secrets, use [`MatchRule::MergeOverlaps`]. Another rule can leave part of one that overlaps
    /// another.
    ///
    /// # Errors
    /// [`Error::OverlappingMatches`] under [`MatchRule::All`]; [`Error::ReplacementCount`];
    /// [`Error::TooLarge`] if the result would be longer than `isize::MAX`.
    pub fn replace<R: AsRef<[u8]>>(
        &self,
        haystack: &[u8],
        replacements: &[R],
        out: &mut [u8],
    ) -> Result<usize, Error> {
        self.check_replacements(replacements.len())?;
        self.replace_with(haystack, out, |found| {
            let replacement = replacements.get(found.needle as usize).or(replacements.first());
            Ok(replacement.map(R::as_ref).or_bug())
        })
    }

    /// The same, with a function that gives each match's replacement. If that fails, `out` has what fits of the result
    /// before that match.
    ///
    /// # Errors
    /// The function's; [`Error::OverlappingMatches`] or [`Error::TooLarge`], as for [`replace`](Self::replace).
    pub fn replace_with<'r, E: From<Error>>(
        &self,
        haystack: &[u8],
        out: &mut [u8],
        mut replacement_for: impl FnMut(Match) -> Result<&'r [u8], E>,
    ) -> Result<usize, E> {
        self.check_replacements(1)?;
        let (mut out, mut copied, mut result) = (TruncatingWriter::new(out), 0, Ok(()));
        let mut replace = |found: Match| {
            out.append(haystack.get(copied..found.range().start).unwrap_or_default())?;
            out.append(replacement_for(found)?)?;
            copied = found.range().end;
            Ok::<(), E>(())
        };
        let _ = self.for_each(&Input::whole(haystack), |found| {
            result = replace(found);
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result?;
        Ok(out.append(haystack.get(copied..).unwrap_or_default())?)
    }

    /// Checks that it can replace its matches with so many replacements.
    ///
    /// # Errors
    /// [`Error::OverlappingMatches`] under [`MatchRule::All`]; [`Error::ReplacementCount`] unless there
    /// is one, or one for each needle.
    #[inline]
    pub fn check_replacements(&self, count: usize) -> Result<(), Error> {
        if self.rule() == MatchRule::All {
            Err(Error::OverlappingMatches)
        } else if count != 1 && count != self.len {
            Err(Error::ReplacementCount)
        } else {
            Ok(())
        }
    }

    /// Shows `on_match` every match of a complete input, until it breaks.
    #[inline(always)]
    pub(super) fn for_each(
        &self,
        input: &Input<'_>,
        on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.report(input, &mut SetCursor::default(), &mut OpenMatch::default(), on_match)
    }

    /// Shows `on_match` the matches that [`list`](Self::list) would give, until it breaks.
    #[inline(always)]
    pub(super) fn report(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        open: &mut OpenMatch,
        on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let list = |slots: &mut _| self.list(input, cursor, open, slots);
        // SAFETY: a listing writes as many slots as it counts.
        unsafe { BatchBuffer::<_, MATCH_BATCH>::drain(list, on_match) }
    }

    #[inline(always)]
    pub(super) fn word_test(&self) -> Option<SetWordTest<'_>> {
        match &self.strategy {
            SetStrategy::Lone(_) => None,
            SetStrategy::AtOneEnd(index) => index.word_test,
            SetStrategy::Many(tables) => tables.words.map(|words| words.test),
        }
    }

    /// Whether some needle must end the input.
    #[inline(always)]
    pub(super) fn has_needle_at_end(&self) -> bool {
        match &self.strategy {
            SetStrategy::Lone(_) => false,
            SetStrategy::AtOneEnd(index) => index.ends.at_end,
            SetStrategy::Many(tables) => tables.has_tail(),
        }
    }

    /// Makes a cursor count positions from `origin` on.
    #[inline(always)]
    pub(super) fn move_origin(&self, cursor: &mut SetCursor, origin: usize) {
        match self.strategy {
            SetStrategy::Lone(_) => cursor.of_lone_needle().move_origin(origin),
            _ => cursor.move_origin(origin),
        }
    }

    /// Fills the slots, of which there are some, and returns how many. A lone needle has no use for the
    /// input's limit, since no later byte can change one of its matches.
    #[inline(always)]
    pub(super) fn list(
        &self,
        input: &Input<'_>,
        cursor: &mut SetCursor,
        open: &mut OpenMatch,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        match &self.strategy {
            SetStrategy::Many(tables) => tables.list(input, cursor, open, slots),
            SetStrategy::AtOneEnd(index) => index.list(input, cursor, slots),
            SetStrategy::Lone(engine) => self.list_lone(engine, input.haystack, cursor, slots),
        }
    }

    #[inline(never)]
    fn list_lone(
        &self,
        engine: &Engine<'_>,
        haystack: &[u8],
        cursor: &mut SetCursor,
        slots: &mut [MaybeUninit<Match>],
    ) -> usize {
        let (mut buffer, mut len) = (BatchBuffer::<_, { 2 * MATCH_BATCH }>::new(), 0);
        while let Some(free @ [_, ..]) = slots.get_mut(len..) {
            let list = |offsets: &mut _| {
                engine.list(haystack, cursor.of_lone_needle(), offsets, Matching::Likely)
            };
            // SAFETY: a listing writes as many slots as it counts.
            let listed = unsafe { buffer.fill(free.len(), list) };
            for (slot, &offset) in free.iter_mut().zip(&*listed.matches) {
                slot.write(self.lone_match(offset));
            }
            len += listed.matches.len();
            if listed.is_last {
                break;
            }
        }
        len
    }

    #[inline(always)]
    pub(super) fn lone_match(&self, start: usize) -> Match {
        Match { start: start as u64, end: (start + self.longest) as u64, needle: 0 }
    }
}

/// A lone needle's room for the skip's tables.
pub(super) fn lone_needle_room(len: usize) -> usize {
    let most = if len < LONG_LONE_NEEDLE { SHORT_LONE_NEEDLE_ROOM } else { LONG_LONE_NEEDLE_ROOM };
    Plan::memory_size(len).min(most)
}
