//! A set's needles with their rule and flags, and what the models say that it must report.

use std::ops::Range;

use crate::set_model::{self, Needles};
use crate::{Backend, Match, MatchRule, Set, SetOptions, WholeWords, text_model, word_model};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Case {
    Exact,
    Ascii,
    /// Every other needle ignores ASCII case.
    Mixed,
    Unicode,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Flags {
    pub case: Case,
    pub words: Option<WholeWords>,
}

/// Each flag alone, and both of Unicode's together. Those with the same case are adjacent.
pub const FLAGS: [Flags; 7] = [
    Flags { case: Case::Exact, words: None },
    Flags { case: Case::Exact, words: Some(WholeWords::Ascii) },
    Flags { case: Case::Exact, words: Some(WholeWords::Unicode) },
    Flags { case: Case::Ascii, words: None },
    Flags { case: Case::Mixed, words: None },
    Flags { case: Case::Unicode, words: None },
    Flags { case: Case::Unicode, words: Some(WholeWords::Unicode) },
];

impl Case {
    /// Every occurrence of the needles, whether or not it is a whole word.
    pub fn occurrences(self, needles: &[impl AsRef<[u8]>], text: &[u8]) -> Vec<Match> {
        let mut needles = self.flagged(needles);
        needles.iter_mut().for_each(|(_, is_caseless)| *is_caseless |= self == Self::Ascii);
        match self {
            Self::Unicode => text_model::occurrences(&needles, text),
            _ => set_model::naive(&needles, MatchRule::All, text),
        }
    }

    fn flagged(self, needles: &[impl AsRef<[u8]>]) -> Needles {
        let is_flagged = [self == Self::Mixed, false].into_iter().cycle();
        needles.iter().map(|needle| needle.as_ref().to_vec()).zip(is_flagged).collect()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Query {
    pub rule: MatchRule,
    pub flags: Flags,
    pub backend: Backend,
}

impl Query {
    pub fn with_set<R>(self, needles: &[impl AsRef<[u8]>], run: impl FnOnce(&Set) -> R) -> R {
        let options = SetOptions::new()
            .rule(self.rule)
            .backend(self.backend)
            .ignore_ascii_case(self.flags.case == Case::Ascii)
            .ignore_unicode_case(self.flags.case == Case::Unicode)
            .whole_words(self.flags.words);
        set_model::with_set(&self.flags.case.flagged(needles), options, run)
    }

    /// The matches in one part of a text, given the occurrences in all of it.
    pub fn matches_in(self, part: Range<usize>, text: &[u8], occurrences: &[Match]) -> Vec<Match> {
        let (start, end) = (part.start as u64, part.end as u64);
        let inside = occurrences.iter().filter(|found| start <= found.start && found.end <= end);
        let moved = inside.map(|found| Match {
            start: found.start - start,
            end: found.end - start,
            ..*found
        });
        set_model::select(
            word_model::keep_words(moved.collect(), self.flags.words, &text[part]),
            self.rule,
        )
    }
}
