//! The peers that are linked into the benchmark.

use std::ffi::{c_char, c_void};

use memchr::memmem;
use stringzilla::sz;

use super::{Owned, text};
use crate::work::{Case, Job, Task, Work};

unsafe extern "C" {
    fn std_searcher_new(needle: *const u8, len: usize) -> *mut c_void;
    fn std_searcher_free(searcher: *mut c_void);
    fn std_searcher_find(searcher: *mut c_void, text: *const u8, len: usize) -> usize;
    safe fn std_searcher_compiler() -> *const c_char;
    fn wcsstr(text: *const u32, needle: *const u32) -> *const u32;
    safe fn gnu_get_libc_version() -> *const c_char;
}

pub fn versions() -> String {
    format!(
        "memchr {}; aho-corasick {}; daachorse {}; regex {}; PCRE2 {}.{}; StringZilla {} ({}); glibc {}; libstdc++ of GCC {}",
        env!("MEMCHR_VERSION"),
        env!("AHO_CORASICK_VERSION"),
        env!("DAACHORSE_VERSION"),
        env!("REGEX_VERSION"),
        pcre2_sys::PCRE2_MAJOR,
        pcre2_sys::PCRE2_MINOR,
        env!("STRINGZILLA_VERSION"),
        sz::capabilities().as_str(),
        text(gnu_get_libc_version()),
        text(std_searcher_compiler())
    )
}

pub fn memchr(task: Task<'_>) -> Job<'_> {
    let finder = memmem::Finder::new(task.needle);
    match task.work {
        Work::List | Work::Pieces => task.by_listing(move |piece, answer| {
            finder.find_iter(piece).for_each(|offset| answer.add(offset))
        }),
        Work::CountPieces => {
            task.by_listing(move |piece, answer| answer.matches += finder.find_iter(piece).count())
        }
        Work::Reverse => {
            let finder = memmem::FinderRev::new(task.needle);
            task.by_finding(move |text| finder.rfind(text))
        }
        Work::OneShot(_) | Work::MemmemLoop => {
            task.by_finding(move |text| memmem::find(text, task.needle))
        }
        Work::Construct => task.by_constructing(memmem::Finder::new),
        _ => task.by_finding(move |text| finder.find(text)),
    }
}

pub fn stringzilla(task: Task<'_>) -> Job<'_> {
    match task.work {
        _ if task.case == Case::Unicode => {
            let needle = sz::Utf8UncasedNeedle::new(task.needle);
            task.by_finding(move |text| {
                sz::utf8_uncased_search(text, &needle).map(|(start, _)| start)
            })
        }
        Work::Reverse => task.by_finding(move |text| sz::rfind(text, task.needle)),
        _ => task.by_finding(move |text| sz::find(text, task.needle)),
    }
}

pub fn glibc(task: Task<'_>) -> Job<'_> {
    let needle = task.needle;
    task.by_finding(move |text| {
        // SAFETY: two live slices.
        offset_in(text, unsafe {
            libc::memmem(text.as_ptr().cast(), text.len(), needle.as_ptr().cast(), needle.len())
        })
    })
}

pub fn glibc_memchr(task: Task<'_>) -> Job<'_> {
    let byte = task.needle[0].into();
    task.by_finding(move |text| {
        // SAFETY: a live slice.
        offset_in(text, unsafe { libc::memchr(text.as_ptr().cast(), byte, text.len()) })
    })
}

pub fn glibc_wcsstr(task: Task<'_>) -> Job<'_> {
    let terminated = |bytes: &[u8]| {
        Vec::from_iter(bytes.as_chunks().0.iter().map(|&unit| u32::from_ne_bytes(unit)).chain([0]))
    };
    let (text, needle) = (terminated(task.haystack), terminated(task.needle));
    task.by_finding(move |rest| {
        let rest = &text[text.len() - 1 - rest.len() / 4..];
        // SAFETY: both end with a zero.
        let found = unsafe { wcsstr(rest.as_ptr(), needle.as_ptr()) };
        (!found.is_null()).then(|| found.addr() - rest.as_ptr().addr())
    })
}

pub fn std_searcher(task: Task<'_>) -> Job<'_> {
    // SAFETY: the needle outlives the job, which owns the searcher.
    let searcher = Owned(
        unsafe { std_searcher_new(task.needle.as_ptr(), task.needle.len()) },
        std_searcher_free,
    );
    task.by_finding(move |text| {
        // SAFETY: a live searcher and slice.
        let offset = unsafe { std_searcher_find(searcher.get(), text.as_ptr(), text.len()) };
        (offset < text.len()).then_some(offset)
    })
}

#[inline(always)]
fn offset_in(text: &[u8], found: *mut c_void) -> Option<usize> {
    (!found.is_null()).then(|| found.addr() - text.as_ptr().addr())
}
