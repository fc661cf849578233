//! Makes Python objects. PyO3's own conversions panic where these raise `MemoryError`.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::text::{Kind, Text};

#[inline(always)]
pub fn integer(py: Python<'_>, value: u64) -> PyResult<Bound<'_, PyAny>> {
    // SAFETY: the call returns a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromUnsignedLongLong(value)) }
}

/// The offset, or -1 as `str.find` gives.
#[inline(always)]
pub fn offset_or_minus_one(py: Python<'_>, offset: Option<usize>) -> PyResult<Bound<'_, PyAny>> {
    let value = offset.map_or(-1, usize::cast_signed);
    // SAFETY: the call returns a new reference, or null with an exception set.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromSsize_t(value)) }
}

#[inline(always)]
pub fn empty_list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    // SAFETY: the call returns a new list, or null with an exception set.
    unsafe { Ok(Bound::from_owned_ptr_or_err(py, ffi::PyList_New(0))?.cast_into_unchecked()) }
}

#[inline(always)]
pub fn tuple<'py, const LEN: usize>(
    py: Python<'py>,
    items: [Bound<'py, PyAny>; LEN],
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: each slot of the new tuple takes over one reference, before anything else sees it.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(LEN as isize))?;
        for (index, item) in items.into_iter().enumerate() {
            ffi::PyTuple_SET_ITEM(tuple.as_ptr(), index as isize, item.into_ptr());
        }
        Ok(tuple)
    }
}

pub fn bytes<'py>(py: Python<'py>, contents: &[u8]) -> PyResult<Bound<'py, PyAny>> {
    let fill = |room: &mut [u8]| {
        room.copy_from_slice(contents);
        Ok(())
    };
    Ok(PyBytes::new_with(py, contents.len(), fill)?.into_any())
}

/// A `str` or `bytes` with a copy of the text.
pub fn text<'py>(py: Python<'py>, text: Text<'_>, kind: Kind) -> PyResult<Bound<'py, PyAny>> {
    if kind == Kind::Bytes {
        return bytes(py, text.bytes);
    }
    let (start, size, len) = (text.bytes.as_ptr(), text.unit.size(), text.len());
    assert!(len == 0 || start.addr() % size == 0, "a str and the allocator align their units");
    // SAFETY: so many aligned units. CPython narrows them if it can.
    unsafe {
        let string = ffi::PyUnicode_FromKindAndData(size as _, start.cast(), len as isize);
        Bound::from_owned_ptr_or_err(py, string)
    }
}
