//! Arrow's C interface, and its layouts for strings.

mod bitmap;
mod chunk;
mod export;
mod format;
mod import;
mod stream;

pub use bitmap::{Validity, bit, set_bit};
pub use chunk::{Keys, Strings};
pub use export::{ArrowColumn, array};
pub use format::{KeyType, Layout, StringType};
pub use import::Source;
