//! A set's matches in a column: the first of each row, or all of them.
//!
//! The cursor gives the rows that may have a match. Short ones are gathered, each with a zero after it, and
//! listed *together* by one search. That spares starting a search for each, and lets the verifier overlap its
//! loads. The zero makes a row's edge a word boundary, and only a needle with a zero of its own can cross it.
//! After such a match, and wherever gathering does not pay, rows are searched alone.

use core::ops::ControlFlow;

use super::cursor::ColumnCursor;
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

impl Set<'_> {
    /// Writes each row's first match, as [`find`](Self::find) gives it, and returns how many rows have one. Any other
    /// row gets [`Match::NONE`].
    ///
    /// # Errors
    /// [`Error::MemoryTooSmall`] if there are fewer matches than rows; [`Error::InvalidColumn`].
    pub fn column_find(&self, column: &Column<'_>, matches: &mut [Match]) -> Result<usize, Error> {
        let matches = matches.get_mut(..column.rows()).ok_or(Error::MemoryTooSmall)?;
        matches.fill(Match::NONE);
        let (cursor, mut count, mut alone_until) = (&mut ColumnCursor::default(), 0, 0);
        let mut answer = |row: usize, found: Match| {
            let Some(slot) = matches.get_mut(row).filter(|slot| **slot == Match::NONE) else {
                return;
            };
            (*slot, count) = (found, count + 1);
        };
        while let Some(row) = cursor.next_candidate(self, column) {
            let bytes = column.row(row)?;
            if row < alone_until || !self.can_gather(bytes) {
                self.find(bytes).into_iter().for_each(|found| answer(row, found));
                cursor.move_to(row + 1);
                continue;
            }
            let mut listed = 0;
            let flow = self.list_together(column, cursor, row, usize::MAX, &mut |found| {
                answer(
                    found.row as usize,
                    Match { start: found.start, end: found.end, needle: found.needle },
                );
                listed += 1;
                // Where rows have many matches, it is quicker to stop at the first of each.
                let most = MAX_MATCHES_PER_FIRST * (found.row as usize - row) + BATCH / 4;
                if listed > most { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            });
            if flow.is_break() {
                alone_until = row + ROWS_AFTER_A_LOSS;
            }
        }
        Ok(count)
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
            && let Some(row) = cursor.next_candidate(self, column)
        {
            let bytes = column.row(row)?;
            if !has_given_up
                && free.len() >= ROW_BATCH
                && self.can_gather(bytes)
                && cursor.in_row == SetCursor::default()
            {
                // What a call gathers and then has no room to list is in proportion to its room.
                let most_bytes = free.len().saturating_mul(GATHERED_BYTES_PER_SLOT);
                let mut count = 0;
                let flow = self.list_together(column, cursor, row, most_bytes, &mut |found| {
                    let Some(slot) = free.get_mut(count) else { return ControlFlow::Break(()) };
                    (*slot, count) = (found, count + 1);
                    ControlFlow::Continue(())
                });
                has_given_up = flow.is_break();
                // The search of an unfinished row alone writes that row's matches again.
                let unfinished =
                    if let ControlFlow::Break(row) = flow { row as u64 } else { u64::MAX };
                len += free.get(..count).or_bug().partition_point(|found| found.row < unfinished);
                continue;
            }

            let batch = &mut batch[..free.len().min(ROW_BATCH)];
            let count = self.find_all(bytes, &mut cursor.in_row, batch);
            for (slot, &Match { start, end, needle }) in free.iter_mut().zip(&*batch).take(count) {
                *slot = RowMatch { row: row as u64, start, end, needle };
            }
            len += count;
            if count < batch.len() {
                cursor.move_to(row + 1);
            }
        }
        Ok(len)
    }

    #[inline(always)]
    fn can_gather(&self, row: &[u8]) -> bool {
        row.len() <= MAX_COPIED_ROW_LEN && !self.needs_each_row_alone
    }

    /// Shows `visit` the matches of some candidates, from `first_row` on, and moves the cursor past those. If `visit`
    /// breaks or a match crosses an edge, it breaks with the unfinished row, and leaves the cursor at its start.
    #[inline(never)]
    fn list_together(
        &self,
        column: &Column<'_>,
        cursor: &mut ColumnCursor,
        first_row: usize,
        most_bytes: usize,
        visit: &mut dyn FnMut(RowMatch) -> ControlFlow<()>,
    ) -> ControlFlow<usize> {
        const { assert!(MAX_COPIED_ROW_LEN < GATHERED_ROOM) };
        let (gathered, mut next) = (&mut Gathered::new(), Some(first_row));
        // A bad row is left for the caller to reach.
        while let Some(row) = next
            && gathered.text().len() < most_bytes
            && column.row(row).is_ok_and(|bytes| gathered.push(row, bytes, 1))
        {
            next = cursor.candidate_after(row, column);
        }
        // The first row fits, unless another process has rewritten its offsets.
        let Some(&last_row) = gathered.rows().last() else { return ControlFlow::Break(first_row) };

        let (in_text, batch) = (&mut SetCursor::default(), &mut [Match::default(); BATCH / 2]);
        let mut finder = RowFinder::default();
        loop {
            let count = self.find_all(gathered.text(), in_text, batch);
            for &Match { start, end, needle } in batch.iter().take(count) {
                // Where every occurrence is listed, only their ends are in order.
                let position = if self.rule() == MatchRule::All { end - 1 } else { start };
                let Some(holder) = finder.find_near(gathered.offsets(), position) else { continue };
                let (row, origin) =
                    (gathered.rows().get(holder.index).copied().or_bug(), holder.span.start);
                // The row's span includes its zero.
                if !holder.holds(start..end + 1)
                    || visit(RowMatch {
                        row: row as u64,
                        start: start - origin,
                        end: end - origin,
                        needle,
                    })
                    .is_break()
                {
                    cursor.move_to(row);
                    return ControlFlow::Break(row);
                }
            }
            if count < batch.len() {
                cursor.move_to(last_row + 1);
                return ControlFlow::Continue(());
            }
        }
    }
}
