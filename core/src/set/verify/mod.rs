//! The second stage: yields the needles that match at a position, best first.
//!
//! A set has up to two *parts*, its exact needles and its caseless ones. Each part finds its longest
//! needle at the position, in up to three steps:
//!
//! 1. `bloom` says which lengths of needle may match, which refutes most false candidates.
//! 2. `trie` finds the longest needle of up to 32 bytes.
//! 3. If the text matches 32 bytes of a longer needle, `long` compares the rest, or asks
//!    `long_automaton` where comparing would not be linear.
//!
//! `verifier` takes those steps at one position, and `batch` takes the first two at many. A set that
//! matches every few bytes also has a `double_array`, which stands in for them where matches are dense.
//!
//! The other needles that match are those in the longest one's chain. `chains` merges the two parts'.

pub mod batch;
pub mod bloom;
pub mod chains;
pub mod double_array;
pub mod long;
pub mod long_automaton;
pub mod trie;
pub mod verifier;

pub use self::batch::Hit;
pub use self::chains::{Chains, PARTS};
pub use self::double_array::DoubleArray;
pub use self::long::LongState;
pub use self::long_automaton::{BackOff, LongAutomaton, LongAutomatonState, StateId};
pub use self::trie::{Output, OutputKind};
pub use self::verifier::Verifier;
