//! bmsearch's sets with positions, which an earlier release may lack.

use std::ffi::{c_int, c_void};
use std::path::Path;
use std::ptr;

use anyhow::{Result, bail, ensure};

use super::our_sets::{Match, Needle, needles_of};
use super::{Owned, dynamic_library, flags};
use crate::work::{Answer, Conditions, Job, Task, Work};

#[repr(C)]
struct Bounds {
    min_start: u64,
    max_end: u64,
}

#[repr(C)]
pub(super) struct Options {
    size: usize,
    flags: u32,
    bounds: *const Bounds,
    separators: *const u8,
    separators_len: usize,
}

type Handle = *mut c_void;

dynamic_library! { "bmsearch_set_":
    new_with(*const Needle, usize, &Options, &mut Handle) -> c_int;
    memory_size_with(*const Needle, usize, &Options) -> isize;
    free(Handle);
    contains(Handle, *const u8, usize) -> bool;
    find_unseen(Handle, *const u8, usize, &mut [u64; 16], *mut u8, usize, *mut Match, usize) -> isize;
}

/// All that a set is built from.
pub(super) struct Recipe {
    pub needles: Vec<Needle>,
    flags: u32,
    bounds: Vec<Bounds>,
    separators: &'static [u8],
}

impl Recipe {
    pub fn of(task: Task<'_>, flags: u32) -> Self {
        let bounds_of = |&Conditions { min_start, max_end, .. }| Bounds { min_start, max_end };
        let mut recipe = Self {
            needles: needles_of(task),
            flags: flags | flags::of(task),
            bounds: task.conditions.iter().map(bounds_of).collect(),
            separators: b"",
        };
        match task.work {
            Work::SetDomains | Work::SetDomainsBuild => {
                recipe.flags |= flags::AT_END | flags::WHOLE_ASCII_WORDS;
                recipe.separators = b".";
            }
            Work::SetPrefixes => recipe.flags |= flags::AT_START,
            _ => {}
        }
        recipe
    }

    /// They point into the recipe.
    pub fn options(&self) -> Options {
        Options {
            size: size_of::<Options>(),
            flags: self.flags,
            bounds: pointer_or_null(&self.bounds),
            separators: pointer_or_null(self.separators),
            separators_len: self.separators.len(),
        }
    }
}

fn pointer_or_null<T>(items: &[T]) -> *const T {
    if items.is_empty() { ptr::null() } else { items.as_ptr() }
}

impl Library {
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_from(path.as_os_str())
    }

    pub fn job<'a>(&'a self, task: Task<'a>, flags: u32) -> Result<Job<'a>> {
        let recipe = Recipe::of(task, flags);
        let set = self.set(&recipe)?;
        Ok(match task.work {
            Work::SetUnseen => self.listing_once(set, task),
            Work::SetDomains | Work::SetPrefixes => {
                let contains = self.contains;
                // SAFETY: a live set and slice.
                task.by_asking(move |text| unsafe {
                    contains(set.get(), text.as_ptr(), text.len())
                })
            }
            Work::SetDomainsBuild => {
                let needles = &recipe.needles;
                // SAFETY: live needles and options.
                let size = unsafe {
                    (self.memory_size_with)(needles.as_ptr(), needles.len(), &recipe.options())
                };
                task.by_building(move || self.set(&recipe).map_or(0, |_| size as usize))
            }
            _ => bail!("this work has no positions"),
        })
    }

    fn set(&self, recipe: &Recipe) -> Result<Owned<()>> {
        let needles = &recipe.needles;
        let mut handle = ptr::null_mut();
        // SAFETY: live needles and options, with bounds for every needle or for none.
        let status = unsafe {
            (self.new_with)(needles.as_ptr(), needles.len(), &recipe.options(), &mut handle)
        };
        ensure!(status == 0, "bmsearch_set_new_with returned {status}");
        Ok(Owned(handle, self.free))
    }

    fn listing_once<'a>(&'a self, set: Owned<()>, task: Task<'a>) -> Job<'a> {
        let mut seen = vec![0_u8; task.needles.len().div_ceil(8)];
        // No needle is reported twice, so one call is enough for a packet.
        let mut matches = vec![Match::default(); task.needles.len()];
        Box::new(move || {
            let mut answer = Answer::default();
            for (index, packet) in task.pieces.iter().enumerate() {
                // SAFETY: a live set, slice and arrays.
                let count = unsafe {
                    (self.find_unseen)(
                        set.get(),
                        packet.as_ptr(),
                        packet.len(),
                        &mut [0; 16],
                        seen.as_mut_ptr(),
                        seen.len(),
                        matches.as_mut_ptr(),
                        matches.len(),
                    )
                };
                for found in &matches[..count as usize] {
                    let needle = found.needle as usize;
                    answer.add_in_piece(needle, index);
                    // Clearing all the bits would take time for the set's size.
                    seen[needle / 8] &= !(1 << (needle % 8));
                }
            }
            answer
        })
    }
}
