//! Building, saving and loading, in each library that can.

use std::ffi::{c_int, c_uint, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use daachorse::DoubleArrayAhoCorasick;

use super::Owned;
use super::hyperscan::MODE_BLOCK;
use super::our_positions::{Options, Recipe};
use super::our_sets::Needle;
use crate::work::Task;

type Handle = *mut c_void;

const TRUSTED: u32 = 0x80000;

#[derive(Clone, Copy, PartialEq)]
pub enum Checks {
    All,
    Trusted,
}

mod our_calls {
    use super::{Handle, Needle, Options, c_int};

    crate::engines::dynamic_library! { "bmsearch_set_":
        new_with(*const Needle, usize, &Options, &mut Handle) -> c_int;
        free(Handle);
        save(Handle, *mut u8, usize) -> isize;
        load(*const u8, usize, u32, &mut Handle) -> c_int;
        count(Handle, *const u8, usize) -> isize;
    }
}
