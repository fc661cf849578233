//! The tables that belong to no one stage.

pub mod constraints;
pub mod item;
pub mod needles;
pub mod prefix_index;
