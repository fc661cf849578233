//! bmsearch, through its shared library.

use std::ffi::{c_char, c_int, c_void};
use std::path::Path;
use std::ptr;

use anyhow::{Context, Result, bail, ensure};

use super::{Owned, dynamic_library, text};
use crate::work::{Answer, Job, Task, Work};

pub mod flags {
    use crate::work::{Case, Task, Work};

    pub const IGNORE_ASCII_CASE: u32 = 0x1;
    pub const NON_OVERLAPPING: u32 = 0x2;
    pub const IGNORE_UNICODE_CASE: u32 = 0x4;
    pub const PREFER_FIRST: u32 = 0x8;
    pub const UNIT_16: u32 = 0x10;
    pub const UNIT_32: u32 = 0x20;
    pub const WHOLE_ASCII_WORDS: u32 = 0x40;
    pub const WHOLE_UNICODE_WORDS: u32 = 0x80;
    pub const MERGING: u32 = NON_OVERLAPPING | 0x10000;
    pub const AT_START: u32 = 0x20000;
    pub const AT_END: u32 = 0x40000;
    pub const BAD_CHARACTER: u32 = 0x100;
    pub const GOOD_SUFFIX: u32 = 0x200;
    pub const BOYER_MOORE: u32 = 0x300;
    pub const HORSPOOL: u32 = 0x400;
    pub const PORTABLE: u32 = 0x1000;
    pub const AVX2: u32 = 0x3000;

    /// Those that a task needs.
    pub fn of(task: Task<'_>) -> u32 {
        let case = match task.case {
            Case::Exact | Case::Mixed => 0,
            Case::Ascii => IGNORE_ASCII_CASE,
            Case::Unicode => IGNORE_UNICODE_CASE,
        };
        let unit = match task.work {
            Work::Units(2) => UNIT_16,
            Work::Units(_) => UNIT_32,
            _ => 0,
        };
        let first = if task.work == Work::SetFirst { PREFER_FIRST } else { 0 };
        case | unit | first | if task.work.lists_without_overlaps() { NON_OVERLAPPING } else { 0 }
    }
}

type Handle = *mut c_void;
type OnMatch = extern "C" fn(&mut Answer, u64) -> c_int;
/// The first fields of a step: alignment, mismatch and comparisons.
type OnStep = extern "C" fn(&mut usize, &[usize; 3]) -> c_int;

dynamic_library! { "bmsearch_":
    new(*const u8, usize, u32, &mut Handle) -> c_int;
    new_masked(*const u8, *const u8, usize, u32, &mut Handle) -> c_int;
    free(Handle);
    find(Handle, *const u8, usize) -> isize;
    rfind(Handle, *const u8, usize) -> isize;
    count(Handle, *const u8, usize) -> isize;
    find_all(Handle, *const u8, usize, &mut [u64; 4], *mut usize, usize) -> isize;
    memmem(*const u8, usize, *const u8, usize) -> *const u8;
    stream_new(Handle, &mut Handle) -> c_int;
    stream_feed(Handle, *const u8, usize, OnMatch, &mut Answer) -> c_int;
    stream_reset(Handle);
    stream_free(Handle);
    trace(Handle, *const u8, usize, OnStep, &mut usize) -> c_int;
    memory_size(usize, u32) -> isize;
    version() -> *const c_char;
    backend_name(Handle) -> *const c_char;
}

