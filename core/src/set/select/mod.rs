//! The third stage: applies the match rule to the needles that match at each position.
//!
//! With `he`, `she` and `hers` in `ushers`, [`Overlapping`] sees the positions at the ends: `she` and
//! `he` at the `e`, and then `hers`. It reports all three. [`Leftmost`] sees `she` at the first `s`,
//! reports it, and goes on from its end, so it never sees the other two. [`Merging`] sees `she` and then
//! `hers`, and reports `shers`. Before any of them, the [`Acceptor`] drops the occurrences that do not count.

mod acceptor;
mod leftmost;
mod lengths;
mod merging;
mod overlapping;
mod seen;
mod selector;
mod skipping;
mod words;

pub use self::acceptor::{Acceptor, Conditions};
pub use self::leftmost::Leftmost;
pub use self::lengths::{CappedLengths, Lengths, MeasuredLengths};
pub use self::merging::{Merging, OpenMatch};
pub use self::overlapping::{ChainVisitor, Overlapping};
pub use self::seen::Seen;
pub use self::selector::{Match, MatchList, Selector};
pub use self::skipping::Skipping;
pub use self::words::WordFilter;
