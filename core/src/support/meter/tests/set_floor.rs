//! What keeps a set quick where the text resembles its needles: atoms, the automaton, and the seeker.

use super::set_calls::Call;
use super::{by_stage, easy_text, total, with_searcher};
use crate::set_model::{self as model, Needles, RULES_AND_MERGING};
use crate::support::meter::Stage;
use crate::{Backend, MatchRule, Options, Set, SetOptions, WholeWords};

const LEN: usize = 256 << 10;

fn exact<N: AsRef<[u8]>>(needles: impl IntoIterator<Item = N>) -> Needles {
    needles.into_iter().map(|needle| (needle.as_ref().to_vec(), false)).collect()
}

/// The bytes that a stage examines for each byte of the text, in counting its matches.
fn per_byte(set: &Set, text: &[u8]) -> impl Fn(Stage) -> f64 + use<> {
    let ((stages, _), len) = (by_stage(|| set.count(text)), text.len());
    move |stage| stages[stage as usize] as f64 / len as f64
}

fn every_way() -> impl Iterator<Item = SetOptions> {
    Backend::available().flat_map(|backend| {
        RULES_AND_MERGING.map(|rule| SetOptions::new().backend(backend).rule(rule))
    })
}

/// Each list shares what the text is full of at both its ends, so its prefixes are useless under any rule.
#[test]
fn atoms_leave_little_to_verify() {
    let names = Vec::from_iter(easy_text(6 * 5000).chunks(6).map(Vec::from));
    let between = |side: &[u8], name: &[u8]| [side, name, side].concat();
    let sides = [
        "https://www.example.com/api/v1/products/".into(),
        "─".repeat(12),
        "CA".repeat(40),
        " ".repeat(100),
    ];
    for (side, count) in
        sides.iter().map(String::as_bytes).flat_map(|side| [(side, 2), (side, 200)])
    {
        // The shared part is cut at a different length in each needle.
        let needles =
            exact((0..count).map(|index| between(side, &names[index])[index % 9..].to_vec()));
        let lines = names[count..].iter().flat_map(|name| between(&side.repeat(2), name));
        let text = Vec::from_iter(lines.take(LEN));
        for options in every_way() {
            model::with_set(&needles, options, |set| {
                let examined = per_byte(set, &text);
                let verified = examined(Stage::Compare) + examined(Stage::Automaton);
                assert!(verified < 0.4, "{count} around {side:?}, {options:?}: {verified}");
            });
        }
    }
}

/// Every window of these needles is all over the text, so no filter helps.
#[test]
fn the_automaton_is_a_floor() {
    let mut random = fastrand::Rng::with_seed(1);
    let text = b"ab".repeat(LEN / 2);
    let flawed = |len: usize, at: usize| {
        let mut needle = text[..len].to_vec();
        needle[at] ^= b'a' ^ b'b';
        needle
    };
    // Each is found at every other position, or nearly so, and only after many steps down the trie.
    let nested = exact((1..=100).map(|half| &text[..2 * half]).chain([&text[1..200]]));
    let near_misses = exact((1..199).map(|at| flawed(200, at)));
    let mut flawed_text = text.clone();
    (0..LEN / 20).for_each(|_| flawed_text[random.usize(..LEN)] ^= b'a' ^ b'b');
    let letters = || b'a'..=b'z';
    let pairs = exact(letters().flat_map(|first| letters().map(move |second| [first, second])));
    let mut mixed_case = near_misses.clone();
    mixed_case.iter_mut().step_by(2).for_each(|needle| needle.1 = true);

    for (name, needles, text) in [
        ("nested", &nested, &text),
        ("near misses", &near_misses, &flawed_text),
        ("mixed case", &mixed_case, &flawed_text),
        ("pairs", &pairs, &text),
    ] {
        for options in every_way().flat_map(|options| [options, options.ignore_unicode_case(true)])
        {
            model::with_set(needles, options, |set| {
                assert!(format!("{set:?}").contains("automaton_cost: Some"), "{name}, {options:?}");
                let examined = per_byte(set, text);
                let (trie, automaton) = (examined(Stage::Compare), examined(Stage::Automaton));
                assert!(trie < 1.5 && automaton < 6.0, "{name}, {options:?}: {trie}, {automaton}");
            });
        }
    }
}

