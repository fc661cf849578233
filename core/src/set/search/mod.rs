//! Takes a haystack through the three stages.

mod round;
pub mod rounds;
pub mod skipping;
pub mod tables;
