use core::ffi::CStr;
use core::str::FromStr;

use crate::error::Error;
use crate::limits::MAX_MASKED_NEEDLE_LEN;
use crate::text::Encoding;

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
}

/// Why a signature cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureError {
    /// [`Error::InvalidSignature`], or [`Error::TooLarge`] over [`MAX_MASKED_NEEDLE_LEN`] bytes.
    pub kind: Error,
    /// The first byte that cannot be read, or the text's length if it ends too soon.
    pub offset: usize,
    /// What should be there, in English.
    pub expected: &'static CStr,
}

impl Signature {
    /// Like [`from_str`](Self::from_str), but it says what is wrong, and comments may hold any bytes.
    ///
    /// # Errors
    /// See [`SignatureError`].
    #[inline]
    pub fn read(text: &[u8]) -> Result<Self, SignatureError> {
        let mut signature = Self { needle: [0; _], mask: [0; _], len: 0 };
        Reader { len: text.len(), rest: text }.fill(&mut signature)?;
        Ok(signature)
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

const A_BYTE: &CStr = c"a byte such as 8B, 4? or ??, or a jump such as [2]";

#[derive(Clone, Copy)]
struct Reader<'a> {
    len: usize,
    rest: &'a [u8],
}

impl Reader<'_> {
    fn fill(&mut self, signature: &mut Signature) -> Result<(), SignatureError> {
        self.skip_gap()?;
        let is_braced = self.take(b"{");
        self.skip_gap()?;
        let mut follows_gap = true;
        while signature.len == 0
            || !(self.rest.is_empty() || is_braced && self.rest.starts_with(b"}"))
        {
            let too_large = SignatureError {
                kind: Error::TooLarge,
                ..self.error(c"at most 4096 bytes in all")
            };
            let (count, (byte, mask)) = if self.rest.starts_with(b"[") {
                (self.jump()?, (0, 0))
            } else {
                (1, self.byte(follows_gap)?)
            };
            let place = signature.len..signature.len.saturating_add(count);
            signature.needle.get_mut(place.clone()).ok_or(too_large)?.fill(byte);
            signature.mask.get_mut(place.clone()).ok_or(too_large)?.fill(mask);
            signature.len = place.end;
            follows_gap = self.skip_gap()? | self.take(b",") | self.skip_gap()?;
        }
        if is_braced && !self.take(b"}") {
            return Err(self.error(c"a closing brace"));
        }
        self.skip_gap()?;
        if self.rest.is_empty() {
            Ok(())
        } else {
            Err(self.error(c"nothing after the closing brace"))
        }
    }

    /// Returns a byte's value and mask.
    fn byte(&mut self, follows_gap: bool) -> Result<(u8, u8), SignatureError> {
        let has_prefix = self.take(b"0x") || self.take(b"\\x");
        if self.take(b"**") || self.take(b"xx") || self.take(b"..") {
            return Ok((0, 0));
        } else if let Some((high, high_mask)) = self.nibble() {
            // After a question mark, a zero may start the next byte's prefix.
            let mut next = *self;
            let is_alone = high_mask == 0 && next.take(b"0x") && !next.take(b"x");
            let low = if is_alone { None } else { self.nibble() };
            let (low, low_mask) = low
                .or((high_mask == 0).then_some((0, 0)))
                .ok_or(self.error(c"a second hex digit, or ?"))?;
            return Ok((high << 4 | low, high_mask << 4 | low_mask));
        } else if self.take(b"*") {
            let mut next = *self;
            let precedes_gap = next.skip_gap()? || matches!(next.rest, [] | [b',' | b'}', ..]);
            let is_alone = follows_gap && !has_prefix && precedes_gap;
            return if is_alone {
                Ok((0, 0))
            } else {
                Err(self.error(c"a second *, or white space around this one"))
            };
        }
        let expected = match () {
            _ if self.rest.starts_with(b"(") => c"one spelling, and not alternatives",
            _ if self.take(b"x") => c"a second x",
            _ if self.take(b".") => c"a second dot",
            _ if !has_prefix && self.take(b"\\") => c"x after the backslash",
            _ => A_BYTE,
        };
        Err(self.error(expected))
    }

    fn nibble(&mut self) -> Option<(u8, u8)> {
        let nibble = match self.rest.first()? {
            b'?' => (0, 0),
            &digit => (char::from(digit).to_digit(16)? as u8, 0xF),
        };
        self.skip(1);
        Some(nibble)
    }

    /// Returns the number of bytes in `[3]` or `[3-3]`.
    fn jump(&mut self) -> Result<usize, SignatureError> {
        let range = self.error(c"a jump of one length, and not a range");
        self.skip(1);
        let count = self.number()?;
        if self.take(b"-") && (count.is_none() || self.number()? != count) {
            return Err(range);
        }
        let count = count.ok_or(self.error(c"a number of bytes, in decimal"))?;
        if self.take(b"]") { Ok(count) } else { Err(self.error(c"a closing bracket")) }
    }

    fn number(&mut self) -> Result<Option<usize>, SignatureError> {
        self.skip_gap()?;
        let mut number = None;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.rest {
            let tens = number.unwrap_or(0_usize).saturating_mul(10);
            (number, self.rest) = (Some(tens.saturating_add(usize::from(digit - b'0'))), rest);
        }
        self.skip_gap()?;
        Ok(number)
    }

    /// Skips white space and comments, and says whether there were any.
    fn skip_gap(&mut self) -> Result<bool, SignatureError> {
        let before = self.rest.len();
        loop {
            let is_space =
                |&(point, _): &(u32, usize)| char::from_u32(point).is_some_and(char::is_whitespace);
            if let Some((_, len)) = Encoding::UTF8.decode(self.rest).filter(is_space) {
                self.skip(len);
            } else if self.take(b"//") {
                self.skip(
                    self.rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count(),
                );
            } else if self.take(b"/*") {
                let end = self.rest.windows(2).position(|pair| pair == b"*/");
                self.skip(end.map_or(usize::MAX, |end| end + 2));
                end.ok_or(self.error(c"*/ to end the comment"))?;
            } else {
                return Ok(self.rest.len() < before);
            }
        }
    }

    /// Skips `word`, in either case, if it comes next.
    #[inline(never)]
    fn take(&mut self, word: &[u8]) -> bool {
        let is_next =
            self.rest.get(..word.len()).is_some_and(|next| next.eq_ignore_ascii_case(word));
        self.skip(if is_next { word.len() } else { 0 });
        is_next
    }

    /// Stops at the end of the text.
    fn skip(&mut self, len: usize) {
        self.rest = self.rest.get(len..).unwrap_or_default();
    }

    fn error(&self, expected: &'static CStr) -> SignatureError {
        SignatureError {
            kind: Error::InvalidSignature,
            offset: self.len - self.rest.len(),
            expected,
        }
    }
}
