//! Many needles at once.
//!
//! `interface` picks one of three strategies. A plain lone needle goes to the engine for one needle. Plain needles that
//! all lie at one end of the haystack go to the hash table in `ends`. Any other set is searched in three stages:
//!
//! 1. `prefilter` proposes the positions at which a needle may match.
//! 2. `verify` yields the needles that do match at such a position, best first.
//! 3. `select` drops the occurrences that do not count, applies the match rule, and writes the matches out.
//!
//! `search` drives them, and says in what order to read its files to follow a search from end to end.
//!
//! A match's *position* is its first byte under a leftmost rule or when merging, and its last byte when every
//! occurrence is wanted. Either way, positions come in the order in which matches are reported. *Depth* counts
//! bytes from the position into the match. It runs forwards or backwards through the text, which is the set's
//! *orientation*.
//!
//! A *chunk* is the positions that go through the stages together. In `stream`, it is what the caller feeds.
//!
//! A needle may have a *constraint*, which says where in the haystack it counts: at an end, or within bounds.
//!
//! Each module imports only from the lines below its own:
//!
//! - `image` saves a set, and loads it.
//! - `stream`, `matches`, `between`, `needle_copies` and `interface` are the public types, and `summary` serves columns.
//! - `build` measures the needles, and writes every table. `validate` checks the tables, whether built or loaded.
//! - `ends` looks a haystack's prefixes or suffixes up.
//! - `search` has the driver.
//! - `cursor` is what the stages remember between calls.
//! - `select` is the third stage.
//! - `unicode` has what a search of a whole haystack needs only under Unicode case. Building and streams keep their
//!   own parts, in `build/folding` and `stream/folded_tail`.
//! - `prefilter` and `verify`, which know nothing of each other or of Unicode.
//! - `tables`, `shared`, `options`, `needle` and `tuning` are what those have in common.
//!
//! `docs/algorithms.md` takes an example through each stage.

mod between;
mod build;
mod cursor;
mod ends;
mod image;
mod interface;
mod matches;
mod needle;
mod needle_copies;
mod options;
mod prefilter;
mod search;
mod select;
mod shared;
mod stream;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;
mod unicode;
mod validate;
mod verify;

pub use between::SetBetween;
pub use cursor::SetCursor;
pub use image::SetImage;
pub use interface::Set;
pub use matches::SetMatches;
pub use needle::{AsNeedle, MAX_SET_NEEDLES, Needle, NeedleSource};
pub use options::{MatchRule, SetOptions};
pub use select::Match;
pub use stream::{Segment, SetStream};
