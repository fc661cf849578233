//! Searches many strings in one pass.
//!
//! On a short row, starting a search costs more than running it. So consecutive rows are searched as one
//! text, a *group*, and each occurrence is then mapped to its row. An occurrence that crosses a row's edge
//! is no match, and may have hidden one. So the rows concerned are searched again, each alone. That
//! happens at most once for each row, which keeps the whole linear.
//!
//! The rows `xa`, `aa` and `aa` are the text `xaaaaa`. A search for `aa` without overlaps finds it at 1 and
//! at 3. Both cross an edge, so all three rows are searched alone, and the last two match.
//!
//! Each module imports only from the lines below its own:
//!
//! - `searcher` and `set` have `contains` and `count`, and say how each kind of needle makes a pass. `set_listing`
//!   has a set's `find` and `find_all`.
//! - `set_contains` spares a set's search the rows that have one of the short strings in `witnesses`.
//! - `candidates` walks over the rows that may have a match, and `gathered` holds copies of chosen rows.
//! - `grouping` cuts a column into groups.
//! - `views` does so for Arrow's string views.
//! - `scheduler` searches a group or a single row, and chooses between the two.
//! - `row_search` is what it needs of a searcher or a set.
//! - `pass` maps a group's occurrences to its rows.
//! - `rows` is the column itself, and `answers` is the output.
//! - `offsets` checks offsets, and finds the row that holds an occurrence.
//! - `tuning` has the thresholds.

mod answers;
#[cfg(feature = "sets")]
mod candidates;
#[cfg(feature = "sets")]
mod gathered;
mod grouping;
mod offsets;
mod pass;
mod row_search;
mod rows;
mod scheduler;
mod searcher;
#[cfg(feature = "sets")]
mod set;
#[cfg(feature = "sets")]
mod set_contains;
#[cfg(feature = "sets")]
mod set_listing;
mod tuning;
mod views;
#[cfg(feature = "sets")]
mod witnesses;

pub use rows::{Column, OffsetSize};
#[cfg(feature = "sets")]
pub use set_listing::{ColumnCursor, RowMatch};
