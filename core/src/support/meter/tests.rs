//! Linear time, counted rather than timed.

use std::cell::Cell;
use std::ops::ControlFlow;

use super::{Event, Stage};
use crate::{Algorithm, Backend, Cursor, Options, Searcher, Stream};

#[cfg(feature = "unicode")]
mod cliffs;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod columns;
#[path = "../../../tests/common/hostile.rs"]
mod hostile;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod ledger;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod positions;
#[cfg(all(feature = "sets", feature = "unicode"))]
#[path = "../../../tests/common/resembling.rs"]
mod resembling;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod resembling_sets;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod samples;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod set_calls;
#[cfg(feature = "sets")]
mod set_cliffs;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod set_floor;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod set_query;
#[cfg(feature = "sets")]
mod sets;
#[cfg(feature = "sets")]
mod signatures;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod text;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod words;
#[cfg(all(feature = "sets", feature = "unicode"))]
mod work_fuzzer;

/// A search examines at most this many bytes for each byte of the haystack and the needle.
const PER_BYTE: usize = 64;
/// And this many for each time that it is resumed: a call to `find_all`, or a feed. The longer needles
/// here are several times this, so comparing one afresh at each call fails.
const PER_CALL: usize = 1024;

const STAGES: usize = Stage::LongAutomaton as usize + 1;

thread_local! {
    static EXAMINED: [Cell<usize>; STAGES] = const { [const { Cell::new(0) }; STAGES] };
    static HAPPENED: [Cell<usize>; 4] = const { [const { Cell::new(0) }; 4] };
}

pub fn record(stage: Stage, bytes: usize) {
    EXAMINED.with(|counts| counts[stage as usize].update(|count| count + bytes));
}

pub fn record_event(event: Event, times: usize) {
    HAPPENED.with(|counts| counts[event as usize].update(|count| count + times));
}

/// The bytes that `search` examines in each stage.
fn by_stage<R>(search: impl FnOnce() -> R) -> ([usize; STAGES], R) {
    EXAMINED.with(|counts| counts.iter().for_each(|count| count.set(0)));
    let result = search();
    (EXAMINED.with(|counts| counts.each_ref().map(Cell::get)), result)
}

fn total<R>(search: impl FnOnce() -> R) -> usize {
    by_stage(search).0.iter().sum()
}

fn with_searcher<R>(needle: &[u8], options: Options, run: impl FnOnce(&Searcher) -> R) -> R {
    let mut memory = vec![0; Searcher::memory_size(needle.len(), options).unwrap()];
    run(&Searcher::new(needle, options, &mut memory).unwrap())
}

fn tuned_engines() -> impl Iterator<Item = Options> {
    Backend::available().map(|backend| Options::new().backend(backend))
}

/// Returns the number of calls.
fn list_singly(searcher: &Searcher, haystack: &[u8]) -> usize {
    let mut cursor = Cursor::default();
    (1..).find(|_| searcher.find_all(haystack, &mut cursor, &mut [0]) == 0).unwrap()
}

/// Returns the number of calls.
fn feed(searcher: &Searcher, haystack: &[u8], chunk_len: usize) -> usize {
    let mut window = vec![0; Stream::memory_size(searcher).unwrap()];
    let mut stream = Stream::new(searcher, &mut window).unwrap();
    for chunk in haystack.chunks(chunk_len) {
        assert!(stream.feed(chunk, |_| ControlFlow::Continue(())).is_ok());
    }
    haystack.len().div_ceil(chunk_len)
}

fn assert_linear(name: &str, needle: &[u8], haystack: &[u8]) {
    let check = |call: &str, options: Options, (stages, calls): ([usize; STAGES], usize)| {
        let (examined, bound) = (
            stages.iter().sum::<usize>(),
            PER_BYTE * (haystack.len() + needle.len()) + PER_CALL * calls,
        );
        assert!(
            0 < examined && examined <= bound,
            "{call} on {name}, m = {}, {options:?}: {stages:?} > {bound}",
            needle.len()
        );
    };
    let once = |stages| (stages, 1);
    check("memmem", Options::new(), once(by_stage(|| crate::find(haystack, needle)).0));
    for engine in tuned_engines().chain([Options::new().algorithm(Algorithm::BoyerMoore)]) {
        for options in [engine, engine.overlapping(false), engine.ignore_ascii_case(true)] {
            with_searcher(needle, options, |searcher| {
                check("find", options, once(by_stage(|| searcher.find(haystack)).0));
                check("rfind", options, once(by_stage(|| searcher.rfind(haystack)).0));
                check("count", options, once(by_stage(|| searcher.count(haystack)).0));
                check(
                    "replace",
                    options,
                    once(by_stage(|| searcher.replace(haystack, b"", &mut [])).0),
                );
                check("find_all", options, by_stage(|| list_singly(searcher, haystack)));
                for chunk_len in [1, 100, 10_000] {
                    check("feed", options, by_stage(|| feed(searcher, haystack, chunk_len)));
                }
            });
        }
    }
}

fn assert_families_linear(n: usize, needle_lens: &[usize]) {
    for &m in needle_lens {
        for case in hostile::families(n, m) {
            assert_linear(case.name, &case.needle, &case.haystack);
        }
    }
}

#[test]
fn hostile_families() {
    assert_families_linear(12_000, &[3, 16, 32, 33, 250, 4000]);
}

