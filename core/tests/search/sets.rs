//! Sets: properties, limits and memory. `src/set/tests.rs` forces each strategy in turn.

use std::ops::ControlFlow::{Break, Continue};

use bmsearch_core::{
    Backend, Error, MAX_NEEDLE_LEN, MAX_SET_NEEDLES, Match, MatchRule, Set, SetCursor, SetOptions,
    SetStream,
};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::set_model::{self as model, RULES};
use crate::{all_strings, random_bytes, text_model};

fn exact<const N: usize>(needles: [&str; N]) -> model::Needles {
    needles.map(|needle| (needle.into(), false)).into()
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn agree_with_the_model(
        needles in vec(("[abA]{1,6}|(ab){14,20}a?".prop_map(String::into_bytes), any::<bool>()), 0..12),
        haystack in "([abAB]{0,9}|(ab){10,30}){0,30}",
        seed: u64,
    ) {
        for rule in RULES {
            let expected = model::naive(&needles, rule, haystack.as_bytes());
            for backend in Backend::available() {
                model::check(&needles, SetOptions::new().rule(rule).backend(backend), haystack.as_bytes(), &expected, seed);
            }
        }
    }
}

#[test]
fn any_cursor_gives_matches_inside_the_haystack_and_ends() {
    let mut random = fastrand::Rng::with_seed(1);
    for seed in model::seeds(300) {
        let (needles, haystack) = match seed % 2 {
            0 => text_model::set_case(model::ANY_SIZE, |limit| random.usize(..limit)),
            _ => model::random_case(seed),
        };
        model::with_set(
            &needles,
            SetOptions::new().ignore_unicode_case(seed % 2 == 0).rule(RULES[seed as usize % 3]),
            |set| {
                for _ in 0..10 {
                    let mut words = [0; 16]
                        .map(|_| random.u64(..) >> [0, 32, 50, 54, 58, 63][random.usize(..6)]);
                    let mut batch = [Match::default(); 500];
                    while let count @ 1.. =
                        set.find_all(&haystack, SetCursor::in_words(&mut words), &mut batch)
                    {
                        let is_inside = |found: &Match| {
                            haystack.get(found.range()).is_some()
                                && (found.needle as usize) < needles.len()
                        };
                        assert!(batch[..count].iter().all(is_inside));
                    }
                }
            },
        );
    }
}

#[test]
fn a_cursor_from_a_longer_haystack_gives_nothing_beyond_this_one() {
    let options = SetOptions::new();
    model::with_set(&exact(["a", "a"]), options, |set| {
        let (mut cursor, mut found) = (SetCursor::default(), [Match::default()]);
        assert_eq!(set.find_all(b"..a", &mut cursor, &mut found), 1);
        assert_eq!(set.find_all(b"..", &mut cursor, &mut found), 0);
    });
}

#[test]
fn only_ascii_letters_fold() {
    let needles = Vec::from_iter((0..=255).map(|byte| (vec![byte; 8], true)));
    let haystack = Vec::from_iter((0..=255).flat_map(|byte| [byte; 8]));
    for rule in RULES {
        let expected = model::naive(&needles, rule, &haystack);
        model::check(&needles, SetOptions::new().rule(rule), &haystack, &expected, 0);
    }
}

#[test]
fn a_lone_needle_fills_any_room() {
    model::with_set(&exact(["a"]), SetOptions::new(), |set| {
        for capacity in [255, 256, 257, 700] {
            assert_eq!(model::list(set, &[b'a'; 1000], || capacity).len(), 1000);
        }
    });
}

#[test]
fn one_replacement_or_one_for_each_needle() {
    let options = SetOptions::new().rule(MatchRule::LeftmostFirst);
    model::with_set(&exact(["a", "b", "c"]), options, |set| {
        let mut out = [0; 4];
        assert_eq!((set.replace(b"a.bc", &["#"], &mut out), &out), (Ok(4), b"#.##"));
        assert_eq!(set.replace(b"a", &["1", "2"], &mut out), Err(Error::ReplacementCount));
    });
}

#[test]
fn streams_in_chunks_of_every_length() {
    let (long, text) = ("ab".repeat(200), ["ab".repeat(450), "c".into()].concat().repeat(3));
    let needles = exact(["ab", "abab", &long]);
    for rule in RULES {
        let expected = model::naive(&needles, rule, text.as_bytes());
        model::with_set(&needles, SetOptions::new().rule(rule), |set| {
            assert!(SetStream::memory_size(set) <= 2 * long.len() + 512);
            for len in (1..1200).step_by(13) {
                assert!(model::stream(set, text.as_bytes(), || len) == expected, "{len}");
            }
        });
    }
}

