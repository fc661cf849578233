//! The lengths of haystacks, and their cutting into pieces.

use std::ops::Range;
use std::rc::Rc;

pub const IN_CACHE: usize = 2 << 20;
pub const IN_MEMORY: usize = 256 << 20;

/// Cuts `len` bytes into pieces.
pub fn cut(len: usize, mut piece_len: impl FnMut() -> usize) -> Rc<[Range<usize>]> {
    let mut start = 0;
    std::iter::from_fn(|| {
        let piece = start..len.min(start + piece_len());
        start = piece.end;
        (!piece.is_empty()).then_some(piece)
    })
    .collect()
}
