//! Cuts a column into groups, and searches each.
//!
//! Rows with offsets already lie one after another. So do the long rows of string views, as a rule, and
//! only the inline ones need to be copied out of their views. Any other rows are copied to the stack.
//!
//! The first group is small, and groups grow while passes win. After a pass has lost, some thousands of
//! rows are searched alone, and then it starts again with a small group.

use core::hint::select_unpredictable;
use core::ops::Range;

use super::offsets::{Offsets, bytes_at};
use super::pass::{Answers, Group, Needs, RowSearch, Verdict};
use super::rows::{Column, MAX_INLINE_LEN, RowLayout, StringView, ViewFields};
use super::tuning::*;
use crate::error::Error;
use crate::support::arena::copy_prefix;
use crate::support::invariant::OrBug;
use crate::text::{MAX_CHARACTER_LEN, Unit};

const _: () = assert!(MAX_COPIED_ROW_LEN + MAX_CHARACTER_LEN <= COPY_ROOM);

/// Sets or clears each row's bit, and returns how many are set.
#[inline(never)]
pub fn contains(
    search: &dyn RowSearch,
    column: &Column<'_>,
    bits: &mut [u8],
) -> Result<usize, Error> {
    let bits = bits.get_mut(..column.rows().div_ceil(8)).ok_or(Error::MemoryTooSmall)?;
    bits.fill(0);
    search_rows(search, column, 0..column.rows(), Answers::Contains(bits))?;
    let (words, rest) = bits.as_chunks();
    let in_words = words.iter().map(|&word| u64::from_ne_bytes(word).count_ones());
    Ok(in_words.chain(rest.iter().map(|byte| byte.count_ones())).map(|count| count as usize).sum())
}

/// Writes each row's number of matches, and returns their sum.
#[inline(never)]
pub fn count(
    search: &dyn RowSearch,
    column: &Column<'_>,
    counts: &mut [u64],
) -> Result<u64, Error> {
    let counts = counts.get_mut(..column.rows()).ok_or(Error::MemoryTooSmall)?;
    counts.fill(0);
    search_rows(search, column, 0..column.rows(), Answers::Counts(counts))?;
    Ok(counts.iter().fold(0, |sum, &count| sum.saturating_add(count)))
}

/// The answer for the first of the rows has index 0.
#[inline(never)]
pub fn search_rows(
    search: &dyn RowSearch,
    column: &Column<'_>,
    rows: Range<usize>,
    answers: Answers<'_>,
) -> Result<(), Error> {
    let needs = search.needs();
    let mut scan = ColumnScan {
        search,
        column,
        first_row: rows.start,
        answers,
        group_rows: FIRST_GROUP_ROWS,
        alone_until: 0,
    };
    let mut start = rows.start;
    while start < rows.end {
        let next = start..rows.end.min(start + scan.group_rows);
        start = match (needs, column.0) {
            (Needs::EachAlone, _) => scan.each_alone(next),
            _ if start < scan.alone_until => scan.each_alone(next),
            (Needs::Copies { unit, has_separators }, _) => scan.copied(next, unit, has_separators),
            (Needs::Nothing, RowLayout::Offsets { data, offsets }) => {
                scan.in_place(next, data, offsets)
            }
            (Needs::Nothing, RowLayout::Views { views, buffers }) => {
                match scan.views(next.clone(), views, buffers) {
                    Some(end) => Ok(end),
                    None => scan.copied(next, Unit::Byte, false),
                }
            }
        }?;
    }
    Ok(())
}

/// Each of its ways to search is given up to a group of rows. It searches one or more from the first on, and
/// returns the row after those.
struct ColumnScan<'s, 'a> {
    search: &'s dyn RowSearch,
    column: &'s Column<'s>,
    /// The row whose answer has index 0.
    first_row: usize,
    answers: Answers<'a>,
    /// The most rows in the next group. It grows while passes win.
    group_rows: usize,
    /// After a pass has lost, the rows before this one are searched alone.
    alone_until: usize,
}

