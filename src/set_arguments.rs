//! The needles and options that a set is made from.

use core::ffi::{c_char, c_void};

use bmsearch_core::{Needle, NeedleSource, SetOptions};

use crate::arguments::{input, required};
use crate::flags::{
    BMSEARCH_AT_END, BMSEARCH_AT_START, BMSEARCH_IGNORE_ASCII_CASE, BMSEARCH_MAX_SET_NEEDLES,
    set_options,
};
use crate::status::{BMSEARCH_ERROR_INVALID_ARGUMENT, BMSEARCH_ERROR_TOO_LARGE, Failure};

/// One of a set's needles.
#[repr(C)]
pub struct RawNeedle {
    /// Its bytes, which the set does not keep.
    pub bytes: *const c_void,
    /// At least 1.
    pub len: usize,
    /// For this needle alone, any of `BMSEARCH_IGNORE_ASCII_CASE`, `BMSEARCH_AT_START` and `BMSEARCH_AT_END`.
    pub flags: u32,
}

/// Where one needle's occurrences count. Offsets are from the start of the haystack, of a stream's input or
/// of a column's row. Bounds that nothing can meet are no error. Since 0.3.0.
#[repr(C)]
pub struct RawBounds {
    /// The least offset of an occurrence's first byte.
    pub min_start: u64,
    /// The greatest offset just after its last, or 0 for no limit.
    pub max_end: u64,
}

/// A set's options, for the calls that end in `_with`. The set keeps no pointer to any of it. Since 0.3.0.
#[repr(C)]
pub struct RawSetOptions {
    /// `sizeof(bmsearch_set_options)`, so that later releases can add fields.
    pub size: usize,
    /// As for `bmsearch_set_new`.
    pub flags: u32,
    /// One for each needle, or NULL.
    pub bounds: *const RawBounds,
    /// With `BMSEARCH_WHOLE_ASCII_WORDS`, the only bytes that bound a word, besides the haystack's ends; or NULL.
    pub separators: *const c_char,
    /// The number of those bytes. With none, but not NULL, only the haystack's ends bound a word.
    pub separators_len: usize,
}

impl RawSetOptions {
    pub(crate) fn of_flags(flags: u32) -> Self {
        let size = size_of::<Self>();
        Self {
            size,
            flags,
            bounds: core::ptr::null(),
            separators: core::ptr::null(),
            separators_len: 0,
        }
    }
}

impl RawNeedle {
    /// # Safety
    /// Its pointer keeps the header's conventions.
    #[inline(always)]
    unsafe fn read(&self) -> Result<Needle<'_>, Failure> {
        // SAFETY: the caller's promise.
        let bytes = unsafe { input(self.bytes.cast(), self.len) }?;
        if self.flags & !(BMSEARCH_IGNORE_ASCII_CASE | BMSEARCH_AT_START | BMSEARCH_AT_END) != 0 {
            return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT));
        }
        Ok(Needle::new(bytes)
            .ignore_ascii_case(self.flags & BMSEARCH_IGNORE_ASCII_CASE != 0)
            .at_start(self.flags & BMSEARCH_AT_START != 0)
            .at_end(self.flags & BMSEARCH_AT_END != 0))
    }
}

/// Its needles keep the header's conventions.
pub(crate) struct SetArguments<'a> {
    needles: &'a [RawNeedle],
    /// One for each needle, or none.
    bounds: &'a [RawBounds],
    pub(crate) options: SetOptions,
}

impl SetArguments<'_> {
    /// Checks everything but each needle.
    ///
    /// # Safety
    /// The pointers keep the header's conventions, for as long as the result lives.
    pub(crate) unsafe fn new(
        needles: *const RawNeedle,
        count: usize,
        options: *const RawSetOptions,
    ) -> Result<Self, Failure> {
        // SAFETY: the caller's promise. Only the size is read until it shows that the rest is there.
        unsafe {
            if *required(options.cast::<usize>().as_ref())? != size_of::<RawSetOptions>() {
                return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT));
            }
            let RawSetOptions { flags, bounds, separators, separators_len, .. } = *options;
            let mut options = set_options(flags)?;
            if !separators.is_null() || separators_len > 0 {
                options = options.separators(input(separators.cast(), separators_len)?);
            }
            if count > BMSEARCH_MAX_SET_NEEDLES && !needles.is_null() {
                return Err(Failure(BMSEARCH_ERROR_TOO_LARGE));
            }
            let needles = input(needles, count)?;
            Ok(Self {
                needles,
                bounds: input(bounds, if bounds.is_null() { 0 } else { count })?,
                options,
            })
        }
    }

    /// Fails as the first needle does that has a bad pointer, length or flag.
    pub(crate) fn check_needles(self) -> Result<Self, Failure> {
        // SAFETY: the type's invariant.
        self.needles.iter().try_for_each(|needle| unsafe { needle.read() }.map(drop))?;
        Ok(self)
    }
}

impl NeedleSource for SetArguments<'_> {
    fn len(&self) -> usize {
        self.needles.len()
    }

    /// A needle that cannot be read is given as the empty one, which the core takes for a bad needle too.
    fn get(&self, index: usize) -> Needle<'_> {
        // SAFETY: the type's invariant.
        let needle = self
            .needles
            .get(index)
            .and_then(|needle| unsafe { needle.read() }.ok())
            .unwrap_or_default();
        match self.bounds.get(index) {
            None => needle,
            Some(&RawBounds { min_start, max_end: 0 }) => needle.min_start(min_start),
            Some(&RawBounds { min_start, max_end }) => needle.min_start(min_start).max_end(max_end),
        }
    }
}
