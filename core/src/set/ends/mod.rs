//! Serves a set whose needles all lie at the same end of the haystack, such as a list of domains or of URL prefixes.
//!
//! It needs no filter, no scan and no automaton. `table` is a hash table of the needles. `index` looks up those of the
//! haystack's prefixes or suffixes that could be one, which `affix` reads and hashes. `listing` applies the match rule.

pub mod affix;
pub mod index;
mod listing;
pub mod table;

pub use self::index::EndIndex;
