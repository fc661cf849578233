//! The functions that the library takes from C's.

#![cfg_attr(not(panic = "abort"), allow(unused, reason = "with std, nothing calls `abort`"))]

#[cfg(any(unix, windows, target_os = "wasi"))]
pub use libc::{abort, free, malloc};

// The `libc` crate is empty on other targets, where whoever links the library supplies these.
#[cfg(not(any(unix, windows, target_os = "wasi")))]
unsafe extern "C" {
    pub fn abort() -> !;
    pub fn free(allocation: *mut core::ffi::c_void);
    pub fn malloc(size: usize) -> *mut core::ffi::c_void;
}
