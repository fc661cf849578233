//! The functions that the library takes from C's.

#[cfg(any(unix, windows, target_os = "wasi"))]
pub use libc::abort;

// The `libc` crate is empty on other targets, where whoever links the library supplies these.
#[cfg(not(any(unix, windows, target_os = "wasi")))]
unsafe extern "C" {
    pub fn abort() -> !;
}
