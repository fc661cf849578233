//! The same for sets.

use super::{STAGES, by_stage, easy_text, total};
use crate::set_model::{self as model, Needles, RULES};
use crate::support::meter::Stage;
use crate::{Backend, MatchRule, Set, SetOptions};

/// For each byte of the haystack and of the needles. Filters and tries take their turns at each position.
pub const PER_BYTE: usize = 128;

/// For each call. A round filters at least a few blocks, and can fill a batch.
pub const PER_CALL: usize = 3072;

fn exact(needles: impl IntoIterator<Item = Vec<u8>>) -> Needles {
    needles.into_iter().map(|needle| (needle, false)).collect()
}

/// Needles of up to about `m` bytes, which a run of `a` or `ab` matches nearly or wholly.
pub fn families(m: usize) -> Vec<(&'static str, Needles)> {
    let a = |len: usize| vec![b'a'; len];
    let lens = || (1..=20).map(move |step| m * step / 20 + 1);
    let flawed = |at: usize, byte: u8| [a(at), vec![byte], a(m - at)].concat();
    vec![
        ("prefixes and suffixes", exact(lens().map(a))),
        ("a short one and near misses", exact([a(1), flawed(m, b'b'), flawed(0, b'b')])),
        ("misses at the end", exact(lens().map(|len| [a(len), b"b".into()].concat()))),
        ("misses at the start", exact(lens().map(|len| [b"b".into(), a(len)].concat()))),
        ("different only in the middle", exact((b'b'..=b'z').map(|byte| flawed(m / 2, byte)))),
        ("two different in the middle", exact([flawed(m / 2, b'b'), flawed(m / 2, b'c')])),
        ("the same grams", exact((0..20).map(|at| flawed(m / 4 + at * m / 40, b'b')))),
        (
            "periodic",
            exact(
                lens()
                    .map(|len| [b"ab".repeat(len / 2), b"aab".into()].concat())
                    .chain([b"ba".into()]),
            ),
        ),
    ]
}

pub fn assert_linear(name: &str, needles: &Needles, options: SetOptions, haystack: &[u8]) {
    let needle_bytes: usize = needles.iter().map(|(needle, _)| needle.len()).sum();
    let check = |call: &str, (stages, calls): ([usize; STAGES], usize)| {
        let bound = PER_BYTE * (haystack.len() + needle_bytes) + PER_CALL * calls;
        assert!(
            stages.iter().sum::<usize>() <= bound,
            "{call} on {name}, {options:?}: {stages:?} > {bound}"
        );
    };
    check("building", by_stage(|| model::with_set(needles, options, |_| 0)));
    model::with_set(needles, options, |set| {
        check("count", (by_stage(|| set.count(haystack)).0, 1));
        check("which", (by_stage(|| set.which(haystack, &mut vec![0; needles.len()])).0, 1));
        // Each of these may take a call for each match, so they get no more than that many.
        let piece =
            &haystack[..haystack.len() / (1 + set.count(haystack) as usize / haystack.len())];
        for capacity in [1, 100] {
            check(
                "find_all",
                by_stage(|| 1 + model::list(set, piece, || capacity).len() / capacity),
            );
        }
        for chunk_len in [1, 100, 10_000] {
            check(
                "feed",
                (
                    by_stage(|| model::stream(set, piece, || chunk_len)).0,
                    piece.len() / chunk_len + 1,
                ),
            );
        }
    });
}

#[test]
fn hostile_families() {
    for (n, m) in [(5000, 30), (5000, 200), (40_000, 12_000)] {
        let mut flawed = vec![b'a'; n];
        flawed.iter_mut().step_by(m - 1).for_each(|byte| *byte = b'b');
        for haystack in [vec![b'a'; n], b"ab".repeat(n / 2), flawed] {
            for (index, (name, mut needles)) in families(m).into_iter().enumerate() {
                needles.iter_mut().step_by(2).for_each(|needle| needle.1 = index % 2 == 0);
                for (rule, backend) in model::RULES_AND_MERGING
                    .into_iter()
                    .zip(Vec::from_iter(Backend::available()).into_iter().cycle().skip(index))
                {
                    assert_linear(
                        name,
                        &needles,
                        SetOptions::new().rule(rule).backend(backend),
                        &haystack,
                    );
                }
            }
        }
    }
}

fn stages(set: &Set, haystack: &[u8]) -> impl Fn(Stage) -> usize + use<> {
    let (stages, _) = by_stage(|| set.count(haystack));
    move |stage| stages[stage as usize]
}

#[test]
fn the_long_needles_automaton_takes_over_and_hands_back() {
    let needle = |middle: u8| [b"ab".repeat(200), vec![middle], b"ab".repeat(200)].concat();
    let needles = exact([needle(b'c'), needle(b'd')]);
    let hostile = b"ab".repeat(10_000);
    // Matches that are far apart, which direct comparison can afford.
    let (mut sparse, matches) = (Vec::new(), 100);
    for filler in easy_text(10_000 * matches).chunks(10_000) {
        sparse.extend([filler, b"-", &needles[0].0[..]].concat());
    }
    for rule in RULES {
        model::with_set(&needles, SetOptions::new().rule(rule), |set| {
            let both = [&hostile[..], &sparse].concat();
            assert_eq!(set.count(&both), matches as u64);
            let (alone, both) = (stages(set, &hostile), stages(set, &both));
            assert!(alone(Stage::LongAutomaton) > hostile.len() / 2);
            // Within a match the needles' first 248 bytes recur, so the automaton reads each match when
            // the search goes through it. A leftmost rule goes straight past.
            if rule != MatchRule::All {
                assert!(
                    both(Stage::LongAutomaton) < alone(Stage::LongAutomaton) + 1000,
                    "{rule:?}"
                );
            }
            assert!(
                both(Stage::Compare) > alone(Stage::Compare) + matches * needles[0].0.len(),
                "{rule:?}"
            );
        });
    }
}

