//! The flags and limits of a searcher or a set.

use bmsearch_core::{Algorithm, Backend, Options, Unit, WholeWords};

use crate::status::{BMSEARCH_ERROR_INVALID_ARGUMENT, Failure};

/// # Flags
///
/// Combine them with `|`. With none (0), a searcher matches exact bytes and reports every
/// occurrence, using the tuned engine on the CPU's best backend.
///
/// A-Z match a-z. No other byte folds, whatever the locale.
pub const BMSEARCH_IGNORE_ASCII_CASE: u32 = 0x1;
/// A match starts at or after the end of the one before: "aa" is in "aaaa" twice, not three times.
pub const BMSEARCH_NON_OVERLAPPING: u32 = 0x2;
/// Characters match if their simple case foldings in Unicode are equal. The text is UTF-8, or with
/// a unit flag UTF-16 or UTF-32. The needle must be valid, or it is an `INVALID_ARGUMENT`. In the
/// haystack, what is not a character matches nothing, and hides no character after it.
///
/// A match may be longer or shorter than the needle, as the Kelvin sign is longer than k: ask
/// `bmsearch_match_len`. There is no locale and no normalisation, and sharp s is not ss. It is
/// `UNSUPPORTED` with a mask or a classic algorithm, and in a build that leaves its table out.
pub const BMSEARCH_IGNORE_UNICODE_CASE: u32 = 0x4;
/// For a set, and only with `BMSEARCH_NON_OVERLAPPING`: the first needle listed beats the longest.
pub const BMSEARCH_PREFER_FIRST: u32 = 0x8;
/// For a set, and only with `BMSEARCH_NON_OVERLAPPING` and without `BMSEARCH_PREFER_FIRST`: occurrences
/// that share a byte, directly or through others, are one match that covers them all. Those that only
/// touch stay apart. Its needle is the longest at its start. With "ab" and "bc", "abcab" gives 0 to 3
/// and 3 to 5. Use it to hide secrets. Since 0.2.0.
pub const BMSEARCH_MERGE_OVERLAPS: u32 = 0x10000;
/// For a set, or for one of its needles: an occurrence counts only if it starts the haystack, a stream's
/// input or a column's row. The test comes before a match rule chooses. Since 0.3.0.
pub const BMSEARCH_AT_START: u32 = 0x20000;
/// Likewise, only if it ends it. Both at once mean the whole haystack. If any needle has this flag, a stream
/// reports each match once it has seen the next byte, so it must be finished. Since 0.3.0.
pub const BMSEARCH_AT_END: u32 = 0x40000;
/// For loading a saved set: check nothing beyond its header. The image must then be just as it was saved, or
/// the behaviour is undefined. Since 0.3.0.
pub const BMSEARCH_TRUSTED: u32 = 0x80000;

/// At most one kind of whole words. An occurrence then counts only if no word character stands just
/// before it or just after it, as with `grep -w`: "c++" is in "c++ x" and not in "c++x". The haystack's
/// ends are boundaries. The test comes before a match rule chooses, so with "new" and "new york" in a
/// set, "new yorker" gives "new".
///
/// The empty needle is an `INVALID_ARGUMENT`, and a mask or a classic algorithm is `UNSUPPORTED`. A stream
/// reports a whole word once it has seen the next character, so it must be finished. Since 0.2.0.
///
/// The word characters are A-Z, a-z, 0-9 and _. The text may be any bytes or units.
pub const BMSEARCH_WHOLE_ASCII_WORDS: u32 = 0x40;
/// The word characters are Unicode's: alphabetic characters, marks, decimal digits, connector
/// punctuation and the two joiners. The text is UTF-8, or with a unit flag UTF-16 or UTF-32. The needle
/// must be valid, or it is an `INVALID_ARGUMENT`. In the haystack, what is not a character is a boundary.
/// The variation selectors (U+FE00 to FE0F, U+E0100 to E01EF) and U+20E3, which end many emoji, are
/// neither word characters nor marks.
///
/// Han, Hiragana, Katakana, Thai, Lao, Khmer and Myanmar are written without spaces. So an end of an
/// occurrence is also a boundary if the character on either side of it belongs to one of those, by its Script
/// property, or is a sign that they share: U+3006, U+302A to 302D, U+3031 to 3035, U+303C, U+3099, U+309A, U+30FC,
/// U+FF70, U+FF9E or U+FF9F. But a mark just after an occurrence always rejects it. It is `UNSUPPORTED`
/// in a build without Unicode.
pub const BMSEARCH_WHOLE_UNICODE_WORDS: u32 = 0x80;

