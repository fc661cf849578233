//! The thresholds of a set, with what each trades. No value that compiles can change an answer: code
//! that relies on a limit asserts it at compile time.

// Rounds

/// Positions per round. More spread a round's set-up over more text.
pub const MAX_ROUND: usize = 4096;
/// Positions per round near either end of the haystack, where bytes are copied into a padded buffer
/// on the stack. 1536 covers an Ethernet packet in one round.
pub const MAX_EDGE_ROUND: usize = 1536;
/// A whole haystack of up to this many bytes is one round, with nothing to plan or to learn. A search that wants
/// only a few matches filters more in vain if this is higher.
pub const MAX_SHORT_HAYSTACK: usize = 256;
/// The most that a call's first round assumes of the distance between matches. More suits sparse matches,
/// and wastes more filtering where the first match is near.
pub const MAX_ASSUMED_GAP: usize = 16;
/// A search that expects its matches within so many positions tries those without a filter. More spare a round
/// more often, and take a step in the trie for each.
pub const NEAR_POSITIONS: usize = 6;
/// How far ahead a filter prefetches. Further hides more latency, and fetches more in vain.
pub const PREFETCH_DISTANCE: usize = 2048;
/// Candidates that are verified together. More overlap their cache misses, and take more stack.
pub const BATCH: usize = 256;
/// A round with at most this many candidates verifies them one by one. That mispredicts a branch or
/// two for each, where a batch has a fixed cost.
pub const FEW_CANDIDATES: usize = 6;
/// So does a search that wants at most this many more matches, since a batch would verify beyond them.
pub const FEW_WANTED_MATCHES: usize = 2;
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
/// The further steps down the trie that this covers. Fewer leave a filter sooner whose candidates fail late.
pub const USUAL_STEPS: usize = 2;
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

/// What looking for atoms adds to their filter. Higher starts fewer searches on atoms.
pub const ATOM_COST: u32 = 40;
/// So many slots read in the atoms' table count as one false candidate.
pub const ATOM_LOOKUPS_PER_FAILURE: usize = 2;
/// A round gives up on atoms if it has read a slot for every so many positions. More hand over to the automaton
/// sooner.
pub const POSITIONS_PER_ATOM_LOOKUP: usize = 2;
/// A seeker, apart from its rare bytes.
pub const SEEKER_COST: u32 = 20;
/// Each of those.
pub const RARE_BYTE_COST: u32 = 12;
/// A seeker's stop costs as much as so many false candidates. More leave it sooner for a filter.
pub const FAILURES_PER_STOP: usize = 6;
/// Clearing the runs in so many blocks costs as much as one.
pub const RUN_BLOCKS_PER_FAILURE: usize = 2;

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
pub const SHIFT_OR_ENTRIES_PER_NEEDLE: usize = 48;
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

/// An atom *gains* if its needle's prefix is periodic; or if that is shared, and the atom looks this many bits
/// rarer. Fewer give more sets atoms.
pub const ATOM_GAIN_BITS: i32 = 16;
/// A set gets atoms if one gains for every so many needles. More protect large sets from a few awkward needles,
/// and double the filters of more of them.
pub const NEEDLES_PER_GAINING_ATOM: usize = 2048;
/// A set of up to this many needles gets them anyway, since so few needles tell little of the text.
pub const MAX_NEEDLES_ALWAYS_WITH_ATOMS: usize = 128;
/// A prefix is *shared* if its grams recur once for every so many needles. More give more sets atoms, and start
/// more searches on them.
pub const NEEDLES_PER_SHARED_PREFIX: usize = 32;
/// The most counts of grams by which atoms are chosen. More notice what fewer needles share, and miss the cache.
pub const MAX_GRAM_COUNTS: usize = 1 << 17;
/// Up to this many needles are searched for rare bytes. More seldom have any in common, and slow building.
pub const MAX_RARE_BYTE_NEEDLES: usize = 128;
/// The positions from one rare byte to the next, by its commonness. A commoner byte is never sought. Higher
/// starts more searches with the seeker.
pub const POSITIONS_PER_RARE_BYTE: [usize; 4] = [8192, 1024, 256, 64];

// Moving between prefilters

/// A search starts at the level that would be best if its estimated penalty were divided by this. Real text is
/// seldom as like the needles as an estimate takes it to be. Higher starts more searches on a filter that fails.
pub const FIRST_LEVEL_HOPE: u32 = 2;
/// Likewise, an idle level is tried unless it loses with this *hope*. Higher tries more levels in vain.
pub const TRIAL_HOPE: u32 = 16;
/// Besides its sharpest levels, a set keeps those that would be best with each of these. Higher keeps cheaper and
/// blunter ones.
pub const ATOM_LEVEL_HOPE: u32 = 16;
pub const CHEAP_TEDDY_HOPE: u32 = 32;
pub const CHEAPEST_TEDDY_HOPE: u32 = 256;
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

