//! bmsearch's sets, through its shared library.

use std::ffi::{c_int, c_void};
use std::path::Path;
use std::ptr;

use anyhow::{Context, Result, ensure};

use super::{Owned, dynamic_library, flags};
use crate::work::{Answer, Case, Job, Task, Work};

#[repr(C)]
pub(super) struct Needle {
    bytes: *const u8,
    len: usize,
    flags: u32,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Match {
    start: u64,
    end: u64,
    pub needle: u32,
}

type Handle = *mut c_void;
type OnMatch = extern "C" fn(&mut Answer, &Match) -> c_int;

dynamic_library! { "bmsearch_set_":
    new(*const Needle, usize, u32, &mut Handle) -> c_int;
    memory_size(*const Needle, usize, u32) -> isize;
    free(Handle);
    find_all(Handle, *const u8, usize, &mut [u64; 16], *mut Match, usize) -> isize;
    stream_new(Handle, &mut Handle) -> c_int;
    stream_feed(Handle, *const u8, usize, OnMatch, &mut Answer) -> c_int;
    stream_finish(Handle, OnMatch, &mut Answer) -> c_int;
    stream_free(Handle);
}

extern "C" fn on_match(answer: &mut Answer, found: &Match) -> c_int {
    answer.add_needle(found.needle as usize, found.end as usize);
    0
}

pub(super) fn needles_of(task: Task<'_>) -> Vec<Needle> {
    let needle = |(index, bytes): (usize, &Vec<u8>)| {
        let is_caseless = match task.conditions.get(index) {
            Some(conditions) => conditions.is_caseless,
            None => task.case == Case::Mixed && index % 3 == 0,
        };
        let flags = if is_caseless { flags::IGNORE_ASCII_CASE } else { 0 };
        Needle { bytes: bytes.as_ptr(), len: bytes.len(), flags }
    };
    task.needles.iter().enumerate().map(needle).collect()
}

impl Library {
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_from(path.as_os_str()).with_context(|| format!("no sets in {}", path.display()))
    }

    pub fn job<'a>(&'a self, task: Task<'a>, mut flags: u32) -> Result<Job<'a>> {
        flags |= flags::of(task);
        let needles = needles_of(task);
        let set = self.set(&needles, flags)?;
        let has_words = flags & (flags::WHOLE_ASCII_WORDS | flags::WHOLE_UNICODE_WORDS) != 0;
        Ok(match task.work {
            Work::SetBuild => {
                // SAFETY: live needles.
                let size = unsafe { (self.memory_size)(needles.as_ptr(), needles.len(), flags) };
                task.by_building(move || self.set(&needles, flags).map_or(0, |_| size as usize))
            }
            Work::SetStream => self.streaming(set, task)?,
            // A regular expression does not say which needle it found.
            Work::SetAll | Work::SetLeftmost | Work::SetFirst
                if task.work == Work::SetAll || (task.case != Case::Unicode && !has_words) =>
            {
                self.listing(set, task, |answer, found| _ = on_match(answer, found))
            }
            _ => self.listing(set, task, |answer, found| answer.add(found.start as usize)),
        })
    }

    /// A set with these flags, and a stream of it.
    pub(super) fn set_and_stream(
        &self,
        task: Task<'_>,
        flags: u32,
    ) -> Result<(Owned<()>, Owned<()>)> {
        let set = self.set(&needles_of(task), flags | flags::of(task))?;
        let stream = self.stream(&set)?;
        Ok((set, stream))
    }

    fn stream(&self, set: &Owned<()>) -> Result<Owned<()>> {
        let mut handle = ptr::null_mut();
        // SAFETY: a live set.
        let status = unsafe { (self.stream_new)(set.get(), &mut handle) };
        ensure!(status == 0, "bmsearch_set_stream_new returned {status}");
        Ok(Owned(handle, self.stream_free))
    }

    fn set(&self, needles: &[Needle], flags: u32) -> Result<Owned<()>> {
        let mut handle = ptr::null_mut();
        // SAFETY: live needles.
        let status = unsafe { (self.new)(needles.as_ptr(), needles.len(), flags, &mut handle) };
        ensure!(status == 0, "bmsearch_set_new returned {status}");
        Ok(Owned(handle, self.free))
    }

    fn listing<'a>(
        &'a self,
        set: Owned<()>,
        task: Task<'a>,
        add: impl Fn(&mut Answer, &Match) + 'a,
    ) -> Job<'a> {
        let mut matches = vec![Match::default(); 1024];
        task.by_listing(move |text, answer| {
            let (mut cursor, capacity) = ([0; 16], matches.len());
            loop {
                // SAFETY: a live set, slice and array.
                let count = unsafe {
                    (self.find_all)(
                        set.get(),
                        text.as_ptr(),
                        text.len(),
                        &mut cursor,
                        matches.as_mut_ptr(),
                        capacity,
                    )
                };
                matches[..count as usize].iter().for_each(|found| add(answer, found));
                if (count as usize) < capacity {
                    return;
                }
            }
        })
    }

    fn streaming<'a>(&'a self, set: Owned<()>, task: Task<'a>) -> Result<Job<'a>> {
        let stream = self.stream(&set)?;
        Ok(Box::new(move || {
            let (mut answer, _outlives_the_stream) = (Answer::default(), &set);
            // SAFETY: a live stream, and live slices.
            unsafe {
                for chunk in task.pieces {
                    (self.stream_feed)(
                        stream.get(),
                        chunk.as_ptr(),
                        chunk.len(),
                        on_match,
                        &mut answer,
                    );
                }
                (self.stream_finish)(stream.get(), on_match, &mut answer);
            }
            answer
        }))
    }
}
