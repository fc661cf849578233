//! The engine's loops.
//!
//! - `vector_filter` finds candidates by comparing a few needle bytes, and `probe` does its loads.
//! - `sampler` finds the windows in which the q-gram skip needs that filter.
//! - `batch` collects the filter's candidates, and `verifier` compares them by way of `view`.
//! - `loops` compiles each of those once for every backend, direction and kind of comparison.

mod batch;
mod loops;
mod probe;
mod sampler;
mod vector_filter;
mod verifier;
mod view;

pub use batch::{ActiveProbes, Batch, Windows};
pub use loops::Loops;
pub use sampler::Sampler;
pub use vector_filter::{Block, Filter, Prefetching};
pub use verifier::{Outcome, Verifier};
pub use view::{Mode, View};
