//! The native part of the Python package. The classes in `src/bmsearch` derive from these, and add
//! what need not be fast: arguments to constructors, pickles and `repr`.

mod arguments;
mod built_once;
mod callbacks;
mod column;
mod first;
mod gil;
mod held;
mod image;
mod labels;
mod listing;
mod memory;
mod needle;
mod needles;
mod objects;
mod owned;
mod positions;
mod replacement;
mod scope;
mod searcher;
mod set;
mod signature_set;
mod slot;
mod splice;
mod streams;
mod tables;
mod text;
mod text_buffer;
mod utf8;
mod which;

use pyo3::panic::PanicException;
use pyo3::prelude::*;
use pyo3::types::PyString;

/// The instruction set that searches run on, such as ``"avx2"``.
#[pyfunction]
fn backend(py: Python<'_>) -> PyResult<Bound<'_, PyString>> {
    let name = format!("{:?}", bmsearch_core::Backend::best()).to_lowercase();
    PyString::from_bytes(py, name.as_bytes())
}

#[pymodule(gil_used = false)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // PyO3 makes this class when it first fetches an exception, and panics if memory is short then.
    module.py().get_type::<PanicException>();
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(backend, module)?)?;
    module.add_function(wrap_pyfunction!(arguments::read_flag, module)?)?;
    module.add_function(wrap_pyfunction!(held::format_has_objects, module)?)?;
    module.add_function(wrap_pyfunction!(replacement::plain, module)?)?;
    module.add_function(wrap_pyfunction!(searcher::find, module)?)?;
    module.add_function(wrap_pyfunction!(searcher::read_signature, module)?)?;
    module.add_class::<column::ArrowColumn>()?;
    module.add_class::<image::Image>()?;
    module.add_class::<labels::LabelTable>()?;
    module.add_class::<listing::Matches>()?;
    module.add_class::<replacement::ColumnReplacement>()?;
    module.add_class::<signature_set::Signatures>()?;
    module.add_class::<streams::Stream>()?;
    module.add_class::<streams::SetStream>()?;
    module.add_class::<streams::Replacer>()?;
    module.add_class::<tables::SetTables>()?;
    // SAFETY: each class is frozen, and is a slot and nothing else.
    unsafe {
        slot::add_class::<searcher::SearcherBase>(module)?;
        slot::add_class::<set::SetBase>(module)
    }
}
