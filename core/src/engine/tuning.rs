//! Every threshold of the engine, with what it trades. None can change an answer.
//!
//! Distances are in positions. Costs are in the time of one probe at one position on AVX2, of
//! which a CPU cycle holds about 40.

// ---- Probes

/// The probes that a search opens with. Fewer let more false candidates through, and more slow
/// down short searches.
pub const OPENING_PROBES: usize = 4;
/// Beyond this many, another probe costs more than the candidates that it removes.
pub const MAX_PROBES: usize = 8;
/// The bytes weighed in each quarter of the needle. More find rarer ones, and slow construction.
pub const CHOICES_PER_QUARTER: usize = 32;
/// A needle of `MAX_PROBES` or more with no more different bytes than this, such as DNA, starts
/// with extra probes. Higher spares more texts the learning, and burdens more that need none.
pub const SMALL_ALPHABET: usize = 4;

// ---- The near stage

/// How far it goes. Further spares more searches the far stage's set-up, and delays the skip and
/// better probes for the rest.
pub const NEAR_REACH: usize = 4096;
/// The candidates that it compares, for the same trade. Being constant, this keeps it linear.
pub const NEAR_PATIENCE: usize = 8;
/// The longest needle that it compares. Each call compares afresh, so the linear bound's constant
/// for cursors and streams grows with this.
pub const MAX_NEAR_NEEDLE_LEN: usize = 256;
/// It counts a lead more for each false alarm, and at this count stops trusting leads. Higher suits
/// a passing bad patch, and wastes longer on a small alphabet.
pub const NEAR_ALARMS: usize = 6;
/// A listing goes on to the far stage if, at the rate so far, more blocks with candidates than this
/// are to come. Fewer pay its set-up more often, and more mispredict a branch for each.
pub const NEAR_BLOCKS_TO_COME: usize = 6;
/// What must remain for a search without a searcher to choose rare probes on its way to the far
/// stage. Lower avoids more false candidates, and weighs the needle for less gain.
pub const MIN_CHOOSING_DISTANCE: usize = 1024;

// ---- The far stage

/// The first stretch, which then grows with the distance travelled. Longer means fewer rounds, and
/// filters further beyond a match that ends the search.
pub const FIRST_STRETCH: usize = 4096;
/// The blocks with candidates that a batch can hold. More mean fewer rounds, and take stack.
pub const BATCH_BLOCKS: usize = 64;
/// The matches that the first round expects of a block with candidates, to fill the caller's room.
/// Fewer mean fewer rounds, and filter further in vain where matches are dense.
pub const MATCHES_PER_BLOCK: usize = 32;
/// Where candidates come closer together than this, the filter runs every probe everywhere. Higher
/// trades its cheapest loop for fewer mispredicted branches.
pub const DENSE_GAP: usize = 1536;
/// How far ahead the filter prefetches. Further hides more of the outer caches' latency, and fetches
/// more in vain at the end of a search.
pub const PREFETCH_DISTANCE: usize = 2048;
/// The false candidates that cut the first round short, so that better probes come sooner. Later
/// rounds allow as many more as there have been. Fewer throw away more of a batch.
pub const MISSES_PER_ROUND: usize = 32;
/// False alarms before a round ends. More spare rounds, and delay better probes.
pub const ALARMS_PER_ROUND: usize = 8;

// ---- Adapting the probes

/// Positions filtered before the needle's bytes are first counted in the haystack, and the least
/// that must remain. Sooner helps middling haystacks, and taxes searches that were about to end.
pub const FIRST_CENSUS: usize = 32 << 10;
/// Positions between later counts. Shorter follows a changing haystack, and relearns more often.
pub const CENSUS_INTERVAL: usize = 384 << 10;
/// Blocks counted. More tell rare from rarer, at a cost for each needle byte.
pub const CENSUS_BLOCKS: usize = 16;
/// Needle bytes counted. More find rarer ones in a long needle.
pub const CENSUS_CHOICES: usize = 16;
/// The cost of a false alarm. Higher adds leads sooner.
pub const ALARM_COST: usize = 3072;
/// The cost of a false candidate. Higher adds probes sooner.
pub const MISS_COST: usize = 2048;
/// The cost of comparing a true match. Higher probes the whole of a short needle sooner.
pub const MATCH_COST: usize = 768;
/// The failures that quiet text can save up for. More ride out a burst, and react later to a
/// lasting change.
pub const MAX_SAVED_FAILURES: usize = 32;
/// The failures that new probes are allowed at once, for the same trade.
pub const TRIAL_FAILURES: usize = 12;
/// Changes of probes to try before adding to their number. More find a cheap filter more often,
/// and take longer to reach a dear one.
pub const ATTEMPTS: usize = 3;

