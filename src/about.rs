//! The library's static strings.

use core::ffi::{c_char, c_int};

use bmsearch_core::Backend;

use crate::searcher::SearcherHandle;
use crate::status::*;

/// # About the library
///
/// These calls return static strings, never NULL.
///
/// Returns the running library's version, in the form of `BMSEARCH_VERSION_STRING`.
#[unsafe(no_mangle)]
pub extern "C" fn bmsearch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Describes a status in English. Any value is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn bmsearch_status_message(status: isize) -> *const c_char {
    match c_int::try_from(status) {
        Ok(BMSEARCH_OK) => c"success",
        Ok(BMSEARCH_STOPPED) => c"stopped by the callback",
        Ok(BMSEARCH_REBUILT) => c"loaded, but built again from its needles",
        Ok(BMSEARCH_NOT_FOUND) => c"not found",
        Ok(BMSEARCH_ERROR_NULL_POINTER) => c"a required pointer is NULL",
        Ok(BMSEARCH_ERROR_INVALID_ARGUMENT) => c"invalid argument",
        Ok(BMSEARCH_ERROR_TOO_LARGE) => c"a needle, length or result is too large",
        Ok(BMSEARCH_ERROR_OUT_OF_MEMORY) => c"out of memory",
        Ok(BMSEARCH_ERROR_UNSUPPORTED) => c"not supported by this CPU, build or algorithm",
        Ok(BMSEARCH_ERROR_BUFFER_TOO_SMALL) => c"the memory provided is too small",
        Ok(BMSEARCH_ERROR_CORRUPT) => c"not a saved set, or cut short or damaged",
        _ => c"unknown status",
    }
    .as_ptr()
}

/// Returns the searcher's backend, or for NULL the CPU's best: "portable", "sse2", "avx2",
/// "avx512", "neon" or "simd128". The classic algorithms make no use of their backend.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_backend_name(searcher: *const SearcherHandle) -> *const c_char {
    // SAFETY: the header's conventions.
    match unsafe { SearcherHandle::get(searcher) }
        .map_or_else(|_| Backend::best(), |searcher| searcher.backend())
    {
        Backend::Sse2 => c"sse2",
        Backend::Avx2 => c"avx2",
        Backend::Avx512 => c"avx512",
        Backend::Neon => c"neon",
        Backend::Simd128 => c"simd128",
        _ => c"portable",
    }
    .as_ptr()
}
