//! Many needles at once.
//!
//! A search has three stages:
//!
//! 1. `prefilter` proposes the positions at which a needle may match.
//! 2. `verify` yields the needles that do match at such a position, best first.
//! 3. `select` applies the word test and the match rule, and writes the matches out.
//!
//! The position of a match is its *position*: its first byte under a leftmost rule, and its last byte
//! when every occurrence is wanted. Either way, positions come in the order in which matches are
//! reported. Merging counts as a leftmost rule here. *Depth* counts bytes from the position into the match, so it runs backwards through the
//! text when the position is the last byte.
//!
//! Each module imports only from the lines below its own:
//!
//! - `split`, `stream`, `matches`, `between` and `interface` are the public types, and `summary` serves
//!   columns.
//! - `build` measures the needles, and builds each stage's tables.
//! - `pending` finds where a stream's text could still become a match.
//! - `search` cuts the haystack into chunks, and prefilters each. `skipping` does so for a column's
//!   `contains`, and verifies them too.
//! - `round` takes a chunk's candidates through the other two stages.
//! - `tables` holds what the stages read, and `cursor` what they remember between calls.
//! - `select`.
//! - `unicode` has all that only Unicode case needs.
//! - `prefilter` and `verify`, which know nothing of each other or of Unicode.
//! - The rest is what they share.
//!
//! `docs/algorithms.md` takes an example through each stage.

mod between;
mod build;
mod cursor;
mod interface;
mod matches;
mod needle;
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
mod verify;

pub use between::SetBetween;
pub use cursor::SetCursor;
pub use interface::Set;
pub use matches::SetMatches;
pub use needle::{AsNeedle, MAX_SET_NEEDLES, Needle};
pub use options::{MatchRule, SetOptions};
pub use select::Match;
pub use stream::{Segment, SetStream};
