//! Every threshold of the engine, with what it trades. No value that compiles can change an answer:
//! code that relies on a limit asserts it at compile time.
//!
//! Distances are in positions. Costs are in the time that one probe takes at one position on AVX2, or on
//! AVX-512 where that is in use. With AVX2, a CPU cycle is about 40 of those.

// The backends

/// The costs that differ between backends.
#[derive(Clone, Copy)]
pub struct BackendCosts {
    /// One probe at one position. Higher leaves more to the skip, and adds probes later.
    pub probe: usize,
    /// Sampling a gram of one word. Higher leaves more to the filter.
    pub word_sample: usize,
    /// The same for two words.
    pub pair_sample: usize,
    /// The same for a cache line.
    pub line_sample: usize,
}

impl BackendCosts {
    /// As measured on Zen 3.
    const AVX2: Self = Self { probe: 1, word_sample: 44, pair_sample: 110, line_sample: 160 };
    /// As measured on Zen 5. A probe covers twice the positions in the same time, so a sample of words
    /// costs twice as many of them. A line's sample takes half the loads too, so its cost stays.
    const AVX512: Self = Self { probe: 1, word_sample: 88, pair_sample: 220, line_sample: 160 };

    /// Those of the backend whose registers have so many lanes.
    pub const fn of(lanes: usize) -> &'static Self {
        match lanes {
            64.. => &Self::AVX512,
            32.. => &Self::AVX2,
            16.. => &Self { probe: 2, ..Self::AVX2 },
            _ => &Self { probe: 4, ..Self::AVX2 },
        }
    }
}

// Choosing probes

/// The probes that a search starts with. Fewer pass more false candidates, and more slow short
/// searches.
pub const INITIAL_PROBES: usize = 4;
/// Beyond this many, another probe costs more than the candidates that it removes.
pub const MAX_PROBES: usize = 8;
/// The bytes that are considered in each quarter of the needle. More find rarer ones, and slow
/// construction.
pub const CHOICES_PER_QUARTER: usize = 32;
/// A needle with at most this many different bytes, such as DNA, starts with extra lead probes. Higher
/// spares more searches from having to learn that, and slows more that need none.
pub const SMALL_ALPHABET: u32 = 4;
/// The lead probes that such a needle starts with, for the same trade.
pub const SMALL_ALPHABET_LEADS: u8 = 6;

// The near stage

/// The near stage's limits that differ between backends.
pub struct NearLimits {
    /// The blocks at the start that it filters one by one. More return a close match sooner, and run
    /// every probe on more of a haystack that has none.
    pub single_blocks: usize,
    /// The fewest leads that an exact needle starts with: two or three. Three have fewer false leads,
    /// and slow a text that has none.
    pub least_leads: usize,
    /// In a haystack of up to this many alignments, distance alone never makes it hand over. More spare
    /// more searches the far stage's set-up, and leave them with the planned probes and no skip.
    pub whole_len: usize,
}

impl NearLimits {
    pub const NARROW: Self = Self { single_blocks: 1, least_leads: 2, whole_len: 8 << 10 };
    /// A probe is half as dear as with AVX2, while a mispredicted branch and the set-up are not.
    const AVX512: Self = Self { single_blocks: 4, least_leads: 3, whole_len: 32 << 10 };

    /// Those of the backend whose registers have so many lanes.
    pub const fn of(lanes: usize) -> Self {
        if lanes >= 64 { Self::AVX512 } else { Self::NARROW }
    }
}

