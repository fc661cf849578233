//! Finds the last match of a search that runs only forwards.
//!
//! It lists the matches in ever longer pieces from the haystack's end. Pieces overlap by the longest
//! possible match, and each is at least twice as long as that, so the whole is linear.

use super::tuning::{FIRST_BACKWARD_PIECE, MAX_BACKWARD_PIECE};
use crate::searcher::shared::cursor::{Cursor, Place};
use crate::support::sink::{Slots, as_slots};
use crate::text::Unit;

/// No match starts at `end` or after it. `list` lists overlapping matches, and needs at most
/// `reach` bytes after a match's first to find it.
pub fn last_match(
    haystack: &[u8],
    mut end: usize,
    reach: usize,
    unit: Unit,
    list: &dyn Fn(&[u8], &mut Cursor, &mut Slots) -> usize,
) -> Option<usize> {
    let (first_end, mut offsets, mut last) = (end, [0; 64], None);
    while end > 0 && last.is_none() {
        let len = (first_end - end).clamp(FIRST_BACKWARD_PIECE, MAX_BACKWARD_PIECE);
        let start = end.saturating_sub(len.max(reach.saturating_mul(2)));
        let start = start - unit.excess(start);
        let text = haystack.get(..haystack.len().min(end.saturating_add(reach)))?;
        let cursor = &mut Cursor::at(Place::at(start));
        // SAFETY: a listing writes only integers.
        while let count @ 1.. = list(text, cursor, unsafe { as_slots(&mut offsets) }) {
            last = offsets.iter().take(count).copied().rfind(|&offset| offset < end).or(last);
        }
        end = start;
    }
    last
}
