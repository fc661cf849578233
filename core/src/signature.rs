use core::str::FromStr;

use crate::{Error, MAX_MASKED_NEEDLE_LEN};

/// A needle and its mask, parsed from hex as people paste it, for
/// [`Searcher::masked`](crate::Searcher::masked).
///
/// A byte is two hex digits in either case, and `?` stands for either of them or, with no digit
/// after it, for a whole byte. A byte may follow `\x` or `0x` and precede a comma. White space
/// between bytes is optional, and braces may surround the whole.
///
/// ```
/// let signature: bmsearch_core::Signature = "{ 48 8b ?? 4? }".parse()?;
/// assert_eq!(signature.needle(), [0x48, 0x8B, 0x00, 0x40]);
/// assert_eq!(signature.mask(), [0xFF, 0xFF, 0x00, 0xF0]);
/// # Ok::<(), bmsearch_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    needle: [u8; MAX_MASKED_NEEDLE_LEN],
    mask: [u8; MAX_MASKED_NEEDLE_LEN],
    len: usize,
}

impl Signature {
    /// The bytes, with zeros for wildcards.
    pub fn needle(&self) -> &[u8] {
        &self.needle[..self.len.min(MAX_MASKED_NEEDLE_LEN)]
    }

    /// The bits that must match.
    pub fn mask(&self) -> &[u8] {
        &self.mask[..self.len.min(MAX_MASKED_NEEDLE_LEN)]
    }
}

impl FromStr for Signature {
    /// [`Error::InvalidSignature`], or [`Error::TooLarge`] over [`MAX_MASKED_NEEDLE_LEN`] bytes.
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let unbraced = text.strip_prefix('{').and_then(|text| text.strip_suffix('}'));
        let mut rest = unbraced.unwrap_or(text).trim_start();
        let mut signature =
            Self { needle: [0; MAX_MASKED_NEEDLE_LEN], mask: [0; MAX_MASKED_NEEDLE_LEN], len: 0 };
        for (byte, mask) in signature.needle.iter_mut().zip(&mut signature.mask) {
            (*byte, *mask) = take_byte(&mut rest).ok_or(Error::InvalidSignature)?;
            signature.len += 1;
            rest = rest.trim_start();
            rest = rest.strip_prefix(',').unwrap_or(rest).trim_start();
            if rest.is_empty() {
                return Ok(signature);
            }
        }
        Err(if take_byte(&mut rest).is_some() { Error::TooLarge } else { Error::InvalidSignature })
    }
}

/// Consumes one byte's spelling, and returns its value and mask.
fn take_byte(text: &mut &str) -> Option<(u8, u8)> {
    if let [b'\\' | b'0', b'x' | b'X', ..] = text.as_bytes() {
        *text = text.get(2..)?;
    }
    let (high, high_mask) = take_nibble(text)?;
    let (low, low_mask) = take_nibble(text).or((high_mask == 0).then_some((0, 0)))?;
    Some((high << 4 | low, high_mask << 4 | low_mask))
}

fn take_nibble(text: &mut &str) -> Option<(u8, u8)> {
    let nibble = match text.as_bytes() {
        // This zero starts the next byte's prefix.
        [b'0', b'x' | b'X', ..] | [] => return None,
        [b'?', ..] => (0, 0),
        [digit, ..] => (char::from(*digit).to_digit(16)? as u8, 0xF),
    };
    *text = text.get(1..)?;
    Some(nibble)
}
