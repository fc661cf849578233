//! Plans and builds the prefilter.

pub mod estimate;
pub mod head;
mod plan;
