//! Many signatures at once.
//!
//! Each signature is compiled to a *program*: a list of steps. The commonest step is a *run*, some masked bytes in a
//! row. A range, a group, a `~` or a long jump ends it. `E8 [0-4] 8B 45 ?? 89 4D F0 C3` is a run, a jump and a run.
//!
//! A scan has three stages:
//!
//! 1. It finds each signature's *trigger*, a rare run that every match contains. Here that is the second run. Where
//!    only a group of alternatives is rare, each branch has one. Most triggers have an *atom*, some fixed bytes in a
//!    row such as `89 4D F0 C3`, and a [`Set`](crate::Set) finds all those at once. The rest are found one by one, by
//!    vector *probes*, and so are all of them in a set that has only one or two short atoms.
//! 2. The trigger's place says where a match could start: here, from one to five bytes before it. Those two
//!    distances are the trigger's *lead*.
//! 3. The matcher follows the program from each such start.
//!
//! Each module imports only those that are named after it:
//!
//! - `interface` is the public type.
//! - `build` measures the signatures, compiles them and chooses their triggers.
//! - `atoms` and `probes` are the first stage, and `verifier` is the second.
//! - `matcher` is the third, and `positions` is its state.
//! - `tables`, `program`, `run` and `tuning` are what those have in common.

mod atoms;
mod build;
mod interface;
mod matcher;
mod positions;
mod probes;
mod program;
mod run;
mod tables;
mod tuning;
mod verifier;

pub use interface::SignatureSet;