/// Under Unicode case, a match of up to this many bytes is measured afresh. More spare the cursor's few spans,
/// and cost more where matches overlap.
pub const MAX_MEASURED_MATCH: usize = 32;
/// The depth of the trie and of the automaton. Deeper spares more needles the slow path, and raises the
/// constant of the linear bound. A depth must fit a byte.
pub const TRIE_DEPTH: usize = 248;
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
/// The most long needles that are compared directly at one position. More put off their automaton, and
/// raise the constant of the linear bound.
pub const MAX_COMPARED_NEEDLES: usize = 8;
/// The bytes of them that may be compared for each position passed, for the same trade.
pub const COMPARED_PER_POSITION: usize = 16;
/// How many positions' worth of that budget a search may borrow. More ride out a burst of matches.
pub const BORROWED_POSITIONS: usize = 64;

// The automaton

/// The cost for each position of an automaton with up to so many states.
pub struct AutomatonCost {
    pub max_states: usize,
    pub cost: u32,
}

/// A larger automaton misses more levels of the cache. Higher costs leave more text to the filters and the trie.
pub const AUTOMATON_COSTS: [AutomatonCost; 3] = [
    AutomatonCost { max_states: 1 << 16, cost: 8 * CYCLE },
    AutomatonCost { max_states: 1 << 19, cost: 12 * CYCLE },
    AutomatonCost { max_states: usize::MAX, cost: 20 * CYCLE },
];
/// A candidate in a round that has many, true or false. Higher gives more rounds to the automaton.
pub const DENSE_CANDIDATE_COST: u32 = 22 * CYCLE;
/// What each of the trie's length classes adds to that.
pub const LENGTH_CLASS_COST: u32 = 2 * CYCLE;
/// Each further step down the trie, for the same trade.
pub const TRIE_STEP_COST: u32 = 16 * CYCLE;
/// Under Unicode case, folding so many bytes counts as one step, for the same trade.
pub const FOLDED_BYTES_PER_STEP: usize = 4;
/// The positions in one scan. More spread the bytes that it reads beyond them, and take more stack.
pub const AUTOMATON_PIECE: usize = 2048;
/// The lanes of a scan. More hide more of each step's latency, until they no longer fit the registers.
pub const AUTOMATON_LANES: usize = 4;
/// The lanes stop once one of them has fewer bytes left than this. Fewer leave less to do one by one, and
/// restart the loop more often.
pub const MIN_LANE_STEPS: usize = 2;
/// A part gets no automaton if it might need more states than this. More give larger sets a floor, at 15 bytes
/// a state and several times their time to build.
pub const MAX_AUTOMATON_STATES: usize = 1 << 23;
/// The array gets room for one vacancy for so many states. Fewer let more sets fit, and set more memory aside.
pub const STATES_PER_VACANCY: usize = 4;
/// How many words of 64 states before the array's end a state's children look for room. More pack it more
/// tightly, and slow building.
pub const PLACEMENT_SEARCH_WORDS: usize = 2;

// Constraints

/// Up to this many switchable needles each get a scan of their own. More let more lists switch theirs off, and slow
/// a search that wants every occurrence.
pub const MAX_SWITCHABLE_NEEDLES: usize = 128;
/// The longest needle in an end index. Longer give more sets one, and raise the constant of the linear bound, since
/// each of many nested needles is compared in full.
pub const MAX_INDEXED_LEN: usize = 4096;
/// The needles in each of that index's buckets, on average. More save memory, and leave more of them without a tag.
pub const NEEDLES_PER_BUCKET: usize = 2;
/// Its hints for each needle. More spare more lookups, and miss the cache more.
pub const HINTS_PER_NEEDLE: usize = 4;
/// The fewest hints, for the same trade.
pub const MIN_HINTS: usize = 1024;
/// From this many hints on, a search prefetches them. Fewer hash the haystack twice for a table that is in the cache.
pub const MIN_PREFETCHED_HINTS: usize = 256 << 10;
/// It does so for this many groups of 32 bytes. More suit longer needles, and fetch more in vain.
pub const PREFETCHED_GROUPS: usize = 4;

// Memory

/// The published bound on a set's memory, for each byte of its needles.
pub const MAX_BYTES_PER_NEEDLE_BYTE: u64 = 32;
/// What the bound adds for each needle, if any has bounds.
pub const MAX_BYTES_PER_BOUNDS: u64 = 32;
/// What the tables may have of the bound's further 16 KiB. The `Set` itself needs the rest.
pub const MAX_FIXED_BYTES: u64 = 12_544;
/// The automata leave the filters one part in this many of the memory that is left. More let more automata fit,
/// and blunt the filters beside them.
pub const PARTS_OF_ROOM_FOR_FILTERS: u64 = 4;
/// A lone needle of this length has room within that bound for the larger of the two sizes below.
pub const LONG_LONE_NEEDLE: usize = 1024;
/// The room for a shorter lone needle's skip tables.
pub const SHORT_LONE_NEEDLE_ROOM: usize = 12 << 10;
/// The room for a long one's.
pub const LONG_LONE_NEEDLE_ROOM: usize = 32 << 10;