/// A needle of at least this many bytes has the narrow backends' `whole_len` on every backend, since the
/// skip, where it has tables, then beats even the widest filter. Lower takes the set-up for a smaller gain.
pub const MIN_FAST_SKIP_NEEDLE_LEN: usize = 96;
/// How far it goes in a longer haystack. Further spares more searches the far stage's set-up, and delays the skip.
pub const NEAR_REACH: usize = 4096;
/// The same in a listing, which is likely to go on to the haystack's end anyway. Further gives a better
/// estimate of how dense the candidates are.
pub const NEAR_LISTING_REACH: usize = 512;
/// The most candidates, true or false, that it compares in one call. More spare more searches the far
/// stage's set-up, and raise the linear bound's constant for each call.
pub const MAX_NEAR_CANDIDATES: usize = 8;
/// The same where one load compares a whole needle, which makes a candidate cheaper.
pub const MAX_ONE_LOAD_CANDIDATES: usize = 32;
/// The longest needle that it compares. The linear bound's constant for each call grows with this.
pub const MAX_NEAR_NEEDLE_LEN: usize = 256;
/// Each false lead adds one to its count of leads. It runs at most three leads until that count reaches
/// this, and from then on every probe everywhere. A masked needle goes straight from two to all.
/// Higher suits a short stretch of bad text, and wastes more time on a small alphabet.
pub const MAX_NEAR_LEADS: usize = 6;
/// A listing moves to the far stage if it expects more blocks with candidates than this. Fewer pay for
/// the far stage's set-up more often, and more mispredict a branch for each block.
pub const MAX_EXPECTED_NEAR_BLOCKS: usize = 6;
/// A bare needle looks for its rare bytes only if this many bytes remain to be searched. Lower takes
/// that time for less gain.
pub const MIN_DISTANCE_FOR_RARE_BYTES: usize = 1024;

// The far stage

/// Positions in the first round. More mean fewer rounds, and more filtering beyond the last match.
pub const FIRST_ROUND: usize = 4096;
/// The blocks with candidates that a batch can hold. More mean fewer rounds, and take more stack.
pub const BATCH_BLOCKS: usize = 64;
/// The matches that such a block is assumed to have. Fewer mean fewer rounds, and gather more
/// candidates than a small sink can take.
pub const MATCHES_PER_BLOCK: usize = 32;
/// Where candidates are closer together than this, the filter runs every probe everywhere. Higher
/// gives up its cheapest loop for fewer mispredicted branches.
pub const DENSE_GAP: usize = 1536;
/// How far ahead the filter prefetches. Further hides more latency, and fetches more in vain.
pub const PREFETCH_DISTANCE: usize = 2048;
/// A round ends after this many false leads. More mean fewer rounds, and delay
/// the move to better probes.
pub const FALSE_LEADS_PER_ROUND: usize = 8;
/// It also ends after this many more false candidates than all earlier rounds had. Fewer throw away
/// more of a batch.
pub const FALSE_CANDIDATES_PER_ROUND: usize = 32;

// Tuning the probes

/// After this many positions, a filter with extra lead probes tries two again. Fewer follow a changing
/// text more closely, and spend more time on learning.
pub const RETRY_DISTANCE: usize = 384 << 10;
/// Before its first such retry, which comes after this many positions, a search adds a lead as soon as
/// two fail. More suit more searches that end soon, and keep a long one on a dearer filter.
pub const FIRST_RETRY_DISTANCE: usize = 96 << 10;
/// The cost of a false lead. Higher adds lead probes sooner.
pub const FALSE_LEAD_COST: usize = 3072;
/// The cost of a false candidate. Higher adds probes sooner.
pub const FALSE_CANDIDATE_COST: usize = 2048;
/// What each byte of the needle adds to that.
pub const COMPARED_BYTE_COST: usize = 2;
/// The cost of comparing a true match. Higher probes every byte of a short needle sooner.
pub const MATCH_COST: usize = 768;
/// The failures that new probes are allowed at once. More ride out a burst, and react later to a
/// lasting change.
pub const INITIAL_FAILURES_ALLOWED: usize = 12;
/// The most that easy text can raise that allowance to, for the same trade.
pub const MAX_FAILURES_ALLOWED: usize = 32;
/// How many other choices of probes are tried before one is added. More find a cheap filter more
/// often, and reach a sharp one later.
pub const ATTEMPTS: usize = 3;

// The q-gram skip

