//! bmsearch's sets of signatures, which an earlier release may lack.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Result, bail, ensure};

use super::{Owned, dynamic_library, text};
use crate::work::{Job, Matched, Task, Work};

#[repr(C)]
struct Match {
    start: u64,
    end: u64,
    needle: u32,
}

type OnMatch = extern "C" fn(&mut Matched, &Match) -> c_int;

dynamic_library! { "bmsearch_signature_":
    set_new(*const *const c_char, usize, u32, &mut *mut c_void) -> c_int;
    set_free(*mut c_void);
    set_scan(*mut c_void, *const u8, usize, OnMatch, &mut Matched) -> c_int;
    expectation(*const c_char) -> *const c_char;
}

extern "C" fn on_match(matched: &mut Matched, found: &Match) -> c_int {
    matched.insert(found.needle as usize);
    0
}

impl Library {
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_from(path.as_os_str())
    }

    pub fn job<'a>(&'a self, task: Task<'a>, flags: u32) -> Result<Job<'a>> {
        let signatures =
            task.needles.iter().cloned().map(CString::new).collect::<Result<Vec<_>, _>>()?;
        for signature in &signatures {
            // SAFETY: a live string.
            let expected = unsafe { (self.expectation)(signature.as_ptr()) };
            if !expected.is_null() {
                bail!("expected {} in {signature:?}", text(expected));
            }
        }
        let set = self.build(&signatures, flags)?;
        if task.work == Work::SignaturesBuild {
            return Ok(task.by_building(move || {
                let before = allocated_bytes();
                let _set = self.build(&signatures, flags).expect("it was built before");
                allocated_bytes() - before
            }));
        }
        Ok(task.by_scanning(move |haystack, matched| {
            // SAFETY: a live set, and a live slice.
            unsafe {
                (self.set_scan)(set.get(), haystack.as_ptr(), haystack.len(), on_match, matched)
            };
        }))
    }

    fn build(&self, signatures: &[CString], flags: u32) -> Result<Owned<()>> {
        let (pointers, mut set) =
            (Vec::from_iter(signatures.iter().map(|it| it.as_ptr())), null_mut());
        // SAFETY: live strings, and their number.
        let status = unsafe { (self.set_new)(pointers.as_ptr(), pointers.len(), flags, &mut set) };
        ensure!(status == 0, "bmsearch_signature_set_new returned {status}");
        Ok(Owned(set, self.set_free))
    }
}

/// What `malloc` has handed out, whether or not it has been written.
fn allocated_bytes() -> usize {
    // SAFETY: it only reads the allocator's statistics.
    let statistics = unsafe { libc::mallinfo2() };
    statistics.uordblks + statistics.hblkhd
}
