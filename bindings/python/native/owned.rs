//! Gives the core's objects memory of their own, and turns its errors into Python's.

use std::mem::{ManuallyDrop, MaybeUninit};
use std::ops::{Deref, DerefMut};

use bmsearch_core::Error;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::memory::reserve;

/// An object, and the bytes that it borrows. Nothing that it lends out may outlive it.
pub struct Owned<T> {
    object: ManuallyDrop<T>,
    memory: *mut [MaybeUninit<u8>],
}

// SAFETY: the memory is reached only through the object.
unsafe impl<T: Send> Send for Owned<T> {}
// SAFETY: as above.
unsafe impl<T: Sync> Sync for Owned<T> {}

impl<T> Owned<T> {
    /// # Safety
    /// `build` keeps the memory nowhere but in its result, of which no copy outlives this.
    pub unsafe fn new(
        size: Result<usize, Error>,
        build: impl FnOnce(&'static mut [u8]) -> Result<T, Error>,
    ) -> PyResult<Self> {
        // SAFETY: the caller's promise. Every byte is written before it is taken for one.
        unsafe {
            Self::in_uninit(size, |memory| {
                memory.fill(MaybeUninit::new(0));
                build(&mut *(std::ptr::from_mut(memory) as *mut [u8]))
            })
        }
    }

    /// The same without touching the memory, so that what the object leaves unused takes no pages.
    ///
    /// # Safety
    /// As for [`new`](Self::new).
    pub unsafe fn in_uninit(
        size: Result<usize, Error>,
        build: impl FnOnce(&'static mut [MaybeUninit<u8>]) -> Result<T, Error>,
    ) -> PyResult<Self> {
        let (size, mut memory) = (size.map_err(raise)?, Vec::new());
        reserve(&mut memory, size)?;
        // SAFETY: there is room for so many, and they need no initialising.
        unsafe { memory.set_len(size) };
        let memory = Box::into_raw(memory.into_boxed_slice());
        // SAFETY: it is freed only once the object is gone, or was never made.
        unsafe {
            let object = build(&mut *memory).inspect_err(|_| drop(Box::from_raw(memory)));
            Ok(Self { object: ManuallyDrop::new(object.map_err(raise)?), memory })
        }
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: each is dropped once, and the borrower first.
        unsafe {
            ManuallyDrop::drop(&mut self.object);
            drop(Box::from_raw(self.memory));
        }
    }
}

impl<T> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.object
    }
}

impl<T> DerefMut for Owned<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.object
    }
}

pub fn raise(error: Error) -> PyErr {
    PyValueError::new_err(match error {
        Error::TooLarge => "a needle, length or result is too large".to_owned(),
        Error::MaskLength => "mask must be as long as the needle".to_owned(),
        Error::EmptyNeedle => "a stream cannot search for the empty needle".to_owned(),
        _ => error.to_string(),
    })
}
