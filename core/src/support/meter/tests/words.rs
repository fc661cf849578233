//! The same for whole words, where nearly every occurrence is rejected, and for redacting.

use std::ops::ControlFlow;

use super::{sets, text, total};
use crate::set_model::{self, Needles, RULES_AND_MERGING};
use crate::support::meter::Stage;
use crate::text_model::{UNITS, encode};
use crate::word_model::KINDS;
use crate::{MatchRule, Options, SetOptions, SetStream};

fn exact(needles: impl IntoIterator<Item = String>) -> Needles {
    needles.into_iter().map(|needle| (needle.into_bytes(), false)).collect()
}

#[test]
fn one_needle_that_is_rejected_everywhere() {
    for (words, unit) in KINDS.into_iter().flat_map(|words| UNITS.map(|unit| (words, unit))) {
        let options = Options::new().unit(unit).whole_words(Some(words));
        for (piece, m) in [("a", 3), ("a", 8000), ("a ", 4000)] {
            let (needle, haystack) = (
                encode(&piece.repeat(m), unit),
                encode(&piece.repeat(3 * 8000 / piece.len()), unit),
            );
            for options in
                [options, options.ignore_ascii_case(true), options.ignore_unicode_case(true)]
            {
                text::assert_linear(&needle, options, &haystack);
            }
        }
    }
}

/// Each position has a thousand needles. Its own side is a boundary, and the far side of each is not.
#[test]
fn nested_needles_that_are_rejected_everywhere() {
    let haystack = "a ".repeat(150_000);
    for (index, rule) in RULES_AND_MERGING.into_iter().enumerate() {
        let piece = if rule == MatchRule::All { " a" } else { "a " };
        let nested = (1..=1000).map(|count| piece.repeat(count));
        let duplicates = std::iter::repeat_n(piece.repeat(3), 1000);
        for (needles, is_unicode) in
            [(exact(nested.clone()), false), (exact(nested), true), (exact(duplicates), false)]
        {
            let options = SetOptions::new().rule(rule).whole_words(Some(KINDS[index % 2]));
            set_model::with_set(&needles, options.ignore_unicode_case(is_unicode), |set| {
                let work = total(|| assert!(set.count(haystack.as_bytes()) <= 1000));
                assert!(work < 64 * haystack.len(), "{rule:?}, {is_unicode}: {work}");
            });
        }
    }
}

#[test]
fn long_needles_of_two_lengths_among_rare_spellings() {
    let (needles, haystack) =
        (exact(["k ".repeat(3000), "k ".repeat(22)]), "k k k \u{212A} ".repeat(4000));
    let options = SetOptions::new().ignore_unicode_case(true);
    for options in [
        options.rule(MatchRule::MergeOverlaps),
        options.rule(MatchRule::LeftmostLongest).whole_words(Some(KINDS[1])),
    ] {
        sets::assert_linear("k k", &needles, options, haystack.as_bytes());
    }
}

#[test]
fn contains_does_not_wait_for_a_merged_match_to_end() {
    set_model::with_set(
        &exact(["aa".into()]),
        SetOptions::new().rule(MatchRule::MergeOverlaps),
        |set| {
            assert!(total(|| assert!(set.contains(&[b'a'; 100_000]))) < 2000);
        },
    );
}

/// A key among the secrets makes every position of a chunk one that could start it.
#[test]
fn a_long_needle_does_not_slow_splitting() {
    let text = super::easy_text(300_000);
    let (key, haystack) =
        (String::from_utf8(text[..1700].to_ascii_uppercase()).unwrap(), &text[2000..]);
    for needles in [exact([key.clone()]), exact([key, "hunter2".into()])] {
        set_model::with_set(&needles, SetOptions::new().rule(MatchRule::LeftmostLongest), |set| {
            let mut window = vec![0; SetStream::memory_size(set)];
            let mut stream = SetStream::new(set, &mut window).unwrap();
            let split = |chunk| assert!(stream.split(chunk, |_| ControlFlow::Continue(())).is_ok());
            let (stages, ()) = super::by_stage(|| haystack.chunks(1500).for_each(split));
            assert!(
                stages[Stage::Filter as usize] + stages[Stage::Skip as usize] < 12 * haystack.len(),
                "{stages:?}"
            );
            assert!(stages[Stage::Compare as usize] < haystack.len() / 4, "{stages:?}");
        });
    }
}

#[test]
fn splitting_a_stream() {
    let (m, haystack) = (12_000, vec![b'a'; 40_000]);
    let mut lists = Vec::from_iter(sets::families(m).into_iter().map(|(_, needles)| needles));
    lists.extend([exact(["a".repeat(m) + "b"]), exact(["b".to_owned() + &"a".repeat(m)])]);
    for (needles, rule) in
        lists.iter().flat_map(|list| RULES_AND_MERGING[1..].iter().map(move |&rule| (list, rule)))
    {
        set_model::with_set(needles, SetOptions::new().rule(rule), |set| {
            let mut window = vec![0; SetStream::memory_size(set)];
            let mut stream = SetStream::new(set, &mut window).unwrap();
            let work = total(|| {
                for byte in haystack.chunks(1) {
                    assert!(stream.split(byte, |_| ControlFlow::Continue(())).is_ok());
                }
            });
            assert!(work < 3072 * haystack.len(), "{rule:?}: {work}");
        });
    }
}
