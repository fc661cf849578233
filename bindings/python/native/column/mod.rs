//! Searches a column that comes through Arrow's PyCapsule interface, in place and without the GIL.
//!
//! `arrow` reads the column's chunks and hands out the result. `run` takes an `Operation` over each
//! chunk, one block of rows at a time, and `pace` sizes the blocks. `scalars`, `lists` and `replaced` are the
//! operations, and the last two take their matches from `row_matches`.

mod arrow;
mod lists;
mod pace;
mod replaced;
mod row_matches;
mod run;
mod scalars;

pub use arrow::ArrowColumn;
pub use lists::find_all;
pub use replaced::replace;
pub use scalars::{contains, count, count_empty_str};
