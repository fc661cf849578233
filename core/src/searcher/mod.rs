//! One needle.
//!
//! Each module imports only from the lines below its own:
//!
//! - `stream`, `replace`, `matches` and `build` complete the public API.
//! - `interface` is the [`Searcher`], which hands each call to one of the searches below.
//! - `unicode` ignores Unicode case, and searches in wide units.
//! - `engine` is the tuned search of bytes, and `classic` has the four textbook algorithms.
//! - `shared` has the types that all of those use.

mod build;
mod classic;
pub mod engine;
mod interface;
mod matches;
mod replace;
pub mod shared;
mod stream;
mod unicode;

pub use classic::{Rule, Step};
pub use interface::Searcher;
pub use matches::Matches;
pub use stream::Stream;
