//! All that only streams need.
//!
//! - `feed` is the stream itself, which reports matches. `split` also passes on the text between them.
//! - `pending` finds where the end of the input could still become a match, with `folded_tail` under
//!   Unicode case.

mod feed;
mod folded_tail;
mod pending;
mod split;

pub use self::feed::SetStream;
pub use self::split::Segment;
