//! Reads the arguments that are not text: indices and flags.

use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyString};

use crate::text::{Part, Text};

pub type Index<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// The arguments `start` and `end`.
#[derive(Clone, Copy)]
pub struct Span(isize, isize);

impl Span {
    #[inline(always)]
    pub fn new(start: Index<'_, '_>, end: Index<'_, '_>) -> PyResult<Self> {
        Ok(Self(start.map_or(Ok(0), clamped)?, end.map_or(Ok(isize::MAX), clamped)?))
    }

    /// The part that they select, as for `str.find`. `None` means that even the empty needle is not
    /// in it.
    #[inline(always)]
    pub fn select(self, whole: Text<'_>) -> Option<Part<'_>> {
        let place = |index: isize| {
            if index < 0 { whole.len().saturating_add_signed(index) } else { index as usize }
        };
        let (start, end) = (place(self.0), place(self.1).min(whole.len()));
        (start <= end).then_some(Part { whole, start, end })
    }
}

/// An integer of any size, or whatever has `__index__`.
pub fn clamped(index: &Bound<'_, PyAny>) -> PyResult<isize> {
    // SAFETY: a live object.
    match unsafe { ffi::PyNumber_AsSsize_t(index.as_ptr(), std::ptr::null_mut()) } {
        -1 => PyErr::take(index.py()).map_or(Ok(-1), Err),
        value => Ok(value),
    }
}

/// An object's truth. A collection is refused: it is meant as a flag for each needle, and would pass
/// for true whatever it held.
#[pyfunction]
pub fn read_flag(flag: &Bound<'_, PyAny>, name: &str) -> PyResult<bool> {
    if let Ok(flag) = flag.cast::<PyBool>() {
        return Ok(flag.is_true());
    }
    if !flag.is_instance_of::<PyString>() && flag.try_iter().is_ok() {
        return Err(PyTypeError::new_err(format!(
            "{name} must be True or False, not {}: one flag serves the whole set or searcher",
            flag.get_type().name()?
        )));
    }
    flag.is_truthy()
}

pub fn overlapping_flag(flag: &Bound<'_, PyAny>) -> PyResult<bool> {
    read_flag(flag, "overlapping")
}
