//! Proves that a set's tables keep the invariants that a search relies on, in linear time and with no memory.
//!
//! Tables that pass may still give wrong answers, or give them slowly, if someone has made them up. But a search of them
//! reads only the tables and the haystack, comes to an end, and reports only needles that exist, at places inside the
//! haystack.
//!
//! Three things cannot be proved without memory, so the search itself guards against them: a cycle among an automaton's
//! failure links, one among the long automaton's branches, and an automaton's output that is longer than the text read.
//!
//! Loading runs this on any image that is not trusted, and a debug build runs it on every set that it builds. It leaves
//! out the fields that a loader derives, such as orientations and shifts. Each function returns `None` for a fault.

mod end_index;
mod needles;
mod prefilter;
mod require;
mod set_tables;
mod trie;
mod verifier;

pub use self::end_index::end_index;
pub use self::needles::needle_table;
pub use self::set_tables::set_tables;
