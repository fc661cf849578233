use core::ops::ControlFlow;

use crate::arena::Arena;
use crate::characters::{self, Folded, units};
use crate::classic::Classic;
use crate::direction::{Backward, Direction, Forward};
use crate::engine::{Engine, Plan};
use crate::found::Found;
use crate::pattern::Pattern;
use crate::sink::{Slots, as_slots};
use crate::text::Unit;
use crate::{Algorithm, Backend, Cursor, Error, Matches, Options, Step};

/// The longest needle: 256 MiB.
pub const MAX_NEEDLE_LEN: usize = 256 << 20;

/// The longest needle with a mask. Such a search is O(nm) at worst, so this bounds its cost.
pub const MAX_MASKED_NEEDLE_LEN: usize = 4096;

/// A needle, prepared for searching. It is immutable, so threads can share it.
///
/// The empty needle matches at every offset from 0 to the haystack's length that starts a unit.
#[derive(Clone, Copy, Debug)]
pub struct Searcher<'a> {
    strategy: Strategy<'a>,
    needle_len: usize,
    backend: Backend,
    unit: Unit,
    overlapping: bool,
}

#[derive(Clone, Copy, Debug)]
#[allow(clippy::large_enum_variant, reason = "there is no heap to box a variant in")]
#[repr(u8)]
enum Strategy<'a> {
    Tuned(Engine<'a>),
    Classic(Classic<'a>),
    Empty,
    /// Its engine lists matches at any offset.
    Units(Engine<'a>),
    Folded(Folded<'a>),
}

// Searchers of plain bytes pay nothing for the others.
const _: () = assert!(size_of::<Folded<'_>>() <= size_of::<Engine<'_>>());

impl<'a> Searcher<'a> {
    /// The bytes of memory, at any alignment, that [`new`](Self::new) or
    /// [`masked`](Self::masked) needs for such a needle. It is O(m).
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the needle is over [`MAX_NEEDLE_LEN`], or the size over `isize::MAX`;
    /// [`Error::InvalidText`] if it is not whole units; [`Error::UnsupportedAlgorithm`] or
    /// [`Error::UnsupportedCase`] for options that do not go together.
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

    const fn text_size(needle_len: usize, options: Options) -> Result<u64, Error> {
        let units = needle_len >> options.unit.size().trailing_zeros();
        if !matches!(options.algorithm, Algorithm::Tuned) {
            Err(Error::UnsupportedAlgorithm)
        } else if options.ignore_unicode_case && !cfg!(feature = "unicode") {
            Err(Error::UnsupportedCase)
        } else if options.unit.excess(needle_len) != 0 {
            Err(Error::InvalidText)
        } else if options.ignore_unicode_case || options.ignore_ascii_case {
            Ok(Folded::memory_size(units))
        } else {
            Ok(Plan::memory_size(needle_len) as u64)
        }
    }

    /// Copies `needle` into `memory`, and builds its tables there, in O(m) time.
    ///
    /// # Errors
    /// Those of [`memory_size`](Self::memory_size), [`Error::MemoryTooSmall`] or
    /// [`Error::UnsupportedBackend`]; [`Error::InvalidText`] if Unicode case is to be ignored in a
    /// needle that is malformed.
    #[inline]
    pub fn new(needle: &[u8], options: Options, memory: &'a mut [u8]) -> Result<Self, Error> {
        Self::with_mask(needle, None, options, memory)
    }

    /// Like [`new`](Self::new), but only the bits set in `mask` must match. When ignoring case,
    /// the letters whose mask is `0xFF` fold. A search takes O(nm) time at worst.
    ///
    /// # Errors
    /// Those of `new`; [`Error::MaskLength`]; [`Error::TooLarge`] over [`MAX_MASKED_NEEDLE_LEN`];
    /// [`Error::UnsupportedAlgorithm`] for any but [`Algorithm::Tuned`]; [`Error::UnsupportedCase`].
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
    #[inline]
    pub fn with_mask(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: Options,
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        match mask {
            Some(mask) if mask.len() != needle.len() => return Err(Error::MaskLength),
            Some(mask) if mask.len() > MAX_MASKED_NEEDLE_LEN => return Err(Error::TooLarge),
            Some(_) if options.algorithm != Algorithm::Tuned => {
                return Err(Error::UnsupportedAlgorithm);
            }
            Some(_) if options.ignore_unicode_case => return Err(Error::UnsupportedCase),
            _ => {}
        }
        let backend = Backend::choose(options.backend)?;
        if memory.len() < Self::memory_size(needle.len(), options)? {
            return Err(Error::MemoryTooSmall);
        }
        let (arena, Options { unit, overlapping, .. }) = (&mut Arena(memory), options);
        let finished =
            |strategy| Self { strategy, needle_len: needle.len(), backend, unit, overlapping };
        if options.is_text() && !needle.is_empty() {
            return Self::text_strategy(needle, mask, &options, backend, arena).map(finished);
        }
        let pattern = Pattern::copied(needle, mask, options.ignore_ascii_case, arena)?;
        let strategy = match options.algorithm {
            _ if needle.is_empty() => Strategy::Empty,
            Algorithm::Tuned => {
                let plan = Plan::new(
                    pattern,
                    options.overlapping,
                    arena.scratch(Plan::memory_size(needle.len()))?,
                );
                Strategy::Tuned(Engine::new(plan, backend).ok_or(Error::UnsupportedBackend)?)
            }
            classic => {
                Strategy::Classic(Classic::new(pattern, classic, options.overlapping, arena)?)
            }
        };
        Ok(finished(strategy))
    }

    #[inline(never)]
    fn text_strategy(
        needle: &[u8],
        mask: Option<&[u8]>,
        options: &Options,
        backend: Backend,
        arena: &mut Arena<'a>,
    ) -> Result<Strategy<'a>, Error> {
        let mask = match mask.filter(|mask| mask.iter().any(|&bits| bits != 0xFF)) {
            None if options.ignore_unicode_case || options.ignore_ascii_case => {
                return Folded::new(needle, options, arena).map(Strategy::Folded);
            }
            Some(mask) if options.ignore_ascii_case => {
                Some(units::caseless_mask(needle, mask, options.unit, arena)?)
            }
            mask => mask,
        };
        let pattern = Pattern::copied(needle, mask, false, arena)?;
        let grams =
            arena.scratch(if mask.is_some() { 0 } else { Plan::memory_size(needle.len()) })?;
        Engine::new(
            Plan::new(
                pattern,
                options.overlapping || units::may_hide(&pattern, options.unit),
                grams,
            ),
            backend,
        )
        .map(Strategy::Units)
        .ok_or(Error::UnsupportedBackend)
    }

    /// The needle's length, which is that of every match unless Unicode case is ignored.
    #[inline]
    pub fn needle_len(&self) -> usize {
        self.needle_len
    }

    /// The length of the match that starts `text`, if one does.
    pub fn match_len(&self, text: &[u8]) -> Option<usize> {
        match &self.strategy {
            Strategy::Folded(folded) => folded.match_len(text),
            _ => self.find(text.get(..self.needle_len)?).map(|_| self.needle_len),
        }
    }

    /// The same where a search has found one.
    #[inline(always)]
    pub(crate) fn known_match_len(&self, text: &[u8]) -> usize {
        match &self.strategy {
            Strategy::Folded(folded) => folded.match_len(text).unwrap_or(0),
            _ => self.needle_len,
        }
    }

    /// The most bytes at a haystack's end that a search leaves undecided.
    #[inline(always)]
    pub(crate) fn overlap(&self) -> usize {
        match &self.strategy {
            // The walker holds on to its last match, and a character that is cut short may follow.
            Strategy::Folded(folded) => folded.longest + 3,
            _ => self.needle_len.saturating_sub(1),
        }
    }

    /// The backend chosen at construction. The classic algorithms make no use of it.
    #[inline]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The offset of the first match.
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<usize> {
        self.first::<Forward>(haystack)
    }

    /// The offset of the last match, whether or not it overlaps another.
    #[inline]
    pub fn rfind(&self, haystack: &[u8]) -> Option<usize> {
        self.first::<Backward>(haystack)
    }

    /// Whether there is a match.
    #[inline]
    pub fn contains(&self, haystack: &[u8]) -> bool {
        self.find(haystack).is_some()
    }

    /// The number of matches.
    #[inline]
    pub fn count(&self, haystack: &[u8]) -> usize {
        self.list::<false>(haystack, &mut Cursor::default(), &mut [])
    }

    /// Writes the next matches' offsets in order, and returns how many. Fewer than fit means that
    /// there are no more. The rest of `offsets` is left as it was.
    #[inline(always)]
    pub fn find_all(&self, haystack: &[u8], cursor: &mut Cursor, offsets: &mut [usize]) -> usize {
        if offsets.is_empty() { 0 } else { self.list::<false>(haystack, cursor, as_slots(offsets)) }
    }

    /// Iterates over the matches' offsets in order.
    #[inline]
    pub fn matches<'s>(&'s self, haystack: &'s [u8]) -> Matches<'s> {
        Matches::new(self, haystack)
    }

    /// Runs a classic algorithm forwards over the haystack, and shows `observe` each step until
    /// it breaks.
    ///
    /// # Errors
    /// [`Error::UnsupportedAlgorithm`] for the tuned engine or the empty needle.
    pub fn trace(
        &self,
        haystack: &[u8],
        observe: impl FnMut(Step) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        Ok(self.classic()?.trace(haystack, observe))
    }

    /// For each of the 256 byte values, its rightmost index in the needle. Horspool's table leaves
    /// out the needle's last byte.
    ///
    /// # Errors
    /// [`Error::UnsupportedAlgorithm`] if the searcher has no such table.
    pub fn bad_character_table(
        &self,
    ) -> Result<impl Iterator<Item = Option<usize>> + use<'a>, Error> {
        self.classic()?.bad_character_table().ok_or(Error::UnsupportedAlgorithm)
    }

    /// For each needle index, the good-suffix shift after a mismatch there.
    ///
    /// # Errors
    /// [`Error::UnsupportedAlgorithm`] if the searcher has no such table.
    pub fn good_suffix_table(&self) -> Result<impl Iterator<Item = usize> + use<'a>, Error> {
        self.classic()?.good_suffix_table().ok_or(Error::UnsupportedAlgorithm)
    }

    fn classic(&self) -> Result<&Classic<'a>, Error> {
        match &self.strategy {
            Strategy::Classic(classic) => Ok(classic),
            _ => Err(Error::UnsupportedAlgorithm),
        }
    }

    #[inline(always)]
    fn first<D: Direction>(&self, haystack: &[u8]) -> Option<usize> {
        match &self.strategy {
            Strategy::Tuned(engine) => engine.first::<D>(haystack),
            _ => self.first_untuned::<D>(haystack),
        }
        .offset()
    }

    #[cold]
    #[inline(never)]
    fn first_untuned<D: Direction>(&self, haystack: &[u8]) -> Found {
        let found = match &self.strategy {
            Strategy::Classic(classic) => classic.first::<D>(haystack),
            Strategy::Empty => {
                Some(D::offset(haystack.len() - self.unit.excess(haystack.len()), 0, 0))
            }
            Strategy::Units(engine) => match engine.first::<D>(haystack).offset() {
                Some(offset) if self.unit.excess(offset) != 0 => {
                    self.first_by_listing::<D>(haystack)
                }
                found => found,
            },
            _ => self.first_by_listing::<D>(haystack),
        };
        found.map_or(Found::NOTHING, Found)
    }

    fn first_by_listing<D: Direction>(&self, haystack: &[u8]) -> Option<usize> {
        let list = |text: &[u8], cursor: &mut Cursor, slots: &mut Slots| match &self.strategy {
            Strategy::Folded(folded) => folded.list((self.backend, true), text, cursor, slots),
            Strategy::Units(engine) => {
                units::list(&engine.with_overlaps(), (self.unit, 1), text, cursor, slots)
            }
            _ => 0,
        };
        if !D::FORWARD {
            return characters::last(haystack, self.overlap(), self.unit, &list);
        }
        let mut slot = [0];
        (list(haystack, &mut Cursor::default(), as_slots(&mut slot)) > 0).then_some(slot[0])
    }

    /// The same searcher, but without overlaps.
    pub(crate) fn without_overlaps(mut self) -> Self {
        match &mut self.strategy {
            Strategy::Tuned(engine) => engine.forbid_overlaps(),
            Strategy::Classic(classic) => classic.overlapping = false,
            _ => self.overlapping = false,
        }
        self
    }

    /// Fills the slots with the offsets of matches from the cursor on, and returns how many.
    /// `SPARSE` says that most calls find none.
    #[inline(always)]
    pub(crate) fn list<const SPARSE: bool>(
        &self,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
    ) -> usize {
        match &self.strategy {
            Strategy::Tuned(engine) => engine.list(haystack, cursor, slots, SPARSE),
            _ => self.list_untuned(haystack, cursor, slots),
        }
    }

    #[cold]
    #[inline(never)]
    fn list_untuned(&self, haystack: &[u8], cursor: &mut Cursor, slots: &mut Slots) -> usize {
        match &self.strategy {
            Strategy::Folded(folded) => {
                folded.list((self.backend, self.overlapping), haystack, cursor, slots)
            }
            Strategy::Units(engine) => {
                let step = if self.overlapping { 1 } else { self.needle_len };
                units::list(engine, (self.unit, step), haystack, cursor, slots)
            }
            Strategy::Classic(classic) => {
                cursor.resume(slots, |place, sink| classic.list::<Forward>(haystack, place, sink))
            }
            _ => cursor.resume(slots, |place, sink| {
                // Its position counts units.
                let shift = self.unit.size().trailing_zeros();
                let units = place.position..(haystack.len() >> shift) + 1;
                place.position += sink.push_all(units.map(|index| index << shift));
            }),
        }
    }
}
