//! The searches of a complete haystack, which may be part of a longer text.

use core::cell::Cell;
use core::ops::ControlFlow;

use super::cursor::SetCursor;
use super::interface::{Set, SetStrategy};
use super::search::Input;
use super::select::{Match, OpenMatch, Seen};
use super::tables::constraints::Extent;
use crate::error::Error;
use crate::searcher::engine::Matching;
use crate::searcher::shared::direction::Forward;
use crate::support::invariant::OrBug;
use crate::support::sink::as_slots;
use crate::text::words::Neighbours;

impl Set<'_> {
    /// The first match, in the order of the set's rule. It takes time in proportion to the distance
    /// to that match's end plus the longest needle, so use [`matches`](Self::matches) to list them.
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        self.alone().find(haystack)
    }

    /// Whether there is a match. It takes time in proportion to the distance to the first occurrence plus
    /// the longest needle.
    #[inline]
    pub fn contains(&self, haystack: &[u8]) -> bool {
        match &self.strategy {
            SetStrategy::Many(tables) => tables.contains(haystack),
            SetStrategy::AtOneEnd(index) => index.contains(haystack),
            SetStrategy::Lone(_) => self.find(haystack).is_some(),
        }
    }

    /// Writes the next matches in order, and returns how many. Fewer than fit means that there are
    /// no more. The rest of `matches` is left as it was.
    #[inline]
    pub fn find_all(
        &self,
        haystack: &[u8],
        cursor: &mut SetCursor,
        matches: &mut [Match],
    ) -> usize {
        self.alone().find_all(haystack, cursor, matches)
    }

    /// Like [`find_all`](Self::find_all), but it passes over a match whose needle's bit in `seen` is set, and sets the
    /// bit of each that it reports. So it gives each needle once, and a caller can switch needles off. The bits are
    /// those of [`which`](Self::which). It clears none, and takes no time for the set's size.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if `seen` lacks a bit for some needle.
    #[inline]
    pub fn find_unseen(
        &self,
        haystack: &[u8],
        cursor: &mut SetCursor,
        seen: &mut [u8],
        matches: &mut [Match],
    ) -> Result<usize, Error> {
        self.alone().find_unseen(haystack, cursor, seen, matches)
    }

    /// The number of matches, in time that does not grow with it. The manual's guarantees have the exceptions: needles
    /// that say where they may match, and some whole words.
    pub fn count(&self, haystack: &[u8]) -> u64 {
        self.alone().count(haystack)
    }

    /// Sets bit `i % 8` of `seen[i / 8]` if needle `i` is among the matches, and clears it if not.
    /// Returns the number of bits set. Bytes beyond the last needle's are left as they were.
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if `seen` lacks a bit for some needle.
    pub fn which(&self, haystack: &[u8], seen: &mut [u8]) -> Result<usize, Error> {
        self.alone().which(haystack, seen)
    }

    /// For searching part of a longer text, which has these characters just outside it. They matter only
    /// to whole words.
    #[inline]
    pub fn between(&self, neighbours: Neighbours) -> SetBetween<'_> {
        SetBetween { set: self, neighbours, extent: Extent::WHOLE }
    }

    #[inline(always)]
    fn alone(&self) -> SetBetween<'_> {
        self.between(Neighbours::default())
    }
}

/// A set, and the characters just outside the haystack that it is to search. [`Set::between`] makes one.
#[derive(Clone, Copy, Debug)]
pub struct SetBetween<'a> {
    set: &'a Set<'a>,
    neighbours: Neighbours,
    extent: Extent,
}

