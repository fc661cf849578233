//! From a call to the search that was compiled for its backend, needle and size of haystack.

mod bare;
mod compiled;
mod planned;
mod sizes;
mod tables;

pub use bare::find;
pub use planned::Engine;
