//! Plumbing that searchers and sets share. None of it knows how to search.

pub mod arena;
pub mod bits;
pub mod budget;
pub mod byte_frequency;
pub mod found;
pub mod invariant;
pub mod listing;
pub mod meter;
pub mod sink;
pub mod truncating_writer;
pub mod window;
