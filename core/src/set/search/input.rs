//! What one call searches.

use crate::text::words::Neighbours;

#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub haystack: &'a [u8],
    /// The search stops at this position.
    pub limit: usize,
    pub neighbours: &'a Neighbours,
}

impl<'a> Input<'a> {
    #[inline(always)]
    pub fn whole(haystack: &'a [u8]) -> Self {
        const NONE: &Neighbours = &Neighbours { before: None, after: None };
        Self { haystack, limit: haystack.len(), neighbours: NONE }
    }
}
