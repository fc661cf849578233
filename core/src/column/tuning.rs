//! Every threshold of a column's search, with what it trades. None can change an answer.

use core::num::NonZeroUsize;

// Groups

/// The most rows in the first group. More spread the cost of starting a pass, and waste more if it loses.
pub const FIRST_GROUP_ROWS: usize = 128;
/// After each pass that wins, a group may have this many times as many, for the same trade.
pub const GROUP_GROWTH: usize = 16;
/// The most rows in any group. More spread the same cost, and take a bit of stack each.
pub const MAX_GROUP_ROWS: usize = 8 << 10;
/// A group of rows with offsets has fewer bytes than this. More spread the same cost, and leave the rows
/// that are searched again in a slower cache.
pub const MAX_GROUP_LEN: u64 = 512 << 10;
/// The most rows in a group of long string views. More spread the same cost, and take 4 bytes of stack each.
pub const MAX_VIEW_GROUP_ROWS: usize = 2048;
/// Views are checked for lying in order this many at a time. More branch less often, and send more rows
/// around a break in the order to be copied.
pub const VIEWS_PER_CHECK: usize = 32;
/// The most rows in a group of inline string views. More spread the cost of starting a pass, and take 16
/// bytes of stack each.
pub const INLINE_GROUP_ROWS: usize = 512;
/// The same for any other rows that are copied, which take 4 bytes each besides the room for their text.
pub const MAX_COPIED_GROUP_ROWS: usize = 512;
/// That room. More spread the same cost, and take stack.
pub const COPY_ROOM: usize = 8 << 10;
/// A longer row is searched alone rather than copied. Longer start fewer searches, and copy more.
pub const MAX_COPIED_ROW_LEN: usize = 512;

// Choosing between a pass and searching each row alone. Costs are in nanoseconds on a Zen 3.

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
/// After a pass has lost, so many rows are searched alone. More waste less on trying again, and notice later
/// that the rows have changed.
pub const ROWS_AFTER_A_LOSS: usize = 8 << 10;
/// A smaller group's loss is ignored. Fewer react sooner where rows are long, and on less evidence.
pub const MIN_ROWS_FOR_A_LOSS: usize = 16;

// Mapping matches to rows

/// The rows in each binary search for an occurrence's row. More mispredict the step to the next window
/// less often, and lengthen each search.
pub const WINDOW_ROWS: usize = 64;
/// Matches that are fetched at a time. More spread the cost of resuming a search, and take stack.
pub const BATCH: usize = 256;
