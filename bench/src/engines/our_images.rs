//! bmsearch's saved sets.

use std::ffi::{c_int, c_void};
use std::path::Path;
use std::ptr;

use anyhow::{Context, Result, ensure};

use super::our_positions::{Options, Recipe};
use super::our_sets::Needle;
use super::{Owned, dynamic_library};
use crate::work::Task;

type Handle = *mut c_void;

#[derive(Clone, Copy)]
pub enum Checks {
    All = 0,
    Trusted = 0x80000,
}

dynamic_library! { "bmsearch_set_":
    new_with(*const Needle, usize, &Options, &mut Handle) -> c_int;
    free(Handle);
    save(Handle, *mut u8, usize) -> isize;
    load(*const u8, usize, u32, &mut Handle) -> c_int;
    count(Handle, *const u8, usize) -> isize;
}

/// It borrows its library, and its image if it has one.
pub struct Set<'a> {
    handle: Owned<()>,
    library: &'a Library,
}

impl Library {
    pub fn open(path: &Path) -> Result<Self> {
        Self::load_from(path.as_os_str()).context("the library cannot save a set")
    }

    /// Returns a function, so that listing the needles for C is not timed with it.
    pub fn builder<'a>(&'a self, task: Task<'a>) -> impl Fn() -> Result<Set<'a>> {
        let recipe = Recipe::of(task, 0);
        move || {
            let (needles, mut handle) = (&recipe.needles, ptr::null_mut());
            // SAFETY: live needles and options.
            let status = unsafe {
                (self.new_with)(needles.as_ptr(), needles.len(), &recipe.options(), &mut handle)
            };
            ensure!(status == 0, "bmsearch_set_new_with returned {status}");
            Ok(Set { handle: Owned(handle, self.free), library: self })
        }
    }

    /// The image is one that [`Set::save`] gave.
    pub fn load<'a>(&'a self, image: &'a [u8], checks: Checks) -> Result<Set<'a>> {
        let mut handle = ptr::null_mut();
        // SAFETY: a live image, which the set borrows.
        let status =
            unsafe { (self.load)(image.as_ptr(), image.len(), checks as u32, &mut handle) };
        ensure!(status == 0, "bmsearch_set_load returned {status}");
        Ok(Set { handle: Owned(handle, self.free), library: self })
    }
}

impl Set<'_> {
    pub fn save(&self) -> Result<Vec<u8>> {
        // SAFETY: a live set, and a buffer of the capacity given.
        let save = |out: &mut [u8]| unsafe {
            (self.library.save)(self.handle.get(), out.as_mut_ptr(), out.len())
        };
        let mut image = vec![0; usize::try_from(save(&mut []))?];
        save(&mut image);
        Ok(image)
    }

    /// The matches in all the pieces.
    pub fn count(&self, pieces: &[&[u8]]) -> isize {
        // SAFETY: a live set and slice.
        let count = |piece: &&[u8]| unsafe {
            (self.library.count)(self.handle.get(), piece.as_ptr(), piece.len())
        };
        pieces.iter().map(count).sum()
    }
}
