//! Offsets, read where they lie: row `i` runs from offset `i` up to offset `i + 1`.
//!
//! Another process may rewrite them at any time. So nothing here relies on an earlier check of them for
//! its memory safety.

use core::ops::Range;

use super::tuning::WINDOW_ROWS;

#[derive(Clone, Copy, Debug)]
pub enum Offsets<'a> {
    U32(&'a [[u8; 4]]),
    U64(&'a [[u8; 8]]),
}

/// Evaluates `$body` with `$raw` as the slice of offsets, whichever their size.
macro_rules! with_raw {
    ($offsets:expr, $raw:ident => $body:expr) => {
        match $offsets {
            Offsets::U32($raw) => $body,
            Offsets::U64($raw) => $body,
        }
    };
}

/// A row's index and offsets.
pub struct FoundRow {
    pub index: usize,
    pub span: Range<u64>,
}

impl FoundRow {
    #[inline(always)]
    pub fn holds(&self, offsets: Range<u64>) -> bool {
        self.span.start <= offsets.start && offsets.end <= self.span.end
    }
}

impl<'a> Offsets<'a> {
    #[inline(always)]
    pub fn row_count(self) -> usize {
        with_raw!(self, raw => raw.len().saturating_sub(1))
    }

    /// From the start of the first of these rows to the end of the last.
    #[inline(always)]
    pub fn span(self, rows: Range<usize>) -> Option<Range<u64>> {
        with_raw!(self, raw => Some(raw.get(rows.start)?.value()..raw.get(rows.end)?.value()))
    }

    /// The offsets of these rows alone.
    #[inline(always)]
    pub fn of_rows(self, rows: Range<usize>) -> Option<Offsets<'a>> {
        match self {
            Self::U32(raw) => raw.get(rows.start..rows.end + 1).map(Self::U32),
            Self::U64(raw) => raw.get(rows.start..rows.end + 1).map(Self::U64),
        }
    }

    /// The bitwise OR of every row's length. A length wraps if the row's end is below its start.
    ///
    /// Subtracting vectorises on every CPU, where an unsigned comparison does not.
    #[inline(always)]
    pub fn union_of_lengths(self) -> u64 {
        with_raw!(self, raw => {
            let ends = raw.get(1..).unwrap_or_default();
            let lengths = raw.iter().zip(ends).map(|(start, end)| end.word().wrapping_sub(start.word()));
            widen(lengths.fold(0, |union, len| union | len))
        })
    }
}

/// Finds the rows that hold a series of offsets, which never go down.
#[derive(Clone, Copy, Default)]
pub struct RowFinder {
    /// No later offset lies before this row.
    from: usize,
}

impl RowFinder {
    /// Steps over the rows a window at a time, and then does a binary search within one window. That has no
    /// branch to mispredict, and does not wait for the one before, so the CPU overlaps several.
    ///
    /// `None` if no row holds `offset`.
    #[inline(always)]
    pub fn find(&mut self, offsets: Offsets<'_>, offset: u64) -> Option<FoundRow> {
        with_raw!(offsets, raw => self.find_in(raw, offset))
    }

    /// The same, a row at a time. That is quicker where most rows are asked for.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub fn find_near(&mut self, offsets: Offsets<'_>, offset: u64) -> Option<FoundRow> {
        loop {
            let span = offsets.span(self.from..self.from + 1)?;
            if span.end > offset {
                return Some(FoundRow { index: self.from, span });
            }
            self.from += 1;
        }
    }

    #[inline(always)]
    fn find_in<O: RawOffset>(&mut self, offsets: &[O], offset: u64) -> Option<FoundRow> {
        let has_begun = |start: &O| start.value() <= offset;
        while offsets.get(self.from + WINDOW_ROWS).is_some_and(has_begun) {
            self.from += WINDOW_ROWS;
        }
        let later = offsets.get(self.from + 1..)?;
        let index = self.from
            + match later.first_chunk::<WINDOW_ROWS>() {
                // A constant length unrolls the search.
                Some(window) => window.partition_point(has_begun),
                None => later.partition_point(has_begun),
            };
        let [start, end] = offsets.get(index..)?.first_chunk()?;
        Some(FoundRow { index, span: start.value()..end.value() })
    }
}

/// An offset, as it lies in memory.
trait RawOffset: Copy {
    type Word: Into<u64>;

    fn word(self) -> Self::Word;

    #[inline(always)]
    fn value(self) -> u64 {
        widen(self.word())
    }
}

impl RawOffset for [u8; 4] {
    type Word = u32;

    #[inline(always)]
    fn word(self) -> u32 {
        u32::from_ne_bytes(self)
    }
}

impl RawOffset for [u8; 8] {
    type Word = u64;

    #[inline(always)]
    fn word(self) -> u64 {
        u64::from_ne_bytes(self)
    }
}

#[inline(always)]
fn widen(word: impl Into<u64>) -> u64 {
    word.into()
}

#[inline(always)]
pub fn bytes_at(data: &[u8], offsets: Range<u64>) -> Option<&[u8]> {
    data.get(offsets.start.try_into().ok()?..offsets.end.try_into().ok()?)
}
