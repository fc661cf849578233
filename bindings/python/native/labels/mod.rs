//! A set's labels, for `tags` and `tags_each`.

mod seen;
mod table;

pub use seen::SeenLabels;
pub use table::{LabelId, LabelTable, LabelValues};
