//! How every stage reads the haystack, and keeps a batch.

pub mod chunk;
pub mod depth;
pub mod stack_vec;
