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

#[cfg(test)]
mod tests {
    use super::is_short_match;
    use crate::pattern::{Exact, Pattern};

    #[test]
    fn any_one_or_two_flaws_are_a_mismatch() {
        for (len, byte) in (4..=32).flat_map(|len| [0, 0x55, 0xFF].map(|byte| (len, byte))) {
            let needle = vec![byte; len];
            let matches = |text: &[u8]| is_short_match::<Exact>(&Pattern::exact(&needle), text, 0);
            assert!(matches(&needle) && !matches(&needle[1..]) && !matches(&vec![!byte; len]));
            for (first, second) in (0..len).flat_map(|a| (a..len).map(move |b| (a, b))) {
                let mut text = needle.clone();
                (text[first], text[second]) = (byte ^ 1, byte ^ 1);
                assert!(!matches(&text), "{text:?}");
            }
        }
    }
}
