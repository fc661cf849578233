//! One table of cases, and random ones, against every strategy, rule and backend, forced in turn.

use super::SetOptions;
use super::options::{Strategy, TWOFOLD};
use crate::set_model::{self as model, RULES};
use crate::{Backend, Needle, Set};

/// Each filter's every loop, with the trie, the comparisons and the automaton behind it in turn.
fn strategies() -> Vec<Strategy> {
    let usual = Strategy { delegates: false, ..SetOptions::new().strategy };
    let nibbles =
        [2, 3, 4, 5, 6, 8].map(|count| Strategy { nibbles: 1 << count, strides: 0, ..usual });
    let sieves = [TWOFOLD, TWOFOLD + 1].map(|fold| {
        [1, 2, 3, 4, 5, 6, 8].map(|stride| Strategy {
            nibbles: 0,
            strides: 1 << stride | 1 << fold,
            ..usual
        })
    });
    let confirming = [(1, 0), (2, 0), (9, 0), (1, usize::MAX), (3, 2)]
        .map(|(trie_depth, max_rivals)| Strategy { trie_depth, max_rivals, ..usual });
    [&[SetOptions::new().strategy, usual][..], &nibbles, sieves.as_flattened(), &confirming]
        .concat()
}

fn every_way() -> Vec<SetOptions> {
    let rules = Backend::available()
        .flat_map(|backend| RULES.map(|rule| SetOptions::new().backend(backend).rule(rule)));
    rules
        .flat_map(|options| {
            strategies().into_iter().map(move |strategy| SetOptions { strategy, ..options })
        })
        .collect()
}

/// Needles, of which those after a `~` ignore case; a haystack; and its matches as needle@start,
/// under each rule in turn.
const CASES: &[(&str, &str, [&str; 3])] = &[
    ("", "abc", ["", "", ""]),
    ("a", "", ["", "", ""]),
    ("aa", "aaaaa", ["0@0 0@1 0@2 0@3", "0@0 0@2", "0@0 0@2"]),
    ("he she his hers", "ushers", ["1@1 0@2 3@2", "1@1", "1@1"]),
    ("a ab", "ab", ["0@0 1@0", "1@0", "0@0"]),
    ("ab a", "ab", ["1@0 0@0", "0@0", "0@0"]),
    ("abcd bc", "abcabcd", ["1@1 1@4 0@3", "1@1 0@3", "1@1 0@3"]),
    ("ab b ab b", "ab", ["0@0 2@0 1@1 3@1", "0@0", "0@0"]),
    ("b ~AB ab ~B", "ab aB", ["1@0 2@0 0@1 3@1 1@3 3@4", "1@0 1@3", "1@0 1@3"]),
    ("~@[ ~é", "`{ @[ É é", ["0@3 1@9", "0@3 1@9", "0@3 1@9"]),
    ("\0a a\0 a", "a", ["2@0", "2@0", "2@0"]),
    ("a aaaab", "aaaaab", ["0@0 0@1 0@2 0@3 0@4 1@1", "0@0 1@1", "0@0 0@1 0@2 0@3 0@4"]),
    ("abcde bcdx bc d", "abcdy", ["2@1 3@3", "2@1 3@3", "2@1 3@3"]),
    ("abcde bcdx bc d", "abcdx", ["2@1 3@3 1@1", "1@1", "1@1"]),
    (
        "0123456789abcdefghijklmnopqrstuvwxyz ~123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ! z 0",
        "0123456789abcdefghijklmnopqrstuvwxyz!",
        ["3@0 0@0 2@35 1@1", "0@0", "0@0"],
    ),
];

#[test]
fn the_table_of_cases() {
    let ways = every_way();
    for (needles, haystack, answers) in CASES {
        let needles =
            Vec::from_iter(needles.split_terminator(' ').map(|word| {
                (word.trim_start_matches('~').as_bytes().to_vec(), word.starts_with('~'))
            }));
        for (rule, answer) in RULES.into_iter().zip(answers) {
            let expected = model::naive(&needles, rule, haystack.as_bytes());
            let written = expected.iter().map(|found| format!("{}@{}", found.needle, found.start));
            assert_eq!(Vec::from_iter(written).join(" "), *answer, "{haystack} {rule:?}");
            for options in ways.iter().filter(|options| options.rule == rule) {
                model::check(&needles, *options, haystack.as_bytes(), &expected, 0);
            }
        }
    }
}

/// Otherwise the tests here would run the same few loops again and again.
#[test]
fn a_forced_sieve_is_the_one_built() {
    let needles = vec![(b"abcdefgh".to_vec(), false), (b"stuvwxyz".to_vec(), false)];
    for strategy in strategies().into_iter().filter(|strategy| strategy.nibbles == 0) {
        let (stride, twofold) =
            (strategy.strides.trailing_zeros(), strategy.strides >> TWOFOLD == 0b10);
        let shape = format!("stride: {stride}, gram: {}, twofold: {twofold}", 9 - stride);
        model::with_set(&needles, SetOptions { strategy, ..SetOptions::new() }, |set| {
            assert!(format!("{set:?}").contains(&shape), "{shape}");
        });
    }
}

#[test]
fn random_cases() {
    let ways = every_way();
    for seed in model::seeds(400) {
        let (needles, haystack) = model::random_case(seed);
        for rule in RULES {
            let expected = model::naive(&needles, rule, &haystack);
            let ways = ways.iter().filter(|options| options.rule == rule);
            // A fifth of the ways each, in rotation.
            for options in ways.skip(seed as usize % 5).step_by(5) {
                model::check(&needles, *options, &haystack, &expected, seed);
            }
        }
    }
}

#[cfg(feature = "unicode")]
#[test]
fn random_cases_in_unicode() {
    let ways = every_way();
    for seed in model::seeds(300) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (needles, haystack) =
            crate::text_model::set_case(model::ANY_SIZE, |limit| random.usize(..limit));
        for rule in RULES {
            let expected = model::select(crate::text_model::occurrences(&needles, &haystack), rule);
            for options in ways
                .iter()
                .filter(|options| options.rule == rule)
                .skip(seed as usize % 5)
                .step_by(5)
            {
                model::check(
                    &needles,
                    options.ignore_unicode_case(true),
                    &haystack,
                    &expected,
                    seed,
                );
            }
        }
    }
}

/// Safe code can do this, so it must not lead to a read outside the tables.
#[test]
fn needles_that_change_while_a_set_is_built() {
    struct Fickle(Vec<u8>);
    impl crate::AsNeedle for Fickle {
        fn as_needle(&self) -> Needle<'_> {
            let start = if fastrand::u8(..) < 40 { fastrand::usize(..self.0.len()) } else { 0 };
            Needle::new(&self.0[start..]).ignore_ascii_case(fastrand::u8(..) < 4)
        }
    }
    let (mut memory, mut built) = (vec![0; 1 << 20], 0);
    for seed in 0..3000 {
        fastrand::seed(seed);
        let (needles, haystack) = model::random_case(seed);
        let needles = Vec::from_iter(needles.into_iter().take(6).map(|(bytes, _)| Fickle(bytes)));
        if let Ok(set) = Set::new(
            &needles,
            SetOptions::new().rule(RULES[seed as usize % 3]).ignore_unicode_case(seed % 4 == 0),
            &mut memory,
        ) {
            assert!(set.matches(&haystack).all(|found| haystack.get(found.range()).is_some()));
            built += 1;
        }
    }
    assert!(built > 100);
}
