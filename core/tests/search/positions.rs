//! Needles that say where they may match.

use std::ops::ControlFlow;

use bmsearch_core::MatchRule::{All, LeftmostFirst, LeftmostLongest, MergeOverlaps};
use bmsearch_core::{
    Backend, Error, MAX_NEEDLE_LEN, Match, MatchRule, Needle, Neighbours, Set, SetCursor,
    SetOptions, SetStream, WholeWords,
};

use crate::position_model::{self, Place, Query};
use crate::set_model::{self, RULES_AND_MERGING};
use crate::{all_strings, column_model, random_bytes};

const ANYWHERE: Place = Place { at_start: false, at_end: false, min_start: 0, max_end: None };
const AT_START: Place = Place { at_start: true, ..ANYWHERE };
const AT_END: Place = Place { at_end: true, ..ANYWHERE };

fn within(min_start: u64, max_end: u64) -> Place {
    Place { min_start, max_end: Some(max_end), ..ANYWHERE }
}

fn query(needles: &[(&str, Place)], rule: MatchRule) -> Query {
    let places = needles.iter().map(|needle| needle.1).collect();
    let needles = needles.iter().map(|needle| (needle.0.into(), false)).collect();
    Query { needles, places, rule, ..Query::default() }
}

/// Checks every call, and gives the matches as needle@start.
fn found(query: &Query, haystack: &str) -> String {
    let matches = query.check(SetOptions::new(), haystack.as_bytes(), 0);
    Vec::from_iter(matches.iter().map(|found| format!("{}@{}", found.needle, found.start)))
        .join(" ")
}

fn domains(names: &[&str]) -> Query {
    let needles = Vec::from_iter(names.iter().map(|&name| (name, ANYWHERE)));
    Query {
        at_end: true,
        words: Some(WholeWords::Ascii),
        separators: Some(b".".into()),
        ..query(&needles, All)
    }
}

#[test]
fn equal_needles_with_different_bounds() {
    // The second is longer than the trie is deep.
    for needle in ["ab".into(), "ab".repeat(150) + "c"] {
        let len = needle.len() as u64;
        let needles = [within(0, len), within(len, 2 * len), AT_END].map(|place| (&*needle, place));
        for rule in RULES_AND_MERGING {
            assert_eq!(
                found(&query(&needles, rule), &needle.repeat(4)),
                format!("0@0 1@{len} 2@{}", 3 * len)
            );
        }
    }
}

#[test]
fn a_longer_needle_that_fails_its_bounds_lets_a_shorter_one_win() {
    let needles = [("new york", within(0, 8)), ("new", ANYWHERE)];
    for rule in [LeftmostLongest, LeftmostFirst, MergeOverlaps] {
        assert_eq!(found(&query(&needles, rule), "new york new york"), "0@0 1@9");
    }
}

#[test]
fn a_needle_that_leftmost_first_would_have_dropped() {
    let mut needles =
        query(&[("a", AT_START), ("abc", within(0, 7)), ("ab", ANYWHERE)], LeftmostFirst);
    assert_eq!(found(&needles, "abc abc abc"), "0@0 1@4 2@8");
    needles.needles[0].1 = true;
    assert_eq!(found(&needles, "abc abc abc"), "0@0 1@4 2@8");
}

#[test]
fn a_match_at_the_very_end_of_a_stream_waits_for_the_finish() {
    for (rule, other) in
        RULES_AND_MERGING.into_iter().flat_map(|rule| [(rule, AT_END), (rule, ANYWHERE)])
    {
        query(&[("end", AT_END), ("x", other)], rule).with_set(SetOptions::new(), |set| {
            let mut window = vec![0; SetStream::memory_size(set)];
            let (mut stream, mut all) = (SetStream::new(set, &mut window).unwrap(), Vec::new());
            for chunk in ["the end", "", ", the e", "nd", ""] {
                assert!(
                    stream.feed(chunk.as_bytes(), |found| panic!("{found:?} is early")).is_ok()
                );
            }
            assert_eq!(stream.pending(), 3);
            let _ = stream.finish(|found| {
                all.push(found);
                ControlFlow::Continue(())
            });
            assert_eq!(all, [Match { start: 13, end: 16, needle: 0 }]);
        });
    }
}

#[test]
fn a_stream_holds_nothing_back_once_no_needle_can_match() {
    for other in [AT_START, within(0, 5)] {
        query(&[("abc", AT_START), ("abd", other)], LeftmostLongest).with_set(
            SetOptions::new(),
            |set| {
                let mut window = vec![0; SetStream::memory_size(set)];
                let mut stream = SetStream::new(set, &mut window).unwrap();
                let pending = ["ab", "x.... ab"].map(|chunk| {
                    assert!(stream.split(chunk.as_bytes(), |_| ControlFlow::Continue(())).is_ok());
                    stream.pending()
                });
                assert_eq!(pending, [2, 0]);
            },
        );
    }
}

