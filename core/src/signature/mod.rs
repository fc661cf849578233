//! Signatures: needles with wildcards, written as text.
//!
//! - `fixed` makes a masked needle of one, for a searcher.
//! - `set` scans for many at once, with ranges, alternatives and YARA's text strings. It is a layer above `crate::set`.
//! - `parse` reads signatures for both.

mod fixed;
mod parse;
#[cfg(feature = "sets")]
mod set;

pub use fixed::Signature;
pub use parse::SignatureError;
#[cfg(feature = "sets")]
pub use set::SignatureSet;
