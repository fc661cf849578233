//! Takes a haystack through the three stages. To follow a search from end to end, read in this order:
//!
//! 1. `calls`, which the public methods come to, picks the selector for what the caller wants.
//! 2. `rounds` cuts the haystack into chunks, and has the prefilter mark each. A short haystack is one chunk, and takes
//!    `search_short`. If some needles can match only near an end, `zones` says which prefilter.
//! 3. `round` picks a way to verify a chunk's marks, which is `direct`, in batches or by the automaton.
//! 4. `selection` hands the hits to the selector, in one loop whichever way found them.
//!
//! `tables` is all that those read.

mod calls;
mod direct;
mod input;
mod round;
mod rounds;
mod selection;
mod tables;
mod zones;

pub use self::input::Input;
pub use self::tables::SetTables;
pub use self::zones::{MAX_ZONES, Zone, Zones};