impl Library {
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_from(path.as_os_str()).with_context(|| format!("cannot load {}", path.display()))
    }

    pub fn version(&self) -> String {
        // SAFETY: these calls accept any such arguments.
        let (version, backend, size) = unsafe {
            ((self.version)(), (self.backend_name)(ptr::null_mut()), (self.memory_size)(16, 0))
        };
        format!(
            "bmsearch {} on {} ({size} bytes for a 16-byte needle)",
            text(version),
            text(backend)
        )
    }

    pub fn supports(&self, flags: u32) -> bool {
        self.searcher(b"needle", flags).is_ok()
    }

    pub fn job<'a>(&'a self, task: Task<'a>, mut flags: u32) -> Result<Job<'a>> {
        flags |= flags::of(task);
        let (searcher, needle) = (self.searcher(task.needle, flags)?, task.needle);
        Ok(match task.work {
            Work::List | Work::Pieces | Work::Units(_) => self.listing(searcher, task),
            Work::CountPieces => self.counting_job(task)?,
            Work::Reverse | Work::Records(_) | Work::FindLoop => {
                let find = if task.work == Work::Reverse { self.rfind } else { self.find };
                task.by_finding(move |text| {
                    // SAFETY: a live searcher and slice.
                    unsafe { find(searcher.get(), text.as_ptr(), text.len()) }.try_into().ok()
                })
            }
            Work::OneShot(_) | Work::MemmemLoop => {
                let memmem = self.memmem;
                task.by_finding(move |text| {
                    // SAFETY: two live slices.
                    let found =
                        unsafe { memmem(text.as_ptr(), text.len(), needle.as_ptr(), needle.len()) };
                    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
                })
            }
            Work::Stream(chunk_len) => self.streaming(searcher, task.haystack, chunk_len)?,
            Work::Construct => task.by_constructing(move |needle| self.searcher(needle, flags)),
            _ => bail!("a searcher is not a set"),
        })
    }

    pub fn counting_job<'a>(&'a self, task: Task<'a>) -> Result<Job<'a>> {
        let (searcher, count) = (self.searcher(task.needle, flags::NON_OVERLAPPING)?, self.count);
        Ok(task.by_listing(move |text, answer| {
            // SAFETY: a live searcher and slice.
            answer.matches += unsafe { count(searcher.get(), text.as_ptr(), text.len()) } as usize;
        }))
    }

    pub fn comparisons(&self, needle: &[u8], flags: u32, text: &[u8]) -> Result<usize> {
        extern "C" fn on_step(total: &mut usize, &[.., comparisons]: &[usize; 3]) -> c_int {
            *total += comparisons;
            0
        }
        let (searcher, mut total) = (self.searcher(needle, flags)?, 0);
        // SAFETY: a live searcher and slice.
        let status =
            unsafe { (self.trace)(searcher.get(), text.as_ptr(), text.len(), on_step, &mut total) };
        ensure!(status == 0, "bmsearch_trace returned {status}");
        Ok(total)
    }

    /// Keeps four evenly spaced bytes of the needle, and makes wildcards of the rest.
    pub fn masked_job<'a>(&'a self, task: Task<'a>) -> Result<Job<'a>> {
        let len = task.needle.len();
        let mut mask = vec![0; len];
        (0..4).for_each(|index| mask[index * (len - 1) / 3] = 0xFF);
        let mut handle = ptr::null_mut();
        // SAFETY: the needle and the mask both have `len` bytes.
        let status = unsafe {
            (self.new_masked)(
                task.needle.as_ptr(),
                mask.as_ptr(),
                len,
                flags::NON_OVERLAPPING,
                &mut handle,
            )
        };
        ensure!(status == 0, "bmsearch_new_masked returned {status}");
        Ok(self.listing(Owned(handle, self.free), task))
    }

    #[inline(always)]
    fn searcher(&self, needle: &[u8], flags: u32) -> Result<Owned<()>> {
        let mut handle = ptr::null_mut();
        // SAFETY: a live slice.
        let status = unsafe { (self.new)(needle.as_ptr(), needle.len(), flags, &mut handle) };
        ensure!(status == 0, "bmsearch_new returned {status}");
        Ok(Owned(handle, self.free))
    }

    fn listing<'a>(&'a self, searcher: Owned<()>, task: Task<'a>) -> Job<'a> {
        let (mut offsets, find_all) = (vec![0; 1024], self.find_all);
        task.by_listing(move |text, answer| {
            let mut cursor = [0; 4];
            loop {
                // SAFETY: a live searcher, slice and array.
                let count = unsafe {
                    find_all(
                        searcher.get(),
                        text.as_ptr(),
                        text.len(),
                        &mut cursor,
                        offsets.as_mut_ptr(),
                        offsets.len(),
                    )
                };
                offsets[..count as usize].iter().for_each(|&offset| answer.add(offset));
                if (count as usize) < offsets.len() {
                    return;
                }
            }
        })
    }

    fn streaming<'a>(
        &'a self,
        searcher: Owned<()>,
        text: &'a [u8],
        chunk_len: usize,
    ) -> Result<Job<'a>> {
        extern "C" fn on_match(answer: &mut Answer, offset: u64) -> c_int {
            answer.add(offset as usize);
            0
        }
        let mut handle = ptr::null_mut();
        // SAFETY: a live searcher.
        let status = unsafe { (self.stream_new)(searcher.get(), &mut handle) };
        ensure!(status == 0, "bmsearch_stream_new returned {status}");
        let stream = Owned(handle, self.stream_free);
        Ok(Box::new(move || {
            let (mut answer, _outlives_the_stream) = (Answer::default(), &searcher);
            // SAFETY: a live stream, and live slices.
            unsafe {
                (self.stream_reset)(stream.get());
                for chunk in text.chunks(chunk_len) {
                    (self.stream_feed)(
                        stream.get(),
                        chunk.as_ptr(),
                        chunk.len(),
                        on_match,
                        &mut answer,
                    );
                }
            }
            answer
        }))
    }
}
