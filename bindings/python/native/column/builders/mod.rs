//! Builds the chunks of a result, with a builder for each of Arrow's types that a result can have.

mod booleans;
mod integers;
mod lists;
mod matches;
mod strings;
mod view;

use arrow_data::ArrayData;
pub use booleans::BooleanBuilder;
pub use integers::IntegerBuilder;
pub use lists::ListBuilder;
pub use matches::{MatchBuilder, OptionalMatchBuilder};
use pyo3::prelude::*;
pub use strings::StringBuilder;

use super::arrow::Validity;

/// Collects rows in order. Which of them are null is told only to `finish`.
pub trait Builder: Send + Sync + Sized {
    fn rows(&self) -> usize;

    /// Adds a row that will be null.
    fn push_placeholder(&mut self) -> PyResult<()>;

    /// Adds a copy of one of another builder's rows.
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()>;

    /// Moves all the rows of another builder here. That is left empty, and keeps its memory where it can.
    fn append(&mut self, other: &mut Self) -> PyResult<()>;

    /// The builder of its strings, if it has any. Their offsets may have to be widened.
    fn strings(&mut self) -> Option<&mut StringBuilder> {
        None
    }

    fn finish(self, validity: Validity) -> PyResult<ArrayData>;
}
