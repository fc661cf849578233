//! Scanning for many signatures at once.

use core::ffi::{c_char, c_int, c_void};
use core::ptr;

use bmsearch_core::{Backend, Match, Options, SignatureSet};

use crate::arguments::{construct, flow, flow_status, input, required};
use crate::flags::options;
use crate::placement::{Home, Placed};
use crate::set_stream::SetMatchFn;
use crate::signature::text;
use crate::status::{
    BMSEARCH_ERROR_INVALID_ARGUMENT, Failure, offset_or_status, size_or_status, status,
};

/// Many signatures, prepared for scanning at once. It never changes, so threads can share it. Since 0.3.0.
pub struct SignatureSetHandle(());

impl SignatureSetHandle {
    /// # Safety
    /// `handle` is NULL, or a set of signatures that lives for `'a`.
    unsafe fn get<'a>(handle: *const Self) -> Result<&'a SignatureSet<'a>, Failure> {
        // SAFETY: the caller's promise; handles are made by casting a `Placed`.
        let placed = unsafe { handle.cast::<Placed<SignatureSet<'a>>>().as_ref() };
        required(placed).map(|placed| &placed.object)
    }
}

/// One of the caller's strings. These exist only inside its array, while the call lasts.
#[repr(transparent)]
struct SignatureText(*const c_char);

impl AsRef<[u8]> for SignatureText {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the header's conventions.
        unsafe { text(self.0) }.unwrap_or_default()
    }
}

/// The backend of flags that may ask for nothing else.
fn only_backend(flags: u32) -> Result<Option<Backend>, Failure> {
    if flags == 0 {
        return Ok(None);
    }
    let options = options(flags)?;
    let backend = Backend::ALL.iter().find(|&&backend| options == Options::new().backend(backend));
    backend.copied().map(Some).ok_or(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT))
}

/// # Sets of signatures
///
/// Builds a set of `count` NUL-terminated signatures, and stores it in `*out`. It keeps no pointer to them. A set
/// of none matches nothing. The flags are 0 or a `BACKEND_`. A signature is anything that `bmsearch_new_hex`
/// reads, or one of YARA's strings:
///
///   `[2-6]`           From two to six bytes of any value. It needs a byte or group on each side, in its branch.
///   ( 8B | 89 4D )    Alternatives, nested up to 16 deep.
///   ~00 ~4?           Any byte but that.
///   "text"            Those bytes, with the escapes \" \\ \t \n \r and \xNN. These four may follow:
///   wide              Each byte is followed by a zero. A match may start at any offset.
///   ascii             With wide, the plain form matches too.
///   nocase            A-Z match a-z.
///   fullword          No ASCII letter or digit stands before or after it. In the wide form, one counts only
///                     if a zero follows it.
///
/// Returns `BMSEARCH_OK`. Fails with `INVALID_ARGUMENT` for another flag or a malformed signature, which includes
/// regular expressions, xor, base64 and a range without an upper limit; `UNSUPPORTED` for a missing backend; or
/// `OUT_OF_MEMORY`. It fails with `TOO_LARGE` for deeper nesting, if a match could be over
/// `BMSEARCH_MAX_MASKED_NEEDLE_LEN` bytes, over `BMSEARCH_MAX_SET_NEEDLES` signatures and alternatives, or over
/// `BMSEARCH_MAX_NEEDLE_LEN` bytes of text in all. Call `bmsearch_signature_error_offset` on each signature to
/// learn which is bad. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_signature_set_new(
    signatures: *const *const c_char,
    count: usize,
    flags: u32,
    out: *mut *mut SignatureSetHandle,
) -> c_int {
    // SAFETY: the header's conventions, and a `SignatureText` is laid out as its pointer.
    unsafe {
        construct(out, || {
            let backend = only_backend(flags)?;
            if count > bmsearch_core::MAX_SET_NEEDLES {
                return Err(bmsearch_core::Error::TooLarge.into());
            }
            let signatures = input(signatures.cast::<SignatureText>(), count)?;
            required(signatures.iter().all(|signature| !signature.0.is_null()).then_some(()))?;
            Placed::new(Home::Heap, SignatureSet::memory_size(signatures)?, |memory| {
                SignatureSet::in_uninit(signatures, backend, memory)
            })
            .map(<*mut _>::cast)
        })
    }
}

/// Frees a set of signatures. Does nothing for NULL. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_signature_set_free(set: *mut SignatureSetHandle) {
    // SAFETY: the header's conventions; handles are made by casting a `Placed`.
    unsafe { Placed::<SignatureSet<'_>>::free(set.cast()) }
}

/// Calls `on_match` once for each signature and offset at which it matches, in no promised order. Where several
/// lengths match, the match is the shortest. Its `needle` is the signature's index. It allocates nothing.
///
/// Nothing backtracks. At worst, a signature written in m characters takes O(nm) time, times 1 + r/64 if its
/// longest match is r bytes longer than its shortest.
///
/// Returns `BMSEARCH_OK`, or `BMSEARCH_STOPPED` if the callback stops. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_signature_set_scan(
    set: *const SignatureSetHandle,
    haystack: *const c_void,
    len: usize,
    on_match: SetMatchFn,
    context: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions.
        let (set, haystack) =
            unsafe { (SignatureSetHandle::get(set)?, input(haystack.cast(), len)?) };
        let on_match = required(on_match)?;
        // SAFETY: the caller vouches for its callback, and the two kinds of match are laid out alike.
        let report =
            |found: Match| flow(unsafe { on_match(context, ptr::from_ref(&found).cast()) });
        Ok(flow_status(set.scan(haystack, report)))
    })
}

/// Returns the length of the longest possible match. To scan a large input in pieces, give each piece so many more
/// bytes after it, and keep the matches that start in the piece. For fullword, give it two more on each side.
/// Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_signature_set_max_len(set: *const SignatureSetHandle) -> isize {
    // SAFETY: the header's conventions.
    size_or_status(|| Ok(unsafe { SignatureSetHandle::get(set) }?.max_match_len()))
}

/// As `bmsearch_hex_error_offset`, for a signature in a set. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_signature_error_offset(signature: *const c_char) -> isize {
    offset_or_status(|| {
        // SAFETY: the header's conventions.
        Ok(SignatureSet::check(unsafe { text(signature) }?).err().map(|error| error.offset))
    })
}

/// As `bmsearch_hex_expectation`, for a signature in a set. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_signature_expectation(signature: *const c_char) -> *const c_char {
    // SAFETY: the header's conventions.
    let error = unsafe { text(signature) }.ok().and_then(|text| SignatureSet::check(text).err());
    error.map_or(ptr::null(), |error| error.expected.as_ptr())
}