#[test]
fn hostile_families_at_ten_times_the_size() {
    assert_families_linear(120_000, &[30, 160, 40_000]);
}

/// Hostile to a shift that forgets: long partial matches, a period apart, that all fail late.
#[test]
fn periodic_text_with_rare_flaws() {
    for (unit, m) in [(&b"a"[..], 3000), (b"ab", 3000), (b"aaaaaaab", 3000), (b"abaababa", 500)] {
        let needle = &unit.repeat(m)[..m];
        for gap in [m / 3, m - 1, m + 9, 2 * m] {
            let mut haystack = unit.repeat(40_000 / unit.len());
            haystack.iter_mut().step_by(gap).for_each(|byte| *byte ^= 3);
            assert_linear("flawed", needle, &haystack);
        }
    }
}

fn easy_text(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(2);
    (0..len).map(|_| random.u8(b'a'..=b'p')).collect()
}

#[test]
fn switching_between_easy_and_hostile() {
    for m in [16, 250] {
        for case in hostile::families(9000, m) {
            assert_linear(
                case.name,
                &case.needle,
                &[case.haystack, easy_text(9000)].concat().repeat(3),
            );
        }
    }
}

#[test]
fn the_fast_path_returns_after_a_hostile_stretch() {
    let easy = easy_text(4 << 20);
    for (m, options) in tuned_engines().flat_map(|options| [(16, options), (1000, options)]) {
        for case in hostile::families(100_000, m) {
            let both = [&case.haystack[..], &easy].concat();
            let stages = |haystack| {
                with_searcher(&case.needle, options, |searcher| {
                    by_stage(|| searcher.count(haystack)).0
                })
            };
            let (before, after) = (stages(&case.haystack), stages(&both));
            let added = |stage: Stage| after[stage as usize].saturating_sub(before[stage as usize]);
            assert!(added(Stage::Compare) < easy.len() / 20, "{}: {before:?} {after:?}", case.name);
            // A long needle is skipping again, and a short one has shed its extra probes.
            let most = if m == 16 { 9 * easy.len() / 2 } else { easy.len() / 2 };
            assert!(
                added(Stage::Filter) < most,
                "{} {m} {options:?}: {before:?} {after:?}",
                case.name
            );
        }
    }
}

#[test]
fn a_long_needle_examines_a_fraction_of_the_haystack() {
    let text = easy_text((1 << 20) + 1024);
    let (needle, haystack) = text.split_at(1024);
    for options in tuned_engines().flat_map(|options| [options, options.ignore_ascii_case(true)]) {
        with_searcher(needle, options, |searcher| {
            assert!(total(|| searcher.count(haystack)) < haystack.len() / 5);
            assert!(total(|| searcher.rfind(haystack)) < haystack.len() / 5);
        });
    }
}

#[test]
fn cost_follows_the_distance_to_the_match() {
    let text = easy_text(4 << 20);
    // The text's place in a cache line moves the skip's samples.
    for skew in (0..64).step_by(16) {
        let mut moved = vec![0; text.len() + 128];
        let start = skew + moved.as_ptr().addr().wrapping_neg() % 64;
        moved[start..][..text.len()].copy_from_slice(&text);
        assert_cost_follows_the_distance(&moved[start..][..text.len()]);
    }
}

fn assert_cost_follows_the_distance(text: &[u8]) {
    for (len, distance) in
        [12, 40, 300].into_iter().flat_map(|len| [20, 3000, 100_000].map(|at| (len, at)))
    {
        // A long needle's first window is filtered whole, and the match is compared.
        let most = 6 * distance + 1500 + 3 * len;
        let (ahead, behind) =
            (&text[distance..][..len], &text[text.len() - distance - len..][..len]);
        assert!(total(|| crate::find(text, ahead)) < most, "memmem, {len} at {distance}");
        for options in tuned_engines() {
            let forwards =
                with_searcher(ahead, options, |searcher| by_stage(|| searcher.find(text)).0);
            let backwards =
                with_searcher(behind, options, |searcher| by_stage(|| searcher.rfind(text)).0);
            for stages in [forwards, backwards] {
                assert!(
                    stages.iter().sum::<usize>() < most,
                    "{len} at {distance}, {options:?}: {stages:?}"
                );
            }
        }
    }
}

#[test]
fn a_bare_needle_earns_the_skip() {
    let text = easy_text((2 << 20) + 200);
    let (needle, haystack) = text.split_at(200);
    assert!(total(|| crate::find(haystack, needle)) < haystack.len() / 5);
}

#[test]
fn the_meter_catches_a_quadratic_search() {
    let (needle, haystack) = ([b'a'; 500], [b'a'; 5000]);
    let examined =
        with_searcher(&needle, Options::new().algorithm(Algorithm::BadCharacter), |searcher| {
            total(|| searcher.count(&haystack))
        });
    assert!(examined > PER_BYTE * (haystack.len() + needle.len()) + PER_CALL);
}

/// A stream that forgot what it had matched would do this for each byte.
#[test]
fn the_meter_catches_a_needle_compared_afresh_at_each_feed() {
    let run = [b'a'; 4000];
    let each_feed = with_searcher(&run, Options::new(), |searcher| total(|| searcher.find(&run)));
    assert!(each_feed > 3 * (PER_BYTE + PER_CALL), "{each_feed}");
}
