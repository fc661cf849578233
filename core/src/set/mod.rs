//! Many needles at once.
//!
//! A match is found by its *anchor*: its first byte under a leftmost rule, and its last when every
//! occurrence is wanted. Anchors then come in the order in which matches are reported. *Depth*
//! counts from the anchor into the match.
//!
//! Where Unicode case is ignored, depths and lengths count *folded* bytes. The `folder` makes those
//! of the text as they are needed, and the `ruler` finds how long a match really is.
//!
//! Each file uses only those after it:
//!
//! - `stream`, `matches` and `interface` are the public types;
//! - `search` runs the rounds of a search, over what `tables` has built;
//! - `filter` marks the anchors that may have a match;
//! - `confirm` names the best needle at each of those;
//! - the rest is what they share.
//!
//! `docs/algorithms.md` takes an example through each stage.

mod confirm;
mod cursor;
mod filter;
mod folder;
mod interface;
mod matches;
mod needle;
mod options;
mod pile;
mod roster;
mod ruler;
mod search;
mod stream;
mod stretch;
mod tables;
#[cfg(test)]
mod tests;
mod tuning;

pub use cursor::{Match, SetCursor};
pub use interface::Set;
pub use matches::SetMatches;
pub use needle::{AsNeedle, MAX_SET_NEEDLES, Needle};
pub use options::{MatchRule, SetOptions};
pub use stream::SetStream;
