//! The thresholds of a set of signatures, each with what it trades. None can change an answer.

/// How rare something is, as minus the logarithm of its frequency. This much halves the frequency.
pub const BIT: i32 = 4;

/// The longest atom. Longer ones are found in vain less often, and take more memory.
pub const MAX_ATOM_LEN: usize = 8;
/// The shortest. A single byte would blunt the set's filter, however rare it is.
pub const MIN_ATOM_LEN: usize = 2;
/// A trigger with no atom this rare is probed. Lower means fewer probed triggers, and more false hits in the set.
pub const MIN_ATOM_RARITY: i32 = 10 * BIT;
/// Up to this many atoms get no set if they are all short. So few scans by probes are as quick as a set's, and see more
/// of each run.
pub const MAX_ATOMS_WITHOUT_SET: usize = 2;
/// An atom is short in that sense up to this length. Longer ones seldom stop a set in vain.
pub const MAX_SHORT_ATOM_LEN: usize = 4;
/// The bytes of a run that are probed. More pass fewer false candidates, and slow the scan.
pub const PROBES: usize = 4;
/// Every probed trigger is sought in so many blocks of 64 positions before the next. More spread the set-up, until the
/// bytes no longer stay in the level-1 cache.
pub const PROBED_BLOCKS: usize = 256;
/// Atoms' occurrences that are fetched at a time. More take more stack.
pub const ATOM_BATCH: usize = 128;

/// A jump of one length up to this becomes wildcards in a run. Longer make more selective triggers, and take more memory.
pub const MAX_JUMP_IN_RUN: usize = 16;
/// Trying so many starts costs as much as finding an atom. Fewer favour triggers that come before a range.
pub const STARTS_PER_ATOM: usize = 16;
/// The cost of a trigger's starts is capped at its rarity divided by this. With a lower divisor, zeros before a range
/// beat a rarer byte after it, and every byte of padding becomes a start.
pub const RARITY_PER_COST_OF_STARTS: i32 = 4;
/// A byte that repeats an earlier one in its atom counts as this many times less rare. More avoid padding and tables.
pub const REPEAT_DISCOUNT: i32 = 4;
/// A window is *shared* if the signatures have it this often. Lower makes fewer of them verify one occurrence, but
/// gives the set's filter more different atoms to hold, which blunts it.
pub const MIN_SHARED_COUNT: u8 = 32;
/// The rarity that a shared window loses for each doubling of its count. More protect against text that has what the
/// signatures share, and choose commoner bytes.
pub const SHARING_PENALTY: i32 = 24 * BIT;
/// The counts of windows for each byte of the signatures. More collide less, and miss the cache.
pub const COUNTS_PER_BYTE: usize = 4;
/// The most counts, for the same trade.
pub const MAX_WINDOW_COUNTS: usize = 1 << 22;
/// How far ahead a scan by probes prefetches. Further hides more latency, and fetches more in vain.
pub const PREFETCH_DISTANCE: usize = 2048;
