//! Reads a `str` or a buffer in place.

use std::ffi::{CStr, c_int};
use std::mem::ManuallyDrop;

use bmsearch_core::Unit;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::string::PyStringData;
use pyo3::types::{PyBytes, PyString};
use pyo3::{PyTraverseError, PyVisit, ffi};

use crate::text::{Kind, Text};

/// The text of a borrowed object, which stays in place while this lives.
pub struct Held<'a> {
    text: Text<'a>,
    pub kind: Kind,
    export: Option<Export>,
}

// SAFETY: its text is only read, and its buffer is released while attached to the interpreter.
unsafe impl Send for Held<'_> {}
// SAFETY: as above.
unsafe impl Sync for Held<'_> {}

impl<'a> Held<'a> {
    /// Raises `TypeError` unless it is of the kind `wanted`, if any is.
    #[inline(always)]
    pub fn new(object: &'a Bound<'_, PyAny>, wanted: Option<Kind>, name: &str) -> PyResult<Self> {
        let held = |start: *const u8, len: usize, unit: Unit, kind, export| {
            let bytes = if len == 0 {
                &[]
            } else {
                // SAFETY: a `str` or `bytes` never changes, and is borrowed for `'a`. An export pins
                // its bytes, which `text` lends out for no longer than the export lives.
                unsafe { std::slice::from_raw_parts(start, len * unit.size()) }
            };
            Ok(Self { text: Text { bytes, unit }, kind, export })
        };
        if wanted != Some(Kind::Bytes)
            && let Ok(string) = object.cast::<PyString>()
        {
            // SAFETY: PyO3 reads the string's C bit fields itself, and so must know their layout. It has
            // that of the one CPython version that this module is built for and can be imported by,
            // in the order in which GCC, Clang and MSVC allocate bits on a target of this byte order.
            return match unsafe { string.data() }? {
                PyStringData::Ucs1(units) => {
                    held(units.as_ptr(), units.len(), Unit::Byte, Kind::Str, None)
                }
                PyStringData::Ucs2(units) => {
                    held(units.as_ptr().cast(), units.len(), Unit::U16, Kind::Str, None)
                }
                PyStringData::Ucs4(units) => {
                    held(units.as_ptr().cast(), units.len(), Unit::U32, Kind::Str, None)
                }
            };
        } else if wanted != Some(Kind::Str)
            && let Ok(bytes) = object.cast_exact::<PyBytes>()
        {
            let bytes = bytes.as_bytes();
            return held(bytes.as_ptr(), bytes.len(), Unit::Byte, Kind::Bytes, None);
        }
        let export = export_bytes(object, wanted, name)?;
        let (start, len) = (export.view.buf.cast(), export.view.len as usize);
        held(start, len, Unit::Byte, Kind::Bytes, Some(export))
    }

    #[inline(always)]
    pub fn text(&self) -> Text<'_> {
        self.text
    }

    /// Shows the garbage collector the reference that an export holds.
    pub fn traverse(&self, visit: &PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.export.as_ref().and_then(|export| export.collectable.as_deref()))
    }
}

