//! Which needles a verifier may leave out, because the match rule could never choose them.

use crate::set::options::{MatchRule, SetOptions};

#[derive(Clone, Copy, PartialEq)]
pub enum Pruning {
    Nothing,
    /// Each needle that equals an earlier one.
    Duplicates,
    /// Those, and each that has an earlier one as a prefix.
    Beaten,
}

impl Pruning {
    /// A needle beats another only if it counts wherever the other does. A prefix may fail the word test, and even an
    /// equal needle may fail its constraint.
    pub fn of(options: &SetOptions, has_constraints: bool) -> Self {
        match options.rule {
            _ if has_constraints => Self::Nothing,
            MatchRule::All => Self::Nothing,
            MatchRule::LeftmostFirst if options.whole_words.is_none() => Self::Beaten,
            _ => Self::Duplicates,
        }
    }
}
