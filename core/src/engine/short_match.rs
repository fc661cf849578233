//! Confirms a match of a short needle in plain integers, with no loop and no call.

use crate::meter::{self, Stage};
use crate::pattern::{Comparison, Pattern};

/// Whether the needle has from 4 to 32 bytes, and matches at `offset`.
#[inline(always)]
pub fn is_short_match<C: Comparison>(
    pattern: &Pattern<'_>,
    haystack: &[u8],
    offset: usize,
) -> bool {
    let Some(text) = haystack.get(offset..).and_then(|rest| rest.get(..pattern.len())) else {
        return false;
    };
    let difference = match pattern.len() {
        ..=8 => difference_at_ends::<C, 4>(pattern, text),
        9..=16 => difference_at_ends::<C, 8>(pattern, text),
        17..=32 => difference_at_ends::<C, 16>(pattern, text),
        _ => None,
    };
    difference == Some(0)
}

/// The bits that differ among the first `N` bytes or the last `N`, if there are that many.
#[inline(always)]
fn difference_at_ends<C: Comparison, const N: usize>(
    pattern: &Pattern<'_>,
    text: &[u8],
) -> Option<u128> {
    meter::examined(Stage::Compare, 2 * N);
    let difference = |start: usize| {
        let word = |bytes: &[u8]| {
            let mut word = [0; 16];
            word[..N].copy_from_slice(bytes.get(start..)?.first_chunk::<N>()?);
            Some(u128::from_ne_bytes(word))
        };
        let mask = if C::MASKED { word(pattern.mask())? } else { u128::MAX };
        Some(word(text)? & mask ^ word(pattern.bytes())?)
    };
    Some(difference(0)? | difference(text.len().checked_sub(N)?)?)
}
