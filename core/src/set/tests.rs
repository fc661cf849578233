//! One table of cases, and random ones, against every filter, verifier, rule and backend, forced in turn.

use core::mem::MaybeUninit;

use super::SetOptions;
use super::ends::affix::Affixes;
use super::options::{Overrides, Source};
use super::shared::depth::Orientation;
use super::tuning::TRIE_DEPTH;
use crate::set_model::{self as model, RULES};
use crate::{Backend, Needle, Set, SetImage};

/// As many as there are loops of Teddy, of shift-or and of the q-gram skip.
const FILTER_LOOPS: usize = 10 + 2 + 12;

/// Each filter's every loop, on prefixes and on atoms; the seeker; the automaton; and the length classes, the
/// comparisons and the long needles' automaton in turn.
fn all_overrides() -> Vec<Overrides> {
    let usual = Overrides { delegates: false, indexes_ends: false, ..SetOptions::new().overrides };
    // Without an automaton, nothing takes over from a forced filter.
    let filters = (0..2 * FILTER_LOOPS).map(|index| Overrides {
        only_source: Some([Source::Prefixes, Source::Atoms][index / FILTER_LOOPS]),
        only_filter: Some(index % FILTER_LOOPS),
        max_joining_needles: [0, usize::MAX][index % 2],
        builds_automata: index % 3 == 0,
        ..usual
    });
    let verifiers = [(1, 0), (2, 0), (9, 0), (1, usize::MAX), (3, 2)].map(
        |(trie_depth, max_compared_needles)| Overrides {
            trie_depth,
            max_compared_needles,
            max_joining_needles: trie_depth - 1,
            builds_automata: trie_depth == 9,
            ..usual
        },
    );
    let automata = [2, 9, usual.trie_depth].map(|trie_depth| Overrides {
        trie_depth,
        only_source: Some(Source::Unfiltered),
        ..usual
    });
    let seeker = Overrides { only_source: Some(Source::Seeker), ..usual };
    [SetOptions::new().overrides, usual, seeker]
        .into_iter()
        .chain(filters)
        .chain(verifiers)
        .chain(automata)
        .collect()
}