#[test]
fn a_stream_starts_again_after_a_reset() {
    model::with_set(&exact(["ab", "cd"]), SetOptions::new(), |set| {
        let mut window = vec![0; SetStream::memory_size(set)];
        let (mut stream, mut starts) = (SetStream::new(set, &mut window).unwrap(), Vec::new());
        let mut stop = |found: Match| {
            starts.push(found.start);
            Break(())
        };
        assert_eq!(stream.feed(b"..ab.a", &mut stop), Ok(Break(())));
        assert_eq!(stream.feed(b"cd", &mut stop), Ok(Break(())));
        stream.reset();
        assert_eq!(stream.feed(b"b", &mut stop), Ok(Continue(())));
        assert_eq!(stream.feed(b"cd", &mut stop), Ok(Break(())));
        assert_eq!(starts, [2, 1]);
    });
}

/// Just so many long needles need more scratch space than the filters that later take its place.
#[test]
fn memory_suffices_for_building() {
    let text = random_bytes(43_690 + 32, 4);
    let needles = Vec::from_iter(text.windows(33).map(|bytes| (bytes.to_vec(), false)));
    model::with_set(&needles, SetOptions::new().rule(MatchRule::LeftmostFirst), |set| {
        assert_eq!(set.count(&text), text.len() as u64 / 33);
    });
}

#[test]
fn memory_keeps_its_bound_and_suffices() {
    let random =
        |count: usize, len| Vec::from_iter(random_bytes(count * len, 1).chunks(len).map(Vec::from));
    let mut lists = vec![
        all_strings(b"ab", 10).split_off(1),
        all_strings(&random_bytes(30, 2), 3).split_off(1),
    ];
    for len in [1, 2, 3, 4, 8, 9, 17, 32, 33, 400, 2000] {
        lists.extend([1, 2, 40, 300, 5000].map(|count| random(count.min(200_000 / len), len)));
    }
    let with_words = SetOptions::new().whole_words(Some(bmsearch_core::WholeWords::Ascii));
    let all_options = [&RULES.map(|rule| SetOptions::new().rule(rule))[..], &[with_words]].concat();
    for (list, &options) in
        lists.iter().flat_map(|list| all_options.iter().map(move |each| (list, each)))
    {
        let needles = Vec::from_iter(list.iter().cloned().zip([false, true].into_iter().cycle()));
        let listed = Vec::from_iter(needles.iter().map(|(bytes, caseless)| {
            bmsearch_core::Needle::new(bytes).ignore_ascii_case(*caseless)
        }));
        let size = Set::memory_size(&listed, options).unwrap() + size_of::<Set>() + 16;
        assert!(
            size <= 32 * list.concat().len() + (16 << 10),
            "{} of {}: {size}",
            list.len(),
            list[0].len()
        );
        model::with_set(&needles, options, |set| {
            assert!(list.iter().all(|needle| set.contains(needle)))
        });
    }
}

#[test]
fn a_million_needles() {
    let text = Vec::from_iter(
        random_bytes(1_000_023, 3).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]),
    );
    let (needles, options) = (Vec::from_iter(text.windows(24)), SetOptions::new());
    let mut memory = vec![0; Set::memory_size(&needles, options).unwrap()];
    assert!(memory.len() < 8 * 24 * needles.len());
    let set = Set::new(&needles, options, &mut memory).unwrap();
    assert!(
        set.matches(&text).map(|found| (found.start, found.needle)).eq((0..).zip(0..1_000_000))
    );
}

#[test]
fn limits_and_short_memory() {
    let (options, page) = (SetOptions::new(), [0; 4096]);
    assert_eq!(Set::memory_size(&["a", ""], options), Err(Error::EmptyNeedle));
    assert!(Set::memory_size(&vec![[1]; MAX_SET_NEEDLES], options).is_ok());
    assert_eq!(Set::memory_size(&vec![[1]; MAX_SET_NEEDLES + 1], options), Err(Error::TooLarge));
    assert_eq!(
        Set::memory_size(&vec![&page; MAX_NEEDLE_LEN / 4096 + 1], options),
        Err(Error::TooLarge)
    );
    let mut memory = vec![0; Set::memory_size(&["a", "b"], options).unwrap()];
    assert_eq!(
        Set::new(&["a", "b"], options, &mut memory[1..]).unwrap_err(),
        Error::MemoryTooSmall
    );
    let set = Set::new(&["a", "b"], options, &mut memory).unwrap();
    assert_eq!((set.len(), set.is_empty(), set.backend()), (2, false, Backend::best()));
    assert_eq!(SetStream::new(&set, &mut [0; 9]).unwrap_err(), Error::MemoryTooSmall);
}

#[test]
fn the_least_and_the_most_that_a_set_can_hold() {
    model::with_set(&exact([]), SetOptions::new(), |set| assert!(set.is_empty()));
    let half = vec![0; MAX_NEEDLE_LEN / 2];
    // A 32-bit target cannot address their tables.
    assert_eq!(Set::memory_size(&[&half; 2], SetOptions::new()).is_ok(), usize::BITS > 32);
}
