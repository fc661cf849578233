//! The parser of signatures, by recursive descent. It stores nothing: it hands each [`Token`] to its caller.
//!
//! `8B [1-2] ( 45 | 4? )` gives `Byte`, `Jump`, `Open`, `Byte`, `Or`, `Byte` and `Close`. A text string becomes the
//! same tokens, so nothing after the parser knows of text: `"a" nocase ascii wide` is the alternatives `41` and `41 00`,
//! where the mask of `41` leaves out the bit for case.
//!
//! `hex` and `text` have the two grammars, and `reader` what they share.

mod hex;
mod reader;
mod text;
mod token;

pub use hex::Dialect;
use reader::Reader;
pub use reader::SignatureError;
#[cfg(feature = "sets")]
pub use token::{Boundary, MAX_NESTING};
pub use token::{Lengths, MaskedByte, Token};

/// Shows `emit` each token, and returns the lengths that a match can have. The tokens before an error mean nothing,
/// but they keep within the limits on length and nesting.
pub fn parse(
    signature: &[u8],
    dialect: Dialect,
    emit: &mut dyn FnMut(Token),
) -> Result<Lengths, SignatureError> {
    let mut reader = Reader::new(signature);
    reader.skip_gap()?;
    match (dialect, reader.rest.first()) {
        (Dialect::Yara, Some(b'"')) => text::parse(reader, emit),
        (Dialect::Yara, Some(b'/')) => {
            Err(reader.error(c"hex or quoted text, and not a regular expression"))
        }
        _ => hex::parse(reader, dialect, emit),
    }
}
