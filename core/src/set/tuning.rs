//! Every threshold of a set, with what it trades. No value that compiles can change an answer: code
//! that relies on a limit asserts it at compile time.

// Rounds

/// Positions per round. More spread a round's set-up over more text.
pub const MAX_ROUND: usize = 4096;
/// Positions per round near either end of the haystack, where bytes are copied into a padded buffer
/// on the stack. 1536 covers an Ethernet packet in one round.
pub const MAX_EDGE_ROUND: usize = 1536;
/// The most that a call's first round assumes of the distance between matches. More suits sparse matches,
/// and wastes more filtering where the first match is near.
pub const MAX_ASSUMED_GAP: usize = 16;
/// How far ahead a filter prefetches. Further hides more latency, and fetches more in vain.
pub const PREFETCH_DISTANCE: usize = 2048;
/// Candidates that are verified together. More overlap their cache misses, and take more stack.
pub const BATCH: usize = 256;
/// A round with at most this many candidates verifies them one by one. That mispredicts a branch or
/// two for each, where a batch has a fixed cost.
pub const FEW_CANDIDATES: usize = 6;
/// So does a round of a small set, if fewer than one in this many candidates have been failing. Lower
/// saves instructions more often, and mispredicts more.
pub const CANDIDATES_PER_PREDICTABLE_FAILURE: usize = 4;
/// A set is small in that sense up to this many needles. In a larger one more of them collide, and
/// the trie leaves the level-1 cache.
pub const MAX_SHALLOW_NEEDLES: usize = 256;
/// Matches fetched at a time by the calls that list for themselves. More take more stack.
pub const MATCH_BATCH: usize = 128;
/// Spare room in a stream's window. With more, longer chunks are searched in one piece, and each
/// stream takes more memory.
pub const STREAM_SLACK: usize = 256;

/// A stream judges by so many of the needles' first bytes what it must hold back. More hold back less
/// where needles share a long start, and slow building.
pub const PREFIX_LEN: usize = 32;
/// The bytes for each needle in the Bloom filter of those prefixes, before rounding down to a power of two.
/// More spare a stream more binary searches.
pub const PREFIX_FILTER_BYTES_PER_NEEDLE: usize = 24;
/// The least that the filter would like, for the same trade.
pub const MIN_PREFIX_FILTER_LEN: usize = 256;
/// The most bytes in that filter. A larger one misses the cache as a binary search does.
pub const MAX_PREFIX_FILTER_LEN: usize = 1 << 20;
/// Under Unicode case, a stream measures the folded length of up to this many bytes that it might hold
/// back, and assumes the worst of more. More hold back less, and raise the linear bound's constant.
pub const MAX_MEASURED_TAIL: usize = 512;

// What the prefilters cost, as measured on Zen 3. Only the ratios matter.

/// A time per position of the haystack, in units of which this is one CPU cycle.
pub const CYCLE: u32 = 1024;
/// A false candidate. Higher favours sharper filters, which are slower.
pub const CANDIDATE_COST: u32 = 24 * CYCLE;
/// Teddy, apart from its probes.
pub const TEDDY_BASE_COST: u32 = 35;
/// Each of Teddy's probes that looks up only the low nibble.
pub const TEDDY_LOW_NIBBLE_COST: u32 = 30;
/// Each of Teddy's probes that looks up both nibbles.
pub const TEDDY_BOTH_NIBBLES_COST: u32 = 62;
/// Each gram that shift-or samples.
pub const SHIFT_OR_SAMPLE_COST: u32 = 1200;
/// Each gram that the q-gram skip samples.
pub const SKIP_SAMPLE_COST: u32 = 2100;
/// What a gram of two words adds to that.
pub const SKIP_SECOND_WORD_COST: u32 = 1100;
/// What a second Bloom bit adds to that.
pub const SKIP_SECOND_BIT_COST: u32 = 1200;

// Planning the prefilters

/// The needles whose bytes stand in for the haystack's. More estimate better, and slow building.
pub const SAMPLED_NEEDLES: usize = 48;
/// Up to this many needles always get Teddy. More seldom gain by it, and it is slow to build.
pub const MAX_TEDDY_NEEDLES: usize = 128;
/// Up to this many needles get no shift-or beside Teddy, which has a bucket for each of them.
pub const MAX_NEEDLES_WITHOUT_SHIFT_OR: usize = 8;
/// Up to this many short needles go to a Teddy of their own, so as not to blunt the filter of the
/// rest. More blunt that Teddy.
pub const MAX_SHORT_NEEDLES: usize = 16;
/// They must also be at most one in this many of the needles. In a smaller set, one Teddy takes all.
pub const NEEDLES_PER_SHORT_ONE: usize = 8;
/// The lengths up to which needles may count as short, in order of preference. Without needles of
/// these lengths, the rest suit the q-gram skip at a stride of 8, at a stride of 4, or shift-or.
pub const SHORT_NEEDLE_LENS: [usize; 3] = [11, 7, 2];
/// Entries in shift-or's table for each needle. More collide less, and miss the cache more.
pub const SHIFT_OR_ENTRIES_PER_NEEDLE: usize = 32;
/// The most entries in that table, for the same trade.
pub const MAX_SHIFT_OR_ENTRIES: usize = 1 << 14;
/// A set with a needle shorter than this gets no q-gram skip, since shift-or sees as much of it.
pub const MIN_SKIP_NEEDLE_LEN: usize = 5;

