//! What one call searches.

use crate::set::select::Seen;
use crate::set::tables::constraints::Extent;
use crate::text::words::Neighbours;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub haystack: &'a [u8],
    /// The search stops at this position.
    pub limit: usize,
    pub neighbours: &'a Neighbours,
    pub extent: Extent,
    /// Only if each needle is wanted once.
    pub seen: Option<Seen<'a>>,
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub fn whole(haystack: &'a [u8]) -> Self {
        const NONE: &Neighbours = &Neighbours { before: None, after: None };
        Self {
            haystack,
            limit: haystack.len(),
            neighbours: NONE,
            extent: Extent::WHOLE,
            seen: None,
        }
    }
}
