//! Every threshold of a search in text, with what it trades. None can change an answer.

/// The engine's matches that are fetched at a time. More spread the cost of starting it, and take stack.
pub const BATCH: usize = 256;
/// The bytes of a backward search's first piece. More spread the same cost, and search further beyond
/// the match.
pub const FIRST_BACKWARD_PIECE: usize = 128;
/// The most bytes of its later pieces, for the same trade.
pub const MAX_BACKWARD_PIECE: usize = 64 << 10;
/// The longest needle in wide units that is tested for overlaps with itself, which takes quadratic time.
/// Longer spares more searches from listing overlaps, and slows construction.
pub const MAX_OVERLAP_TEST_LEN: usize = 512;

// Ignoring case

/// The most bytes in the short prefix filter. Its mask allows no shift rule, so more raise the constant
/// of the linear bound, though they pass fewer false candidates.
pub const MAX_SHORT_PREFIX_LEN: usize = 31;
/// Once the short prefix has this many different letters, it takes none that would make it need a scan
/// for rare spellings. More pass fewer false candidates, and scan more often.
pub const ENOUGH_LETTERS: u32 = 5;
/// The most bytes in the long prefix filter. More tell apart longer needles, and take memory.
pub const MAX_LONG_PREFIX_LEN: usize = 1 << 20;
/// Widening its mask may free this many more bits in each byte, on average. More keep it for more needles,
/// and let it be blunter than the short one.
pub const MAX_BITS_FREED_PER_BYTE: usize = 3;
/// A search may leave this many bytes at a text's end undecided, which a stream's next feed scans
/// again. More let longer filters serve short texts, and raise the linear bound's constant for each call.
pub const MAX_UNDECIDED_LEN: usize = 256;
/// A text of up to this many bytes gets the long filter from the start. More spare more searches their
/// first false candidates, and cost more of them a scan.
pub const SHORT_TEXT_LEN: usize = 4096;
/// Decoding a byte of a false candidate takes as long as scanning this many. Higher moves to the long
/// filter sooner.
pub const DECODING_COST: usize = 64;
/// The bytes that may be decoded in vain in one burst before that move, for the opposite trade.
pub const TOLERATED_DECODING: usize = 100;
/// How far the scan for rare spellings first looks ahead, for each match that is wanted. Further starts
/// the engine less often, and wastes more beyond a match.
pub const FIRST_SCAN_LEN: usize = 512;
/// The furthest that it looks ahead. Further leaves the text in a slower cache for the engine.
pub const MAX_SCAN_LEN: usize = 64 << 10;
/// The same with the long filter. In each segment the engine must learn again which of its bytes to probe, so further
/// also spreads that cost.
pub const MAX_LONG_SCAN_LEN: usize = 1 << 20;
