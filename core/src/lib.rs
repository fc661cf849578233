//! Boyer-Moore substring search over bytes: vectorised, linear on any input, and free of `std`
//! and `alloc`.
//!
//! For a single search, call [`find`]:
//!
//! ```
//! assert_eq!(bmsearch_core::find(b"THIS IS A TEST TEXT", b"TEST"), Some(10));
//! ```
//!
//! For anything more, build a [`Searcher`] in memory that you provide:
//!
//! ```
//! use bmsearch_core::{Options, Searcher};
//!
//! let options = Options::new().ignore_ascii_case(true);
//! let mut memory = vec![0; Searcher::memory_size(4, options)?];
//! let searcher = Searcher::new(b"aaba", options, &mut memory)?;
//!
//! let text = b"AABAACAADAABAABA";
//! assert_eq!(searcher.find(text), Some(0));
//! assert_eq!(searcher.rfind(text), Some(12));
//! assert!(searcher.matches(text).eq([0, 9, 12]));
//! # Ok::<(), bmsearch_core::Error>(())
//! ```
//!
//! A [`Stream`] searches input that arrives in chunks, a [`Column`] is many strings to search in one
//! pass, and a [`Signature`] is a needle with wildcards, written in hex. A `Set` searches for many
//! needles at once, and a `SignatureSet` for many of YARA's strings; they need the `sets`
//! feature. [`Options`] also select UTF-16 or UTF-32, whole words, and Unicode case. Unicode's
//! case and words need the `unicode` feature. Both features are on by default.

#![cfg_attr(not(test), no_std)]

// The tests' models name the crate as its users do.
#[cfg(test)]
extern crate self as bmsearch_core;

mod backend;
mod column;
mod error;
mod limits;
#[cfg(all(test, feature = "sets", feature = "unicode"))]
#[path = "../tests/common/position_model.rs"]
mod position_model;
mod searcher;
#[cfg(feature = "sets")]
mod set;
#[cfg(all(test, feature = "sets"))]
#[path = "../tests/common/set_model.rs"]
mod set_model;
mod signature;
mod support;
mod text;
#[cfg(all(test, feature = "sets", feature = "unicode"))]
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../tests/common/text_model.rs"]
mod text_model;
#[cfg(test)]
mod unit_tests;
mod vector;
#[cfg(all(test, feature = "sets", feature = "unicode"))]
#[path = "../tests/common/word_model.rs"]
mod word_model;

pub use backend::Backend;
pub use column::{Column, OffsetSize};
#[cfg(feature = "sets")]
pub use column::{ColumnCursor, RowMatch};
pub use error::Error;
pub use limits::{MAX_MASKED_NEEDLE_LEN, MAX_NEEDLE_LEN};
pub use searcher::engine::find;
pub use searcher::shared::cursor::Cursor;
pub use searcher::shared::options::{Algorithm, Options};
pub use searcher::{Matches, Rule, Searcher, Step, Stream};
#[cfg(feature = "sets")]
pub use set::{
    AsNeedle, MAX_SET_NEEDLES, Match, MatchRule, Needle, NeedleSource, Segment, Set, SetBetween,
    SetCursor, SetImage, SetMatches, SetOptions, SetStream,
};
#[cfg(feature = "sets")]
pub use signature::SignatureSet;
pub use signature::{Signature, SignatureError};
pub use text::Unit;
pub use text::words::{Neighbours, WholeWords};
#[cfg(feature = "unicode")]
pub use text::{UNICODE_VERSION, case::fold_case};
