//! The classic algorithms' tables and steps.

use std::ops::ControlFlow;

use bmsearch_core::{Algorithm, Error, Options, Rule, Step};

use crate::all_strings;
use crate::model::Query;

fn steps(options: Options, needle: &[u8], haystack: &[u8]) -> Vec<Step> {
    let mut steps = Vec::new();
    let flow = Query::exact(needle).with_searcher(options, |searcher| {
        searcher.trace(haystack, |step| {
            steps.push(step);
            ControlFlow::Continue(())
        })
    });
    assert_eq!(flow, Ok(ControlFlow::Continue(())));
    steps
}

fn using(algorithm: Algorithm) -> Options {
    Options::new().algorithm(algorithm)
}

fn good_suffix_table(needle: &[u8]) -> Vec<usize> {
    Query::exact(needle).with_searcher(using(Algorithm::GoodSuffix), |searcher| {
        searcher.good_suffix_table().unwrap().collect()
    })
}

/// The least shift that keeps the matched suffix matched, and changes the byte that failed.
fn strong_shift(needle: &[u8], mismatch: usize) -> usize {
    let fits = |shift: usize| {
        (mismatch + 1..needle.len())
            .all(|index| index < shift || needle[index - shift] == needle[index])
            && (mismatch < shift || needle[mismatch - shift] != needle[mismatch])
    };
    (1..).find(|&shift| fits(shift)).unwrap()
}

#[test]
fn first_bad_character_shifts() {
    let first_shift =
        |needle, haystack| steps(using(Algorithm::BadCharacter), needle, haystack)[0].shift;
    assert_eq!(first_shift(b"ABBB", b"AAAAAAAAAA"), 3);
    assert_eq!(first_shift(b"ABBB", b"ABCBBBBBBB"), 3);
    assert_eq!(first_shift(b"ABBB", b"ABABABABAB"), 2);
    assert_eq!(first_shift(b"ABCABC", b"BCBCBCBCBC"), 1);
}

#[test]
fn good_suffix_table_is_its_definition() {
    for needle in all_strings(b"ab", 12)
        .into_iter()
        .chain(all_strings(b"abc", 7))
        .filter(|needle| !needle.is_empty())
    {
        let expected = Vec::from_iter((0..needle.len()).map(|index| strong_shift(&needle, index)));
        assert_eq!(good_suffix_table(&needle), expected, "{}", needle.escape_ascii());
    }
    assert_eq!(good_suffix_table(b"aaa"), [1, 2, 3]);
    assert_eq!(good_suffix_table(b"wowwow"), [3, 3, 3, 5, 2, 1]);
}

#[test]
fn bad_character_tables_hold_rightmost_indices() {
    let needle = b"ab\xFFa\0c";
    for (algorithm, covered) in
        [(Algorithm::BadCharacter, 6), (Algorithm::BoyerMoore, 6), (Algorithm::Horspool, 5)]
    {
        let table: Vec<_> = Query::exact(needle).with_searcher(using(algorithm), |searcher| {
            searcher.bad_character_table().unwrap().collect()
        });
        let expected = Vec::from_iter(
            (0..=255).map(|byte| needle[..covered].iter().rposition(|&other| other == byte)),
        );
        assert_eq!(table, expected);
    }
}

#[test]
fn every_step_follows_its_algorithm() {
    let haystack = all_strings(b"abc", 5).concat();
    for needle in all_strings(b"ab", 5).into_iter().skip(1) {
        let last = needle.len() - 1;
        let bad_character = |part: &[u8], index: usize, byte| {
            let rightmost =
                part.iter().rposition(|&other| other == byte).map_or(-1, |at| at as isize);
            (index as isize - rightmost).max(1) as usize
        };
        for &algorithm in &Algorithm::ALL[1..] {
            let (mut alignment, mut known) = (0, 0);
            for step in steps(using(algorithm), &needle, &haystack) {
                let window = &haystack[alignment..][..needle.len()];
                let mismatch = (0..=last).rfind(|&index| window[index] != needle[index]);
                let bad = mismatch.map(|index| bad_character(&needle, index, window[index]));
                let good = Some(strong_shift(&needle, mismatch.unwrap_or(0)));
                let (bad, good) = match algorithm {
                    Algorithm::BadCharacter => (bad, None),
                    Algorithm::GoodSuffix => (None, good),
                    Algorithm::Horspool => {
                        (Some(bad_character(&needle[..last], last, window[last])), None)
                    }
                    _ => (bad, good),
                };
                let rule = if bad > good {
                    Rule::BadCharacter
                } else if good.is_some() {
                    Rule::GoodSuffix
                } else {
                    Rule::Match
                };
                assert_eq!((step.alignment, step.mismatch), (alignment, mismatch));
                assert_eq!((step.bad_character_shift, step.good_suffix_shift), (bad, good));
                assert_eq!((step.shift, step.rule), (bad.max(good).unwrap_or(1), rule));
                assert_eq!(step.comparisons, needle.len() - mismatch.unwrap_or(known));
                let galil = algorithm == Algorithm::BoyerMoore && mismatch.is_none();
                known = if galil { needle.len() - step.shift } else { 0 };
                alignment += step.shift;
            }
            assert!(alignment + needle.len() > haystack.len(), "the trace ended early");
        }
    }
}

#[test]
fn galils_rule_compares_each_byte_once_when_all_match() {
    let comparisons = |algorithm| -> usize {
        steps(using(algorithm), &[b'a'; 50], &[b'a'; 1000])
            .iter()
            .map(|step| step.comparisons)
            .sum()
    };
    assert_eq!(comparisons(Algorithm::BoyerMoore), 1000);
    assert_eq!(comparisons(Algorithm::BadCharacter), 951 * 50);
}

#[test]
fn without_overlaps_a_match_moves_the_whole_needle() {
    let steps = steps(using(Algorithm::BoyerMoore).overlapping(false), b"aa", b"aaaaa");
    let summary = Vec::from_iter(steps.iter().map(|step| (step.alignment, step.shift, step.rule)));
    assert_eq!(summary, [(0, 2, Rule::Match), (2, 2, Rule::Match)]);
}

#[test]
fn only_what_an_algorithm_has_can_be_read() {
    let query = Query::exact(b"abc");
    let refused = Some(Error::UnsupportedAlgorithm);
    query.with_searcher(Options::new(), |tuned| {
        assert_eq!(tuned.trace(b"abc", |_| ControlFlow::Continue(())).err(), refused)
    });
    query.with_searcher(using(Algorithm::Horspool), |searcher| {
        assert_eq!(searcher.good_suffix_table().err(), refused)
    });
    query.with_searcher(using(Algorithm::GoodSuffix), |searcher| {
        assert_eq!(searcher.bad_character_table().err(), refused)
    });
}
