//! Saving a set, and loading it.

use core::ffi::{c_int, c_void};

use bmsearch_core::{Set, SetImage};

use crate::arguments::{construct, input, output};
use crate::flags::{BMSEARCH_TRUSTED, backend_to_load_for};
use crate::placement::{Home, Placed};
use crate::set::SetHandle;
use crate::status::{Failure, size_or_status};

/// # Safety
/// The pointer keeps the header's conventions. With `BMSEARCH_TRUSTED`, the image is as it was saved,
/// or as it was when a load without that flag gave `BMSEARCH_OK`.
unsafe fn open<'a>(image: *const c_void, len: usize, flags: u32) -> Result<SetImage<'a>, Failure> {
    // SAFETY: the caller's promise.
    let (bytes, backend) = (unsafe { input(image.cast(), len) }?, backend_to_load_for(flags)?);
    let image = match flags & BMSEARCH_TRUSTED {
        0 => SetImage::new(bytes),
        // SAFETY: the caller's promise.
        _ => unsafe { SetImage::trusted(bytes) },
    }?;
    Ok(match backend {
        Some(backend) => image.backend(backend)?,
        None => image,
    })
}

/// # Saved sets
///
/// A set's image is one block of bytes that can be searched in place. So any number of processes can map one
/// file read-only and share it, and firmware can search it in flash. Every later release loads it.
///
/// Returns the size of the set's image, and writes it to `out` if it fits. If not, it writes nothing, and takes
/// no time for the set's size. In one release and on one target, the same needles, options and backend
/// always give the same image.
///
/// Fails with `TOO_LARGE` if folding Unicode case has taken the needles over `BMSEARCH_MAX_NEEDLE_LEN` bytes.
/// Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_save(
    set: *const SetHandle,
    out: *mut c_void,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (set, out) = unsafe { (SetHandle::get(set)?, output(out.cast(), capacity)?) };
        Ok(set.save(out)?)
    })
}

/// Stores in `*out` a set that searches the image in place, and returns `BMSEARCH_OK`. The image may be read-only.
/// It must outlive the set and not change, so never write to a file that is mapped: rename a new one over it.
/// Bytes after the image are ignored. `flags` are `BMSEARCH_TRUSTED`, a `BACKEND_`, both or neither.
///
/// If the image's tables are for another release, byte order or kind of backend, or its address is not a multiple
/// of 8, it builds the set from the needles in the image, and returns `BMSEARCH_REBUILT`. That is a success too, so
/// test for a negative status. Such a set no longer needs the image.
///
/// It tests a checksum of every byte, and validates any tables that it uses, in linear time. No image can then cause a
/// stray read or an endless search, though one that was made up can give wrong or slow answers. With
/// `BMSEARCH_TRUSTED` it does neither, and unless it rebuilds, takes no time for the number of needles.
///
/// Fails with `CORRUPT`; `UNSUPPORTED` for a later format, a missing backend, or Unicode in a build without it;
/// `INVALID_ARGUMENT` for any other flag; or `OUT_OF_MEMORY`. Since 0.3.0.
#[cfg(not(feature = "freestanding"))]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_load(
    image: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut SetHandle,
) -> c_int {
    let mut is_rebuilt = false;
    // SAFETY: the header's conventions, and the contract above.
    let status = unsafe {
        construct(out, || {
            let image = open(image, len, flags)?;
            let placed =
                Placed::new(Home::Heap, image.memory_size()?, |memory| image.load(memory))?;
            is_rebuilt = image.needs_rebuilding();
            Ok(placed.cast())
        })
    };
    if is_rebuilt { crate::status::BMSEARCH_REBUILT } else { status }
}

/// Returns the bytes that `bmsearch_set_load_init` needs for any image: under 6 KiB. Since 0.3.0.
#[unsafe(no_mangle)]
pub extern "C" fn bmsearch_set_load_memory_size() -> isize {
    size_or_status(|| Placed::<Set<'_>>::size(SetImage::MIN_MEMORY))
}

/// `bmsearch_set_load` without malloc, in the `size` bytes at `memory`. A set of one long needle is quicker
/// with up to 32 KiB more than it needs.
///
/// It cannot rebuild, and fails with `UNSUPPORTED` instead. So for a CPU without vectors, save a set that was built
/// with `BMSEARCH_BACKEND_PORTABLE`. Also fails with `BUFFER_TOO_SMALL`. Since 0.3.0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_set_load_init(
    memory: *mut c_void,
    size: usize,
    image: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut SetHandle,
) -> c_int {
    let home = Home::Caller { memory: memory.cast(), size };
    // SAFETY: the header's conventions, and the contract of `bmsearch_set_load`.
    unsafe {
        construct(out, || {
            let image = open(image, len, flags)?;
            let spare = size.saturating_sub(Placed::<Set<'_>>::size(0)?).max(SetImage::MIN_MEMORY);
            Placed::new(home, spare, |memory| image.load_in_place(memory)).map(<*mut _>::cast)
        })
    }
}
