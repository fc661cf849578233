//! All that only Unicode case needs.
//!
//! The set holds its needles *folded*, so depths and lengths count folded bytes. A character's other
//! spellings are of two kinds. A *usual* one is as long as the folding, like `Σ` for `σ`. A *rare* one
//! is not, like the Kelvin sign, whose three bytes fold to `k`.
//!
//! - `needles` folds the needles, and tells the prefilters of their usual spellings.
//! - `scan` finds which kinds of spelling a round's text has. Most rounds have none that matters, and
//!   are searched as if only ASCII case were ignored. Near a rare one, every position is a candidate.
//! - `verify` verifies candidates in the other rounds, with the text folded by `reader`.
//! - `offsets` finds where a match starts or ends, when rare spellings have changed its length.
//! - `tail` folds the end of a stream's input, to tell whether it must be held back.

mod offsets;
mod reader;
mod scan;
mod verify;

pub use self::offsets::FoldedOffsets;
pub use self::reader::take_character;
pub use self::scan::{SpellingScan, TextSpelling};
pub use self::verify::{MAX_GROWTH, needles_at, output_at};