// ---- The skip

/// Shorter needles skip too little for any backend to gain.
pub const MIN_SKIPPING_LEN: usize = 16;
/// From here on a searcher keeps a table of grams. Lower makes more searchers large and slow to
/// build, and higher leaves more searches to earn a table of their own.
pub const MIN_TABLED_LEN: usize = 32;
/// The distance that earns a search its own table. Sooner taxes searches that were about to end.
pub const TABLE_DISTANCE: usize = 16 << 10;
/// The room for it. More serves longer needles as well as a searcher would, and takes stack.
pub const STACK_TABLE_LEN: usize = 24 << 10;
/// From here on a needle also has *wide* grams: two words, some way apart. They are found less
/// often in repetitive text, and cost a load and some of the stride.
pub const MIN_WIDE_GRAM_LEN: usize = 48;
/// From here on it has only those. Higher keeps the longest stride for more needles, and fills the
/// table of words.
pub const MIN_ONLY_WIDE_LEN: usize = 384;
/// The skip turns to wide grams if more than one word in this many hits. Higher turns sooner.
pub const WIDE_GRAM_ODDS: usize = 24;
/// From here on a wide gram spans a cache line and the stride is a multiple of one, so a sample costs
/// one line. For shorter needles that would take too much from the stride.
pub const MIN_LINE_GRAM_LEN: usize = 255;
/// A longer stride reads less still, but its table would crowd the level-1 cache.
pub const MAX_STRIDE: usize = 63 * 64;
/// Table entries for each gram. More give fewer false hits, and a colder table.
pub const ENTRIES_PER_GRAM: usize = 256;
/// For a needle's tables together. More would crowd the level-1 cache.
pub const MAX_TABLE_LEN: usize = 32 << 10;
/// From this length on, a haystack is taken to be in main memory, and wide grams are prefetched from
/// further ahead. Lower hides more latency, and slows a haystack that is in the cache.
pub const MIN_PREFETCHED_LEN: usize = 16 << 20;
/// The cost of sampling a word. Higher leaves more to the filter.
pub const WORD_COST: usize = 44;
/// The same for a wide gram.
pub const WIDE_GRAM_COST: usize = 160;
/// The cost of a word that hits, and that its neighbours refute. Higher gives way sooner.
pub const ROW_ALARM_COST: usize = 1024;
/// The cost of a window that hits, besides filtering it. Higher gives way sooner.
pub const HIT_COST: usize = 2048;
/// The samples taken before the skip first takes stock, doubling up to `MAX_SAMPLES`. Fewer waste
/// less where it loses, and take more turns.
pub const FIRST_SAMPLES: usize = 16;
/// See `FIRST_SAMPLES`.
pub const MAX_SAMPLES: usize = 2048;
/// The saving that the skip can bank against later losses. More rides out a repetitive passage,
/// and gives way later on a repetitive haystack.
pub const MAX_SAVING: isize = 96 << 10;
/// How long the skip gives way once it has lost, doubling up to `MAX_PAUSE` while it keeps losing.
/// Longer wastes less on retries, and misses more of the text that it could have skipped.
pub const FIRST_PAUSE: usize = 16 << 10;
/// See `FIRST_PAUSE`.
pub const MAX_PAUSE: usize = 256 << 10;

// ---- Verifying

/// Needles up to this long are factorised only by a search that needs it, which makes them quicker
/// to construct. Each call may compare one afresh, so the linear bound's constant grows with it.
pub const MAX_LAZY_NEEDLE_LEN: usize = 32;
/// The bytes that a false candidate counts as wasting beyond those that it compares. Higher turns
/// to Two-Way sooner, whose shifts pay off only where candidates are dense.
pub const MISS_OVERHEAD: usize = 32;
/// The waste allowed for each position passed: the constant of the linear bound.
pub const WASTE_PER_POSITION: usize = 2;
/// The waste allowed at the start, besides two needles' worth: about the cost of factorising.
pub const FREE_WASTE: usize = 512;
/// The most whole-needle shifts in a row before the filter has another try. More suits text that
/// defeats the filter, and delays its return on text that does not.
pub const MAX_LEAPS: usize = 4096;
