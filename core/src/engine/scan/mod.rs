//! The loops. The filter and the sampler find candidates, and the verifier decides them.

mod batch;
mod filter;
mod loops;
mod probe;
mod sampler;
mod two_way;
mod verifier;
mod view;

pub use batch::{Batch, Lineup, Round, Windows};
pub use filter::{Block, Filter};
pub use loops::Loops;
pub use sampler::Sampled;
pub use verifier::{Verdicts, Verifier};
pub use view::View;
