//! Lists that resemble their text, under every rule and flag and through every call.
//!
//! With `--nocapture` the test prints the most work that it saw for each limit, and where.

use super::resembling::{FAMILIES, Family};
use super::samples::Aligned;
use super::set_calls::{CALLS, Call, Work};
use super::set_query::{FLAGS, Query};
use crate::set_model::{self, RULES_AND_MERGING};
use crate::{Backend, Match};

const NEEDLE_COUNTS: [usize; 4] = [1, 2, 50, 600];
/// The models are slow, so they search one short passage, which the text repeats.
const PASSAGE_LEN: usize = 3000;
const PASSAGES: usize = 4;

/// The most work for each byte, where one search reads the whole text.
const MOST_IN_ONE_SEARCH: Work = Work { examined: 20.0, candidates: 0.2 };
/// The same where the search stops at each match.
const MOST_WHEN_RESUMED: Work = Work { examined: 30.0, candidates: 0.5 };
const MOST_IN_A_STREAM: Work = Work { examined: 36.0, candidates: 0.2 };
/// The same in short haystacks, and in a column of them.
const MOST_IN_PIECES: Work = Work { examined: 36.0, candidates: 0.5 };
/// The same in counting the matches in a family's harmless twin.
const MOST_IN_A_TWIN: Work = Work { examined: 12.0, candidates: 0.12 };
/// What each byte counts for in one search by a set of one needle with AVX-512. Its searcher examines twice
/// as many in the same time, and so is tuned to examine more of them before it sets anything up.
const AVX512_BYTE_WEIGHT: f64 = 0.75;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Limit {
    OneSearch,
    Resumed,
    Stream,
    Pieces,
    Twin,
}

impl Limit {
    const ALL: [Self; 5] = [Self::OneSearch, Self::Resumed, Self::Stream, Self::Pieces, Self::Twin];

    fn of(call: Call) -> Self {
        match call {
            Call::Contains | Call::Count | Call::Which | Call::Replace | Call::ListInBatches => {
                Self::OneSearch
            }
            Call::ListSingly | Call::FindLoop => Self::Resumed,
            Call::StreamPackets | Call::StreamPieces => Self::Stream,
            Call::ContainsInPieces
            | Call::ListInPieces
            | Call::ColumnContains
            | Call::ColumnCount
            | Call::ColumnList => Self::Pieces,
        }
    }

    fn most(self) -> Work {
        match self {
            Self::OneSearch => MOST_IN_ONE_SEARCH,
            Self::Resumed => MOST_WHEN_RESUMED,
            Self::Stream => MOST_IN_A_STREAM,
            Self::Pieces => MOST_IN_PIECES,
            Self::Twin => MOST_IN_A_TWIN,
        }
    }
}

struct Reading {
    limit: Limit,
    work: Work,
    search: String,
}

#[test]
fn every_call_is_right_and_within_its_limit() {
    let mut lists = Vec::from_iter(
        FAMILIES.iter().flat_map(|family| NEEDLE_COUNTS.map(|count| (family, count))),
    );
    // A run with fewer cases still meets a mix of families and sizes.
    fastrand::Rng::with_seed(1).shuffle(&mut lists);
    let mut readings = Vec::new();
    for (seed, (family, needle_count)) in set_model::seeds(lists.len() as u64).zip(lists) {
        readings.extend(check_list(family, needle_count, seed));
    }

    // Every limit is reported before any fails the test.
    let mut is_within_limits = true;
    for limit in Limit::ALL {
        is_within_limits &= report(&readings, limit, "bytes examined", |work| work.examined);
        is_within_limits &= report(&readings, limit, "candidates", |work| work.candidates);
    }
    assert!(is_within_limits, "a search took more work than its limit, as printed above");
    assert!(
        readings.iter().any(|reading| reading.work.examined > 1.0),
        "the meter is not counting"
    );
}

/// Prints the highest reading of one measure, and returns whether it is within the limit.
fn report(readings: &[Reading], limit: Limit, name: &str, measure: fn(Work) -> f64) -> bool {
    let limited = readings.iter().filter(|reading| reading.limit == limit);
    let worst = limited.max_by(|a, b| measure(a.work).total_cmp(&measure(b.work))).unwrap();
    let (seen, most) = (measure(worst.work), measure(limit.most()));
    println!("{limit:?}: {seen:.2} {name} for each byte, of at most {most}, in {}", worst.search);
    seen <= most
}

/// Checks each call's answer, and returns its work.
fn check_list(family: &Family, needle_count: usize, seed: u64) -> Vec<Reading> {
    let sample = family.sample(seed, needle_count, PASSAGE_LEN);
    let needles = &sample.needles;
    let passage = passage(&sample.text, needles);
    let text = Aligned::new(&passage.repeat(PASSAGES));
    let twin_text = Aligned::new(&sample.twin_text.repeat(PASSAGES));
    let backends = Vec::from_iter(Backend::available());
    let (mut random, mut readings) = (fastrand::Rng::with_seed(seed), Vec::new());

    for same_case in FLAGS.chunk_by(|a, b| a.case == b.case) {
        let occurrences =
            in_each_passage(&same_case[0].case.occurrences(needles, &passage), passage.len());
        assert!(
            occurrences.iter().any(|found| found.range().end <= PASSAGE_LEN),
            "no match in {}",
            family.name
        );
        for (&flags, rule) in
            same_case.iter().flat_map(|flags| RULES_AND_MERGING.map(|rule| (flags, rule)))
        {
            let query = Query { rule, flags, backend: backends[random.usize(..backends.len())] };
            let describe = |call| {
                format!("{call:?} of {needle_count} {}, seed {seed}, {query:?}", family.name)
            };
            let matches_in = |part| query.matches_in(part, &text, &occurrences);
            query.with_set(needles, |set| {
                for call in CALLS.into_iter().filter(|call| call.is_allowed_by(rule)) {
                    let (mut work, answer) = call.metered(set, &text);
                    let limit = Limit::of(call);
                    if limit == Limit::OneSearch
                        && query.backend == Backend::Avx512
                        && needle_count == 1
                    {
                        work.examined *= AVX512_BYTE_WEIGHT;
                    }
                    let search = describe(call);
                    assert!(answer == call.expected(needle_count, &text, matches_in), "{search}");
                    readings.push(Reading { limit, work, search });
                }
                let (work, _) = Call::Count.metered(set, &twin_text);
                readings.push(Reading { limit: Limit::Twin, work, search: describe(Call::Count) });
            });
        }
    }
    readings
}

/// Adds two needles in capitals, which each kind of case treats differently. The last byte is in no
/// needle, so no occurrence spans two passages.
fn passage(text: &[u8], needles: &[Vec<u8>]) -> Vec<u8> {
    let mut passage = text.to_vec();
    for needle in needles.iter().take(2) {
        passage.push(b'\n');
        passage.extend(str::from_utf8(needle).unwrap().to_uppercase().bytes());
    }
    passage.push(0xFF);
    passage
}

fn in_each_passage(in_first: &[Match], passage_len: usize) -> Vec<Match> {
    let moved = |index: usize| {
        let offset = (index * passage_len) as u64;
        in_first.iter().map(move |found| Match {
            start: found.start + offset,
            end: found.end + offset,
            ..*found
        })
    };
    (0..PASSAGES).flat_map(moved).collect()
}
