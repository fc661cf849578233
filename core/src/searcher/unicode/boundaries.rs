//! Searches in wide units, or for whole words.
//!
//! The engine lists the occurrences of the needle's bytes, and this drops those that do not lie on the
//! right boundaries. In little-endian UTF-16, `Ā` is `00 01`, which also occurs at offset 1 of `aā`:
//! `61 00 01 01`. Dropping one takes constant time, so the search is as linear as the listing.

use super::request::Request;
use super::tuning::{BATCH, MAX_OVERLAP_TEST_LEN};
use crate::error::Error;
use crate::searcher::engine::{Engine, Matching};
use crate::searcher::shared::cursor::Cursor;
use crate::searcher::shared::pattern::Pattern;
use crate::support::arena::Arena;
use crate::support::listing::{BatchBuffer, Listed, retain};
use crate::support::sink::{Sink, Slots};
use crate::text::case::CASE_BIT;
use crate::text::{Encoding, Unit};

/// Whether a match that starts inside a unit can overlap, and so hide, one that does not. If so, the
/// engine must list overlaps even where they are not wanted.
pub fn may_hide_matches(pattern: &Pattern<'_>, unit: Unit) -> bool {
    pattern.len() > MAX_OVERLAP_TEST_LEN
        || (1..pattern.len()).any(|shift| unit.excess(shift) != 0 && pattern.overlaps_at(shift))
}

/// Fills the slots with the offsets of matches from the cursor on, and returns how many. The engine lists
/// every occurrence that could be one.
#[inline(never)]
pub fn list(
    engine: &Engine<'_>,
    request: &Request<'_>,
    cursor: &mut Cursor,
    slots: &mut Slots,
) -> usize {
    let (mut sink, mut buffer) = (Sink::new(slots), BatchBuffer::<_, BATCH>::new());
    let (origin, unit, len) = (cursor.origin(), request.unit, engine.pattern().len());
    let (text, step) = (request.decidable(origin), if request.overlapping { 1 } else { len });
    loop {
        let list = |slots: &mut _| engine.list(text, cursor, slots, Matching::Likely);
        // SAFETY: a listing writes as many slots as it counts.
        let Listed { matches: mut offsets, is_last } = unsafe { buffer.fill(sink.room(), list) };

        // Usually every one starts a unit, which can be seen without a test for each.
        let all_bits = offsets.iter().fold(0, |bits, offset| bits | offset.wrapping_add(origin));
        if unit.excess(all_bits) != 0 {
            offsets = retain(offsets, |offset| unit.excess(offset.wrapping_add(origin)) == 0);
        }
        if let Some(words) = request.words {
            offsets = retain(offsets, |&mut offset| {
                words.accepts(request.haystack, offset, offset + len)
            });
        }
        if engine.step() < step {
            let mut next = 0;
            offsets = retain(offsets, |&mut offset| {
                let is_apart = offset >= next;
                next = if is_apart { offset + step } else { next };
                is_apart
            });
            cursor.advance_to(next);
        }
        sink.push_all(offsets.iter().copied());
        if is_last || sink.is_full() {
            return sink.len();
        }
    }
}

/// A copy of the mask that also frees the case bit of each unit that is a letter, and wholly fixed.
pub fn caseless_mask<'a>(
    needle: &[u8],
    mask: &[u8],
    unit: Unit,
    arena: &mut Arena<'a>,
) -> Result<&'a [u8], Error> {
    let (copy, case_bit) = (arena.copy_of(mask)?, Encoding::Fixed(unit).encode(CASE_BIT.into()));
    for (value, bits) in needle.chunks(unit.size().max(1)).zip(copy.chunks_mut(unit.size().max(1)))
    {
        let is_letter =
            unit.read(value).and_then(char::from_u32).is_some_and(|c| c.is_ascii_alphabetic());
        if is_letter && bits.iter().all(|&bits| bits == 0xFF) {
            bits.iter_mut().zip(case_bit.bytes).for_each(|(bits, free)| *bits ^= free);
        }
    }
    Ok(copy)
}
