//! Hyperscan's serialised databases.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, ensure};

use super::hyperscan::MODE_BLOCK;
use super::{Owned, dynamic_library};

type Handle = *mut c_void;

dynamic_library! { "hs_":
    compile_lit_multi(*const *const u8, *const c_uint, *const c_uint, *const usize, c_uint, c_uint, *const c_void, &mut Handle, &mut Handle) -> c_int;
    serialize_database(Handle, &mut *mut u8, &mut usize) -> c_int;
    deserialize_database(*const u8, usize, &mut Handle) -> c_int;
    free_database(Handle) -> c_int;
}

impl Library {
    pub fn open() -> Result<Self> {
        Self::load_from("libhs.so".as_ref()).context("cannot load Hyperscan")
    }

    pub fn compile_and_save(&self, needles: &[Vec<u8>]) -> Result<Vec<u8>> {
        let (starts, lens): (Vec<_>, Vec<_>) =
            needles.iter().map(|it| (it.as_ptr(), it.len())).unzip();
        let (flags, ids) = (vec![0; needles.len()], Vec::from_iter(0..needles.len() as c_uint));
        let (mut database, mut error, mut bytes, mut len) = (null_mut(), null_mut(), null_mut(), 0);
        // SAFETY: live needles, and arrays as long as theirs. Each result is used only if its call succeeded.
        unsafe {
            let status = (self.compile_lit_multi)(
                starts.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                lens.as_ptr(),
                ids.len() as c_uint,
                MODE_BLOCK,
                null(),
                &mut database,
                &mut error,
            );
            ensure!(status == 0, "Hyperscan cannot compile the needles");
            let database = Owned(database, self.free_database);
            ensure!((self.serialize_database)(database.get(), &mut bytes, &mut len) == 0);
            let _freed = Owned(bytes.cast(), libc::free);
            Ok(std::slice::from_raw_parts(bytes, len).to_vec())
        }
    }

    /// Returns the database, which is a copy. Hyperscan tests its checksum too.
    pub fn load(&self, image: &[u8]) -> Result<impl Sized + use<>> {
        let mut database = null_mut();
        // SAFETY: a live slice.
        let status =
            unsafe { (self.deserialize_database)(image.as_ptr(), image.len(), &mut database) };
        ensure!(status == 0, "hs_deserialize_database returned {status}");
        Ok(Owned(database, self.free_database))
    }
}
