//! The native part of the Python package. The classes in `src/bmsearch` derive from these, and add
//! what need not be fast: arguments to constructors, pickles and `repr`.

mod listing;
mod needle;
mod needles;
mod owned;
mod searcher;
mod set;
mod slot;
mod splice;
mod streams;
mod text;
mod utf8;

use pyo3::prelude::*;

/// The instruction set that searches run on, such as ``"avx2"``.
#[pyfunction]
fn backend() -> String {
    format!("{:?}", bmsearch_core::Backend::best()).to_lowercase()
}

#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(backend, module)?)?;
    module.add_function(wrap_pyfunction!(searcher::find, module)?)?;
    module.add_function(wrap_pyfunction!(searcher::read_signature, module)?)?;
    module.add_class::<listing::Matches>()?;
    module.add_class::<streams::Stream>()?;
    module.add_class::<streams::SetStream>()?;
    // SAFETY: each class is frozen, and is a slot and nothing else.
    unsafe {
        slot::add_class::<searcher::SearcherBase>(module)?;
        slot::add_class::<set::SetBase>(module)
    }
}