#[test]
fn the_filters_leave_little_to_confirm() {
    let text = easy_text(2 << 20);
    let (pool, haystack) = text.split_at(1 << 20);
    for (count, len) in [(2, 4), (30, 8), (300, 7), (3000, 12), (30_000, 24), (100, 100)] {
        let needles = exact(pool.chunks(len).take(count).map(Vec::from));
        for (backend, rule) in Backend::available().zip(RULES.into_iter().cycle()) {
            model::with_set(&needles, SetOptions::new().backend(backend).rule(rule), |set| {
                let examined = stages(set, haystack);
                assert!(
                    examined(Stage::Compare) < haystack.len() / 25,
                    "{count} of {len}, {backend:?}: {}",
                    examined(Stage::Compare)
                );
                assert!(examined(Stage::Automaton) < haystack.len() / 100);
                // Long needles are sampled at a long stride, with a word or two for each sample.
                assert!(len < 24 || examined(Stage::Skip) <= 2 * haystack.len());
            });
        }
    }
}

#[test]
fn any_number_of_needles_that_share_their_endings_get_teddy() {
    let (mut text, endings) = (easy_text(1 << 20), [&b".com"[..], b".org", b".io"]);
    let names = text.chunks(5).zip(endings.iter().cycle()).take(5000);
    let needles = exact(names.map(|(name, ending)| [name, ending].concat()));
    text.extend(needles.iter().flat_map(|(needle, _)| needle));
    let has_shuffles = !matches!(Backend::best(), Backend::Portable | Backend::Sse2);
    model::with_set(&needles, SetOptions::new(), |set| {
        assert_eq!(format!("{set:?}").contains("Prefixes(Teddy"), has_shuffles);
        assert_eq!(set.which(&text, &mut [0; 625]), Ok(needles.len()));
    });
}

#[test]
fn a_few_long_siblings_are_compared_and_many_go_to_their_automaton() {
    let end = b"0123456789".repeat(26);
    let needle = |byte| [&end[..], &[byte], &end].concat();
    for count in [8, 9, 20] {
        model::with_set(&exact((0..count).map(needle)), SetOptions::new(), |set| {
            assert_eq!(stages(set, &end[5..])(Stage::LongAutomaton) > 0, count > 8);
        });
    }
}

#[test]
fn building_sorts_in_linear_time() {
    for count in [500, 50_000] {
        let needles = exact(easy_text(10 * count).chunks(10).map(Vec::from));
        let (stages, ()) = by_stage(|| model::with_set(&needles, SetOptions::new(), |_| ()));
        // There are two sorts. A pass reads each key twice, and at least halves the items.
        let passes = count.ilog2() as usize;
        let compared = stages[Stage::Compare as usize];
        assert!((4 * count..4 * passes * count).contains(&compared), "{count}: {compared}");
    }
}

#[test]
fn a_needle_that_cannot_win_costs_a_loop_of_finds_nothing() {
    let long = |len: usize| [vec![b'a'; len], b"b".into()].concat();
    let haystack = vec![b'a'; 20_000];
    for (winner, caseless) in [(1, false), (1, true), (20, false), (40, false), (40, true)] {
        let needles = vec![(vec![b'a'; winner], caseless), (long(10_000), false)];
        model::with_set(&needles, SetOptions::new().rule(MatchRule::LeftmostFirst), |set| {
            let finds = haystack.len() / winner;
            let work = total(|| {
                for start in (0..finds).map(|index| index * winner) {
                    assert_eq!(set.find(&haystack[start..]).unwrap().range(), 0..winner);
                }
            });
            assert!(work < 3000 * finds, "{winner}, {caseless}: {work}");
        });
    }
}

#[test]
fn the_first_of_the_matches_comes_before_the_second_is_sought() {
    let haystack = [&b"hunter2"[..], &easy_text(1 << 20), b"hunter2"].concat();
    for rule in RULES {
        model::with_set(
            &exact([b"hunter2".into(), b"letmein!".into()]),
            SetOptions::new().rule(rule),
            |set| {
                assert!(total(|| set.matches(&haystack).next().unwrap()) < 2000);
            },
        );
    }
}

#[test]
fn a_vocabulary_is_searched_in_a_few_steps_for_each_byte() {
    let text = easy_text(50_000);
    let tokens = (1..=7).flat_map(|len| text.chunks(len).take(2000).map(Vec::from));
    let needles = exact(std::collections::BTreeSet::from_iter(tokens));
    for rule in RULES {
        model::with_set(&needles, SetOptions::new().rule(rule), |set| {
            let examined = stages(set, &text);
            let steps = examined(Stage::Compare) + examined(Stage::Automaton);
            assert!((text.len()..5 * text.len() / 2).contains(&steps), "{rule:?}: {steps}");
            // Under leftmost-first only the single letters can win, and the trie takes one step for each.
            assert!(examined(Stage::Compare) < text.len() / 10 || rule == MatchRule::LeftmostFirst);
            let piece = &text[..3000];
            model::check(
                &needles,
                SetOptions::new().rule(rule),
                piece,
                &model::naive(&needles, rule, piece),
                0,
            );
        });
    }
}
