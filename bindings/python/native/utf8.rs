//! Turns a `str` into UTF-8, and offsets in that back into characters.

use std::mem::MaybeUninit;

use bmsearch_core::{Unit, fold_case};
use pyo3::prelude::*;

use crate::memory::reserve;
use crate::text::Text;

/// The units that are tried for ASCII at once. More are quicker where that holds, and hold less often.
const RUN: usize = 32;

pub fn fold(point: u32) -> u32 {
    char::from_u32(point).map_or(point, |character| fold_case(character).into())
}

/// Appends a `str` as UTF-8. A lone surrogate is encoded like any other code point.
pub fn encode(text: Text<'_>, folds: bool, bytes: &mut Vec<u8>) -> PyResult<()> {
    reserve(bytes, text.len().saturating_mul(4))?;
    let room = bytes.spare_capacity_mut();
    let len = match text.unit {
        Unit::Byte => transcode(text.bytes, |[byte]| byte.into(), folds, room),
        Unit::U16 => transcode(text.bytes, |unit| u16::from_ne_bytes(unit).into(), folds, room),
        Unit::U32 => transcode(text.bytes, u32::from_ne_bytes, folds, room),
    };
    // SAFETY: so many were written.
    unsafe { bytes.set_len(bytes.len() + len) };
    Ok(())
}

/// Returns the bytes written. There is room for four for each unit. ASCII is left unfolded.
#[inline(always)]
fn transcode<const SIZE: usize>(
    text: &[u8],
    value: impl Fn([u8; SIZE]) -> u32,
    folds: bool,
    room: &mut [MaybeUninit<u8>],
) -> usize {
    let mut len = 0;
    for run in text.as_chunks().0.chunks(RUN) {
        let (points, out) =
            (run.iter().map(|&unit| value(unit)), &mut room[len..][..4 * run.len()]);
        if points.clone().fold(0, |bits, point| bits | point) < 0x80 {
            out.iter_mut().zip(points).for_each(|(byte, point)| _ = byte.write(point as u8));
            len += run.len();
            continue;
        }
        // Encoding them all first lets the compiler use vectors.
        let (mut encoded, mut sizes, mut written) = ([0; RUN], [0; RUN], 0);
        encoded.iter_mut().zip(points).for_each(|(slot, point)| *slot = point);
        if folds {
            encoded[..run.len()].iter_mut().for_each(|point| *point = fold(*point));
        }
        encoded.iter_mut().zip(&mut sizes).for_each(|(point, size)| (*point, *size) = utf8(*point));
        for (bytes, size) in encoded.iter().zip(sizes).take(run.len()) {
            out[written..][..4].copy_from_slice(&bytes.to_le_bytes().map(MaybeUninit::new));
            written += size as usize;
        }
        len += written;
    }
    len
}

/// The bytes, first lowest, and their number.
#[inline(always)]
fn utf8(point: u32) -> (u32, u32) {
    let six = |shift: u32| 0x80 | (point >> shift & 0x3F);
    let reaches = |least: i32| u32::from(point as i32 >= least).wrapping_neg();
    let pick = |mask: u32, longer: u32, shorter: u32| shorter ^ (mask & (longer ^ shorter));
    let (two, three, four) = (reaches(0x80), reaches(0x800), reaches(0x1_0000));
    let bytes = pick(two, 0xC0 | point >> 6 | six(0) << 8, point);
    let bytes = pick(three, 0xE0 | point >> 12 | six(6) << 8 | six(0) << 16, bytes);
    (
        pick(four, 0xF0 | point >> 18 | six(12) << 8 | six(6) << 16 | six(0) << 24, bytes),
        1 + (two & 1) + (three & 1) + (four & 1),
    )
}

/// Whether a byte of UTF-8 is not a continuation byte.
#[inline(always)]
pub fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

/// The number of characters in a text of UTF-8.
pub fn characters(text: &[u8]) -> usize {
    Counter::default().pass(text) as usize
}

/// Turns rising offsets in UTF-8 into characters.
#[derive(Clone, Copy, Default)]
pub struct Counter {
    pub bytes: u64,
    pub characters: u64,
}

impl Counter {
    /// Moves on to an offset in `text`, and returns the characters before it.
    #[inline]
    pub fn advance_to(&mut self, text: &[u8], offset: u64) -> u64 {
        self.pass(&text[self.bytes as usize..offset as usize])
    }

    /// Moves on over `text`, and returns the characters so far.
    #[inline]
    pub fn pass(&mut self, text: &[u8]) -> u64 {
        let starts = |piece: &[u8]| {
            piece.iter().fold(0_u8, |count, &byte| count + u8::from(starts_character(byte)))
        };
        self.characters += text.chunks(224).map(|piece| u64::from(starts(piece))).sum::<u64>();
        self.bytes += text.len() as u64;
        self.characters
    }
}

/// Whether ASCII's case rules match this needle just as Unicode's do. Outside ASCII, only the Kelvin
/// sign and the long s fold into it.
pub fn has_only_ascii_spellings(needle: &[u8]) -> bool {
    needle.iter().all(|byte| byte.is_ascii() && !matches!(byte.to_ascii_lowercase(), b'k' | b's'))
}
