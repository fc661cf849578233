//! Searches a column that comes through Arrow's PyCapsule interface, in place and without the GIL.
//!
//! Each module imports only from the lines below its own:
//!
//! - `scalars`, `first`, `lists`, `replaced` and `replaced_needle` are the operations.
//! - `row_matches` lists a set's matches for them.
//! - `run` takes an `Operation` over each chunk, one block of rows at a time.
//! - `threads` shares the rows out among threads.
//! - `pace` sizes the blocks, and notices Ctrl-C between them.
//! - `builders` collect the results.
//! - `arrow` reads the column's chunks, and hands out the result.

mod arrow;
mod builders;
mod first;
mod lists;
mod pace;
mod replaced;
mod replaced_needle;
mod row_matches;
mod run;
mod scalars;
mod threads;

pub use arrow::ArrowColumn;
pub use first::find;
pub use lists::{extract, find_all, tags};
pub use replaced::replace;
pub use replaced_needle::replace_needle;
pub use scalars::{contains, count, count_empty_str};
pub use threads::Threads;
