//! From a call to the search that was compiled for its backend, needle and size of haystack.

mod bare;
mod compiled;
mod planned;
mod tables;

#[cfg(test)]
pub use bare::Entries as BareEntries;
pub use bare::find;
pub use planned::Engine;
