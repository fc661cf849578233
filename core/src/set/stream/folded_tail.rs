//! Tells whether the end of a stream's input, once folded, is the start of a needle.

use crate::set::shared::depth::Orientation;
use crate::set::tables::prefix_index::HASHED_LEN;
use crate::set::tuning::{MAX_MEASURED_TAIL, PREFIX_LEN};
use crate::set::unicode::MAX_GROWTH;
use crate::set::unicode::take_character;
use crate::support::arena::copy_prefix;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};
use crate::text::{Encoding, case};

/// `may_start` is the prefix index's Bloom filter. `has_needle` is given the first folded bytes, and the
/// least that the whole tail's folded length can be.
#[inline(always)]
pub fn starts_a_needle(
    tail: &[u8],
    may_start: impl Fn(u128, usize) -> bool,
    has_needle: impl Fn(&[u8], usize) -> bool,
) -> bool {
    let mut folded = FoldedTail { unread: tail, prefix: [0; _], len: 0 };
    if !folded.fold_to(HASHED_LEN)
        || !folded
            .prefix
            .first_chunk()
            .is_some_and(|&start| may_start(u128::from_le_bytes(start), folded.len))
        || !folded.fold_to(PREFIX_LEN)
    {
        return false;
    }
    let least_len = folded.len + folded.unread.len() / MAX_GROWTH;
    if !has_needle(folded.prefix.get(..folded.len.min(PREFIX_LEN)).or_bug(), least_len) {
        return false;
    }
    match folded.unread.len() {
        1..=MAX_MEASURED_TAIL => {
            folded.fold_to(usize::MAX) && has_needle(&folded.prefix, folded.len)
        }
        _ => true,
    }
}

struct FoldedTail<'a> {
    unread: &'a [u8],
    /// The first of the folded bytes.
    prefix: [u8; PREFIX_LEN],
    /// How many there are so far.
    len: usize,
}

impl FoldedTail<'_> {
    /// Folds until there are `len` bytes, or the tail ends. Returns false at a byte that is no character,
    /// which no match can cover.
    #[inline(never)]
    fn fold_to(&mut self, len: usize) -> bool {
        while self.len < len && !self.unread.is_empty() {
            let Some(point) = take_character(&mut self.unread, Orientation::Forward) else {
                return false;
            };
            let folded = Encoding::UTF8.encode(case::fold(point));
            meter::examined(Stage::Compare, folded.len);
            if let Some(room) = self.prefix.get_mut(self.len..) {
                copy_prefix(folded.as_slice(), room);
            }
            self.len += folded.len;
        }
        true
    }
}