/// Calls `read` with an object's text.
#[inline(always)]
pub fn with_text<R>(
    object: &Bound<'_, PyAny>,
    wanted: Option<Kind>,
    name: &str,
    read: impl FnOnce(Text<'_>, Kind) -> PyResult<R>,
) -> PyResult<R> {
    let held = Held::new(object, wanted, name)?;
    read(held.text(), held.kind)
}

/// An exported buffer.
struct Export {
    /// It is boxed, since an exporter may point into it.
    view: Box<ffi::Py_buffer>,
    /// The view's own reference to its exporter, if the collector may safely follow it.
    collectable: Option<ManuallyDrop<Py<PyAny>>>,
}

impl Export {
    fn new(object: &Bound<'_, PyAny>, flags: c_int) -> PyResult<Self> {
        let (py, mut view) = (object.py(), Box::new(ffi::Py_buffer::new()));
        // SAFETY: a live object, and room for its view.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, flags) } != 0 {
            return Err(PyErr::fetch(py));
        }
        // Before 3.13, CPython crashes if it collects a memoryview that is still exported.
        let may_be_memoryview =
            view.obj != object.as_ptr() || object.is_instance_of::<pyo3::types::PyMemoryView>();
        let collectable = if may_be_memoryview && py.version_info() < (3, 13) {
            None
        } else {
            // SAFETY: the view owns this reference, and the copy is never dropped.
            unsafe { Bound::from_owned_ptr_or_opt(py, view.obj) }
        };
        let collectable = collectable.map(|exporter| ManuallyDrop::new(exporter.unbind()));
        Ok(Self { view, collectable })
    }

    /// The type of its items, in the syntax of the `struct` module.
    fn format(&self) -> &[u8] {
        if self.view.format.is_null() {
            return b"B";
        }
        // SAFETY: a format is a C string that lives as long as its view.
        unsafe { CStr::from_ptr(self.view.format) }.to_bytes()
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        // SAFETY: it was filled in, and is released once.
        Python::attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.view) });
    }
}

fn is_buffer(object: &Bound<'_, PyAny>) -> bool {
    // SAFETY: a live object.
    unsafe { ffi::PyObject_CheckBuffer(object.as_ptr()) != 0 }
}

/// Whether a buffer's format has an object pointer. The names of fields stand between colons.
#[pyfunction]
pub fn format_has_objects(format: &[u8]) -> bool {
    format.split(|&byte| byte == b':').step_by(2).any(|types| types.contains(&b'O'))
}

/// Whether the object is one text. An array of strings or of objects is a buffer too, but holds many.
pub fn is_one_text(object: &Bound<'_, PyAny>) -> bool {
    if object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>() {
        return true;
    }
    let holds_texts = |export: Export| {
        let format = export.format();
        // numpy's strings of fixed size, and ctypes' pointers to strings.
        let has_strings = matches!(format, [.., b'0'..=b'9', b's' | b'w'] | [.., b'z' | b'Z']);
        export.view.ndim > 0 && (has_strings || format_has_objects(format))
    };
    is_buffer(object) && !Export::new(object, ffi::PyBUF_FULL_RO).map_or(true, holds_texts)
}

fn export_bytes(object: &Bound<'_, PyAny>, wanted: Option<Kind>, name: &str) -> PyResult<Export> {
    let is_str = object.is_instance_of::<PyString>();
    let (right, hint) = match wanted {
        Some(Kind::Str) => ("str", if is_buffer(object) { "; decode it first" } else { "" }),
        _ if is_buffer(object) && !is_str => match export_unless_objects(object)? {
            Some(export) => return Ok(export),
            None => ("a bytes-like object", " of object pointers"),
        },
        Some(Kind::Bytes) => ("a bytes-like object", if is_str { "; encode it first" } else { "" }),
        None => ("str or a bytes-like object", ""),
    };
    Err(PyTypeError::new_err(format!(
        "{name} must be {right}, not {}{hint}",
        object.get_type().name()?
    )))
}

/// A contiguous buffer, or `None` if it holds object pointers.
fn export_unless_objects(object: &Bound<'_, PyAny>) -> PyResult<Option<Export>> {
    if let Ok(export) = Export::new(object, ffi::PyBUF_ND | ffi::PyBUF_FORMAT) {
        return Ok((!format_has_objects(export.format())).then_some(export));
    }
    // numpy has no format for dates, which are plain bytes, nor for `StringDType`, which is not.
    if let Some(dtype) = object.getattr_opt("dtype")?
        && let Some(has_objects) = dtype.getattr_opt("hasobject")?
        && has_objects.is_truthy()?
    {
        return Ok(None);
    }
    Export::new(object, ffi::PyBUF_SIMPLE).map(Some)
}
