//! Lists a set's matches.

use bmsearch_core::{Match, MatchRule, Set, SetCursor};
use pyo3::prelude::*;

use super::Listing;
use super::windows::Windows;
use crate::needles::{LONG, Needles};
use crate::scope::Scope;
use crate::text::Part;
use crate::utf8::Counter;

/// The bytes of the first window. More suit a distant match, and make a near one pay for their copy.
const FIRST_WINDOW: usize = 4 << 10;

pub struct SetMatches<'a> {
    needles: &'a Needles,
    set: &'a Set<'a>,
    scope: Scope<'a>,
    windows: Windows<'a>,
    source: Source,
    /// The window in UTF-8, if that is the source.
    copy: Vec<u8>,
    cursor: SetCursor,
    /// The end of the last match listed.
    last_end: usize,
    /// The end of the window before this one.
    earlier_end: usize,
    /// The start of a match that the text after this window could still change.
    unsettled: Option<usize>,
}

/// Where the set reads the current window.
enum Source {
    Unopened,
    InPlace,
    Copy(Counter),
}

impl<'a> SetMatches<'a> {
    #[inline]
    pub fn new(
        py: Python<'_>,
        needles: &'a Needles,
        part: Option<Part<'a>>,
        overlapping: bool,
    ) -> PyResult<Self> {
        let scope = Scope::new(needles, part);
        Ok(Self {
            needles,
            set: needles.set(py, overlapping)?,
            scope,
            windows: Windows::new(scope.searched(), needles.longest, FIRST_WINDOW),
            source: Source::Unopened,
            copy: Vec::new(),
            cursor: SetCursor::default(),
            last_end: 0,
            earlier_end: 0,
            unsettled: None,
        })
    }

    /// Writes the next matches that the window would have if no occurrence crossed its edges.
    #[inline]
    fn search(&mut self, batch: &mut [Match]) -> PyResult<usize> {
        let window = self.windows.current;
        if let Source::Unopened = self.source {
            self.source = if self.needles.reads(window.text()) {
                Source::InPlace
            } else {
                self.copy.clear();
                self.needles.encode(window.text(), &mut self.copy)?;
                Source::Copy(Counter::default())
            };
        }
        let bytes =
            if let Source::InPlace = self.source { window.text().bytes } else { &self.copy };
        let set = self.scope.place(self.set, window);
        let count = set.find_all(bytes, &mut self.cursor, batch);
        for found in &mut batch[..count] {
            if let Source::Copy(counter) = &mut self.source {
                *found = self.needles.in_characters(self.set, found, counter, bytes);
            }
            found.start += window.start as u64;
            found.end += window.start as u64;
        }
        Ok(count)
    }

    /// Moves the matches that the whole text has too, and that are new, to the front. Returns how many.
    fn keep_settled(&mut self, matches: &mut [Match]) -> usize {
        if self.set.rule() == MatchRule::All {
            // They are in order of their ends.
            let repeated = matches.partition_point(|found| found.range().end <= self.earlier_end);
            matches.copy_within(repeated.., 0);
            return matches.len() - repeated;
        }
        let undecided = self.windows.undecided();
        let settled = matches.partition_point(|found| match self.set.rule() {
            MatchRule::MergeOverlaps => found.range().end <= undecided,
            _ => found.range().start < undecided,
        });
        self.unsettled = matches.get(settled).map(|found| found.range().start);
        self.last_end = matches[..settled].last().map_or(self.last_end, |found| found.range().end);
        settled
    }
}

impl Listing for SetMatches<'_> {
    type Match = Match;

    const LONG: usize = LONG;

    #[inline]
    fn window_bytes(&self) -> usize {
        self.windows.current.byte_len()
    }

    #[inline]
    fn fill_from_window(&mut self, batch: &mut [Match]) -> PyResult<usize> {
        let mut count = 0;
        while count < batch.len() && self.unsettled.is_none() {
            let room = &mut batch[count..];
            let found = self.search(room)?;
            count += if found > 0 { self.keep_settled(&mut room[..found]) } else { 0 };
            if found < room.len() {
                break;
            }
        }
        Ok(count)
    }

    #[inline]
    fn next_window(&mut self, most_bytes: usize) -> bool {
        if self.windows.is_last() {
            return false;
        }
        let unsettled = self.unsettled.take().unwrap_or(usize::MAX);
        self.earlier_end = self.windows.current.end;
        self.windows
            .advance(self.windows.undecided().min(unsettled).max(self.last_end), most_bytes);
        (self.source, self.cursor) = (Source::Unopened, SetCursor::default());
        true
    }

    #[inline]
    fn object<'py>(&self, py: Python<'py>, found: &Match) -> PyResult<Bound<'py, PyAny>> {
        self.needles.object(py, found)
    }
}
