//! The first stage: marks the positions at which a needle may match.
//!
//! There are three `filters`, each in several *forms* that trade speed for sharpness:
//!
//! - `teddy` suits a few needles, or many that share their ends. It needs vector shuffles.
//! - `shift_or` suits hundreds or thousands of needles of mixed lengths.
//! - `qgram_skip` suits any number of needles, if all are long.
//!
//! Whichever runs, `runs` then clears the marks inside runs of one byte.
//!
//! A set has those filters for its needles' *prefixes*, the bytes at their positions. Where needles are read
//! backwards, those are their last bytes. Text can be full of prefixes, so a set may have the filters again for its
//! `atoms`, the bytes in which the needles differ. A small set may also have a `seeker`, which passes over text
//! without marking it.
//!
//! Each of these ways, in one form, is one of the set's `levels`. A search runs one level at a time, and
//! `tracker` moves it to another when candidates keep failing. Beside it, `switchable` may look for the commonest
//! needles one by one.

pub mod atoms;
pub mod filters;
pub mod levels;
mod marks;
pub mod qgram_skip;
pub mod rare_bytes;
pub mod runs;
pub mod seeker;
pub mod shift_or;
pub mod switchable;
pub mod teddy;
pub mod tracker;

pub use self::levels::{Level, Prefilter};
pub use self::marks::{MarkedBlock, Marks};
pub use self::tracker::Tracker;