/// The size of a table that grows with the needles, up to a limit.
pub struct TableSize {
    pub bytes_per_needle: usize,
    pub max_bytes: usize,
}

/// The q-gram skip's table gets the largest of these sizes, so it is sparse while it fits a level
/// of the cache. More bytes pass fewer false candidates, and miss the cache more.
pub const SKIP_TABLE_SIZES: [TableSize; 3] = [
    TableSize { bytes_per_needle: 256, max_bytes: 32 << 10 },
    TableSize { bytes_per_needle: 64, max_bytes: 256 << 10 },
    TableSize { bytes_per_needle: 12, max_bytes: 1 << 28 },
];

// Moving between prefilters

/// A search reviews its choice of filter after this many positions. Fewer react sooner to text that
/// has become easier, and spend more time on reviews.
pub const REVIEW_POSITIONS: u32 = 16 << 10;
/// It also does so after this many false candidates. Fewer leave a failing filter sooner, on less
/// evidence.
pub const REVIEW_FAILURES: u32 = 64;
/// The positions over which a filter's false candidates are averaged. More ride out a burst.
pub const AVERAGED_POSITIONS: u32 = 32 << 10;
/// The positions over which an idle filter's false candidates are forgotten. Fewer try it again
/// sooner, and waste more time if it still fails.
pub const FORGETTING_POSITIONS: u32 = 256 << 10;
/// Positions in the first round after a change of filter. Fewer waste less on a bad choice.
pub const TRIAL_ROUND: usize = 128;
/// A round looks for runs of one byte if it has a candidate in every so many positions. More catch
/// shorter runs, and cost more time in text that has none.
pub const RUN_CHECK_SPACING: usize = 32;
/// For whole words, a round clears the marks inside words if it has one in every so many positions. More
/// spare the verifier more often, and cost more where most candidates are whole words.
pub const WORD_CHECK_SPACING: usize = 64;

// Verifying

/// The trie's depth. Deeper spares more needles the automaton's memory and building, and raises the
/// constant of the linear bound.
pub const TRIE_DEPTH: usize = 32;
/// Up to this many longer needles may join a length class, so as not to need one of their own. More
/// save Bloom probes, and deepen the trie.
pub const MAX_JOINING_NEEDLES: usize = 16;
/// More may join if the class has this many needles of its own length for each. Fewer make the same
/// trade.
pub const OWN_NEEDLES_PER_JOINING_ONE: usize = 4;
/// The Bloom filter's bytes for each needle, before rounding down to a power of two. More pass
/// fewer false candidates, and miss the cache more.
pub const BLOOM_BYTES_PER_NEEDLE: usize = 8;
/// A trie node's slots for each child, where memory allows. More collide less, and miss the cache
/// more.
pub const SLOTS_PER_CHILD: usize = 4;
/// The most long needles that are compared directly at one position. More put off the automaton, and
/// raise the constant of the linear bound.
pub const MAX_COMPARED_NEEDLES: usize = 8;
/// The bytes of them that may be compared for each position passed, for the same trade.
pub const COMPARED_PER_POSITION: usize = 16;
/// How many positions' worth of that budget a search may borrow. More ride out a burst of matches.
pub const BORROWED_POSITIONS: usize = 64;

// The double array

/// A needle of up to this many bytes is very short.
pub const VERY_SHORT_LEN: usize = 3;
/// A set with this many very short needles gets a double array. Fewer serve more sets that match
/// densely, and cost more sets its memory and building.
pub const MIN_VERY_SHORT_NEEDLES: usize = 512;
/// Those must also be at least one in this many of the needles, for the same trade.
pub const NEEDLES_PER_VERY_SHORT_ONE: usize = 32;
/// That is not asked of a set with this many needles of one byte, which match nearly everywhere.
pub const ALPHABET_LEN: usize = 16;
/// The states set aside for every eight bytes of the needles. Words and tokens need about three.
/// More serve needles that share less, and take 16 bytes each.
pub const STATES_PER_EIGHT_BYTES: usize = 5;
/// The most states. A larger array misses the cache so often that it gains nothing.
pub const MAX_DOUBLE_ARRAY_STATES: usize = 1 << 19;
/// How far before the array's end a state's children look for room. Further packs it more tightly,
/// and slows building.
pub const DOUBLE_ARRAY_SEARCH_LEN: usize = 128;
/// An array of up to this many states stays in the cache. It is then used wherever one position in
/// eight is a candidate, and otherwise only where one in two is.
pub const CACHED_DOUBLE_ARRAY_STATES: usize = 1 << 16;

// Memory

/// The published bound on a set's memory, for each byte of its needles.
pub const MAX_BYTES_PER_NEEDLE_BYTE: u64 = 32;
/// What the tables may have of the bound's further 16 KiB. The `Set` itself needs the rest.
pub const MAX_FIXED_BYTES: u64 = 14 << 10;
/// A lone needle of this length has room within that bound for the larger of the two sizes below.
pub const LONG_LONE_NEEDLE: usize = 1024;
/// The room for a shorter lone needle's skip tables.
pub const SHORT_LONE_NEEDLE_ROOM: usize = 12 << 10;
/// The room for a long one's.
pub const LONG_LONE_NEEDLE_ROOM: usize = 32 << 10;
