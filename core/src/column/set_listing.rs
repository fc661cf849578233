//! A set's matches in a column: the first of each row, or all of them.
//!
//! Only the rows that may have a match are searched. Short ones are gathered, each with a zero after it, and
//! listed *together* by one search. That spares starting a search for each, and lets the verifier overlap its
//! loads. The zero makes a row's edge a word boundary, and only a needle with a zero of its own can cross it.
//! After such a match, and wherever gathering does not pay, rows are searched alone.

use core::ops::ControlFlow;

use super::candidates::Candidates;
use super::gathered::Gathered;
use super::offsets::RowFinder;
use super::rows::Column;
use super::tuning::*;
use crate::error::Error;
use crate::set::{Match, MatchRule, Set, SetCursor};
use crate::support::invariant::OrBug;

impl Match {
    /// What [`Set::column_find`] gives a row that has no match. No needle has this index.
    pub const NONE: Self = Self { start: 0, end: 0, needle: u32::MAX };
}

/// A match in one of a column's rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct RowMatch {
    /// The row's index.
    pub row: u64,
    /// The offset of its first byte, from the start of the row.
    pub start: u64,
    /// The offset just after its last.
    pub end: u64,
    /// The needle's index.
    pub needle: u32,
}

impl RowMatch {
    #[inline(always)]
    fn new(row: usize, Match { start, end, needle }: Match) -> Self {
        Self { row: row as u64, start, end, needle }
    }
}

/// Where a listing of a column's matches resumes. The default value is the start of the column.
///
/// A cursor belongs to one set and one column. With any other it is still memory-safe, but the matches
/// mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct ColumnCursor {
    in_row: SetCursor,
    /// 48 bytes, or 384 rows to a block, are all that C's cursor has room for.
    candidates: Candidates<48>,
}

const _: () =
    assert!(size_of::<ColumnCursor>() == size_of::<[u64; 24]>(), "C callers provide 24 words");

impl Default for ColumnCursor {
    fn default() -> Self {
        Self { in_row: SetCursor::default(), candidates: Candidates::START }
    }
}

impl ColumnCursor {
    /// Uses plain words as a cursor, to keep it outside Rust. The start is all zero, and any words are
    /// memory-safe.
    #[inline(always)]
    pub fn in_words(words: &mut [u64; 24]) -> &mut Self {
        // SAFETY: the type is as many words, with no padding, and any words are a cursor.
        unsafe { &mut *core::ptr::from_mut(words).cast() }
    }
}

