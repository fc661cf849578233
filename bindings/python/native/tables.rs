//! The native part of a set's contents, which any number of `SearcherSet` objects can share.

use std::sync::Arc;

use bmsearch_core::MatchRule;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::needles::{Needles, NeedlesOptions};
use crate::positions::Positions;

/// The `Flags` of `_contents.py`.
#[derive(FromPyObject)]
struct Flags {
    ignore_case: bool,
    prefer_first: bool,
    whole_words: bool,
    merge_overlaps: bool,
    secret: bool,
}

/// A set's needles and options, and the tables that are built from them when they are first needed.
#[pyclass(frozen, module = "bmsearch._native")]
pub struct SetTables(pub Arc<Needles>);

#[pymethods]
impl SetTables {
    #[new]
    fn new(
        needles: &Bound<'_, PyTuple>,
        flags: Flags,
        positions: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let Flags { ignore_case, prefer_first, whole_words, merge_overlaps, secret } = flags;
        let rule = match (merge_overlaps, prefer_first) {
            (true, _) => MatchRule::MergeOverlaps,
            (false, true) => MatchRule::LeftmostFirst,
            (false, false) => MatchRule::LeftmostLongest,
        };
        let options = NeedlesOptions { ignore_case, whole_words, rule, secret };
        Ok(Self(Arc::new(Needles::new(needles, options, Positions::read(positions)?)?)))
    }
}
