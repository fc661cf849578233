//! The loops. The filter and the sampler find candidates, and the verifier decides them.

mod batch;
mod filter;
mod loops;
mod sampler;
mod verifier;
mod view;

pub use batch::{Batch, Lineup};
pub use filter::{Block, Filter};
pub use loops::Loops;
pub use sampler::Sampler;
pub use verifier::Verifier;
pub use view::{Mode, View};