/// Random needles share almost no states, and so take the most.
#[test]
fn the_memory_bound_leaves_room_for_an_automaton() {
    let mut random = fastrand::Rng::with_seed(1);
    for (len, count) in
        [5, 6, 9, 17, 248].into_iter().flat_map(|len| [(len, 10), (len, 40_000 / len)])
    {
        let needle = |index| (Vec::from_iter((0..len).map(|_| random.u8(..))), index % 2 == 0);
        let needles = Vec::from_iter((0..count).map(needle));
        for rule in RULES_AND_MERGING {
            let options = SetOptions::new().rule(rule).whole_words(Some(WholeWords::Ascii));
            let has_floor =
                |set: &Set| set.tables().is_some_and(|it| it.verifier.automaton_cost.is_some());
            assert!(model::with_set(&needles, options, has_floor), "{count} of {len}, {rule:?}");
        }
    }
}

/// One search of a short haystack has no time to learn.
#[test]
fn the_floor_holds_in_short_haystacks() {
    let text = [b'a'; 200];
    let needles = exact(
        (1..=100)
            .map(|len| [&text[..len], b"b", &text[..100]].concat())
            .chain([text[..100].to_vec()]),
    );
    for options in every_way() {
        model::with_set(&needles, options, |set| {
            let examined = per_byte(set, &text);
            assert!(examined(Stage::Compare) + examined(Stage::Automaton) < 8.0, "{options:?}");
        });
    }
}

/// The padded needles' atoms lie at every depth, so one round reads far beyond its positions.
#[test]
fn a_match_at_every_byte_is_found_without_a_round_for_each() {
    let names = easy_text(4 * 200);
    let padded = names.chunks(4).enumerate().map(|(index, name)| {
        let padding = vec![0; 8 + index / 2];
        [&padding[..], name, &padding].concat()
    });
    let (needles, text) = (exact(padded.chain([b" ".to_vec()])), vec![b' '; 16 << 10]);
    for options in every_way() {
        model::with_set(&needles, options, |set| {
            for call in [Call::ListSingly, Call::FindLoop] {
                let (work, _) = call.metered(set, &text);
                assert!(work.examined < 64.0, "{call:?}, {options:?}: {work:?}");
            }
        });
    }
}

#[test]
fn rare_bytes_are_sought_with_one_load() {
    let text = [&easy_text(LEN)[..], b" FIXME or XXX, user@host"].concat();
    for needles in [exact(["FIXME", "XXX"]), exact(["FIXME", "XXX", "user@host", "Quiz"])] {
        for options in every_way() {
            model::with_set(&needles, options, |set| {
                assert_eq!(set.count(&text) as usize, needles.len().min(3));
                assert!(total(|| set.count(&text)) < LEN + LEN / 50, "{options:?}");
            });
        }
    }
}

/// A searcher samples this needle about once in its length, where the set's filters would read far more.
#[test]
fn a_lone_needle_is_sought_by_a_searcher_under_every_flag() {
    let needle = b"the_quick_brown_dog_jumped_over_the_lazy_cat_".repeat(5);
    let text = [&easy_text(8 * LEN)[..], b" ", &needle].concat();
    let (set_options, options) = (SetOptions::new(), Options::new());
    for (set_options, options) in [
        (set_options.rule(MatchRule::MergeOverlaps), options),
        (set_options.whole_words(Some(WholeWords::Ascii)), options),
        (set_options.whole_words(Some(WholeWords::Unicode)), options),
        (set_options.ignore_unicode_case(true), options.ignore_unicode_case(true)),
    ] {
        let alone = with_searcher(&needle, options, |searcher| total(|| searcher.count(&text)));
        let in_set = model::with_set(&exact([&needle]), set_options, |set| {
            total(|| assert_eq!(set.count(&text), 1))
        });
        assert!(in_set < 2 * alone, "{set_options:?}: {in_set}, {alone}");
    }
}

#[test]
fn characters_that_start_like_a_rare_spelling_are_not_decoded() {
    for (needle, lookalike) in [("kafka", "№"), ("kafka", "™℃"), ("straße", "ạả"), ("βιβλίο", "ᾳᾶ")]
    {
        let text = format!("a line of text with {lookalike} in it\n").repeat(1000).into_bytes();
        let options = Options::new().ignore_unicode_case(true);
        let (stages, _) = with_searcher(needle.as_bytes(), options, |searcher| {
            by_stage(|| searcher.count(&text))
        });
        assert!(stages[Stage::Compare as usize] < text.len() / 100, "{needle} among {lookalike}");
        model::with_set(
            &exact([needle, "zebra"]),
            SetOptions::new().ignore_unicode_case(true),
            |set| {
                let examined = per_byte(set, &text);
                assert!(
                    examined(Stage::Compare) + examined(Stage::Automaton) < 0.01,
                    "{needle} among {lookalike}"
                );
            },
        );
    }
}
