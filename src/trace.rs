//! Watching the classic algorithms, and reading their tables.

use core::ffi::{c_int, c_void};

use bmsearch_core::{Rule, Step};

use crate::arguments::{flow, flow_status, output, required};
use crate::search::operands;
use crate::searcher::SearcherHandle;
use crate::status::{BMSEARCH_OK, size_or_status, status};

/// # What decided a traced shift
///
/// The bad-character rule, or Horspool's form of it.
pub const BMSEARCH_RULE_BAD_CHARACTER: u32 = 1;
/// The good-suffix rule, which also takes a tie between the two.
pub const BMSEARCH_RULE_GOOD_SUFFIX: u32 = 2;
/// The needle matched, and no rule had a say: it moves by one, or past the match if matches may
/// not overlap.
pub const BMSEARCH_RULE_MATCH: u32 = 3;

/// One alignment of a classic algorithm. Later releases may add fields at the end.
#[repr(C)]
pub struct TraceStep {
    /// The haystack offset of the needle's first byte.
    pub alignment: usize,
    /// The needle index that differed, or -1 for a match.
    pub mismatch: isize,
    /// The bytes compared, from the needle's end leftwards.
    pub comparisons: usize,
    /// What the bad-character rule proposed, or 0 if it was not asked.
    pub bad_character_shift: usize,
    /// What the good-suffix rule proposed, or 0 if it was not asked.
    pub good_suffix_shift: usize,
    /// How far the needle then moved.
    pub shift: usize,
    /// A `BMSEARCH_RULE_` value.
    pub rule: u32,
}

/// Receives a step, which lives only for the call. Returns 0 to go on, or anything else to stop.
pub type StepFn =
    Option<unsafe extern "C" fn(context: *mut c_void, step: *const TraceStep) -> c_int>;

impl From<Step> for TraceStep {
    fn from(step: Step) -> Self {
        Self {
            alignment: step.alignment,
            mismatch: step.mismatch.map_or(-1, usize::cast_signed),
            comparisons: step.comparisons,
            bad_character_shift: step.bad_character_shift.unwrap_or(0),
            good_suffix_shift: step.good_suffix_shift.unwrap_or(0),
            shift: step.shift,
            rule: match step.rule {
                Rule::BadCharacter => BMSEARCH_RULE_BAD_CHARACTER,
                Rule::GoodSuffix => BMSEARCH_RULE_GOOD_SUFFIX,
                _ => BMSEARCH_RULE_MATCH,
            },
        }
    }
}

/// # Watching a classic algorithm
///
/// These calls fail with `UNSUPPORTED` for the tuned engine, for the empty needle, and for a table
/// that the searcher's algorithm does not use.
///
/// Runs the real search forwards over the whole haystack, and calls `on_step(context, step)` at
/// each alignment. Returns `BMSEARCH_OK` or `BMSEARCH_STOPPED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_trace(
    searcher: *const SearcherHandle,
    haystack: *const c_void,
    len: usize,
    on_step: StepFn,
    context: *mut c_void,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions.
        let (searcher, haystack) = unsafe { operands(searcher, haystack, len) }?;
        let on_step = required(on_step)?;
        // SAFETY: the caller vouches for its callback and context.
        let observe = |step| flow(unsafe { on_step(context, &TraceStep::from(step)) });
        Ok(flow_status(searcher.trace(haystack, observe)?))
    })
}

/// Writes 256 entries to `last`: each byte value's rightmost index in the needle, or -1. Horspool's
/// table leaves out the needle's last byte. Returns `BMSEARCH_OK`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_bad_character_table(
    searcher: *const SearcherHandle,
    last: *mut isize,
) -> c_int {
    status(|| {
        // SAFETY: the header's conventions.
        let (searcher, last) = unsafe { (SearcherHandle::get(searcher)?, output(last, 256)?) };
        for (entry, index) in last.iter_mut().zip(searcher.bad_character_table()?) {
            *entry = index.map_or(-1, usize::cast_signed);
        }
        Ok(BMSEARCH_OK)
    })
}

/// Sets `shifts[j]` to the good-suffix shift after a mismatch at needle index `j`, for at most
/// `capacity` entries. `shifts[0]` is also the shift after a match. Returns the needle's length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bmsearch_good_suffix_table(
    searcher: *const SearcherHandle,
    shifts: *mut usize,
    capacity: usize,
) -> isize {
    size_or_status(|| {
        // SAFETY: the header's conventions.
        let (searcher, shifts) =
            unsafe { (SearcherHandle::get(searcher)?, output(shifts, capacity)?) };
        for (entry, shift) in shifts.iter_mut().zip(searcher.good_suffix_table()?) {
            *entry = shift;
        }
        Ok(searcher.needle_len())
    })
}
