//! Every threshold of a column's search, with what it trades. None can change an answer.

use core::num::NonZeroUsize;

// Groups. A larger group spreads the cost of starting a pass over more rows. Each limit says what it costs.

/// The most rows in the first group. More waste more if its pass loses.
pub const FIRST_GROUP_ROWS: usize = 128;
/// After each pass that wins, a group may have this many times as many. More waste more if the next loses.
pub const GROUP_GROWTH: usize = 16;
/// The most rows in any group. Each takes a bit of stack.
pub const MAX_GROUP_ROWS: usize = 8 << 10;
/// A group of rows with offsets has fewer bytes than this. More leave the rows that are searched again in a
/// slower cache.
pub const MAX_GROUP_LEN: u64 = 512 << 10;
/// The most rows in a group of long string views. Each takes 4 bytes of stack.
pub const MAX_VIEW_GROUP_ROWS: usize = 2048;
/// Views are checked for lying in order this many at a time. More branch less often, and send more rows
/// around a break in the order to be copied.
pub const VIEWS_PER_CHECK: usize = 32;
/// The most rows in a group of inline string views. Each takes 16 bytes of stack.
pub const INLINE_GROUP_ROWS: usize = 512;
/// The most rows in a group of any others that are copied. Each takes 4 bytes of stack.
pub const MAX_COPIED_GROUP_ROWS: usize = 512;
/// The bytes of stack for those rows' text.
pub const COPY_ROOM: usize = 8 << 10;
/// A longer row is searched alone rather than copied. Longer start fewer searches, and copy more.
pub const MAX_COPIED_ROW_LEN: usize = 512;

// Choosing between a pass and searching each row alone. Costs are in nanoseconds on a Zen 3.

/// Rows that are longer than this on average get no pass. Longer save a few more starts, and waste more on a
/// pass that loses.
pub const MAX_MEAN_ROW_LEN: usize = 4 << 10;

/// What sets one kind of needle apart in that choice.
pub struct Costs {
    /// Of starting the search of one row. Higher keeps the pass on more columns.
    pub row: usize,
    /// The speed of reading the text after a row's first match. Higher keeps the pass on longer rows.
    pub bytes_per_nanosecond: NonZeroUsize,
}

/// A searcher that compares bytes.
pub const BYTE_COSTS: Costs =
    Costs { row: 16, bytes_per_nanosecond: NonZeroUsize::new(32).unwrap() };
/// One that decodes characters to ignore their case.
pub const CASE_FOLD_COSTS: Costs =
    Costs { row: 70, bytes_per_nanosecond: NonZeroUsize::new(16).unwrap() };
#[cfg(feature = "sets")]
pub const SET_COSTS: Costs = Costs { row: 70, bytes_per_nanosecond: NonZeroUsize::new(4).unwrap() };
/// The cost of mapping an occurrence to its row. Higher gives up the pass at fewer matches for each row.
pub const MAPPING_COST: usize = 8;
/// The cost of finding an occurrence that `contains` does not need, for the same trade.
pub const LISTING_COST: usize = 10;
/// What a skipping pass spends on each row beyond a full one. Higher keeps the full pass on more columns.
pub const SKIPPING_ROW_COST: usize = 14;
/// After a pass has lost, so many rows of the same `Scheduler` get none, or a skipping one. More waste less on trying
/// again, and notice later that the rows have changed. `find` retries gathering as often.
pub const ROWS_AFTER_A_LOSS: usize = 8 << 10;
/// A smaller group's loss is ignored. Fewer react sooner where rows are long, and on less evidence.
pub const MIN_ROWS_FOR_A_LOSS: usize = 16;
/// A listing makes no pass where more than this share of the rows have a match. Higher rules out a few more
/// rows, and searches more twice.
#[cfg(feature = "sets")]
pub const DENSE_PERCENT: usize = 12;
/// It tries a pass again on one block in so many. More waste less on that, and notice later that the rows have changed.
#[cfg(feature = "sets")]
pub const BLOCKS_AFTER_A_DENSE_ONE: usize = 16;
/// The rows in each pass of `find`. More start fewer passes, and each takes a bit of stack.
#[cfg(feature = "sets")]
pub const FIND_BLOCK_ROWS: usize = 2048;

// Mapping matches to rows

/// The rows in each binary search for an occurrence's row. More mispredict the step to the next window
/// less often, and lengthen each search.
pub const WINDOW_ROWS: usize = 64;
/// Matches that are fetched at a time. More spread the cost of resuming a search, and take stack.
pub const BATCH: usize = 256;
/// The same when a set's matches in one row are listed.
#[cfg(feature = "sets")]
pub const ROW_BATCH: usize = 32;

// Gathering chosen rows for a set

/// The most rows that are gathered at once. More start fewer searches, and each takes 12 bytes of stack.
#[cfg(feature = "sets")]
pub const MAX_GATHERED_ROWS: usize = 192;
/// The bytes of stack for their text, which are zeroed whenever a `Gathered` is made.
#[cfg(feature = "sets")]
pub const GATHERED_ROOM: usize = 4 << 10;
/// A listing gathers so many bytes for each match that it has room for. More start fewer searches, and copy more in
/// vain where matches are dense.
#[cfg(feature = "sets")]
pub const GATHERED_BYTES_PER_SLOT: usize = 16;
/// With more matches than this in a row on average, `find` searches each row alone. More list more matches that
/// it does not need, and start fewer searches.
#[cfg(feature = "sets")]
pub const MAX_MATCHES_PER_FIRST: usize = 2;
/// It allows so many matches more, so that a few dense rows at the start do not decide. The trade is the same.
#[cfg(feature = "sets")]
pub const SPARE_MATCHES_FOR_FIRSTS: usize = BATCH / 4;
/// The matches that are listed at once in gathered rows. More start fewer calls, and take more stack.
#[cfg(feature = "sets")]
pub const GATHERED_BATCH: usize = BATCH / 2;

// Witnesses

/// They are learnt again after so many rows. More spread the cost of that, and notice later that the rows have changed.
#[cfg(feature = "sets")]
pub const WITNESS_SPAN_ROWS: usize = 8 << 10;
/// Fewer rows do not repay learning them.
#[cfg(feature = "sets")]
pub const MIN_WITNESS_SPAN_ROWS: usize = 512;
/// Of 64 rows, they must decide so many. Lower uses them on more columns, and tests and copies more rows in vain.
#[cfg(feature = "sets")]
pub const MIN_WITNESSED_ROWS: u32 = 20;
/// They are dropped once they have fallen so many rows short of that. More last through longer stretches of other rows.
#[cfg(feature = "sets")]
pub const MAX_WITNESS_CREDIT: u32 = 64;
/// Learning ends after so many rows whose matches hold no witness. More find rarer ones, and waste more where all needles
/// are long.
#[cfg(feature = "sets")]
pub const MAX_WITNESS_FAILURES: usize = 8;
/// A witness is looked for in so many of a row's first matches, for the same trade.
#[cfg(feature = "sets")]
pub const WITNESS_SOURCES: usize = 3;
/// A witness may start within so many bytes of such a match's start.
#[cfg(feature = "sets")]
pub const MAX_WITNESS_SOURCE_LEN: usize = 8;
/// A row is tested for them this far. Further decides more rows, and reads more of the others twice.
#[cfg(feature = "sets")]
pub const MAX_WITNESS_DISTANCE: usize = 128;
