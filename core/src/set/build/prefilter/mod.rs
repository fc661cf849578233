//! Plans and builds the prefilter.

pub mod estimate;
pub mod head;
mod plan;
mod qgram_skip;
mod shift_or;
mod teddy;
