//! Sequences of C calls with wrong arguments, scrambled cursors, and short or misaligned memory.
#![no_main]
#![allow(clippy::missing_safety_doc, reason = "the header's conventions are the contract")]

// The C library cannot be a Rust dependency, so its source is compiled in.
#[path = "../../src/about.rs"]
pub mod about;
#[path = "../../src/arguments.rs"]
mod arguments;
#[path = "../../src/c_library.rs"]
mod c_library;
#[path = "../../src/caller_memory.rs"]
pub mod caller_memory;
#[path = "../../src/flags.rs"]
pub mod flags;
#[path = "../../src/placement.rs"]
mod placement;
#[path = "../../src/search.rs"]
pub mod search;
#[path = "../../src/searcher.rs"]
pub mod searcher;
#[path = "../../src/signature.rs"]
pub mod signature;
#[path = "../../src/status.rs"]
pub mod status;
#[path = "../../src/stream.rs"]
pub mod stream;
#[path = "../../src/trace.rs"]
pub mod trace;

use std::ffi::{CString, c_int, c_void};
use std::ptr::{null, null_mut};

use libfuzzer_sys::arbitrary::{Result, Unstructured};

use self::caller_memory::*;
use self::search::*;
use self::searcher::*;
use self::signature::*;
use self::stream::*;
use self::trace::*;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (calls, shape) = data.split_at(data.len() * 3 / 4);
    let Ok(case) = bmsearch_fuzz::case(&mut Unstructured::new(shape), bmsearch_fuzz::Size::Small)
    else {
        return;
    };
    let mut caller = Caller {
        input: Unstructured::new(calls),
        needle: case.query().needle,
        haystack: &case.haystack,
        searchers: vec![null_mut()],
        streams: vec![null_mut()],
        blocks: Vec::new(),
    };
    while !caller.input.is_empty() && caller.construct().and_then(|()| caller.search()).is_ok() {}
    // SAFETY: each handle is NULL or live, and the streams go before their searchers.
    unsafe {
        caller.streams.iter().for_each(|&stream| bmsearch_stream_free(stream));
        caller.searchers.iter().for_each(|&searcher| bmsearch_free(searcher));
    }
});

struct Caller<'a> {
    input: Unstructured<'a>,
    needle: &'a [u8],
    haystack: &'a [u8],
    searchers: Vec<*mut SearcherHandle>,
    streams: Vec<*mut StreamHandle>,
    /// Each on the heap at its exact size, so that the sanitizer sees any overrun.
    blocks: Vec<Vec<u8>>,
}