impl SetBetween<'_> {
    /// Says that the haystack starts at the offset `origin` of the text, and whether it ends that. This matters only to
    /// needles that say where they may match. The matches' offsets still count from the haystack's start.
    #[must_use]
    #[inline]
    pub fn within(self, origin: u64, is_last: bool) -> Self {
        Self { extent: Extent { origin, is_last }, ..self }
    }

    /// As [`Set::find`].
    #[inline]
    pub fn find(&self, haystack: &[u8]) -> Option<Match> {
        match &self.set.strategy {
            SetStrategy::Lone(engine) => {
                engine.first::<Forward>(haystack).offset().map(|start| self.set.lone_match(start))
            }
            SetStrategy::AtOneEnd(index) => index.first(&self.input(haystack)),
            SetStrategy::Many(_) => {
                let mut found = [Match::default()];
                (self.find_all(haystack, &mut SetCursor::default(), &mut found) > 0)
                    .then_some(found[0])
            }
        }
    }

    /// As [`Set::find_all`].
    #[inline]
    pub fn find_all(
        &self,
        haystack: &[u8],
        cursor: &mut SetCursor,
        matches: &mut [Match],
    ) -> usize {
        self.list(&self.input(haystack), cursor, matches)
    }

    /// As [`Set::find_unseen`].
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if `seen` lacks a bit for some needle.
    #[inline]
    pub fn find_unseen(
        &self,
        haystack: &[u8],
        cursor: &mut SetCursor,
        seen: &mut [u8],
        matches: &mut [Match],
    ) -> Result<usize, Error> {
        let seen = Seen::new(seen, self.set.len()).ok_or(Error::MemoryTooSmall)?;
        let input = &Input { seen: Some(seen), ..self.input(haystack) };
        if !matches!(self.set.strategy, SetStrategy::Lone(_)) {
            return Ok(self.list(input, cursor, matches));
        }
        // The engine knows nothing of `seen`, but its one needle is wanted at most once.
        let wanted = matches.len().min(usize::from(!seen.contains(0)));
        let count = self.list(input, cursor, &mut matches[..wanted]);
        Ok(usize::from(count > 0 && seen.insert(0)))
    }

    #[inline(always)]
    fn list(&self, input: &Input<'_>, cursor: &mut SetCursor, matches: &mut [Match]) -> usize {
        // SAFETY: a listing writes only whole matches.
        match unsafe { as_slots(matches) } {
            [] => 0,
            slots => self.set.list(input, cursor, &mut OpenMatch::default(), slots),
        }
    }

    /// As [`Set::count`].
    pub fn count(&self, haystack: &[u8]) -> u64 {
        let count = Cell::new(0_u64);
        let add = |matches: u64| count.set(count.get().saturating_add(matches));
        match &self.set.strategy {
            SetStrategy::Lone(engine) => {
                add(engine.list(haystack, &mut Default::default(), &mut [], Matching::Likely)
                    as u64)
            }
            SetStrategy::Many(tables) if tables.has_certain_chains() => {
                tables.visit_chains(&self.input(haystack), &|_, first| {
                    add(tables.chain_lengths.get(first.index()).copied().or_bug().into());
                    ControlFlow::Continue(())
                })
            }
            _ => self.for_each(haystack, |_| add(1)),
        }
        count.get()
    }

    /// As [`Set::which`].
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if `seen` lacks a bit for some needle.
    pub fn which(&self, haystack: &[u8], seen: &mut [u8]) -> Result<usize, Error> {
        let seen = Seen::new(seen, self.set.len()).ok_or(Error::MemoryTooSmall)?;
        seen.clear();
        let count = Cell::new(0);
        // Sets a needle's bit, and returns whether it was clear.
        let note = |index: usize| {
            let is_new = seen.insert(index);
            count.set(count.get() + usize::from(is_new));
            is_new
        };
        match &self.set.strategy {
            SetStrategy::Lone(_) => {
                if self.find(haystack).is_some() {
                    note(0);
                }
            }
            // Where a needle has been seen, so has the rest of its chain.
            SetStrategy::Many(tables) if tables.has_certain_chains() => {
                tables.visit_chains(&self.input(haystack), &|_, first| {
                    let mut next = Some(first);
                    while let Some(id) = next.filter(|id| note(id.index())) {
                        next = tables.needles.next(id);
                    }
                    ControlFlow::Continue(())
                })
            }
            _ => self.for_each(haystack, |found| {
                note(found.needle as usize);
            }),
        }
        Ok(count.get())
    }

    #[inline(always)]
    fn for_each(&self, haystack: &[u8], mut visit: impl FnMut(Match)) {
        let _ = self.set.for_each(&self.input(haystack), |found| {
            visit(found);
            ControlFlow::Continue(())
        });
    }

    #[inline(always)]
    fn input<'h>(&'h self, haystack: &'h [u8]) -> Input<'h> {
        Input { neighbours: &self.neighbours, extent: self.extent, ..Input::whole(haystack) }
    }
}
