//! Turns C's pointers into references, or into the status that they deserve.

use core::ffi::c_int;
use core::ops::ControlFlow;
use core::{ptr, slice};

use crate::status::{
    BMSEARCH_ERROR_NULL_POINTER, BMSEARCH_ERROR_TOO_LARGE, BMSEARCH_OK, BMSEARCH_STOPPED, Failure,
};

#[inline(always)]
pub fn required<T>(argument: Option<T>) -> Result<T, Failure> {
    argument.ok_or_else(|| refuse(BMSEARCH_ERROR_NULL_POINTER))
}

/// # Safety
/// `data` is NULL, or `len` values there stay readable for `'a`.
#[inline(always)]
pub unsafe fn input<'a, T>(data: *const T, len: usize) -> Result<&'a [T], Failure> {
    // SAFETY: the caller's promise, and `checked` rules out NULL and oversized arrays.
    checked(data.cast_mut(), len).map(|data| unsafe { slice::from_raw_parts(data, len) })
}

/// # Safety
/// `data` is NULL, or `len` values there are writable, and used by nothing else, for `'a`.
#[inline(always)]
pub unsafe fn output<'a, T>(data: *mut T, len: usize) -> Result<&'a mut [T], Failure> {
    // SAFETY: the caller's promise, and `checked` rules out NULL and oversized arrays.
    checked(data, len).map(|data| unsafe { slice::from_raw_parts_mut(data, len) })
}

#[inline(always)]
fn checked<T>(data: *mut T, len: usize) -> Result<*mut T, Failure> {
    if data.is_null() {
        cold();
        required((len == 0).then(ptr::dangling_mut))
    } else if len > isize::MAX as usize / size_of::<T>() {
        Err(refuse(BMSEARCH_ERROR_TOO_LARGE))
    } else {
        Ok(data)
    }
}

/// Runs a constructor, and leaves its object or NULL in `out`.
///
/// # Safety
/// `out` is NULL or writable.
#[inline(always)]
pub unsafe fn construct<T>(
    out: *mut *mut T,
    build: impl FnOnce() -> Result<*mut T, Failure>,
) -> c_int {
    if out.is_null() {
        return BMSEARCH_ERROR_NULL_POINTER;
    }
    let (object, status) = match build() {
        Ok(object) => (object, BMSEARCH_OK),
        Err(Failure(status)) => (ptr::null_mut(), status),
    };
    // SAFETY: the caller's promise.
    unsafe { out.write(object) };
    status
}

/// What a callback's result asks for.
#[inline(always)]
pub fn flow(callback_result: c_int) -> ControlFlow<()> {
    if callback_result == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// The status of a call that ran callbacks.
#[inline(always)]
pub fn flow_status(flow: ControlFlow<()>) -> c_int {
    if flow.is_break() { BMSEARCH_STOPPED } else { BMSEARCH_OK }
}

#[inline(always)]
fn refuse(status: c_int) -> Failure {
    cold();
    Failure(status)
}

/// Marks a branch as rare, which keeps it out of a short search's way.
#[cold]
fn cold() {}