fn every_way() -> Vec<SetOptions> {
    let rules = Backend::available()
        .flat_map(|backend| RULES.map(|rule| SetOptions::new().backend(backend).rule(rule)));
    rules
        .flat_map(|options| {
            all_overrides().into_iter().map(move |overrides| SetOptions { overrides, ..options })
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
fn each_forced_filter_is_a_different_loop() {
    let needles = vec![(vec![b'a'; 30], false), (vec![b'b'; 30], false)];
    let describe = |index| {
        let overrides = Overrides {
            only_source: Some(Source::Prefixes),
            only_filter: Some(index),
            ..SetOptions::new().overrides
        };
        let set = model::with_set(&needles, SetOptions { overrides, ..SetOptions::new() }, |set| {
            format!("{set:?}")
        });
        let after =
            |field: &str, end: &str| Some(set.split_once(field)?.1.split_once(end)?.0.to_owned());
        assert!(set.contains("count: 1, start: 0"));
        (after("levels: [", ")"), after("shape: ", "}"))
    };
    let loops = std::collections::HashSet::<_>::from_iter((0..2 * FILTER_LOOPS).map(describe));
    let has_shuffles = !matches!(Backend::best(), Backend::Portable | Backend::Sse2);
    assert_eq!(loops.len(), FILTER_LOOPS - if has_shuffles { 0 } else { 10 });
}

/// A forced loop's tables may be ones that no small set would choose.
#[test]
fn every_way_survives_saving() {
    let ways = every_way();
    for seed in model::seeds(33) {
        let (needles, haystack) = model::random_case(seed);
        for options in ways.iter().skip(seed as usize % 11).step_by(11) {
            model::with_set(&needles, *options, |built| {
                let mut bytes = vec![0; built.save(&mut []).unwrap() + 7];
                let padding = bytes.as_ptr().align_offset(8);
                built.save(&mut bytes[padding..]).unwrap();
                let image =
                    SetImage::new(&bytes[padding..]).unwrap().backend(built.backend()).unwrap();
                let mut memory = vec![MaybeUninit::uninit(); image.memory_size().unwrap()];
                let loaded = image.load_in_place(&mut memory).unwrap();
                assert!(
                    loaded.matches(&haystack).eq(built.matches(&haystack)),
                    "seed {seed}, {options:?}"
                );
            });
        }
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
            // An eleventh of the ways each, in rotation.
            for options in ways.skip(seed as usize % 11).step_by(11) {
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
                .skip(seed as usize % 11)
                .step_by(11)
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

#[cfg(feature = "unicode")]
#[test]
fn random_words_and_merges() {
    use crate::word_model::{KINDS, keep_words, set_case};

    let all_overrides = all_overrides();
    for seed in model::seeds(300) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (needles, haystack) = set_case(model::ANY_SIZE, |limit| random.usize(..limit));
        let (words, is_unicode) = (KINDS.get(random.usize(..3)).copied(), random.bool());
        let all = match is_unicode {
            true => crate::text_model::occurrences(&needles, &haystack),
            false => model::naive(&needles, RULES[0], &haystack),
        };
        let all = keep_words(all, words, &haystack);
        for rule in model::RULES_AND_MERGING {
            let expected = model::select(all.clone(), rule);
            let options =
                SetOptions::new().rule(rule).whole_words(words).ignore_unicode_case(is_unicode);
            for &overrides in all_overrides.iter().skip(seed as usize % 17).step_by(17) {
                model::check(
                    &needles,
                    SetOptions { overrides, ..options },
                    &haystack,
                    &expected,
                    seed,
                );
            }
        }
    }
}

#[cfg(feature = "unicode")]
#[test]
fn random_positions() {
    let all_overrides = all_overrides();
    for seed in model::seeds(900) {
        let (query, haystack) = crate::position_model::random_case(seed);
        for &overrides in all_overrides.iter().skip(seed as usize % 13).step_by(13) {
            query.check(SetOptions { overrides, ..SetOptions::new() }, &haystack, seed);
        }
    }
}

/// The needles' last seven bytes cancel the hash of their first eight.
#[test]
fn needles_at_an_end_whose_hashes_all_collide() {
    let group =
        |bytes: &[u8]| Affixes::new(bytes, Orientation::Forward, false, &mut [0; 8]).group(0);
    let colliding = Vec::from_iter((0..400_000_u64).map(u64::to_le_bytes).filter_map(|start| {
        let hash = group(&start).hash_words(8);
        (hash >> 56 == 0).then(|| [&start[..], &hash.to_le_bytes()[..7]].concat())
    }));
    assert!(colliding.len() > 1000);
    assert!(colliding.iter().all(|needle| group(needle).hash(15) == group(&colliding[0]).hash(15)));

    // Every other one is in the set, twice.
    let half = Vec::from_iter(colliding.iter().step_by(2).map(|needle| (needle.clone(), false)));
    model::with_set(&[&half[..], &half].concat(), SetOptions::new().at_start(true), |set| {
        for (index, text) in colliding.iter().enumerate() {
            let expected =
                [index / 2, index / 2 + half.len()].into_iter().filter(|_| index % 2 == 0);
            assert!(set.matches(text).map(|found| found.needle as usize).eq(expected), "{index}");
        }
    });
}

/// Needles that begin or end with runs of many lengths, in text that is mostly runs.
#[test]
fn random_runs() {
    let ways = every_way();
    for seed in model::seeds(150) {
        let mut random = fastrand::Rng::with_seed(seed);
        let is_unicode = cfg!(feature = "unicode") && seed % 3 == 0;
        let mut runs = |count: usize, longest: usize, letters: &[&str]| {
            let run = |_| {
                letters[random.usize(..letters.len())]
                    .repeat(1 + random.usize(..longest) / random.usize(1..9))
            };
            String::from_iter((0..count).map(run)).into_bytes()
        };
        let count = [2, 5, 60][seed as usize / 3 % 3];
        let needles = Vec::from_iter(
            (0..count)
                .map(|index| (runs(1 + index % 3, 90, &["\0", " ", "k", "K"]), seed % 4 == 1)),
        );
        let letters = ["\0", " ", "k", "K", "\u{212A}"];
        let haystack =
            runs(60, [150, 1500][seed as usize / 9 % 2], &letters[..4 + usize::from(is_unicode)]);
        for rule in RULES {
            let expected = match is_unicode {
                #[cfg(feature = "unicode")]
                true => model::select(crate::text_model::occurrences(&needles, &haystack), rule),
                _ => model::naive(&needles, rule, &haystack),
            };
            let ways = ways.iter().filter(|options| options.rule == rule);
            for options in ways.skip(seed as usize % 47).step_by(47) {
                model::check(
                    &needles,
                    options.ignore_unicode_case(is_unicode),
                    &haystack,
                    &expected,
                    seed,
                );
            }
        }
    }
}

/// A round of these takes a million steps, which no limit may cut short on any size of word.
#[test]
fn without_an_automaton_the_trie_takes_any_number_of_steps() {
    let text = [b'a'; 9000];
    let needles = Vec::from_iter((1..=TRIE_DEPTH).map(|len| (text[..len].to_vec(), false)));
    let overrides = Overrides { builds_automata: false, ..SetOptions::new().overrides };
    model::with_set(&needles, SetOptions { overrides, ..SetOptions::new() }, |set| {
        assert_eq!(
            set.count(&text) as usize,
            (0..TRIE_DEPTH).map(|shorter| text.len() - shorter).sum()
        );
    });
}

/// Needles around the trie's depth, and of every byte value, in text that is made of their pieces and is longer
/// than the automaton's.
#[test]
fn random_deep_needles() {
    let ways = every_way();
    for seed in model::seeds(40) {
        let mut random = fastrand::Rng::with_seed(seed);
        let alphabet = [2, 3, 256][seed as usize % 3];
        let source = Vec::from_iter((0..700).map(|_| (97 + random.usize(..alphabet)) as u8));
        let source = source[..[700, 5, 90][seed as usize / 3 % 3]].repeat(400);
        let mut piece = || {
            let len =
                [1 + random.usize(..40), TRIE_DEPTH - 3 + random.usize(..7), random.usize(1..600)];
            let mut piece = source[random.usize(..700)..][..len[random.usize(..3)]].to_vec();
            if random.bool() {
                let at = random.usize(..piece.len());
                piece[at] ^= 1 << random.usize(..8);
            }
            piece
        };
        let needles =
            Vec::from_iter((0..12).map(|index| (piece(), seed % 2 == 0 && index % 2 == 0)));
        let mut haystack = Vec::new();
        for (needle, _) in &needles {
            haystack.extend([&piece()[..], needle].concat());
        }
        for rule in RULES {
            let expected = model::naive(&needles, rule, &haystack);
            let ways = ways.iter().filter(|options| options.rule == rule);
            for options in ways.skip(seed as usize % 19).step_by(19) {
                model::check(&needles, *options, &haystack, &expected, seed);
            }
        }
    }
}

/// Every spelling of every character is found by a set that has them all, which needs every scan for
/// rare ones at once; and by a set of that character, whose filter must allow it.
#[cfg(feature = "unicode")]
#[test]
fn every_spelling_is_found() {
    let cased =
        Vec::from_iter(('\0'..=char::MAX).filter(|&letter| crate::fold_case(letter) != letter));
    let needle =
        |letter: char| (format!("<{0}{0}{0}>", crate::fold_case(letter)).into_bytes(), false);
    let text = |letter: char| format!("{0}<{letter}{letter}{letter}>{0}", "-".repeat(100));
    for rule in RULES {
        let options = SetOptions::new().ignore_unicode_case(true).rule(rule);
        model::with_set(&cased.iter().map(|&letter| needle(letter)).collect(), options, |set| {
            assert!(cased.iter().all(|&letter| set.contains(text(letter).as_bytes())));
        });
        for (index, &letter) in cased.iter().enumerate() {
            let overrides = Overrides { only_filter: Some(index), ..options.overrides };
            model::with_set(&vec![needle(letter)], SetOptions { overrides, ..options }, |set| {
                assert!(set.contains(text(letter).as_bytes()), "{letter}");
            });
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
            let needle = Needle::new(&self.0[start..]).ignore_ascii_case(fastrand::u8(..) < 4);
            needle.at_end(fastrand::u8(..) < 4).min_start((fastrand::u8(..) < 4).into())
        }
    }
    let (mut memory, mut built) = (vec![0; 1 << 20], 0);
    for seed in 0..3000 {
        fastrand::seed(seed);
        let (needles, haystack) = model::random_case(seed);
        let needles = Vec::from_iter(needles.into_iter().take(6).map(|(bytes, _)| Fickle(bytes)));
        if let Ok(set) = Set::new(
            &needles,
            SetOptions::new()
                .rule(RULES[seed as usize % 3])
                .ignore_unicode_case(seed % 4 == 0)
                .at_end(seed % 5 == 0),
            &mut memory,
        ) {
            assert!(set.matches(&haystack).all(|found| haystack.get(found.range()).is_some()));
            built += 1;
        }
    }
    assert!(built > 100);
}