/// The first views of some, whose long rows have been searched.
struct TakenViews {
    rows: usize,
    has_inline_text: bool,
}

impl ColumnScan<'_, '_> {
    #[inline(never)]
    fn each_alone(&mut self, rows: Range<usize>) -> Result<usize, Error> {
        for row in rows.clone() {
            self.answers.search_alone(self.search, row - self.first_row, self.column.row(row)?);
        }
        Ok(rows.end)
    }

    #[inline(never)]
    fn in_place(
        &mut self,
        mut rows: Range<usize>,
        data: &[u8],
        offsets: Offsets<'_>,
    ) -> Result<usize, Error> {
        let span = loop {
            if rows.len() == 1 {
                return self.each_alone(rows);
            }
            let span = offsets.span(rows.clone()).or_bug();
            if span.end.wrapping_sub(span.start) < MAX_GROUP_LEN {
                break span;
            }
            rows.end = rows.start + rows.len() / 2;
        };

        // An offset that goes down gives a wrapped length. Lengths this short could hide that only by
        // adding up to 2^32, which takes more rows than a group has.
        const { assert!(MAX_GROUP_LEN.is_power_of_two()) };
        const { assert!(MAX_GROUP_LEN * MAX_GROUP_ROWS as u64 <= 1 << 32) };
        let offsets = offsets.of_rows(rows.clone()).ok_or(Error::InvalidColumn)?;
        if offsets.union_of_lengths() >= MAX_GROUP_LEN {
            return Err(Error::InvalidColumn);
        }
        let text = bytes_at(data, span.clone()).ok_or(Error::InvalidColumn)?;
        let first_index = rows.start - self.first_row;
        self.search_group(&Group {
            text,
            offsets,
            base: span.start,
            separator_len: 0,
            first_index,
        });
        Ok(rows.end)
    }

    /// Takes the views for as long as the long rows lie one after another in one buffer. It searches those
    /// rows as one group, and the inline rows as others. Returns `None`, and searches nothing, if that would
    /// take too few.
    #[inline(always)]
    fn views(
        &mut self,
        rows: Range<usize>,
        views: &[StringView],
        buffers: &[&[u8]],
    ) -> Option<usize> {
        let views = views.get(rows.start..rows.end.min(rows.start + MAX_VIEW_GROUP_ROWS)).or_bug();
        let first_index = rows.start - self.first_row;
        let taken = self.long_views(views, buffers, first_index)?;
        if taken.has_inline_text && self.search.min_match_len() <= MAX_INLINE_LEN {
            for (part, views) in
                views.get(..taken.rows).or_bug().chunks(INLINE_GROUP_ROWS).enumerate()
            {
                self.inline_views(views, first_index + part * INLINE_GROUP_ROWS);
            }
        }
        Some(rows.start + taken.rows)
    }

    /// Searches the long rows where they lie.
    #[inline(never)]
    fn long_views(
        &mut self,
        views: &[StringView],
        buffers: &[&[u8]],
        first_index: usize,
    ) -> Option<TakenViews> {
        let Some(first) = views.iter().map(ViewFields::of).find(|view| !view.is_inline()) else {
            return Some(TakenViews { rows: views.len(), has_inline_text: true });
        };
        let mut offsets = [[0; 4]; MAX_VIEW_GROUP_ROWS + 1];
        offsets[0] = first.offset.to_ne_bytes();
        let base = u64::from(first.offset);
        let (mut rows, mut end, mut inline_bits) = (0, base, 0);
        // Inline and long rows mix unpredictably, so the inner loop has no branch.
        let steps = views.chunks(VIEWS_PER_CHECK).zip(offsets[1..].chunks_mut(VIEWS_PER_CHECK));
        for (views, offsets) in steps {
            let (mut next_end, mut misplaced) = (end, 0);
            for (view, offset) in views.iter().map(ViewFields::of).zip(offsets) {
                let if_long = u32::from(!view.is_inline()).wrapping_neg();
                misplaced |=
                    ((view.buffer ^ first.buffer) | (view.offset ^ next_end as u32)) & if_long;
                inline_bits |= view.len & !if_long;
                next_end += u64::from(view.len & if_long);
                *offset = (next_end as u32).to_ne_bytes();
            }
            if misplaced != 0 || next_end > u32::MAX.into() {
                break;
            }
            (rows, end) = (rows + views.len(), next_end);
        }
        if rows == 0 {
            return None;
        }
        let text = bytes_at(buffers.get(first.buffer as usize)?, base..end)?;
        let offsets = Offsets::U32(offsets.get(..rows + 1).or_bug());
        self.search_group(&Group { text, offsets, base, separator_len: 0, first_index });
        Some(TakenViews { rows, has_inline_text: inline_bits != 0 })
    }

