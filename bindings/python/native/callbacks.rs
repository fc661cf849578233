//! Calls code that may give up the GIL: a caller's function or container, or another library.
//!
//! Before 3.14, CPython ends a daemon thread that wants the GIL back while the interpreter exits, by
//! unwinding its stack. That would run our destructors without the GIL, and then abort the process.
//! So the thread waits here for the process to end, as later versions make it.

use std::hint::black_box;

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::objects::tuple;

type Binary = unsafe extern "C" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;
type UnwindingBinary = unsafe extern "C-unwind" fn(*mut PyObject, *mut PyObject) -> *mut PyObject;

struct ParkOnDrop;

impl Drop for ParkOnDrop {
    fn drop(&mut self) {
        loop {
            std::thread::park();
        }
    }
}

/// # Safety
/// The function takes these two objects, and returns a new reference, or null with an exception set.
#[inline]
unsafe fn apply<'py>(
    function: Binary,
    first: &Bound<'py, PyAny>,
    second: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: the caller's promise, and the two ABIs differ only in allowing the callee to unwind.
    unsafe {
        // PyO3 declares that it never does, from which the optimiser would conclude to drop the guard.
        let function = black_box(std::mem::transmute::<Binary, UnwindingBinary>(function));
        let guard = ParkOnDrop;
        let result = function(first.as_ptr(), second.as_ptr());
        std::mem::forget(guard);
        Bound::from_owned_ptr_or_err(first.py(), result)
    }
}

#[inline]
pub fn call<'py, const LEN: usize>(
    function: &Bound<'py, PyAny>,
    arguments: [Bound<'py, PyAny>; LEN],
) -> PyResult<Bound<'py, PyAny>> {
    let arguments = tuple(function.py(), arguments)?;
    // SAFETY: it takes any object, and a tuple.
    unsafe { apply(ffi::PyObject_CallObject, function, &arguments) }
}

pub fn call_method<'py>(
    object: &Bound<'py, PyAny>,
    name: &Bound<'py, PyString>,
) -> PyResult<Bound<'py, PyAny>> {
    call(&object.getattr(name)?, [])
}

#[inline]
pub fn get_item<'py>(
    container: &Bound<'py, PyAny>,
    key: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    // SAFETY: it takes any two objects.
    unsafe { apply(ffi::PyObject_GetItem, container, key) }
}
