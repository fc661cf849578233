//! The header of an image, in little-endian order. `docs/saving.md` has the meaning of each field.

use xxhash_rust::xxh64::xxh64;

use super::codec::Reader;
use crate::error::Error;
use crate::set::needle::{Ends, MAX_SET_NEEDLES};
use crate::set::options::{ByteSet, MatchRule, SetOptions};
use crate::support::arena::Integer;
use crate::text::words::WholeWords;

/// The first byte is no text, and the last two show a transfer that has changed line ends.
const MAGIC: [u8; 8] = *b"\x89BMSET\r\n";
/// The format of the stable part. A new option needs a new number.
const FORMAT: u32 = 1;
/// The checksum covers everything from here on. The magic before it is compared instead.
const CHECKED_FROM: usize = 16;

/// By their numbers in an image.
const RULES: [MatchRule; 4] = [
    MatchRule::All,
    MatchRule::LeftmostLongest,
    MatchRule::LeftmostFirst,
    MatchRule::MergeOverlaps,
];
const WORDS: [Option<WholeWords>; 3] = [None, Some(WholeWords::Ascii), Some(WholeWords::Unicode)];

const IGNORES_ASCII_CASE: u16 = 0x01;
const IGNORES_UNICODE_CASE: u16 = 0x02;
const AT_START: u16 = 0x04;
const AT_END: u16 = 0x08;
const HAS_SEPARATORS: u16 = 0x10;
const HAS_BOUNDS: u16 = 0x20;
const HAS_APPENDIX: u16 = 0x40;
const KNOWN_FLAGS: u16 = 0x7F;

/// The fields that every format has, present or future.
#[derive(Clone, Copy)]
#[repr(C)]
struct Preamble {
    magic: [u8; 8],
    checksum: [u8; 8],
    size: [u8; 8],
    format: [u8; 4],
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct RawHeader {
    preamble: Preamble,
    rule: u8,
    words: u8,
    flags: [u8; 2],
    needle_count: [u8; 4],
    needle_bytes: [u8; 4],
    layout: [u8; 4],
    target: [u8; 4],
    separators: [[u8; 8]; 4],
}

// SAFETY: nothing but bytes.
unsafe impl Integer for Preamble {}
// SAFETY: as above.
unsafe impl Integer for RawHeader {}

/// Says who can use an image's tables.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TablesKind {
    pub layout: u32,
    /// What they assume of the CPU. Its meaning belongs to the layout.
    pub target: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    /// That of the whole image.
    pub size: usize,
    /// They name no backend.
    pub options: SetOptions,
    pub needle_count: usize,
    /// The needles' total length.
    pub needle_bytes: usize,
    pub has_bounds: bool,
    /// Whether its writer puts data of its own after the image.
    pub has_appendix: bool,
    pub tables: TablesKind,
}

impl Header {
    pub const SIZE: usize = size_of::<RawHeader>();

    /// Its checksum is zero, until [`write_checksum`].
    pub fn to_raw(self) -> RawHeader {
        let Self { options, .. } = self;
        let flags = u16::from(options.ignore_ascii_case) * IGNORES_ASCII_CASE
            + u16::from(options.ignore_unicode_case) * IGNORES_UNICODE_CASE
            + u16::from(options.ends.at_start) * AT_START
            + u16::from(options.ends.at_end) * AT_END
            + u16::from(options.separators.is_some()) * HAS_SEPARATORS
            + u16::from(self.has_bounds) * HAS_BOUNDS
            + u16::from(self.has_appendix) * HAS_APPENDIX;
        RawHeader {
            preamble: Preamble {
                magic: MAGIC,
                checksum: [0; _],
                size: (self.size as u64).to_le_bytes(),
                format: FORMAT.to_le_bytes(),
            },
            rule: RULES.iter().take_while(|&&rule| rule != options.rule).count() as u8,
            words: WORDS.iter().take_while(|&&words| words != options.whole_words).count() as u8,
            flags: flags.to_le_bytes(),
            needle_count: (self.needle_count as u32).to_le_bytes(),
            needle_bytes: (self.needle_bytes as u32).to_le_bytes(),
            layout: self.tables.layout.to_le_bytes(),
            target: self.tables.target.to_le_bytes(),
            separators: options.separators.map_or([0; _], |set| set.0).map(u64::to_le_bytes),
        }
    }

    /// Reads the header of an image that may have other bytes after it.
    pub fn read(bytes: &[u8], tests_checksum: bool) -> Result<Self, Error> {
        let Preamble { magic, checksum, size, format } = first(bytes).ok_or(Error::CorruptImage)?;
        let image = usize::try_from(u64::from_le_bytes(size))
            .ok()
            .filter(|&size| magic == MAGIC && size >= size_of::<Preamble>())
            .and_then(|size| bytes.get(..size))
            .ok_or(Error::CorruptImage)?;
        // It comes first, so that damage is never taken for a later format.
        if tests_checksum && checksum_of(image) != checksum {
            return Err(Error::CorruptImage);
        }
        match u32::from_le_bytes(format) {
            0 => Err(Error::CorruptImage),
            FORMAT => Self::of_first_format(image).ok_or(Error::CorruptImage),
            _ => Err(Error::UnsupportedImage),
        }
    }

    fn of_first_format(image: &[u8]) -> Option<Self> {
        let raw: RawHeader = first(image)?;
        let flags =
            Some(u16::from_le_bytes(raw.flags)).filter(|flags| flags & !KNOWN_FLAGS == 0)?;
        let has = |flag: u16| flags & flag != 0;
        let options = SetOptions {
            rule: *RULES.get(usize::from(raw.rule))?,
            ignore_ascii_case: has(IGNORES_ASCII_CASE),
            ignore_unicode_case: has(IGNORES_UNICODE_CASE),
            whole_words: *WORDS.get(usize::from(raw.words))?,
            separators: has(HAS_SEPARATORS)
                .then(|| ByteSet(raw.separators.map(u64::from_le_bytes))),
            ends: Ends { at_start: has(AT_START), at_end: has(AT_END) },
            ..SetOptions::new()
        };
        let needle_count = u32::from_le_bytes(raw.needle_count) as usize;
        (needle_count <= MAX_SET_NEEDLES).then_some(Self {
            size: image.len(),
            options,
            needle_count,
            needle_bytes: u32::from_le_bytes(raw.needle_bytes) as usize,
            has_bounds: has(HAS_BOUNDS),
            has_appendix: has(HAS_APPENDIX),
            tables: TablesKind {
                layout: u32::from_le_bytes(raw.layout),
                target: u32::from_le_bytes(raw.target),
            },
        })
    }
}

/// Completes an image whose other bytes have all been written.
pub fn write_checksum(image: &mut [u8]) -> Option<()> {
    let checksum = checksum_of(image);
    *image.get_mut(..CHECKED_FROM)?.last_chunk_mut()? = checksum;
    Some(())
}

#[inline(never)]
fn checksum_of(image: &[u8]) -> [u8; 8] {
    xxh64(image.get(CHECKED_FROM..).unwrap_or_default(), 0).to_le_bytes()
}

fn first<T: Integer>(bytes: &[u8]) -> Option<T> {
    Reader::new(bytes).value()
}
