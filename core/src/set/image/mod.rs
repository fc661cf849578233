//! A set's *image*: one block of bytes, with no address in it, that can be saved and later searched in place.
//!
//! It has two parts. The *stable part* has the options and the needles, in a form that every later release reads.
//! `docs/saving.md` specifies it. The *tables* after it are only a cache, in the CPU's byte order. Where they do not
//! suit, the set is rebuilt from the stable part.
//!
//! - `save` and `load` are the public calls.
//! - `header` and `needles` are the stable part.
//! - `tables` writes and reads the rest, by `codec`.

mod codec;
mod header;
mod load;
mod needles;
mod save;
mod tables;

pub use self::load::SetImage;
