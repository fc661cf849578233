//! A table that is being filled.

/// It counts the rows that are pushed, and stores those that it has room for. So a table with no room measures.
pub struct Table<'a, T> {
    rows: &'a mut [T],
    pub len: usize,
}

impl<'a, T> Table<'a, T> {
    pub fn new(rows: &'a mut [T]) -> Self {
        Self { rows, len: 0 }
    }

    /// Returns the row's index.
    #[inline]
    pub fn push(&mut self, row: T) -> usize {
        self.len += 1;
        self.update(self.len - 1, |place| *place = row);
        self.len - 1
    }

    #[inline]
    pub fn update(&mut self, index: usize, change: impl FnOnce(&mut T)) {
        if let Some(row) = self.rows.get_mut(index) {
            change(row);
        }
    }

    pub fn finish(self) -> &'a mut [T] {
        debug_assert!(self.len <= self.rows.len());
        self.rows.get_mut(..self.len).unwrap_or_default()
    }
}
