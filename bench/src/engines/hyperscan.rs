//! Hyperscan, with the needle compiled as a pure literal for this CPU.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, ensure};

use super::{Owned, dynamic_library, text};
use crate::work::{Answer, Job, Task, Work};

const FLAG_CASELESS: c_uint = 1;
const MODE_BLOCK: c_uint = 1;
const MODE_STREAM: c_uint = 2;

type Handle = *mut c_void;
type OnMatch = extern "C" fn(c_uint, u64, u64, c_uint, &mut Collector) -> c_int;

dynamic_library! { "hs_":
    compile_lit(*const u8, c_uint, usize, c_uint, *const c_void, &mut Handle, &mut Handle) -> c_int;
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

    pub fn job<'a>(&'a self, task: Task<'a>) -> Result<Job<'a>> {
        let Task { work, pieces, needle, caseless, .. } = task;
        let mode = if matches!(work, Work::Stream(_)) { MODE_STREAM } else { MODE_BLOCK };
        let flags = if caseless { FLAG_CASELESS } else { 0 };
        let (mut database, mut scratch, mut error) = (null_mut(), null_mut(), null_mut());
        // SAFETY: a live needle, and the database only if it compiled.
        let compiled = unsafe {
            (self.compile_lit)(
                needle.as_ptr(),
                flags,
                needle.len(),
                mode,
                null(),
                &mut database,
                &mut error,
            ) == 0
                && (self.alloc_scratch)(database, &mut scratch) == 0
        };
        ensure!(compiled, "Hyperscan cannot compile a needle of {} bytes", needle.len());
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