/// At most one unit, in the CPU's byte order. A match then starts a whole number of units from the
/// haystack's start, which may be at any address. Offsets and lengths still count bytes, and a
/// needle that is not whole units is an `INVALID_ARGUMENT`. `BMSEARCH_IGNORE_ASCII_CASE` folds only
/// the units whose value is a letter. Units are `UNSUPPORTED` with a classic algorithm, and in a set.
///
/// Two bytes, as in UTF-16.
pub const BMSEARCH_UNIT_16: u32 = 0x10;
/// Four bytes, as in UTF-32.
pub const BMSEARCH_UNIT_32: u32 = 0x20;

/// At most one classic algorithm, in place of the tuned engine. They give the same answers more
/// slowly, and can be traced.
///
/// The bad-character rule alone. O(nm) at worst.
pub const BMSEARCH_ALGORITHM_BAD_CHARACTER: u32 = 0x100;
/// The strong good-suffix rule alone. O(nm) at worst.
pub const BMSEARCH_ALGORITHM_GOOD_SUFFIX: u32 = 0x200;
/// The larger shift of both rules, with Galil's rule. O(n + m).
pub const BMSEARCH_ALGORITHM_BOYER_MOORE: u32 = 0x300;
/// Horspool's shift on the byte under the needle's end. O(nm) at worst.
pub const BMSEARCH_ALGORITHM_HORSPOOL: u32 = 0x400;

/// At most one backend, in place of the CPU's best.
///
/// Integer arithmetic, on any CPU.
pub const BMSEARCH_BACKEND_PORTABLE: u32 = 0x1000;
/// Any x86-64 CPU.
pub const BMSEARCH_BACKEND_SSE2: u32 = 0x2000;
/// x86-64 with AVX2, BMI1, BMI2, LZCNT and POPCNT.
pub const BMSEARCH_BACKEND_AVX2: u32 = 0x3000;
/// x86-64 with those, and AVX-512 F, BW and VL.
pub const BMSEARCH_BACKEND_AVX512: u32 = 0x4000;
/// AArch64.
pub const BMSEARCH_BACKEND_NEON: u32 = 0x5000;
/// WebAssembly, in a build with SIMD.
pub const BMSEARCH_BACKEND_SIMD128: u32 = 0x6000;

/// # Limits
///
/// The longest needle, and the most bytes in all of a set's needles: 256 MiB.
pub const BMSEARCH_MAX_NEEDLE_LEN: usize = 268_435_456;
/// The longest needle with a mask, and the most bytes in a hex signature.
pub const BMSEARCH_MAX_MASKED_NEEDLE_LEN: usize = 4096;
/// The most needles in a set.
pub const BMSEARCH_MAX_SET_NEEDLES: usize = 16_777_216;

// cbindgen needs literals, so the core's limits are repeated above.
const _: () = assert!(BMSEARCH_MAX_NEEDLE_LEN == bmsearch_core::MAX_NEEDLE_LEN);
const _: () = assert!(BMSEARCH_MAX_MASKED_NEEDLE_LEN == bmsearch_core::MAX_MASKED_NEEDLE_LEN);
#[cfg(feature = "sets")]
const _: () = assert!(BMSEARCH_MAX_SET_NEEDLES == bmsearch_core::MAX_SET_NEEDLES);

const UNIT_FIELD: u32 = 0x30;
const WORDS_FIELD: u32 = 0xC0;
const ALGORITHM_FIELD: u32 = 0xF00;
const BACKEND_FIELD: u32 = 0xF000;
const KNOWN_BITS: u32 = BMSEARCH_IGNORE_ASCII_CASE
    | BMSEARCH_NON_OVERLAPPING
    | BMSEARCH_IGNORE_UNICODE_CASE
    | UNIT_FIELD
    | WORDS_FIELD
    | ALGORITHM_FIELD
    | BACKEND_FIELD;

