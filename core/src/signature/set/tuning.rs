//! Every threshold of a set of signatures, with what it trades. None can change an answer.

/// How rare something is, as minus the logarithm of its frequency. This much halves the frequency.
pub const BIT: i32 = 4;

/// The longest atom. Longer ones are found in vain less often, and take more memory.
pub const MAX_ATOM_LEN: usize = 8;
/// A shorter atom than this goes to a second set, so as not to blunt the filter of the rest. Higher makes the first
/// set quicker, and the second slower.
pub const MIN_LONG_ATOM_LEN: usize = 4;
/// A trigger with no atom this rare is probed. Lower spares more scans of a trigger's own, and stops the set more often.
pub const MIN_ATOM_RARITY: i32 = 10 * BIT;
/// Up to this many triggers are probed and get no set, since each scan is several times as quick as a set's.
pub const MAX_TRIGGERS_WITHOUT_SET: usize = 3;
/// The bytes of a run that are probed. More pass fewer false candidates, and slow the scan.
pub const PROBES: usize = 4;
/// Every probed trigger is sought in so many positions before the next. More spread the set-up, until the bytes no
/// longer stay in the level-1 cache.
pub const PROBED_CHUNK: usize = 16 << 10;
/// Atoms' occurrences that are fetched at a time. More take more stack.
pub const ATOM_BATCH: usize = 128;

/// A jump of one length up to this becomes wildcards in a run. Longer make more selective triggers, and take more memory.
pub const MAX_JUMP_IN_RUN: usize = 16;
/// Trying so many starts costs as much as finding an atom. Fewer favour triggers that come before a range.
pub const STARTS_PER_ATOM: usize = 16;
/// The most counts of grams by which atoms are chosen. More collide less, and miss the cache.
pub const MAX_GRAM_COUNTS: usize = 1 << 18;