impl Caller<'_> {
    fn block(&mut self, bytes: Vec<u8>) -> *mut c_void {
        self.blocks.push(bytes);
        self.blocks.last_mut().map_or(null_mut(), |block| block.as_mut_ptr().cast())
    }

    /// Usually the end of `bytes`; sometimes NULL, or a length that the library must refuse.
    fn buffer(&mut self, bytes: &[u8]) -> Result<(*const c_void, usize)> {
        let bytes = &bytes
            [usize::from(self.input.arbitrary::<u8>()?).saturating_sub(128).min(bytes.len())..];
        let data = self.block(bytes.to_vec()).cast_const();
        Ok(match self.input.arbitrary::<u8>()? {
            255 => (null(), bytes.len()),
            254 => (null(), 0),
            253 => (data, usize::MAX - bytes.len()),
            _ => (data, bytes.len()),
        })
    }

    /// Memory at any alignment, of about the size that was asked for.
    fn memory(&mut self, asked: isize) -> Result<(*mut c_void, usize)> {
        let (misalignment, shortfall) = (
            self.input.int_in_range(0..=15)?,
            *self.input.choose(&[0, 0, 0, 1, 8, 300, isize::MAX])?,
        );
        let size = asked.saturating_sub(shortfall).max(0).cast_unsigned();
        Ok((self.block(vec![0xA5; misalignment + size]).wrapping_byte_add(misalignment), size))
    }

    fn construct(&mut self) -> Result<()> {
        let flags = self.input.arbitrary::<u32>()?
            & self.input.choose(&[0x3, 0x37, 0xF7, 0x703, 0x7003, 0x7703, u32::MAX])?;
        let (needle, len) = self.buffer(self.needle)?;
        let mask = Vec::from_iter(
            self.haystack
                .iter()
                .cycle()
                .chain([0xFF].iter().cycle())
                .take(self.needle.len())
                .copied(),
        );
        let mask =
            if self.input.arbitrary()? { self.block(mask).cast_const().cast() } else { null() };
        let existing = *self.input.choose(&self.searchers)?;
        let (mut searcher, mut stream) = (null_mut(), null_mut());
        // SAFETY: each pointer is NULL or valid for its length, unless that length is refused unread.
        let status = unsafe {
            match self.input.int_in_range(0..=5)? {
                0 => bmsearch_new(needle, len, flags, &mut searcher),
                1 => bmsearch_new_masked(needle, mask, len, flags, &mut searcher),
                2 => {
                    let text = CString::new(self.input.bytes(self.input.len().min(8))?)
                        .unwrap_or_default();
                    bmsearch_new_hex(text.as_ptr(), flags, &mut searcher)
                }
                3 => {
                    let (memory, size) = self.memory(bmsearch_memory_size(len, flags))?;
                    bmsearch_init(memory, size, needle, mask, len, flags, &mut searcher)
                }
                4 => bmsearch_stream_new(existing, &mut stream),
                _ => {
                    let (memory, size) = self.memory(bmsearch_stream_memory_size(existing))?;
                    bmsearch_stream_init(memory, size, existing, &mut stream)
                }
            }
        };
        assert_eq!(status == 0, !searcher.is_null() || !stream.is_null());
        self.searchers.extend(Some(searcher).filter(|handle| !handle.is_null()));
        self.streams.extend(Some(stream).filter(|handle| !handle.is_null()));
        Ok(())
    }

    fn search(&mut self) -> Result<()> {
        let (searcher, stream) =
            (*self.input.choose(&self.searchers)?, *self.input.choose(&self.streams)?);
        let ((text, len), (other, other_len)) =
            (self.buffer(self.haystack)?, self.buffer(self.needle)?);
        let capacity = usize::from(self.input.arbitrary::<u8>()?);
        let (mut slots, mut out, mut turns) = (vec![0; capacity], vec![0_u8; capacity], capacity);
        let turns = (&raw mut turns).cast();
        // SAFETY: as for `construct`; `turns` is what the callbacks expect.
        unsafe {
            // A match in Unicode case may have a third of the needle's length.
            let shortest = bmsearch_needle_len(searcher).cast_unsigned() / 4;
            let assert_inside =
                |offset: isize| assert!(offset < 0 || offset.cast_unsigned() + shortest <= len);
            match self.input.int_in_range(0..=7)? {
                0 => assert_inside(bmsearch_rfind(searcher, text, len)),
                1 => assert_eq!(
                    bmsearch_contains(searcher, text, len),
                    bmsearch_count(searcher, text, len) > 0
                ),
                2 => {
                    let words: [(u64, u8); 4] = self.input.arbitrary()?;
                    let mut cursor =
                        CursorWords { opaque: words.map(|(word, shift)| word >> (shift % 64)) };
                    let count = bmsearch_find_all(
                        searcher,
                        text,
                        len,
                        &mut cursor,
                        slots.as_mut_ptr(),
                        capacity,
                    );
                    slots[..count.max(0).cast_unsigned()]
                        .iter()
                        .for_each(|offset| assert_inside(offset.cast_signed()));
                }
                3 => {
                    _ = bmsearch_replace(
                        searcher,
                        text,
                        len,
                        other,
                        other_len,
                        out.as_mut_ptr().cast(),
                        capacity,
                    )
                }
                4 => {
                    _ = (
                        bmsearch_memmem(text, len, other, other_len),
                        bmsearch_match_len(searcher, text, len),
                    )
                }
                5 => {
                    _ = bmsearch_stream_feed(
                        stream,
                        text,
                        len,
                        (capacity > 0).then_some(count_down),
                        turns,
                    )
                }
                6 => bmsearch_stream_reset(stream),
                _ => {
                    bmsearch_trace(
                        searcher,
                        text,
                        len,
                        (capacity > 0).then_some(count_down),
                        turns,
                    );
                    bmsearch_good_suffix_table(searcher, slots.as_mut_ptr(), capacity);
                    bmsearch_bad_character_table(searcher, vec![0; 256].as_mut_ptr());
                }
            }
        }
        Ok(())
    }
}

/// A callback that stops once the `usize` at `turns` runs out.
unsafe extern "C" fn count_down<T>(turns: *mut c_void, _: T) -> c_int {
    // SAFETY: `search` passes its own live counter.
    let turns = unsafe { &mut *turns.cast::<usize>() };
    *turns -= 1;
    (*turns == 0).into()
}