#[inline(always)]
pub(crate) fn options(flags: u32) -> Result<Options, Failure> {
    let invalid = Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT));
    if flags & !KNOWN_BITS != 0 {
        return invalid;
    }
    let options = Options::new()
        .ignore_ascii_case(flags & BMSEARCH_IGNORE_ASCII_CASE != 0)
        .ignore_unicode_case(flags & BMSEARCH_IGNORE_UNICODE_CASE != 0)
        .unit(match flags & UNIT_FIELD {
            0 => Unit::Byte,
            BMSEARCH_UNIT_16 => Unit::U16,
            BMSEARCH_UNIT_32 => Unit::U32,
            _ => return invalid,
        })
        .whole_words(whole_words(flags)?)
        .overlapping(flags & BMSEARCH_NON_OVERLAPPING == 0)
        .algorithm(match flags & ALGORITHM_FIELD {
            0 => Algorithm::Tuned,
            BMSEARCH_ALGORITHM_BAD_CHARACTER => Algorithm::BadCharacter,
            BMSEARCH_ALGORITHM_GOOD_SUFFIX => Algorithm::GoodSuffix,
            BMSEARCH_ALGORITHM_BOYER_MOORE => Algorithm::BoyerMoore,
            BMSEARCH_ALGORITHM_HORSPOOL => Algorithm::Horspool,
            _ => return invalid,
        });
    Ok(backend(flags)?.map_or(options, |backend| options.backend(backend)))
}

#[cfg(feature = "sets")]
pub(crate) fn set_options(flags: u32) -> Result<bmsearch_core::SetOptions, Failure> {
    use bmsearch_core::{MatchRule, SetOptions};

    const CHOICE_FIELD: u32 = BMSEARCH_PREFER_FIRST | BMSEARCH_MERGE_OVERLAPS;
    options(flags & !(CHOICE_FIELD | BMSEARCH_AT_START | BMSEARCH_AT_END))?;
    let rule = match (flags & BMSEARCH_NON_OVERLAPPING != 0, flags & CHOICE_FIELD) {
        (false, 0) => MatchRule::All,
        (true, 0) => MatchRule::LeftmostLongest,
        (true, BMSEARCH_PREFER_FIRST) => MatchRule::LeftmostFirst,
        (true, BMSEARCH_MERGE_OVERLAPS) => MatchRule::MergeOverlaps,
        _ => return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
    };
    if flags & (ALGORITHM_FIELD | UNIT_FIELD) != 0 {
        return Err(Failure(crate::status::BMSEARCH_ERROR_UNSUPPORTED));
    }
    let options = SetOptions::new()
        .rule(rule)
        .at_start(flags & BMSEARCH_AT_START != 0)
        .at_end(flags & BMSEARCH_AT_END != 0)
        .whole_words(whole_words(flags)?)
        .ignore_unicode_case(flags & BMSEARCH_IGNORE_UNICODE_CASE != 0)
        .ignore_ascii_case(flags & BMSEARCH_IGNORE_ASCII_CASE != 0);
    Ok(backend(flags)?.map_or(options, |backend| options.backend(backend)))
}

/// The backend among the flags for loading a set, if there is one.
#[cfg(feature = "sets")]
pub(crate) fn backend_to_load_for(flags: u32) -> Result<Option<Backend>, Failure> {
    match flags & !(BMSEARCH_TRUSTED | BACKEND_FIELD) {
        0 => backend(flags),
        _ => Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
    }
}

#[inline(always)]
fn whole_words(flags: u32) -> Result<Option<WholeWords>, Failure> {
    match flags & WORDS_FIELD {
        0 => Ok(None),
        BMSEARCH_WHOLE_ASCII_WORDS => Ok(Some(WholeWords::Ascii)),
        BMSEARCH_WHOLE_UNICODE_WORDS => Ok(Some(WholeWords::Unicode)),
        _ => Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
    }
}

#[inline]
fn backend(flags: u32) -> Result<Option<Backend>, Failure> {
    Ok(Some(match flags & BACKEND_FIELD {
        0 => return Ok(None),
        BMSEARCH_BACKEND_PORTABLE => Backend::Portable,
        BMSEARCH_BACKEND_SSE2 => Backend::Sse2,
        BMSEARCH_BACKEND_AVX2 => Backend::Avx2,
        BMSEARCH_BACKEND_AVX512 => Backend::Avx512,
        BMSEARCH_BACKEND_NEON => Backend::Neon,
        BMSEARCH_BACKEND_SIMD128 => Backend::Simd128,
        _ => return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
    }))
}
