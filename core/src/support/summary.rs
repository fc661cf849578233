//! What a column's search needs to know of matches, to map them to rows.

use core::ops::Range;

/// Some matches that all cover one position.
pub struct Summary {
    pub anchor: usize,
    /// They all lie within this.
    pub range: Range<usize>,
    pub count: u64,
}