#[test]
fn bounds_past_4_gib() {
    const FAR: u64 = 1 << 32;
    let needles = [
        ("ab", within(FAR + 2, FAR + 6)),
        ("ab", within(2, 6)),
        ("ab", within(u64::MAX, u64::MAX - 1)),
    ];
    for rule in RULES_AND_MERGING {
        assert_eq!(found(&query(&needles, rule), "abababab"), "1@2 1@4");
        query(&needles, rule).with_set(SetOptions::new(), |set| {
            let far = set.between(Neighbours::default()).within(FAR, true);
            assert_eq!(
                (far.find(b"abababab"), far.count(b"abababab")),
                (Some(Match { start: 2, end: 4, needle: 0 }), 2)
            );
            assert_eq!(far.within(u64::MAX, true).count(b"abababab"), 0);
        });
    }
}

#[test]
fn an_empty_row_matches_nothing_and_moves_no_offset() {
    let rows: [&[u8]; 6] = [b"", b"ab", b"", b"", b"bab", b""];
    for needles in
        [[("ab", AT_START), ("b", AT_START)], [("ab", within(0, 2)), ("b", within(0, 1))]]
    {
        query(&needles, All).with_set(SetOptions::new(), |set| {
            assert_eq!(rows.map(|row| set.count(row)), [0, 1, 0, 0, 1, 0]);
            column_model::check_set(set, &rows, 1, "");
        });
    }
}

#[test]
fn a_domain_matches_itself_and_those_under_it() {
    let list = domains(&["k.example", "a.k.example", "other.test"]);
    assert_eq!(found(&list, "k.example"), "0@0");
    assert_eq!(found(&list, "b.a.k.example"), "1@2 0@4");
    for host in
        ["a-k.example", "ak.example", "ék.example", "k.example.org", "k.examples", "example", ""]
    {
        assert_eq!(found(&list, host), "", "{host}");
    }
}

/// What the manual promises of a list of domains, and the published bound for the smallest needles.
#[test]
fn memory() {
    let names = Vec::from_iter((0..100_000).map(|index| format!("host{index:06}.example")));
    let list = domains(&Vec::from_iter(names.iter().map(String::as_str)));
    assert!(
        Set::memory_size(&list.listed(), list.options(SetOptions::new())).unwrap()
            < 5 * 18 * names.len() / 2
    );

    let places = [[AT_END, AT_END], [AT_START, AT_END], [within(1, 9), ANYWHERE]];
    for (len, count) in
        [1, 2, 3, 9].into_iter().flat_map(|len| [1, 300, 40_000].map(|count| (len, count)))
    {
        let bytes = random_bytes(len * count, 1);
        for (places, rule) in
            places.into_iter().flat_map(|places| RULES_AND_MERGING.map(|rule| (places, rule)))
        {
            let needles = bytes.chunks(len).map(|needle| (needle.to_vec(), false)).collect();
            let for_bounds = if places[0].max_end.is_some() { 32 * count } else { 0 };
            let places = places.into_iter().cycle().take(count).collect();
            let query = Query { needles, places, rule, ..domains(&[]) };
            let size = Set::memory_size(&query.listed(), query.options(SetOptions::new())).unwrap();
            assert!(
                size + size_of::<Set>() <= 32 * bytes.len() + for_bounds + (16 << 10),
                "{count} of {len}: {size}"
            );
            query.with_set(SetOptions::new(), |_| ());
        }
    }
}

#[test]
fn every_short_haystack_at_each_end() {
    let needles = ["a", "ab", "ba", "aba", "a", "abababab", "ababababa", "b.a"]
        .map(|needle| (needle, ANYWHERE));
    for (rule, ends) in
        RULES_AND_MERGING.into_iter().flat_map(|rule| [1, 2, 3].map(|ends| (rule, ends)))
    {
        let plain =
            Query { at_start: ends & 1 != 0, at_end: ends & 2 != 0, ..query(&needles, rule) };
        let separated = Query {
            words: Some(WholeWords::Ascii),
            separators: Some(b"b".into()),
            ..plain.clone()
        };
        for query in [plain, separated] {
            query.with_set(SetOptions::new(), |set| {
                for haystack in all_strings(b"ab", 10) {
                    assert_eq!(
                        set_model::list(set, &haystack, || 1),
                        query.naive(&haystack),
                        "{query:?}"
                    );
                }
            });
        }
    }
}

