//! Lets a native class be made by `object.__new__`, and filled in later. Pickles of format 1 do
//! that, and so does any subclass whose `__init__` calls its parent's.

use std::ffi::c_ulong;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering};

use pyo3::exceptions::PyAttributeError;
use pyo3::prelude::*;
use pyo3::{PyClass, ffi};

/// All zero is empty.
pub struct Slot<T>(AtomicPtr<Filling<T>>);

struct Filling<T> {
    value: Arc<T>,
    /// What an earlier `__init__` put there, which another thread may still be using.
    earlier: Slot<T>,
}

impl<T> Slot<T> {
    #[inline]
    pub fn get(&self) -> PyResult<&Arc<T>> {
        // SAFETY: a filling lives until the slot is dropped.
        let filling = unsafe { self.0.load(Ordering::Acquire).as_ref() };
        filling
            .map(|filling| &filling.value)
            .ok_or_else(|| PyAttributeError::new_err("__init__ was not called"))
    }

    pub fn fill(&self, value: Arc<T>) {
        let earlier = Self(AtomicPtr::default());
        let filling = Box::into_raw(Box::new(Filling { value, earlier }));
        let earlier = self.0.swap(filling, Ordering::AcqRel);
        // SAFETY: a filling lives until the slot is dropped, and only the drop reads this link.
        unsafe { &*filling }.earlier.0.store(earlier, Ordering::Release);
    }
}

impl<T> Drop for Slot<T> {
    fn drop(&mut self) {
        let mut next = *self.0.get_mut();
        while !next.is_null() {
            // SAFETY: it came from `fill`, and only one slot holds it.
            let mut filling = unsafe { Box::from_raw(next) };
            next = std::mem::replace(filling.earlier.0.get_mut(), null_mut());
        }
    }
}

/// # Safety
/// Zeroed memory is a valid instance of the class.
pub unsafe fn add_class<T: PyClass>(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let class = module.py().get_type::<T>().as_type_ptr();
    // SAFETY: the class has no instance or subclass yet, and `object.__new__` zeroes what it allocates.
    unsafe {
        (*class).tp_new = ffi::PyBaseObject_Type.tp_new;
        // A free-threaded build declares the flags as an atomic of the same layout.
        *(&raw mut (*class).tp_flags).cast::<c_ulong>() &= !ffi::Py_TPFLAGS_DISALLOW_INSTANTIATION;
    }
    module.add_class::<T>()
}
