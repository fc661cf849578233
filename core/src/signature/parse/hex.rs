//! The grammar of hex signatures. White space and comments may stand between any two of these parts, except after `~`.
//!
//! ```text
//! signature = sequence | "{" sequence "}"
//! sequence  = (item ","?)+
//! item      = byte | "~" byte | "[" number "]" | "[" number "-" number "]" | "(" sequence ("|" sequence)* ")"
//! ```

use super::reader::{Reader, SignatureError, hex_digit};
use super::token::{Lengths, MAX_NESTING, MaskedByte, Token};
use crate::limits::MAX_MASKED_NEEDLE_LEN;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// Only what a masked needle can hold: bytes, and jumps of one length.
    Fixed,
    /// Also ranges, alternatives, negated bytes and text.
    #[cfg_attr(not(feature = "sets"), allow(dead_code))]
    Yara,
}

pub fn parse(
    mut reader: Reader<'_>,
    dialect: Dialect,
    emit: &mut dyn FnMut(Token),
) -> Result<Lengths, SignatureError> {
    let is_braced = reader.take(b"{");
    let mut parser = HexParser { reader, dialect, emit, is_braced, depth: 0 };
    let lengths = parser.sequence(MAX_MASKED_NEEDLE_LEN)?;
    let reader = &mut parser.reader;
    if is_braced && !reader.take(b"}") {
        return Err(reader.error(c"a closing brace"));
    }
    reader.skip_gap()?;
    if !reader.rest.is_empty() {
        return Err(reader.error(c"nothing after the closing brace"));
    }
    Ok(lengths)
}

struct HexParser<'a> {
    reader: Reader<'a>,
    dialect: Dialect,
    emit: &'a mut dyn FnMut(Token),
    is_braced: bool,
    /// The groups that are open.
    depth: usize,
}

