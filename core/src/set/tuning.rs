//! Every threshold of a set, with what it trades. None can change an answer.

// Rounds

/// The anchors in a round. More spread its set-up, and no more fit one word of blocks.
pub const MAX_ROUND: usize = 4096;
/// The same at the haystack's edge, where it is copied. More take a packet at once, and take stack.
pub const MAX_EDGE_ROUND: usize = 1536;
/// The anchors to filter for each match wanted, until the rate is known. More suit sparse matches.
pub const FIRST_GAP: usize = 16;
/// The candidates confirmed together. More overlap their cache misses, and take stack.
pub const BATCH: usize = 256;
/// Matches fetched at a time by the calls that list for themselves, for the same trade.
pub const MATCH_BATCH: usize = 128;
/// Spare room in a stream's window. More spares longer chunks a seam, and takes memory in each.
pub const STREAM_SLACK: usize = 256;

// Filters. Costs are in hundredths of a CPU cycle.

/// The cost of a candidate. Higher buys sharper filters, which are slower.
pub const CANDIDATE_COST: u64 = 2800;
/// The cost of a sieve's sample, and what a second word and a second bit add. Higher buys longer
/// strides.
pub const SAMPLE_COSTS: (u64, u64, u64) = (210, 110, 120);
/// The cost for each anchor of running a nibble filter, and of each of its look-ups.
pub const NIBBLE_COSTS: (u64, u64) = (3, 3);
/// The most needles tried in a nibble filter beside sieves. More seldom pay, and slow building.
pub const MAX_NIBBLE_NEEDLES: usize = 80;
/// Needles up to this long have too few low nibbles to tell them by, so high ones join in.
pub const MAX_HIGH_NIBBLE_LEN: usize = 3;
/// The most sieves. More fit a wide range of lengths better, and enlarge every set.
pub const MAX_SIEVES: usize = 4;
/// Pairs of a sieve's bytes for each needle, and the size up to which it gets so many: those of
/// each level of cache. More pass fewer false candidates, and miss the cache more.
pub const SIEVE_SIZES: [(usize, usize); 3] = [(256, 32 << 10), (64, 256 << 10), (12, 1 << 28)];
/// How many times larger they are for Unicode case, for the same trade.
pub const SPELLINGS_PER_GRAM: usize = 2;
/// The needles whose bytes stand for the haystack's. More guess better, and slow building.
pub const SAMPLED_NEEDLES: usize = 48;

// Confirming

/// The trie's depth. Deeper spares more needles the automaton's memory and building, and raises the
/// constant of the linear bound.
pub const TRIE_DEPTH: usize = 32;
/// The slots of the trie's root, at least. More refute more false candidates at once. With fewer,
/// needles of one byte would collide, and outgrow their memory.
pub const ROOT_SLOTS: usize = 256;
/// The most long needles compared at one anchor. More put the automaton off, at a higher constant.
pub const MAX_RIVALS: usize = 8;
/// The bytes of them that may be compared for each anchor passed, for the same trade.
pub const COMPARED_PER_ANCHOR: usize = 16;
/// How many anchors ahead of that allowance a search may be. More ride out a burst of matches.
pub const GRACE: usize = 64;

// Memory

/// The promised bound, for each needle byte and besides. The C handle needs the rest of 16 KiB.
pub const MAX_MEMORY: (u64, u64) = (32, 15 << 10);
/// A lone needle's room for grams, below and from a length. More would break that bound.
pub const LONE_GRAMS: (usize, usize, usize) = (12 << 10, 1024, 32 << 10);
