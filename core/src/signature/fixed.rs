//! A signature of one length and one spelling, which is a needle with a mask.

use core::str::FromStr;

use super::parse::{Dialect, MaskedByte, SignatureError, Token, parse};
use crate::error::Error;
use crate::limits::MAX_MASKED_NEEDLE_LEN;
use crate::support::invariant::OrBug;

/// A needle and its mask, parsed from hex as people paste it, for
/// [`Searcher::masked`](crate::Searcher::masked).
///
/// - A byte is two hex digits in either case, and `?` stands for either of them.
/// - Any byte is `??`, `**`, `xx` or `..`; or `?` with no digit after it; or `*` by itself.
/// - `[3]` is any three bytes, and so is `[3-3]`.
/// - A byte may follow `\x` or `0x` and precede a comma. Braces may surround the whole.
/// - White space and comments, as in C, may stand between bytes.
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

    /// Like [`from_str`](Self::from_str), but it says what is wrong, and comments may hold any bytes.
    ///
    /// # Errors
    /// See [`SignatureError`].
    #[inline]
    pub fn read(text: &[u8]) -> Result<Self, SignatureError> {
        let mut signature = Self { needle: [0; _], mask: [0; _], len: 0 };
        parse(text, Dialect::Fixed, &mut |token| signature.append(token))?;
        Ok(signature)
    }

    fn append(&mut self, token: Token) {
        match token {
            Token::Byte(MaskedByte { value, mask }) => {
                let place = self.needle.get_mut(self.len).zip(self.mask.get_mut(self.len));
                place.map(|place| (*place.0, *place.1) = (value, mask)).or_bug();
                self.len += 1;
            }
            // Its bytes and their masks are zero already.
            Token::Jump(lengths) => self.len += lengths.shortest,
            _ => debug_assert!(false, "the fixed dialect has no {token:?}"),
        }
    }
}

impl FromStr for Signature {
    /// [`Error::InvalidSignature`], or [`Error::TooLarge`] over [`MAX_MASKED_NEEDLE_LEN`] bytes.
    type Err = Error;

    #[inline]
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::read(text.as_bytes()).map_err(|error| error.kind)
    }
}