impl HexParser<'_> {
    /// Reads a whole signature or one branch, whose matches may have `room` bytes. A range needs a byte or a group
    /// on each side of it in the same sequence, and a jump is neither.
    fn sequence(&mut self, room: usize) -> Result<Lengths, SignatureError> {
        self.reader.skip_gap()?;
        let mut lengths = Lengths::default();
        let (mut has_byte, mut ends_in_range, mut follows_gap) = (false, false, true);
        while lengths.longest == 0 || !self.is_at_end_of_sequence() {
            let (start, room) = (self.reader, room - lengths.longest);
            let (token, item) = self.item(room, follows_gap)?;
            match token {
                Token::Jump(_) => ends_in_range |= item.slack() > 0,
                _ => (has_byte, ends_in_range) = (true, false),
            }
            if ends_in_range && !has_byte {
                return Err(start.error(c"a byte before the range"));
            } else if item.longest > room {
                return Err(start.too_long());
            }
            (self.emit)(token);
            lengths = lengths.then(item);
            let reader = &mut self.reader;
            follows_gap = reader.skip_gap()? | reader.take(b",") | reader.skip_gap()?;
        }
        if ends_in_range {
            return Err(self.reader.error(c"a byte after the range"));
        }
        Ok(lengths)
    }

    fn is_at_end_of_sequence(&self) -> bool {
        match self.reader.rest.first() {
            None => true,
            Some(b'}') => self.is_braced,
            Some(b'|' | b')') => self.depth > 0,
            Some(_) => false,
        }
    }

    /// Returns the item's last token, which it has not emitted, and its lengths.
    fn item(&mut self, room: usize, follows_gap: bool) -> Result<(Token, Lengths), SignatureError> {
        const ONE: Lengths = Lengths::exactly(1);
        match (self.reader.rest.first(), self.dialect) {
            (Some(b'['), _) => self.jump().map(|lengths| (Token::Jump(lengths), lengths)),
            (Some(b'('), Dialect::Yara) => {
                self.group(room).map(|lengths| (Token::Close(lengths), lengths))
            }
            (Some(b'('), Dialect::Fixed) => {
                Err(self.reader.error(c"one spelling, and not alternatives"))
            }
            (Some(b'~'), Dialect::Yara) => Ok((Token::Not(self.negated_byte()?), ONE)),
            _ => Ok((Token::Byte(self.byte(follows_gap)?), ONE)),
        }
    }

    fn group(&mut self, room: usize) -> Result<Lengths, SignatureError> {
        if self.depth == MAX_NESTING {
            return Err(self.reader.over_limit(c"alternatives nested at most 16 deep"));
        }
        self.reader.skip(1);
        self.depth += 1;
        (self.emit)(Token::Open);
        let mut lengths = self.sequence(room)?;
        while self.reader.take(b"|") {
            (self.emit)(Token::Or);
            lengths = lengths.or(self.sequence(room)?);
        }
        self.depth -= 1;
        if !self.reader.take(b")") {
            return Err(self.reader.error(c"| or a closing parenthesis"));
        }
        Ok(lengths)
    }

    fn jump(&mut self) -> Result<Lengths, SignatureError> {
        let (bracket, reader) = (self.reader, &mut self.reader);
        reader.skip(1);
        let shortest = reader.number()?;
        let has_dash = reader.take(b"-");
        let longest = if has_dash && shortest.is_some() { reader.number()? } else { shortest };
        let lengths = match (shortest, longest) {
            (Some(len), _) if shortest == longest => Lengths::exactly(len),
            _ if !has_dash => return Err(reader.error(c"a number of bytes, in decimal")),
            _ if self.dialect == Dialect::Fixed => {
                return Err(bracket.error(c"a jump of one length, and not a range"));
            }
            (Some(shortest), Some(longest)) if shortest < longest => Lengths { shortest, longest },
            (Some(_), Some(_)) => return Err(bracket.error(c"a range with its lower limit first")),
            _ => return Err(bracket.error(c"a range with a lower and an upper limit")),
        };
        if reader.take(b"]") { Ok(lengths) } else { Err(reader.error(c"a closing bracket")) }
    }

    fn negated_byte(&mut self) -> Result<MaskedByte, SignatureError> {
        self.reader.skip(1);
        let matches_nothing = self.reader.error(c"a byte with a hex digit after ~");
        Some(self.byte(false)?).filter(|byte| byte.mask != 0).ok_or(matches_nothing)
    }

    fn byte(&mut self, follows_gap: bool) -> Result<MaskedByte, SignatureError> {
        let reader = &mut self.reader;
        let has_prefix = reader.take(b"0x") || reader.take(b"\\x");
        if let Some(value) = reader.hex_byte() {
            return Ok(MaskedByte::exact(value));
        } else if let Some(high) = nibble(reader) {
            // `?0x41` is `?` and `0x41`, but `?0xx` is `?0` and `xx`.
            let mut next = *reader;
            let is_alone = high.mask == 0 && next.take(b"0x") && !next.take(b"x");
            let low = if is_alone { None } else { nibble(reader) };
            let low = low
                .or((high.mask == 0).then_some(MaskedByte::ANY))
                .ok_or(reader.error(c"a second hex digit, or ?"))?;
            return Ok(MaskedByte {
                value: high.value << 4 | low.value,
                mask: high.mask << 4 | low.mask,
            });
        } else if reader.take(b"**") || reader.take(b"xx") || reader.take(b"..") {
            return Ok(MaskedByte::ANY);
        } else if reader.take(b"*") {
            let mut next = *reader;
            let precedes_gap = next.skip_gap()?
                || matches!(next.rest, [] | [b',' | b'}', ..])
                || self.depth > 0 && matches!(next.rest, [b'|' | b')', ..]);
            return if follows_gap && !has_prefix && precedes_gap {
                Ok(MaskedByte::ANY)
            } else {
                Err(reader.error(c"a second *, or white space around this one"))
            };
        }
        let expected = match () {
            _ if reader.take(b"x") => c"a second x",
            _ if reader.take(b".") => c"a second dot",
            _ if !has_prefix && reader.take(b"\\") => c"x after the backslash",
            _ => c"a byte such as 8B, 4? or ??, or a jump such as [2]",
        };
        Err(reader.error(expected))
    }
}

/// Reads a hex digit or a question mark, as the low half of a byte.
fn nibble(reader: &mut Reader<'_>) -> Option<MaskedByte> {
    let nibble = match reader.rest.first()? {
        b'?' => MaskedByte::ANY,
        &digit => MaskedByte { value: hex_digit(digit)?, mask: 0xF },
    };
    reader.skip(1);
    Some(nibble)
}
