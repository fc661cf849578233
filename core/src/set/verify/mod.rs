//! The second stage: finds the longest needle at each position where any matches.
//!
//! A set has up to two *parts*, its exact needles and its caseless ones. Each part has two ways to find its
//! longest needle, which give the same *output*:
//!
//! - `trie` starts at a candidate, and takes up to eight bytes in a step. `bloom` first says which lengths of
//!   needle may match, which refutes most false candidates. `batch` does both at many candidates together.
//! - `automaton` reads every byte, and needs no candidates. It is for text in which those are too many, or
//!   take too many steps.
//!
//! Either way the result is a series of `hits`. Both stop at the trie's depth. Where the text matches that
//! much of a longer needle, `long` compares the rest, or asks `long_automaton` if comparing would not be linear.
//!
//! The other needles that match are those in the longest one's chain. `chains` merges the two parts'.

pub mod automaton;
mod batch;
pub mod bloom;
mod chains;
mod hits;
pub mod long;
pub mod long_automaton;
pub mod trie;
mod verifier;

pub use self::chains::{Chains, PARTS};
pub use self::hits::{BothParts, Effort, Hit, Hits};
pub use self::verifier::{Part, Verifier};
