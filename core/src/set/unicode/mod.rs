//! What a search needs only under Unicode case.
//!
//! The set holds its needles *folded*, so depths and lengths count folded bytes. A character's other
//! spellings are of two kinds. A *usual* one is as long as the folding, like `Σ` for `σ`. A *rare* one
//! is not, like the Kelvin sign, whose three bytes fold to `k`.
//!
//! - `scan` finds which kinds of spelling a round's text has. Most rounds have none that matters, and
//!   are searched as if only ASCII case were ignored. Near a rare one, every position is a candidate.
//! - `verify` verifies candidates in the other rounds, with the text folded by `reader`. `automaton` does so
//!   where there are too many.
//! - `offsets` finds where a match starts or ends, when rare spellings have changed its length.

mod automaton;
mod offsets;
mod reader;
mod scan;
mod verify;

pub use self::automaton::outputs_at;
pub use self::offsets::FoldedOffsets;
pub use self::reader::{FoldBuffer, take_character};
pub use self::scan::{SpellingScan, TextSpelling};
pub use self::verify::{MAX_GROWTH, needles_at, output_at};
