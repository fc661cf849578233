//! The work of needles that say where they may match.

use super::sets::{PER_BYTE, PER_CALL, families};
use super::{by_stage, total};
use crate::position_model::{Place, Query};
use crate::set_model::{self, RULES_AND_MERGING};
use crate::support::meter::Stage;
use crate::{Match, MatchRule, SetCursor, SetOptions};

const LEN: usize = 1 << 20;

fn query(needles: &[(&[u8], Place)], rule: MatchRule) -> Query {
    let places = needles.iter().map(|needle| needle.1).collect();
    let needles = needles.iter().map(|needle| (needle.0.to_vec(), false)).collect();
    Query { needles, places, rule, ..Query::default() }
}

fn up_to(max_end: u64) -> Place {
    Place { max_end: Some(max_end), ..Place::default() }
}

fn at(at_start: bool, at_end: bool) -> Place {
    Place { at_start, at_end, ..Place::default() }
}

/// The needles of zeros occur at every position.
#[test]
fn a_needle_costs_nothing_beyond_its_horizon() {
    let zeros = vec![0; LEN];
    let rest = [(&b"password"[..], Place::default()), (b"\0\0\0\0shell", Place::default())];
    for placed in [
        vec![(&zeros[..1], up_to(20))],
        vec![(&zeros[..4], up_to(3000)), (&zeros[..2], up_to(20))],
        vec![(&zeros[..4], up_to(20)), (b"rare", up_to(LEN as u64 * 9))],
        vec![(&zeros[..4], up_to(3000)), (&zeros[..2], up_to(20)), (b"rare", up_to(1 << 40))],
        vec![(&zeros[..3], at(true, false)), (&zeros[..9], at(false, true))],
    ] {
        for rule in RULES_AND_MERGING {
            query(&[&placed[..], &rest].concat(), rule).with_set(SetOptions::new(), |set| {
                let (stages, count) = by_stage(|| set.count(&zeros));
                let verified = stages[Stage::Compare as usize] + stages[Stage::Automaton as usize];
                assert!(count > 0 && verified < LEN / 20, "{rule:?}, {placed:?}: {verified}");
            });
        }
    }
}

#[test]
fn needles_that_are_all_near_an_end_take_no_time_for_the_length() {
    let text = vec![b'a'; LEN];
    let (start, end) = (at(true, false), at(false, true));
    for places in
        [[start, start], [end, end], [start, end], [up_to(100), end], [up_to(9), up_to(300)]]
    {
        for (rule, is_unicode) in
            RULES_AND_MERGING.into_iter().flat_map(|rule| [(rule, false), (rule, true)])
        {
            let needles = query(&[(&text[..3], places[0]), (&text[..40], places[1])], rule);
            Query { ignores_unicode_case: is_unicode, ..needles }.with_set(
                SetOptions::new(),
                |set| {
                    let listing = total(|| assert!(set.count(&text) > 0));
                    let streaming =
                        total(|| set_model::stream_with_delay(set, &text, 1, || LEN / 100));
                    assert!(
                        listing.max(streaming) < 8000,
                        "{rule:?}, {places:?}: {listing}, {streaming}"
                    );
                },
            );
        }
    }
}

/// Each occurrence may cost a step or two, unless the rule can pass over it without a look.
#[test]
fn hostile_families_are_linear_but_for_their_occurrences() {
    let haystack = vec![b'a'; 20_000];
    let loose = up_to(1 << 40);
    let never = Place { min_start: 1 << 40, ..Place::default() };
    for (name, needles) in [30, 200, 3000].into_iter().flat_map(families) {
        let needle_bytes: usize = needles.iter().map(|(needle, _)| needle.len()).sum();
        let occurrences =
            set_model::with_set(&needles, SetOptions::new(), |set| set.count(&haystack)) as usize;
        for places in [[loose, loose], [never, loose], [at(true, false); 2], [at(false, true); 2]] {
            for rule in RULES_AND_MERGING {
                let may_test_each = rule == MatchRule::All || places[0].min_start > 0;
                let bound = PER_BYTE * (haystack.len() + needle_bytes)
                    + PER_CALL
                    + 2 * occurrences * usize::from(may_test_each);
                let places = places.into_iter().cycle().take(needles.len()).collect();
                let query = Query { needles: needles.clone(), places, rule, ..Query::default() };
                let work = total(|| query.with_set(SetOptions::new(), |set| set.count(&haystack)));
                assert!(work <= bound, "{name}, {rule:?}: {work} > {bound}");
            }
        }
    }
}