#[test]
fn random_cases_on_every_backend_and_in_columns() {
    let (backends, mut with_matches) = (Vec::from_iter(Backend::available()), 0);
    let seeds = set_model::seeds(2500);
    for seed in seeds.clone() {
        let (query, haystack) = position_model::random_case(seed);
        let options = SetOptions::new().backend(backends[seed as usize % backends.len()]);
        with_matches += u64::from(!query.check(options, &haystack, seed).is_empty());
        let mut random = fastrand::Rng::with_seed(seed);
        let rows =
            column_model::cut(&haystack[..haystack.len().min(400)], |limit| random.usize(..limit));
        query.with_set(options, |set| {
            column_model::check_set(set, &rows, 3, &format!("seed {seed}"))
        });
    }
    assert!(with_matches > seeds.end / 2, "{with_matches}");
}

/// A part of a text has those of the whole's occurrences that lie in it.
#[test]
fn a_part_within_a_longer_text() {
    for seed in set_model::seeds(600) {
        let (query, text) = position_model::random_case(seed);
        let query = Query {
            rule: All,
            words: query.words.filter(|&words| words == WholeWords::Ascii),
            ..query
        };
        let mut random = fastrand::Rng::with_seed(seed);
        let start = random.usize(..=text.len()) * random.usize(..2);
        let end = [text.len(), random.usize(start..=text.len())][random.usize(..2)];
        let byte = |at: usize| text.get(at).map(|&byte| u32::from(byte));
        let neighbours = Neighbours { before: byte(start.wrapping_sub(1)), after: byte(end) };
        let inside = query
            .naive(&text)
            .iter()
            .filter(|found| start <= found.range().start && found.range().end <= end)
            .count();
        query.with_set(SetOptions::new(), |set| {
            let part = set.between(neighbours).within(start as u64, end == text.len());
            assert_eq!(part.count(&text[start..end]), inside as u64, "seed {seed}");
        });
    }
}

#[test]
fn a_foreign_cursor_is_harmless() {
    for seed in set_model::seeds(600) {
        let (query, haystack) = position_model::random_case(seed);
        let mut random = fastrand::Rng::with_seed(seed);
        query.with_set(SetOptions::new(), |set| {
            let (mut words, mut batch) = ([0; 16], [Match::default(); 4]);
            set.find_all(&haystack, SetCursor::in_words(&mut words), &mut batch[..1]);
            words[0] = random.u64(..) >> random.u32(..64);
            let other = &haystack[..random.usize(..=haystack.len().min(40))];
            let count = set.find_all(other, SetCursor::in_words(&mut words), &mut batch);
            assert!(batch[..count].iter().all(|found| other.get(found.range()).is_some()));
        });
    }
}

#[test]
fn errors_name_the_first_needle_at_fault() {
    let (options, page) = (SetOptions::new(), [b'a'; 4096]);
    let bad_needle = |needles: &[&[u8]], options| Set::bad_needle(&needles, options);
    assert_eq!(bad_needle(&[b"a", b"\xFF"], options), Ok(None));
    assert_eq!(bad_needle(&[b"a", b"\xFF", b""], options), Ok(Some(2)));
    assert_eq!(bad_needle(&[b"a", b"\xFF", b""], options.ignore_unicode_case(true)), Ok(Some(1)));
    assert_eq!(
        bad_needle(&[b"a", b"\xFF"], options.whole_words(Some(WholeWords::Unicode))),
        Ok(Some(1))
    );
    let fitting = MAX_NEEDLE_LEN / page.len();
    assert_eq!(bad_needle(&vec![&page[..]; fitting + 9], options), Ok(Some(fitting)));

    for words in [None, Some(WholeWords::Unicode)] {
        let options = options.separators(b".").whole_words(words);
        assert_eq!(Set::memory_size(&["a"], options), Err(Error::SeparatorsWithoutWords));
        assert_eq!(bad_needle(&[b""], options), Err(Error::SeparatorsWithoutWords));
    }
    assert!(Error::SeparatorsWithoutWords.to_string().contains("separators"));

    let nine = [Needle::new(b"a"); 9];
    let mut memory = vec![0; Set::memory_size(&nine, options).unwrap()];
    let set = Set::new(&nine, options, &mut memory).unwrap();
    let unseen =
        set.find_unseen(b"a", &mut SetCursor::default(), &mut [0], &mut [Match::default()]);
    assert_eq!(unseen, Err(Error::MemoryTooSmall));
}
