//! The third stage: applies the match rule to the needles that match at each position.
//!
//! With `he`, `she` and `hers` in `ushers`, [`Overlapping`] sees the positions at the ends: `she` and
//! `he` at the `e`, and then `hers`. It reports all three. [`Leftmost`] sees `she` at the first `s`,
//! reports it, and goes on from its end, so it never sees the other two. [`Merging`] sees `she` and then
//! `hers`, and reports `shers`. For whole words, [`WordFilter`] comes before any of them.

mod leftmost;
mod lengths;
mod merging;
mod overlapping;
mod selector;
mod words;

pub use self::leftmost::Leftmost;
pub use self::lengths::{CappedLengths, MeasuredLengths};
pub use self::merging::{Merging, OpenMatch};
pub use self::overlapping::{ChainVisitor, Overlapping};
pub use self::selector::{Match, MatchList, Selector};
pub use self::words::WordFilter;