/// Shorter needles skip too little for any backend to gain.
pub const MIN_WORD_GRAM_NEEDLE_LEN: usize = 16;
/// Longer needles would crowd the table of one-word grams.
pub const MAX_WORD_GRAM_NEEDLE_LEN: usize = 383;
/// Shorter needles would lose too much of their stride to grams of two words.
pub const MIN_PAIR_GRAM_NEEDLE_LEN: usize = 32;
/// The same for grams that span a cache line.
pub const MIN_LINE_GRAM_NEEDLE_LEN: usize = 255;
/// From this length on, a searcher keeps its gram tables. Lower makes more searchers large and slow to
/// build.
pub const MIN_STORED_TABLE_NEEDLE_LEN: usize = 32;
/// Any other search builds them on the stack after this distance. Sooner slows more searches that were
/// about to end.
pub const STACK_TABLE_DISTANCE: usize = 48 << 10;
/// The bytes that it has for them. More give a long needle fewer false hits, and take more stack.
pub const STACK_TABLE_SIZE: usize = 24 << 10;
/// A longer stride would read less still, but its table would crowd the level-1 cache.
pub const MAX_STRIDE: usize = 63 * 64;
/// A table's slots for each gram. More give fewer false hits, and miss the cache more.
pub const SLOTS_PER_GRAM: usize = 256;
/// The most bytes in a table of one-word grams, for the same trade.
pub const MAX_WORD_TABLE_SIZE: usize = 16 << 10;
/// The most bytes in any other table.
pub const MAX_TABLE_SIZE: usize = 32 << 10;
/// A haystack this long is assumed to be in main memory, and is prefetched from further ahead. Lower
/// hides more latency, and slows a haystack that is in the cache.
pub const MIN_UNCACHED_LEN: usize = 16 << 20;
/// The cost of a hit that the neighbouring grams refute. Higher pauses the skip sooner.
pub const REFUTED_HIT_COST: usize = 1024;
/// The cost of any other hit, apart from filtering its window, for the same trade.
pub const HIT_COST: usize = 2048;
/// The skip moves to wider grams if more than one in this many samples hit. Higher moves sooner.
pub const SAMPLES_PER_TOLERATED_HIT: isize = 24;
/// The samples that are taken before the skip first checks its saving. The number then doubles. Fewer
/// waste less on a bad text, and take more turns of the outer loop.
pub const FIRST_SAMPLES: usize = 16;
/// The most samples between two checks, for the same trade.
pub const MAX_SAMPLES: usize = 2048;
/// The saving that the skip is credited with when it starts. More survives a bad start, and wastes
/// more on a bad text.
pub const INITIAL_SAVING: isize = 6 << 10;
/// The most saving that it can build up. More rides out a repetitive passage, and pauses it later.
pub const MAX_SAVING: isize = 96 << 10;
/// The skip's first pause. Longer wastes less on retrying, and misses more easy text.
pub const FIRST_PAUSE: usize = 16 << 10;
/// Its longest pause, for the same trade.
pub const MAX_PAUSE: usize = 256 << 10;
/// While the filter is cheaper than the skip, they are compared again after this many positions.
/// Fewer notice sooner that the filter has grown dear, and mean more rounds.
pub const SKIP_REVIEW_DISTANCE: usize = 32 << 10;

// Verifying

/// A needle up to this long is factorised for Two-Way only by a search that needs it, which makes
/// construction quicker. The linear bound's constant for each call grows with this.
pub const MAX_LAZY_NEEDLE_LEN: usize = 32;
/// A false candidate is charged this many bytes besides those that were compared. Higher turns to
/// Two-Way sooner, whose shifts pay only where candidates are dense.
pub const FALSE_CANDIDATE_OVERHEAD: usize = 32;
/// The bytes that direct comparison may waste for each position passed. It is the constant of the
/// linear bound.
pub const WASTE_PER_POSITION: usize = 2;
/// How many positions' worth of that budget a search may borrow, besides the needle's length. More
/// put off factorising, which costs about as much.
pub const BORROWED_POSITIONS: usize = 256;
/// The most whole-needle shifts in a row. More suit text that defeats the filter, and delay its return.
pub const MAX_WHOLE_NEEDLE_SHIFTS: usize = 4096;
