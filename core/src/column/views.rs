//! Makes groups of Arrow's string views.
//!
//! As a rule, the long rows lie one after another in a buffer, and are searched there. The inline rows are
//! copied out of their views, and searched apart. Each group has an empty row in place of each of the other
//! kind: for rows of 20, 3 and 30 bytes, the long group's offsets are 0, 20, 20, 50, and the inline group's
//! are 0, 0, 3, 3.

use core::hint::select_unpredictable;

use super::offsets::{Offsets, bytes_at};
use super::pass::Group;
use super::rows::{MAX_INLINE_LEN, StringView, ViewFields};
use super::scheduler::Scheduler;
use super::tuning::{INLINE_GROUP_ROWS, MAX_VIEW_GROUP_ROWS, VIEWS_PER_CHECK};
use crate::support::invariant::OrBug;

/// Searches the views from the first on, for as long as their long rows follow each other in one buffer.
/// Returns how many it searched. That is `None` if the order breaks within [`VIEWS_PER_CHECK`], or if the
/// rows lie outside the buffer.
#[inline(always)]
pub fn search_in_order(
    scheduler: &mut Scheduler<'_, '_>,
    first_row: usize,
    views: &[StringView],
    buffers: &[&[u8]],
) -> Option<usize> {
    let views = views.get(..MAX_VIEW_GROUP_ROWS).unwrap_or(views);
    let run = search_long_rows(scheduler, first_row, views, buffers)?;
    if run.has_inline_text && scheduler.search.min_match_len() <= MAX_INLINE_LEN {
        let parts = views.get(..run.row_count).or_bug().chunks(INLINE_GROUP_ROWS);
        for (part, views) in parts.enumerate() {
            search_inline_rows(scheduler, first_row + part * INLINE_GROUP_ROWS, views);
        }
    }
    Some(run.row_count)
}

/// Consecutive views whose long rows are in order.
struct Run {
    row_count: usize,
    has_inline_text: bool,
}

#[inline(never)]
fn search_long_rows(
    scheduler: &mut Scheduler<'_, '_>,
    first_row: usize,
    views: &[StringView],
    buffers: &[&[u8]],
) -> Option<Run> {
    let Some(first) = views.iter().map(ViewFields::of).find(|view| !view.is_inline()) else {
        return Some(Run { row_count: views.len(), has_inline_text: true });
    };
    let mut offsets = [[0; 4]; MAX_VIEW_GROUP_ROWS + 1];
    offsets[0] = first.offset.to_ne_bytes();
    let base = u64::from(first.offset);
    let (mut row_count, mut end, mut union_of_inline_lengths) = (0, base, 0);
    let steps = views.chunks(VIEWS_PER_CHECK).zip(offsets[1..].chunks_mut(VIEWS_PER_CHECK));
    for (views, offsets) in steps {
        let (mut next_end, mut misplaced) = (end, 0);
        // Inline and long rows mix unpredictably, so this loop has no branch.
        for (view, offset) in views.iter().map(ViewFields::of).zip(offsets) {
            let if_long = u32::from(!view.is_inline()).wrapping_neg();
            misplaced |= ((view.buffer ^ first.buffer) | (view.offset ^ next_end as u32)) & if_long;
            union_of_inline_lengths |= view.len & !if_long;
            next_end += u64::from(view.len & if_long);
            *offset = (next_end as u32).to_ne_bytes();
        }
        if misplaced != 0 || next_end > u32::MAX.into() {
            break;
        }
        (row_count, end) = (row_count + views.len(), next_end);
    }
    if row_count == 0 {
        return None;
    }
    let text = bytes_at(buffers.get(first.buffer as usize)?, base..end)?;
    let offsets = Offsets::U32(offsets.get(..row_count + 1).or_bug());
    scheduler.search_group(&Group { first_row, text, offsets, base, separator_len: 0 });
    Some(Run { row_count, has_inline_text: union_of_inline_lengths != 0 })
}

#[inline(never)]
fn search_inline_rows(scheduler: &mut Scheduler<'_, '_>, first_row: usize, views: &[StringView]) {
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
    scheduler.search_group(&Group { first_row, text, offsets, base: 0, separator_len: 0 });
}
