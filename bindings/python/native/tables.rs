//! The native part of a set's contents, which any number of `SearcherSet` objects can share.

use std::sync::Arc;

use bmsearch_core::MatchRule;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::callbacks::call;
use crate::image::{self, Image, Summary};
use crate::needles::{MakeGiven, Needles, NeedlesOptions};
use crate::positions::Positions;
use crate::text::Kind;

/// The `Flags` of `_recipe.py`.
#[derive(FromPyObject)]
struct Flags {
    ignore_case: bool,
    prefer_first: bool,
    whole_words: bool,
    merge_overlaps: bool,
    secret: bool,
}

impl From<Flags> for NeedlesOptions {
    fn from(flags: Flags) -> Self {
        let Flags { ignore_case, prefer_first, whole_words, merge_overlaps, secret } = flags;
        let rule = match (merge_overlaps, prefer_first) {
            (true, _) => MatchRule::MergeOverlaps,
            (false, true) => MatchRule::LeftmostFirst,
            (false, false) => MatchRule::LeftmostLongest,
        };
        Self { ignore_case, whole_words, rule, secret }
    }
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
        Ok(Self(Arc::new(Needles::new(needles, flags.into(), Positions::read(positions)?)?)))
    }

    /// Searches the images in place. `make_given` returns tables that are made from the needles, for
    /// whatever the images lack.
    #[staticmethod]
    fn load(
        images: Vec<Bound<'_, Image>>,
        is_str: bool,
        summary: Summary,
        flags: Flags,
        positions: &Bound<'_, PyAny>,
        make_given: Py<PyAny>,
    ) -> PyResult<Self> {
        let kind = if is_str { Kind::Str } else { Kind::Bytes };
        let positions = Positions::read(positions)?;
        let make_given: MakeGiven =
            Box::new(move |py| Ok(call(make_given.bind(py), [])?.cast::<Self>()?.get().0.clone()));
        let needles = Needles::load(&images, kind, &summary, flags.into(), positions, make_given)?;
        Ok(Self(Arc::new(needles)))
    }

    /// The one or two images that a file should hold.
    fn images<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyBytes>>> {
        self.0.sets_to_save(py)?.into_iter().map(|set| image::save(py, set)).collect()
    }
}