    /// Copies the inline rows out of their views, and searches them.
    #[inline(never)]
    fn inline_views(&mut self, views: &[StringView], first_index: usize) {
        let mut copies = [0; INLINE_GROUP_ROWS * MAX_INLINE_LEN];
        let (mut offsets, mut end) = ([[0; 4]; INLINE_GROUP_ROWS + 1], 0);
        // Each view is copied whole, without a branch. The next overwrites what is not part of an inline row.
        for (view, offset) in views.iter().zip(&mut offsets[1..]) {
            let (fields, [_, _, _, _, bytes @ ..]) = (ViewFields::of(view), *view);
            let start = end.min(copies.len() - MAX_INLINE_LEN);
            debug_assert_eq!(start, end);
            end += select_unpredictable(fields.is_inline(), fields.len, 0) as usize;
            *offset = (end as u32).to_ne_bytes();
            copies[start..][..MAX_INLINE_LEN].copy_from_slice(&bytes);
        }
        let text = copies.get(..end).or_bug();
        let offsets = Offsets::U32(offsets.get(..views.len() + 1).or_bug());
        self.search_group(&Group { text, offsets, base: 0, separator_len: 0, first_index });
    }

    #[inline(never)]
    fn copied(
        &mut self,
        rows: Range<usize>,
        unit: Unit,
        has_separators: bool,
    ) -> Result<usize, Error> {
        let separator_len = if has_separators { unit.size() } else { 0 };
        let (mut copies, mut offsets) = ([0; COPY_ROOM], [[0; 4]; MAX_COPIED_GROUP_ROWS + 1]);
        let (mut end, mut taken) = (0, 0);
        for (row, offset) in rows.clone().zip(&mut offsets[1..]) {
            let bytes = self.column.row(row)?;
            // No match can cover part of a unit.
            let len = bytes.len() - unit.excess(bytes.len());
            let is_copied = len <= MAX_COPIED_ROW_LEN;
            let copy = if is_copied { bytes.get(..len).or_bug() } else { &[] };
            let Some(room) = copies.get_mut(end..end + copy.len() + separator_len) else { break };
            copy_prefix(copy, room);
            (end, taken) = (end + room.len(), taken + 1);
            *offset = (end as u32).to_ne_bytes();
            if !is_copied {
                self.answers.search_alone(self.search, row - self.first_row, bytes);
            }
        }
        self.search_group(&Group {
            text: copies.get(..end).or_bug(),
            offsets: Offsets::U32(offsets.get(..taken + 1).or_bug()),
            base: 0,
            separator_len: separator_len as u64,
            first_index: rows.start - self.first_row,
        });
        Ok(rows.start + taken)
    }

    #[inline(never)]
    fn search_group(&mut self, group: &Group<'_>) {
        let rows = group.offsets.rows();
        match group.search(self.search, &mut self.answers) {
            Verdict::Won => self.group_rows = MAX_GROUP_ROWS.min(GROUP_GROWTH * self.group_rows),
            Verdict::Lost if rows < MIN_ROWS_FOR_A_LOSS => {}
            Verdict::Lost => {
                let next_row = self.first_row + group.first_index + rows;
                self.alone_until = next_row + ROWS_AFTER_A_LOSS;
                self.group_rows = FIRST_GROUP_ROWS;
            }
        }
    }
}
