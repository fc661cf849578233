//! Cuts a column into groups, and searches each.
//!
//! Rows with offsets already lie one after another, and so, as a rule, do those of string views. Any other
//! rows are copied to the stack.

use core::ops::Range;

use super::answers::{Answers, Entries, count_ones};
use super::offsets::{Offsets, bytes_at};
use super::pass::Group;
use super::row_search::{Needs, RowSearch};
use super::rows::{Column, RowLayout};
use super::scheduler::Scheduler;
use super::tuning::*;
use super::views;
use crate::error::Error;
use crate::support::arena::copy_prefix;
use crate::support::invariant::OrBug;
use crate::text::{MAX_CHARACTER_LEN, Unit};

/// Sets or clears each row's bit, and returns how many are set.
#[inline(never)]
pub fn contains(
    search: &dyn RowSearch,
    column: &Column<'_>,
    bits: &mut [u8],
) -> Result<usize, Error> {
    let bits = bits.get_mut(..column.rows().div_ceil(8)).ok_or(Error::MemoryTooSmall)?;
    bits.fill(0);
    search_rows(search, column, 0..column.rows(), Entries::Bits(bits))?;
    Ok(count_ones(bits))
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
    search_rows(search, column, 0..column.rows(), Entries::Counts(counts))?;
    Ok(counts.iter().fold(0, |sum, &count| sum.saturating_add(count)))
}

/// The first entry belongs to the first of the rows.
#[inline(never)]
pub fn search_rows(
    search: &dyn RowSearch,
    column: &Column<'_>,
    rows: Range<usize>,
    entries: Entries<'_>,
) -> Result<(), Error> {
    search_rows_by(
        &mut Scheduler::new(search, Answers { first_row: rows.start, entries }),
        column,
        rows,
    )
}

#[inline(never)]
pub fn search_rows_by(
    scheduler: &mut Scheduler<'_, '_>,
    column: &Column<'_>,
    rows: Range<usize>,
) -> Result<(), Error> {
    let (needs, mut start) = (scheduler.search.needs(), rows.start);
    while start < rows.end {
        let next = start..rows.end.min(start + scheduler.group_rows_at(start));
        // Each way searches one or more of those rows, from the first on, and returns how many.
        start += match (needs, column.0) {
            (Needs::EachAlone, _) => each_alone(scheduler, column, next),
            _ if !scheduler.wants_pass_at(start) => each_alone(scheduler, column, next),
            (Needs::Copies { unit, has_separators }, _) => {
                copied(scheduler, column, next, unit, has_separators)
            }
            (Needs::Nothing, RowLayout::Offsets { data, offsets }) => {
                in_place(scheduler, data, offsets, next)
            }
            (Needs::Nothing, RowLayout::Views { views, buffers }) => {
                let views = views.get(next.clone()).or_bug();
                match views::search_in_order(scheduler, start, views, buffers) {
                    Some(row_count) => Ok(row_count),
                    None => copied(scheduler, column, next, Unit::Byte, false),
                }
            }
        }?;
    }
    Ok(())
}

#[inline(never)]
fn each_alone(
    scheduler: &mut Scheduler<'_, '_>,
    column: &Column<'_>,
    rows: Range<usize>,
) -> Result<usize, Error> {
    for row in rows.clone() {
        scheduler.search_alone(row, column.row(row)?);
    }
    Ok(rows.len())
}

#[inline(never)]
fn in_place(
    scheduler: &mut Scheduler<'_, '_>,
    data: &[u8],
    offsets: Offsets<'_>,
    mut rows: Range<usize>,
) -> Result<usize, Error> {
    let span = loop {
        let span = offsets.span(rows.clone()).or_bug();
        if rows.len() == 1 || span.end.wrapping_sub(span.start) < MAX_GROUP_LEN {
            break span;
        }
        rows.end = rows.start + rows.len() / 2;
    };
    let text = bytes_at(data, span.clone()).ok_or(Error::InvalidColumn)?;
    if rows.len() == 1 {
        scheduler.search_alone(rows.start, text);
        return Ok(1);
    }

    // Lengths wrap at 2^32 or more. So if an offset goes down, they add up to at least that. A group has too
    // few rows for that, unless one of the lengths is too long for any group.
    const { assert!(MAX_GROUP_LEN.is_power_of_two()) };
    const { assert!(MAX_GROUP_LEN * MAX_GROUP_ROWS as u64 <= 1 << 32) };
    let offsets = offsets.of_rows(rows.clone()).ok_or(Error::InvalidColumn)?;
    if offsets.union_of_lengths() >= MAX_GROUP_LEN {
        return Err(Error::InvalidColumn);
    }
    scheduler.search_group(&Group {
        first_row: rows.start,
        text,
        offsets,
        base: span.start,
        separator_len: 0,
    });
    Ok(rows.len())
}

#[inline(never)]
fn copied(
    scheduler: &mut Scheduler<'_, '_>,
    column: &Column<'_>,
    rows: Range<usize>,
    unit: Unit,
    has_separators: bool,
) -> Result<usize, Error> {
    // The first row always fits.
    const { assert!(MAX_COPIED_ROW_LEN + MAX_CHARACTER_LEN <= COPY_ROOM) };
    let separator_len = if has_separators { unit.size() } else { 0 };
    let (mut copies, mut offsets) = ([0; COPY_ROOM], [[0; 4]; MAX_COPIED_GROUP_ROWS + 1]);
    let (mut end, mut row_count) = (0, 0);
    for (row, offset) in rows.clone().zip(&mut offsets[1..]) {
        let bytes = column.row(row)?;
        // No match can cover part of a unit.
        let len = bytes.len() - unit.excess(bytes.len());
        let is_copied = len <= MAX_COPIED_ROW_LEN;
        let copy = if is_copied { bytes.get(..len).or_bug() } else { &[] };
        let Some(room) = copies.get_mut(end..end + copy.len() + separator_len) else { break };
        copy_prefix(copy, room);
        (end, row_count) = (end + room.len(), row_count + 1);
        *offset = (end as u32).to_ne_bytes();
        if !is_copied {
            scheduler.search_alone(row, bytes);
        }
    }
    scheduler.search_group(&Group {
        first_row: rows.start,
        text: copies.get(..end).or_bug(),
        offsets: Offsets::U32(offsets.get(..row_count + 1).or_bug()),
        base: 0,
        separator_len: separator_len as u64,
    });
    Ok(row_count)
}
