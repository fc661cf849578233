//! Hyperscan, with the needles compiled as pure literals for this CPU.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, bail, ensure};

use super::regexes::escaped;
use super::{Owned, dynamic_library, text};
use crate::work::{Answer, Case, Job, Task, Work};

pub(super) const FLAG_CASELESS: c_uint = 1;
const FLAG_UTF8: c_uint = 32;
const FLAG_UCP: c_uint = 64;
pub(super) const MODE_BLOCK: c_uint = 1;
const MODE_STREAM: c_uint = 2;

type Handle = *mut c_void;
type OnMatch = extern "C" fn(c_uint, u64, u64, c_uint, &mut Collector) -> c_int;

dynamic_library! { "hs_":
    compile_lit_multi(*const *const u8, *const c_uint, *const c_uint, *const usize, c_uint, c_uint, *const c_void, &mut Handle, &mut Handle) -> c_int;
    compile_multi(*const *const u8, *const c_uint, *const c_uint, c_uint, c_uint, *const c_void, &mut Handle, &mut Handle) -> c_int;
    free_database(Handle) -> c_int;
    alloc_scratch(Handle, &mut Handle) -> c_int;
    free_scratch(Handle) -> c_int;
    scan(Handle, *const u8, c_uint, c_uint, Handle, OnMatch, &mut Collector) -> c_int;
    open_stream(Handle, c_uint, &mut Handle) -> c_int;
    scan_stream(Handle, *const u8, c_uint, c_uint, Handle, OnMatch, &mut Collector) -> c_int;
    close_stream(Handle, Handle, OnMatch, &mut Collector) -> c_int;
    version() -> *const c_char;
}

/// Hyperscan reports where every match ends; this keeps the matches that the work asks for.
#[derive(Clone, Copy)]
struct Collector {
    answer: Answer,
    needle_len: usize,
    /// The least distance between two matches that count.
    spacing: usize,
    next: usize,
    stop_at_first: bool,
}

extern "C" fn on_match(
    _id: c_uint,
    _from: u64,
    end: u64,
    _flags: c_uint,
    collector: &mut Collector,
) -> c_int {
    let offset = end as usize - collector.needle_len;
    if offset >= collector.next {
        collector.answer.add(offset);
        collector.next = offset + collector.spacing;
    }
    collector.stop_at_first.into()
}

extern "C" fn on_set_match(
    id: c_uint,
    _from: u64,
    end: u64,
    _flags: c_uint,
    collector: &mut Collector,
) -> c_int {
    collector.answer.add_needle(id as usize, end as usize);
    0
}

impl Library {
    pub fn load() -> Result<Self> {
        Self::load_from("libhs.so".as_ref())
            .context("cannot load Hyperscan: install libhyperscan-dev")
    }

    pub fn version(&self) -> String {
        // SAFETY: it takes no arguments.
        let version = text(unsafe { (self.version)() });
        format!("Hyperscan {}", version.split(' ').next().unwrap_or_default())
    }

    pub fn job<'a>(&'a self, task: Task<'a>, whole_words: bool) -> Result<Job<'a>> {
        let Task { work, pieces, needle, needles, case, .. } = task;
        let mode = if matches!(work, Work::Stream(_) | Work::SetStream) {
            MODE_STREAM
        } else {
            MODE_BLOCK
        };
        let on_match: OnMatch = if work.is_of_a_set() { on_set_match } else { on_match };
        let flags = match case {
            Case::Exact => 0,
            Case::Ascii => FLAG_CASELESS,
            Case::Unicode => FLAG_CASELESS | FLAG_UTF8 | FLAG_UCP,
            Case::Mixed => bail!("no suite races Hyperscan with mixed case"),
        };
        let flags = vec![flags; needles.len()];
        // Only its regular expressions know Unicode and boundaries.
        let (is_regex, boundary) =
            (case == Case::Unicode || whole_words, if whole_words { r"\b" } else { "" });
        let pattern = |needle: &Vec<u8>| format!("{boundary}{}{boundary}\0", escaped(needle));
        let patterns = Vec::from_iter(needles.iter().filter(|_| is_regex).map(pattern));
        let patterns = Vec::from_iter(patterns.iter().map(|pattern| pattern.as_ptr()));
        let ids = Vec::from_iter(0..needles.len() as c_uint);
        let (starts, lens): (Vec<_>, Vec<_>) =
            needles.iter().map(|needle| (needle.as_ptr(), needle.len())).unzip();
        let (mut database, mut scratch, mut error) = (null_mut(), null_mut(), null_mut());
        // SAFETY: live needles, arrays as long as theirs, and the database only if it compiled.
        let compiled = unsafe {
            let (flags, ids, count) = (flags.as_ptr(), ids.as_ptr(), needles.len() as c_uint);
            let status = match is_regex {
                true => (self.compile_multi)(
                    patterns.as_ptr(),
                    flags,
                    ids,
                    count,
                    mode,
                    null(),
                    &mut database,
                    &mut error,
                ),
                false => (self.compile_lit_multi)(
                    starts.as_ptr(),
                    flags,
                    ids,
                    lens.as_ptr(),
                    count,
                    mode,
                    null(),
                    &mut database,
                    &mut error,
                ),
            };
            status == 0 && (self.alloc_scratch)(database, &mut scratch) == 0
        };
        ensure!(compiled, "Hyperscan cannot compile the needles");
        let (database, scratch) =
            (Owned(database, self.free_database), Owned(scratch, self.free_scratch));
        let fresh = Collector {
            answer: Answer::default(),
            needle_len: needle.len(),
            spacing: if work.lists_without_overlaps() { needle.len() } else { 0 },
            next: 0,
            stop_at_first: matches!(work, Work::Records(_)),
        };

        Ok(Box::new(move || {
            let (mut collector, database, scratch) = (fresh, database.get(), scratch.get());
            let (mut target, mut scan) = (database, self.scan);
            // SAFETY: the job owns the database and scratch space, and closes the stream it opens.
            unsafe {
                if mode == MODE_STREAM {
                    (self.open_stream)(database, 0, &mut target);
                    scan = self.scan_stream;
                }
                for piece in pieces {
                    collector.next = 0;
                    scan(
                        target,
                        piece.as_ptr(),
                        piece.len() as c_uint,
                        0,
                        scratch,
                        on_match,
                        &mut collector,
                    );
                }
                if mode == MODE_STREAM {
                    (self.close_stream)(target, scratch, on_match, &mut collector);
                }
            }
            collector.answer
        }))
    }
}
