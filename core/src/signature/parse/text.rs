//! The grammar of YARA's text strings, such as `"cmd\x2Eexe" wide nocase`.

use super::reader::{Reader, SignatureError, hex_digit};
use super::token::{Boundary, Lengths, MaskedByte, Token};
use crate::limits::MAX_MASKED_NEEDLE_LEN;

#[derive(Clone, Copy, Default)]
struct Modifiers {
    ascii: bool,
    wide: bool,
    nocase: bool,
    fullword: bool,
}

/// The reader is at the opening quote. The modifiers decide what the text's tokens are, so it is read once to
/// reach them, and once more for each form.
pub fn parse(
    mut reader: Reader<'_>,
    emit: &mut dyn FnMut(Token),
) -> Result<Lengths, SignatureError> {
    reader.skip(1);
    let text = reader;
    let len = read_text(&mut reader, &mut |_| {})?;
    let modifiers = read_modifiers(reader, len)?;
    if !(modifiers.ascii && modifiers.wide) {
        return emit_form(text, modifiers, emit);
    }
    emit(Token::Open);
    let plain = emit_form(text, Modifiers { wide: false, ..modifiers }, emit)?;
    emit(Token::Or);
    let lengths = plain.or(emit_form(text, modifiers, emit)?);
    emit(Token::Close(lengths));
    Ok(lengths)
}

/// Emits the wide form if that is among the modifiers, and otherwise the plain one.
fn emit_form(
    mut text: Reader<'_>,
    Modifiers { wide, nocase, fullword, .. }: Modifiers,
    emit: &mut dyn FnMut(Token),
) -> Result<Lengths, SignatureError> {
    if fullword {
        emit(Token::Boundary(Boundary { looks_ahead: false, is_wide: wide }));
    }
    let len = read_text(&mut text, &mut |byte| {
        emit(Token::Byte(if nocase {
            MaskedByte::caseless(byte)
        } else {
            MaskedByte::exact(byte)
        }));
        if wide {
            emit(Token::Byte(MaskedByte::exact(0)));
        }
    })?;
    if fullword {
        emit(Token::Boundary(Boundary { looks_ahead: true, is_wide: wide }));
    }
    Ok(Lengths::exactly(if wide { 2 * len } else { len }))
}

/// Shows `visit` each byte up to the closing quote, passes that, and returns their number.
fn read_text(reader: &mut Reader<'_>, visit: &mut dyn FnMut(u8)) -> Result<usize, SignatureError> {
    let mut len = 0;
    loop {
        let start = *reader;
        reader.skip(1);
        let byte = match start.rest.first() {
            None | Some(b'\n') => return Err(start.error(c"a closing quote")),
            Some(b'"') if len == 0 => return Err(start.error(c"some text between the quotes")),
            Some(b'"') => return Ok(len),
            Some(b'\\') => read_escape(reader)?,
            Some(&byte) => byte,
        };
        if len == MAX_MASKED_NEEDLE_LEN {
            return Err(start.too_long());
        }
        visit(byte);
        len += 1;
    }
}

/// Reads what follows a backslash.
fn read_escape(reader: &mut Reader<'_>) -> Result<u8, SignatureError> {
    let byte = match reader.rest.first() {
        Some(&byte @ (b'"' | b'\\')) => byte,
        Some(b't') => b'\t',
        Some(b'n') => b'\n',
        Some(b'r') => b'\r',
        Some(b'x') => {
            reader.skip(1);
            return reader.hex_byte().ok_or_else(|| {
                reader
                    .skip(usize::from(reader.rest.first().copied().and_then(hex_digit).is_some()));
                reader.error(c"two hex digits after \\x")
            });
        }
        _ => return Err(reader.error(c"one of \" \\ t n r x after the backslash")),
    };
    reader.skip(1);
    Ok(byte)
}

/// Reads the rest of a signature whose text has `len` bytes.
fn read_modifiers(mut reader: Reader<'_>, len: usize) -> Result<Modifiers, SignatureError> {
    let mut modifiers = Modifiers::default();
    reader.skip_gap()?;
    while !reader.rest.is_empty() {
        let word =
            reader.rest.split(|byte| !byte.is_ascii_alphanumeric()).next().unwrap_or_default();
        let modifier = match word {
            b"wide" if 2 * len > MAX_MASKED_NEEDLE_LEN => return Err(reader.too_long()),
            b"wide" => &mut modifiers.wide,
            b"ascii" => &mut modifiers.ascii,
            b"nocase" => &mut modifiers.nocase,
            b"fullword" => &mut modifiers.fullword,
            b"xor" => return Err(reader.error(c"wide, ascii, nocase or fullword, and not xor")),
            b"base64" | b"base64wide" => {
                return Err(reader.error(c"wide, ascii, nocase or fullword, and not base64"));
            }
            _ => return Err(reader.error(c"wide, ascii, nocase or fullword")),
        };
        if core::mem::replace(modifier, true) {
            return Err(reader.error(c"each modifier at most once"));
        }
        reader.skip(word.len());
        reader.skip_gap()?;
    }
    Ok(modifiers)
}