impl Set<'_> {
    /// Writes each row's first match, as [`find`](Self::find) gives it, and returns how many rows have one. Any other
    /// row gets [`Match::NONE`].
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if there are fewer matches than rows; [`Error::InvalidColumn`].
    pub fn column_find(&self, column: &Column<'_>, matches: &mut [Match]) -> Result<usize, Error> {
        let matches = matches.get_mut(..column.rows()).ok_or(Error::MemoryTooSmall)?;
        matches.fill(Match::NONE);
        let mut count = 0;
        self.column_visit_firsts(column, &mut |RowMatch { row, start, end, needle }| {
            matches.get_mut(row as usize).map(|slot| *slot = Match { start, end, needle }).or_bug();
            count += 1;
        })?;
        Ok(count)
    }

    /// Shows `visit` the first match of each row that has one, in the rows' order.
    ///
    /// # Errors
    /// [`Error::InvalidColumn`].
    pub fn column_visit_firsts(
        &self,
        column: &Column<'_>,
        visit: &mut dyn FnMut(RowMatch),
    ) -> Result<(), Error> {
        let mut candidates = Candidates::<{ FIND_BLOCK_ROWS / 8 }>::START;
        let (mut last_answered, mut alone_until) = (None, 0);
        let mut answer = |found: RowMatch| {
            if last_answered.replace(found.row) != Some(found.row) {
                visit(found);
            }
        };
        while let Some(row) = candidates.next(self, column) {
            let bytes = column.row(row)?;
            if row < alone_until || !self.can_gather(bytes) {
                self.find(bytes).into_iter().for_each(|found| answer(RowMatch::new(row, found)));
                candidates.move_to(row + 1);
                continue;
            }
            let (after, mut listed) = (|row| candidates.after(row, column), 0);
            let reached = self.list_together(column, row, &after, usize::MAX, &mut |found| {
                answer(found);
                listed += 1;
                // Where rows have many matches, it is quicker to stop at the first of each.
                let most =
                    MAX_MATCHES_PER_FIRST * (found.row as usize - row) + SPARE_MATCHES_FOR_FIRSTS;
                if listed > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            candidates.move_to(reached.row);
            if reached.has_given_up {
                const { assert!(ROWS_AFTER_A_LOSS > 0, "the same row would be gathered for ever") };
                alone_until = row + ROWS_AFTER_A_LOSS;
            }
        }
        Ok(())
    }

    /// Writes the next matches, by row and within a row in the set's order, and returns how many. Fewer than
    /// fit means that there are no more. The rest of `matches` is left as it was.
    ///
    /// # Errors
    /// [`Error::InvalidColumn`], from the call that reaches a bad row and from every later one. What that
    /// call has written to `matches` is not counted.
    pub fn column_find_all(
        &self,
        column: &Column<'_>,
        cursor: &mut ColumnCursor,
        matches: &mut [RowMatch],
    ) -> Result<usize, Error> {
        let (mut len, batch) = (0, &mut [Match::default(); ROW_BATCH]);
        let mut has_given_up = false;
        while let Some(free @ [_, ..]) = matches.get_mut(len..)
            && let Some(row) = cursor.candidates.next(self, column)
        {
            let bytes = column.row(row)?;
            if !has_given_up
                && free.len() >= ROW_BATCH
                && self.can_gather(bytes)
                && cursor.in_row == SetCursor::default()
            {
                // What a call gathers and then has no room to list is in proportion to its room.
                let most_bytes = free.len().saturating_mul(GATHERED_BYTES_PER_SLOT);
                let (after, mut count) = (|row| cursor.candidates.after(row, column), 0);
                let reached = self.list_together(column, row, &after, most_bytes, &mut |found| {
                    let Some(slot) = free.get_mut(count) else { return ControlFlow::Break(()) };
                    (*slot, count) = (found, count + 1);
                    ControlFlow::Continue(())
                });
                cursor.candidates.move_to(reached.row);
                has_given_up = reached.has_given_up;
                // The search of an unfinished row alone writes that row's matches again.
                let is_finished = |found: &RowMatch| found.row < reached.row as u64;
                len += free.get(..count).or_bug().partition_point(is_finished);
                continue;
            }

            let batch = &mut batch[..free.len().min(ROW_BATCH)];
            let count = self.find_all(bytes, &mut cursor.in_row, batch);
            for (slot, &found) in free.iter_mut().zip(&*batch).take(count) {
                *slot = RowMatch::new(row, found);
            }
            len += count;
            if count < batch.len() {
                cursor.candidates.move_to(row + 1);
                cursor.in_row = SetCursor::default();
            }
        }
        Ok(len)
    }

    #[inline(always)]
    fn can_gather(&self, row: &[u8]) -> bool {
        row.len() <= MAX_COPIED_ROW_LEN && !self.needs_each_row_alone
    }

    /// Shows `visit` the matches of some rows: `first_row`, and those that `after` leads on to. It gives up if `visit`
    /// breaks, or a match crosses an edge.
    #[inline(never)]
    fn list_together(
        &self,
        column: &Column<'_>,
        first_row: usize,
        after: &dyn Fn(usize) -> Option<usize>,
        most_bytes: usize,
        visit: &mut dyn FnMut(RowMatch) -> ControlFlow<()>,
    ) -> Reached {
        const { assert!(MAX_COPIED_ROW_LEN < GATHERED_ROOM) };
        let (gathered, mut next) = (&mut Gathered::new(), Some(first_row));
        // A bad row is left for the caller to reach.
        while let Some(row) = next
            && gathered.text().len() < most_bytes
            && column.row(row).is_ok_and(|bytes| gathered.push(row, bytes, 1))
        {
            next = after(row);
        }
        // The first row fits, unless another process has rewritten its offsets.
        let Some(&last_row) = gathered.rows().last() else {
            return Reached { row: first_row, has_given_up: true };
        };

        let (in_text, batch) = (&mut SetCursor::default(), &mut [Match::default(); GATHERED_BATCH]);
        let mut finder = RowFinder::default();
        loop {
            let count = self.find_all(gathered.text(), in_text, batch);
            for &Match { start, end, needle } in batch.iter().take(count) {
                // Where every occurrence is listed, only their ends are in order.
                let position = if self.rule() == MatchRule::All { end - 1 } else { start };
                let Some(holder) = finder.find_near(gathered.offsets(), position) else { continue };
                let row = gathered.rows().get(holder.index).copied().or_bug();
                let given_up = Reached { row, has_given_up: true };
                // The row's span includes its zero.
                if !holder.holds(start..end + 1) {
                    return given_up;
                }
                let (start, end) = (start - holder.span.start, end - holder.span.start);
                if visit(RowMatch::new(row, Match { start, end, needle })).is_break() {
                    return given_up;
                }
            }
            if count < batch.len() {
                return Reached { row: last_row + 1, has_given_up: false };
            }
        }
    }
}

/// How far a search of gathered rows has come.
struct Reached {
    /// The first row that it has not finished.
    row: usize,
    /// If so, it may have shown some of that row's matches, and the row is to be searched alone.
    has_given_up: bool,
}
