//! The first stage: marks the positions at which a needle may match.
//!
//! There are three filters, each in several *forms* that trade speed for sharpness:
//!
//! - `teddy` suits a few needles, or many that share their ends. It needs vector shuffles.
//! - `shift_or` suits hundreds or thousands of needles of mixed lengths.
//! - `qgram_skip` suits any number of needles, if all are long.
//!
//! `plan` builds the forms that might be best for the needles, by the guesses in `estimate`. A
//! search runs one form at a time, and `tracker` moves it to another when candidates keep failing.
//! Whichever runs, `runs` then clears the marks inside long runs of one byte.

pub mod filters;
pub mod marks;
pub mod qgram_skip;
pub mod runs;
pub mod shift_or;
pub mod teddy;
pub mod tracker;

pub use self::filters::Prefilter;
pub use self::marks::{MarkedBlock, Marks};
pub use self::tracker::Tracker;
