//! The flags and limits of a searcher or a set.

use bmsearch_core::{Algorithm, Backend, Options};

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
/// For a set, and only with `BMSEARCH_NON_OVERLAPPING`: the first needle listed beats the longest.
pub const BMSEARCH_PREFER_FIRST: u32 = 0x8;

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

const ALGORITHM_FIELD: u32 = 0xF00;
const BACKEND_FIELD: u32 = 0xF000;
const KNOWN_BITS: u32 =
    BMSEARCH_IGNORE_ASCII_CASE | BMSEARCH_NON_OVERLAPPING | ALGORITHM_FIELD | BACKEND_FIELD;

#[inline]
pub(crate) fn options(flags: u32) -> Result<Options, Failure> {
    let invalid = Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT));
    if flags & !KNOWN_BITS != 0 {
        return invalid;
    }
    let options = Options::new()
        .ignore_ascii_case(flags & BMSEARCH_IGNORE_ASCII_CASE != 0)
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

    options(flags & !BMSEARCH_PREFER_FIRST)?;
    let rule = match (flags & BMSEARCH_NON_OVERLAPPING, flags & BMSEARCH_PREFER_FIRST) {
        (0, 0) => MatchRule::All,
        (0, _) => return Err(Failure(BMSEARCH_ERROR_INVALID_ARGUMENT)),
        (_, 0) => MatchRule::LeftmostLongest,
        _ => MatchRule::LeftmostFirst,
    };
    if flags & ALGORITHM_FIELD != 0 {
        return Err(Failure(crate::status::BMSEARCH_ERROR_UNSUPPORTED));
    }
    let options =
        SetOptions::new().rule(rule).ignore_ascii_case(flags & BMSEARCH_IGNORE_ASCII_CASE != 0);
    Ok(backend(flags)?.map_or(options, |backend| options.backend(backend)))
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
