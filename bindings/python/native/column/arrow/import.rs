//! Takes a column's chunks from its producer. Whatever is moved out of a capsule is released when it
//! is dropped, and so on every way out.

use std::ffi::{CStr, c_int};

use arrow_data::ffi::FFI_ArrowArray;
use arrow_schema::ffi::FFI_ArrowSchema;
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::format::{KeyType, StringType};
use super::stream::ArrayStream;
use crate::callbacks::{call, call_method};
use crate::text::Kind;

pub struct Source {
    chunks: Chunks,
    /// The type of the rows, or of the dictionary's values.
    pub strings: StringType,
    /// `None` unless the column is dictionary-encoded.
    pub keys: Option<KeyType>,
}

enum Chunks {
    Array(Option<FFI_ArrowArray>),
    Stream(ArrayStream),
    /// A stream is not asked again once it has ended.
    Ended,
}

impl Source {
    /// Raises `TypeError` unless the column holds strings of the kind `wanted`, if any is.
    pub fn open(column: &Bound<'_, PyAny>, wanted: Option<Kind>) -> PyResult<Self> {
        let (schema, chunks) = match column.getattr_opt("__arrow_c_array__")? {
            Some(export) => open_array(&call(&export, [])?)?,
            None => open_stream(&call_method(column, intern!(column.py(), "__arrow_c_stream__"))?)?,
        };
        let keys = schema.dictionary().map(|_| KeyType::read(&schema)).transpose()?;
        let strings = StringType::read(schema.dictionary().unwrap_or(&schema), wanted)?;
        Ok(Self { chunks, strings, keys })
    }

    /// The caller should not hold the GIL, since a producer may wait for threads that need it.
    pub fn next_chunk(&mut self) -> PyResult<Option<FFI_ArrowArray>> {
        match &mut self.chunks {
            Chunks::Array(array) => Ok(array.take()),
            Chunks::Ended => Ok(None),
            Chunks::Stream(stream) => {
                let (get_next, mut array) =
                    (stream.get_next.ok_or_else(used)?, FFI_ArrowArray::empty());
                // SAFETY: a live stream, and room for an array.
                let status = unsafe { get_next(stream, &mut array) };
                check(stream, status)?;
                if array.is_released() {
                    self.chunks = Chunks::Ended;
                    return Ok(None);
                }
                Ok(Some(array))
            }
        }
    }
}

fn open_array(capsules: &Bound<'_, PyAny>) -> PyResult<(FFI_ArrowSchema, Chunks)> {
    let (schema, array) = capsules.extract::<(Bound<'_, PyAny>, Bound<'_, PyAny>)>()?;
    // SAFETY: the interface gives each name its type.
    let (schema, array) = unsafe {
        (
            move_out(&schema, c"arrow_schema", FFI_ArrowSchema::empty())?,
            move_out(&array, c"arrow_array", FFI_ArrowArray::empty())?,
        )
    };
    if schema.release().is_none() || array.is_released() {
        return Err(used());
    }
    Ok((schema, Chunks::Array(Some(array))))
}

fn open_stream(capsule: &Bound<'_, PyAny>) -> PyResult<(FFI_ArrowSchema, Chunks)> {
    // SAFETY: the interface gives this name that type.
    let mut stream =
        unsafe { move_out(capsule, ArrayStream::CAPSULE_NAME, ArrayStream::RELEASED) }?;
    let get_schema = stream.release.and(stream.get_schema).ok_or_else(used)?;
    let mut schema = FFI_ArrowSchema::empty();
    // SAFETY: a live stream, and room for a schema.
    let status = capsule.py().detach(|| unsafe { get_schema(&mut stream, &mut schema) });
    check(&mut stream, status)?;
    Ok((schema, Chunks::Stream(stream)))
}

/// Takes a capsule's contents, and leaves it nothing to release.
///
/// # Safety
/// A capsule of that name holds a `T`.
unsafe fn move_out<T>(capsule: &Bound<'_, PyAny>, name: &CStr, released: T) -> PyResult<T> {
    let contents = capsule.cast::<PyCapsule>()?.pointer_checked(Some(name))?;
    // SAFETY: the caller's promise, and the capsule is alive.
    Ok(unsafe { contents.cast::<T>().replace(released) })
}

fn used() -> PyErr {
    PyValueError::new_err("the column's Arrow capsule has already been used")
}

fn check(stream: &mut ArrayStream, status: c_int) -> PyResult<()> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: after a failure, this gives null or a C string that lives until the next call.
    let reason = stream.get_last_error.and_then(|get_last_error| unsafe {
        let reason = get_last_error(stream);
        (!reason.is_null()).then(|| CStr::from_ptr(reason).to_string_lossy())
    });
    let reason = reason.as_deref().unwrap_or("no reason was given");
    Err(PyOSError::new_err((status, format!("the column's stream failed: {reason}"))))
}
