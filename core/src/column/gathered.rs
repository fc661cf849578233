//! Copies of chosen rows, one after another, so that one search can take them all.

use super::offsets::Offsets;
use super::rows::{Column, RowLayout};
use super::tuning::{GATHERED_ROOM, MAX_COPIED_ROW_LEN, MAX_GATHERED_ROWS};
use crate::support::arena::copy_prefix;
use crate::support::invariant::OrBug;

/// A row's *index* counts from the first that was gathered.
pub struct Gathered {
    text: [u8; GATHERED_ROOM],
    text_len: usize,
    offsets: [[u8; 4]; MAX_GATHERED_ROWS + 1],
    /// Each one's number in its column.
    rows: [usize; MAX_GATHERED_ROWS],
    row_count: usize,
}

impl Gathered {
    #[inline(always)]
    pub fn new() -> Self {
        Self { text: [0; _], text_len: 0, offsets: [[0; 4]; _], rows: [0; _], row_count: 0 }
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        (self.text_len, self.row_count) = (0, 0);
    }

    /// Adds a row, and then so many zeros that count as part of it. Returns false if it is too long to be worth
    /// copying, or there is no room.
    #[inline(always)]
    pub fn push(&mut self, row: usize, bytes: &[u8], zeros: usize) -> bool {
        let end = self.text_len + bytes.len() + zeros;
        let (Some(room), Some(number), Some(offset), ..=MAX_COPIED_ROW_LEN) = (
            self.text.get_mut(self.text_len..end),
            self.rows.get_mut(self.row_count),
            self.offsets.get_mut(self.row_count + 1),
            bytes.len(),
        ) else {
            return false;
        };
        room.iter_mut().rev().take(zeros).for_each(|byte| *byte = 0);
        copy_prefix(bytes, room);
        (*number, *offset) = (row, (end as u32).to_ne_bytes());
        (self.text_len, self.row_count) = (end, self.row_count + 1);
        true
    }

    #[inline(always)]
    pub fn text(&self) -> &[u8] {
        self.text.get(..self.text_len).or_bug()
    }

    #[inline(always)]
    pub fn offsets(&self) -> Offsets<'_> {
        Offsets::U32(self.offsets.get(..self.row_count + 1).or_bug())
    }

    /// By index, each row's number in its column.
    #[inline(always)]
    pub fn rows(&self) -> &[usize] {
        self.rows.get(..self.row_count).or_bug()
    }

    #[inline(always)]
    pub fn as_column(&self) -> Column<'_> {
        Column(RowLayout::Offsets { data: self.text(), offsets: self.offsets() })
    }
}
