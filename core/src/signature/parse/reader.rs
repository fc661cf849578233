//! A place in a signature's text, and the errors that point at one.

use core::ffi::CStr;

use crate::error::Error;
use crate::text::Encoding;

/// Why a signature cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SignatureError {
    /// [`Error::InvalidSignature`]; or [`Error::TooLarge`] if a match could be over
    /// [`MAX_MASKED_NEEDLE_LEN`](crate::MAX_MASKED_NEEDLE_LEN) bytes, or alternatives nest over 16 deep.
    pub kind: Error,
    /// The first byte that cannot be read, or the text's length if it ends too soon.
    pub offset: usize,
    /// What should be there, in English.
    pub expected: &'static CStr,
}

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    len: usize,
    pub rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { len: text.len(), rest: text }
    }

    /// Reads two hex digits, if they come next.
    #[inline]
    pub fn hex_byte(&mut self) -> Option<u8> {
        let [high, low, rest @ ..] = self.rest else { return None };
        let byte = hex_digit(*high)? << 4 | hex_digit(*low)?;
        self.rest = rest;
        Some(byte)
    }

    /// Reads a decimal number, if one comes next, and the gaps around it.
    pub fn number(&mut self) -> Result<Option<usize>, SignatureError> {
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
    #[inline]
    pub fn skip_gap(&mut self) -> Result<bool, SignatureError> {
        let before = self.rest.len();
        loop {
            match self.rest {
                [b' ' | b'\t'..=b'\r', rest @ ..] => self.rest = rest,
                [b'/', b'/' | b'*', ..] => self.skip_comment()?,
                [0x80..=0xFF, ..] if self.unicode_space() > 0 => self.skip(self.unicode_space()),
                _ => return Ok(self.rest.len() < before),
            }
        }
    }

    fn skip_comment(&mut self) -> Result<(), SignatureError> {
        if self.take(b"/*") {
            let end = self.rest.windows(2).position(|pair| pair == b"*/");
            self.skip(end.map_or(usize::MAX, |end| end + 2));
            end.ok_or(self.error(c"*/ to end the comment"))?;
        } else {
            self.skip(self.rest.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count());
        }
        Ok(())
    }

    /// The length of the white space character that comes next, or zero.
    fn unicode_space(&self) -> usize {
        let is_space =
            |&(point, _): &(u32, usize)| char::from_u32(point).is_some_and(char::is_whitespace);
        Encoding::UTF8.decode(self.rest).filter(is_space).map_or(0, |(_, len)| len)
    }

    /// Skips `word`, in either case, if it comes next.
    #[inline]
    pub fn take<const LEN: usize>(&mut self, word: &[u8; LEN]) -> bool {
        let is_next =
            self.rest.first_chunk::<LEN>().is_some_and(|next| next.eq_ignore_ascii_case(word));
        self.skip(if is_next { LEN } else { 0 });
        is_next
    }

    /// Stops at the end of the text.
    #[inline]
    pub fn skip(&mut self, len: usize) {
        self.rest = self.rest.get(len..).unwrap_or_default();
    }

    pub fn error(&self, expected: &'static CStr) -> SignatureError {
        SignatureError {
            kind: Error::InvalidSignature,
            offset: self.len - self.rest.len(),
            expected,
        }
    }

    pub fn over_limit(&self, expected: &'static CStr) -> SignatureError {
        SignatureError { kind: Error::TooLarge, ..self.error(expected) }
    }

    pub fn too_long(&self) -> SignatureError {
        self.over_limit(c"at most 4096 bytes in all")
    }
}

#[inline]
pub fn hex_digit(character: u8) -> Option<u8> {
    char::from(character).to_digit(16).map(|digit| digit as u8)
}