/// The shortest is listed first, and so wins at every position.
#[test]
fn leftmost_first_does_not_test_every_nested_needle() {
    let text = vec![b'a'; 20_000];
    let needles = Vec::from_iter((1..=240).map(|len| (&text[..len], up_to(1 << 40))));
    query(&needles, MatchRule::LeftmostFirst).with_set(SetOptions::new(), |set| {
        let work = total(|| assert_eq!(set.count(&text), 20_000));
        assert!(work < 20 * text.len(), "{work}");
    });
}

/// Each of the first needles occurs at nearly every position.
#[test]
fn short_needles_and_runs_cost_nothing_once_seen() {
    let zeros = vec![0; LEN];
    let needles = [1, 2, 9, 64].map(|len| (&zeros[..len], Place::default()));
    let others = [(&b"password"[..], Place::default()), (b"GET /", up_to(5))];
    query(&[&needles[..], &others].concat(), MatchRule::All).with_set(SetOptions::new(), |set| {
        let (cursor, found) = (&mut SetCursor::default(), &mut [Match::default(); 9]);
        let (stages, count) = by_stage(|| set.find_unseen(&zeros, cursor, &mut [0], found));
        let verified = stages[Stage::Compare as usize] + stages[Stage::Automaton as usize];
        assert!(count == Ok(4) && verified < 100, "{count:?}, {verified}");
    });
}

#[test]
fn nothing_is_read_before_the_least_min_start() {
    let (text, late) = (vec![b'a'; LEN], Place { min_start: LEN as u64 - 9, ..Place::default() });
    for rule in RULES_AND_MERGING {
        query(&[(b"aaa", late), (b"ab", late)], rule).with_set(SetOptions::new(), |set| {
            assert!(total(|| assert!(set.count(&text) > 0)) < 1000, "{rule:?}");
        });
    }
}

/// Each needle is compared in full, 32 bytes to a step. But the haystack is hashed only once.
#[test]
fn nested_needles_at_an_end_cost_a_few_steps_each() {
    let text = vec![b'a'; 2048];
    for (rule, is_at_start) in
        RULES_AND_MERGING.into_iter().flat_map(|rule| [(rule, true), (rule, false)])
    {
        let needles = Vec::from_iter(
            (1..=text.len()).map(|len| (&text[..len], at(is_at_start, !is_at_start))),
        );
        query(&needles, rule).with_set(SetOptions::new(), |set| {
            let work = total(|| assert!(set.count(&text) > 0));
            assert!(work < 64 * text.len(), "{rule:?}: {work}");
        });
    }
}

/// The live needle is in the chain of all the others.
#[test]
fn needles_beyond_their_horizons_are_not_tested_where_a_live_one_matches() {
    for (len, place) in [
        (1 << 16, up_to(64)),
        (1 << 16, at(true, false)),
        (1 << 16, at(false, true)),
        (250, up_to(8)),
    ] {
        let text = vec![b'a'; len];
        let expired = (0..300).map(|index| (&text[..2 + index % 7], place));
        let needles = Vec::from_iter(expired.chain([(&text[..1], Place::default())]));
        for rule in RULES_AND_MERGING {
            query(&needles, rule).with_set(SetOptions::new(), |set| {
                let work = total(|| assert!(set.count(&text) > 0));
                assert!(work < 40 * len, "{rule:?}, {place:?}: {work}");
            });
        }
    }
}
