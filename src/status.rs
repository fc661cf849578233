//! Statuses, and their place in a call's result.

use core::ffi::c_int;

use bmsearch_core::Error;

/// # Statuses
///
/// Success.
pub const BMSEARCH_OK: c_int = 0;
/// A callback returned non-zero.
pub const BMSEARCH_STOPPED: c_int = 1;
/// Success, but a saved set's tables could not be used, so it was built again. Since 0.3.0.
pub const BMSEARCH_REBUILT: c_int = 2;
/// The haystack has no match.
pub const BMSEARCH_NOT_FOUND: c_int = -1;
/// A NULL handle, output or callback, or NULL data with a non-zero length.
pub const BMSEARCH_ERROR_NULL_POINTER: c_int = -2;
/// An unknown flag, flags that contradict each other, zero capacity, a malformed signature, a needle that is not valid text where it
/// must be, the empty needle where it makes no sense, or a column's bad offsets.
pub const BMSEARCH_ERROR_INVALID_ARGUMENT: c_int = -3;
/// A needle over its limit, or a length or result over `PTRDIFF_MAX`.
pub const BMSEARCH_ERROR_TOO_LARGE: c_int = -4;
/// `malloc` failed.
pub const BMSEARCH_ERROR_OUT_OF_MEMORY: c_int = -5;
/// A backend that this CPU or build lacks, a feature that the algorithm, mask or set cannot have, a trace or
/// table that the searcher's algorithm does not have, replacing a set's overlapping matches, or a saved set
/// that this release or call cannot load.
pub const BMSEARCH_ERROR_UNSUPPORTED: c_int = -6;
/// Caller memory is smaller than the size call asked for.
pub const BMSEARCH_ERROR_BUFFER_TOO_SMALL: c_int = -7;
/// The bytes are not a saved set, or it is cut short or damaged. Since 0.3.0.
pub const BMSEARCH_ERROR_CORRUPT: c_int = -8;

/// A negative status.
#[derive(Clone, Copy)]
pub(crate) struct Failure(pub(crate) c_int);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::TooLarge => BMSEARCH_ERROR_TOO_LARGE,
            Error::MemoryTooSmall => BMSEARCH_ERROR_BUFFER_TOO_SMALL,
            Error::UnsupportedBackend
            | Error::UnsupportedAlgorithm
            | Error::UnsupportedCase
            | Error::UnsupportedWords
            | Error::UnsupportedImage
            | Error::UnsuitableImage
            | Error::OverlappingMatches => BMSEARCH_ERROR_UNSUPPORTED,
            Error::CorruptImage => BMSEARCH_ERROR_CORRUPT,
            _ => BMSEARCH_ERROR_INVALID_ARGUMENT,
        })
    }
}

/// Runs the body of a call that returns a status.
#[inline(always)]
pub(crate) fn status(body: impl FnOnce() -> Result<c_int, Failure>) -> c_int {
    body().unwrap_or_else(|Failure(status)| status)
}

/// Runs the body of a call that returns a size, or else a status.
#[inline(always)]
pub(crate) fn size_or_status(body: impl FnOnce() -> Result<usize, Failure>) -> isize {
    match body() {
        Ok(size) => isize::try_from(size).unwrap_or(BMSEARCH_ERROR_TOO_LARGE as isize),
        Err(Failure(status)) => status as isize,
    }
}

/// Runs the body of a call that returns an offset, or else a status.
#[inline(always)]
pub(crate) fn offset_or_status(body: impl FnOnce() -> Result<Option<usize>, Failure>) -> isize {
    match body() {
        Ok(offset) => offset.map_or(BMSEARCH_NOT_FOUND as isize, usize::cast_signed),
        Err(Failure(status)) => status as isize,
    }
}
