//! Searchers from signatures, as other scanners write them.

use core::ffi::{CStr, c_char, c_int, c_void};
use core::ptr;

use bmsearch_core::{Error, MAX_MASKED_NEEDLE_LEN, Signature};

use crate::arguments::{construct, required};
use crate::placement::Home;
use crate::searcher::SearcherHandle;
use crate::status::{Failure, offset_or_status};

/// # Safety
/// `string` is NULL, or ends with a NUL and lives for `'a`.
pub(crate) unsafe fn text<'a>(string: *const c_char) -> Result<&'a [u8], Failure> {
    // SAFETY: the caller's promise.
    required((!string.is_null()).then(|| unsafe { CStr::from_ptr(string) }.to_bytes()))
}

/// # Signatures
///
/// Like `bmsearch_new_masked`, from a NUL-terminated signature such as "48 8B ?? 4?".
///
///   8B 8b             A byte. It may follow \x or 0x, and precede a comma.
///   4? ?B             A byte with one digit free.
///   ?? ** xx ..       Any byte. So is ? with no digit after it, and * by itself.
///   `[3]`             Any three bytes. So is `[3-3]`.
///
/// White space and comments, as in C, may stand between bytes, and braces may surround the whole.
///
/// Also fails with `INVALID_ARGUMENT` for an empty signature, or anything else in it. That includes
/// YARA's alternatives and ranges of several lengths, since a match has one length and one spelling.
/// A set of signatures reads those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_new_hex(
    signature: *const c_char,
    flags: u32,
    out: *mut *mut SearcherHandle,
) -> c_int {
    // SAFETY: the header's conventions, and the two slices are equally long.
    unsafe {
        construct(out, || {
            let signature = Signature::read(text(signature)?).map_err(|error| error.kind)?;
            let (needle, mask) = (signature.needle(), signature.mask());
            SearcherHandle::new(
                Home::Heap,
                needle.as_ptr().cast(),
                Some(mask.as_ptr()),
                needle.len(),
                flags,
            )
        })
    }
}

/// Returns the offset of the first byte that `bmsearch_new_hex` cannot read, or `BMSEARCH_NOT_FOUND`
/// if it reads them all. A signature that ends too soon gives its length. A range, an alternative
/// and a jump beyond the limit give their opening bracket.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_hex_error_offset(signature: *const c_char) -> isize {
    offset_or_status(|| {
        // SAFETY: the header's conventions.
        Ok(Signature::read(unsafe { text(signature) }?).err().map(|error| error.offset))
    })
}

/// Returns what should be at that offset, as a static string in English such as "a closing brace",
/// or NULL if there is no such offset.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_hex_expectation(signature: *const c_char) -> *const c_char {
    // SAFETY: the header's conventions.
    let error = unsafe { text(signature) }.ok().and_then(|text| Signature::read(text).err());
    error.map_or(ptr::null(), |error| error.expected.as_ptr())
}

/// Like `bmsearch_new_masked`, in scanners' "code style". `mask` is a NUL-terminated string with an
/// x for each byte of `needle` that must match and a ? for each that need not, such as "xxx????xx".
///
/// Also fails with `INVALID_ARGUMENT` for any other character.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_new_wildcards(
    needle: *const c_void,
    mask: *const c_char,
    flags: u32,
    out: *mut *mut SearcherHandle,
) -> c_int {
    // SAFETY: the header's conventions. A length beyond that of the bits is refused unread.
    unsafe {
        construct(out, || {
            let (mask, mut bits) = (text(mask)?, [0; MAX_MASKED_NEEDLE_LEN]);
            if mask.iter().any(|letter| !matches!(letter, b'x' | b'?')) {
                return Err(Error::InvalidSignature.into());
            }
            bits.iter_mut()
                .zip(mask)
                .for_each(|(bits, &letter)| *bits = if letter == b'x' { 0xFF } else { 0 });
            SearcherHandle::new(Home::Heap, needle, Some(bits.as_ptr()), mask.len(), flags)
        })
    }
}
