//! Reads a `str` or a buffer in place.

use std::ops::Range;

use bmsearch_core::Unit;
use pyo3::exceptions::PyTypeError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::string::PyStringData;
use pyo3::types::{PyBytes, PyString};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Bytes,
    Str,
}

/// Characters, or bytes, in units of one size.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    pub unit: Unit,
}

impl<'a> Text<'a> {
    /// Turns bytes into units.
    #[inline(always)]
    pub fn units(&self, bytes: usize) -> usize {
        bytes >> (self.unit.size() / 2)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.units(self.bytes.len())
    }

    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> Self {
        Self {
            bytes: &self.bytes[range.start * self.unit.size()..range.end * self.unit.size()],
            unit: self.unit,
        }
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(u32)) {
        match self.unit {
            Unit::Byte => self.bytes.iter().for_each(|&byte| visit(byte.into())),
            Unit::U16 => self
                .bytes
                .as_chunks()
                .0
                .iter()
                .for_each(|&unit| visit(u16::from_ne_bytes(unit).into())),
            Unit::U32 => {
                self.bytes.as_chunks().0.iter().for_each(|&unit| visit(u32::from_ne_bytes(unit)))
            }
        }
    }

    /// The part that `start` and `end` select, as for `str.find`, and where it begins. `None` means
    /// that even the empty needle is not in it.
    #[inline(always)]
    pub fn select(&self, Span(start, end): Span) -> Option<(Self, usize)> {
        let place = |index: isize| {
            if index < 0 { self.len().saturating_add_signed(index) } else { index as usize }
        };
        let (start, end) = (place(start), place(end).min(self.len()));
        (start <= end).then(|| (self.slice(start..end), start))
    }
}

/// Appends a code point that fits the unit.
#[inline(always)]
pub fn push_unit(bytes: &mut Vec<u8>, unit: Unit, point: u32) {
    match unit {
        Unit::Byte => bytes.push(point as u8),
        Unit::U16 => bytes.extend((point as u16).to_ne_bytes()),
        Unit::U32 => bytes.extend(point.to_ne_bytes()),
    }
}

pub type Index<'a, 'py> = Option<&'a Bound<'py, PyAny>>;

/// The arguments `start` and `end`.
#[derive(Clone, Copy)]
pub struct Span(isize, isize);

impl Span {
    pub const WHOLE: Self = Self(0, isize::MAX);

    #[inline(always)]
    pub fn new(start: Index<'_, '_>, end: Index<'_, '_>) -> PyResult<Self> {
        Ok(Self(start.map_or(Ok(0), clamped)?, end.map_or(Ok(isize::MAX), clamped)?))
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

/// An exported buffer. It is boxed, since an exporter may point into it.
struct Export(Box<ffi::Py_buffer>);

impl Drop for Export {
    fn drop(&mut self) {
        // SAFETY: it was filled in, and is released once.
        Python::attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.0) });
    }
}

/// An argument's text, which stays in place while this and the argument live.
pub struct Held {
    text: Text<'static>,
    pub kind: Kind,
    _export: Option<Export>,
}

// SAFETY: its text is only read, and its buffer is released with the GIL held.
unsafe impl Send for Held {}
// SAFETY: as above.
unsafe impl Sync for Held {}

impl Held {
    /// Raises `TypeError` unless it is of the kind `wanted`, if any is.
    ///
    /// # Safety
    /// The object outlives the result.
    #[inline(always)]
    pub unsafe fn new(
        object: &Bound<'_, PyAny>,
        wanted: Option<Kind>,
        name: &str,
    ) -> PyResult<Self> {
        let held = |start: *const u8, len: usize, unit: Unit, kind, _export| {
            let bytes = if len == 0 {
                &[]
            } else {
                // SAFETY: strings never change, and an export pins its bytes.
                unsafe { std::slice::from_raw_parts(start, len * unit.size()) }
            };
            Ok(Self { text: Text { bytes, unit }, kind, _export })
        };
        if wanted != Some(Kind::Bytes)
            && let Ok(string) = object.cast::<PyString>()
        {
            // SAFETY: the tests check that each width is read rightly.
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
            return held(
                bytes.as_bytes().as_ptr(),
                bytes.as_bytes().len(),
                Unit::Byte,
                Kind::Bytes,
                None,
            );
        }
        let export = export(object, wanted, name)?;
        held(export.0.buf.cast(), export.0.len as usize, Unit::Byte, Kind::Bytes, Some(export))
    }

    #[inline(always)]
    pub fn text(&self) -> Text<'_> {
        self.text
    }
}

fn export(object: &Bound<'_, PyAny>, wanted: Option<Kind>, name: &str) -> PyResult<Export> {
    // SAFETY: a live object, and room for its view.
    let is_buffer = unsafe {
        let (is_buffer, mut view) =
            (ffi::PyObject_CheckBuffer(object.as_ptr()) != 0, Box::new(ffi::Py_buffer::new()));
        if is_buffer && wanted != Some(Kind::Str) && !object.is_instance_of::<PyString>() {
            let status = ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, ffi::PyBUF_SIMPLE);
            return if status == 0 { Ok(Export(view)) } else { Err(PyErr::fetch(object.py())) };
        }
        is_buffer
    };
    let (right, hint) = match wanted {
        Some(Kind::Str) => ("str", if is_buffer { "; decode it first" } else { "" }),
        Some(Kind::Bytes) => (
            "a bytes-like object",
            if object.is_instance_of::<PyString>() { "; encode it first" } else { "" },
        ),
        None => ("str or a bytes-like object", ""),
    };
    Err(PyTypeError::new_err(format!(
        "{name} must be {right}, not {}{hint}",
        object.get_type().name()?
    )))
}

/// Lets other threads run during the work, if it has the `bytes` to repay that: `enough` of them.
#[inline(always)]
pub fn share_gil<R: Send>(
    py: Python<'_>,
    bytes: usize,
    enough: usize,
    work: impl FnOnce() -> R + Send,
) -> R {
    if bytes < enough { work() } else { py.detach(work) }
}

/// Any object serves as a flag, as it does in Python.
pub fn truth(flag: &Bound<'_, PyAny>) -> PyResult<bool> {
    flag.is_truthy()
}
