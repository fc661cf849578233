//! What a column's search needs to know of matches, to map them to rows.

use core::ops::Range;

/// Some matches that all cover one position.
pub struct Summary {
    /// That position. It is a match's first byte, or its last where a set lists every occurrence.
    pub anchor: usize,
    /// They all lie within this.
    pub range: Range<usize>,
    pub count: u64,
}
