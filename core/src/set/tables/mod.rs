//! The tables that belong to no one stage.

pub mod needles;
pub mod prefix_index;
