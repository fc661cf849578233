//! The same for Unicode case and wide units.

use super::{PER_CALL, STAGES, by_stage, feed, list_singly, sets, tuned_engines, with_searcher};
use crate::set_model::RULES;
use crate::support::meter::Stage;
use crate::text_model::{UNITS, encode};
use crate::{Backend, Options, SetOptions, Unit};

/// For each byte of the haystack and the needle. A search for one match starts the engine afresh
/// after each false one, so this is higher than for bytes, but far below the longest needle here.
const PER_BYTE: usize = 400;

pub fn assert_linear(needle: &[u8], options: Options, haystack: &[u8]) {
    let check = |call: &str, (stages, calls): ([usize; STAGES], usize)| {
        let bound = PER_BYTE * (haystack.len() + needle.len()) + PER_CALL * calls;
        assert!(
            stages.iter().sum::<usize>() <= bound,
            "{call}, m = {}, {options:?}: {stages:?} > {bound}",
            needle.len()
        );
    };
    for options in [options, options.overlapping(false)] {
        with_searcher(needle, options, |searcher| {
            check("find", (by_stage(|| searcher.find(haystack)).0, 1));
            check("rfind", (by_stage(|| searcher.rfind(haystack)).0, 1));
            check("count", (by_stage(|| searcher.count(haystack)).0, 1));
            check("replace", (by_stage(|| searcher.replace(haystack, b"", &mut [])).0, 1));
            check("find_all", by_stage(|| list_singly(searcher, haystack)));
            for chunk_len in [1, 101, 10_001] {
                check("feed", by_stage(|| feed(searcher, haystack, chunk_len)));
            }
        });
    }
}

/// Runs of one letter, in spellings of one length, of two in turn, and of two at random.
fn runs(len: usize) -> [String; 4] {
    let mut random = fastrand::Rng::with_seed(1);
    let mixed = (0..len).map(|_| if random.u8(..) < 9 { '\u{212A}' } else { 'K' }).collect();
    ["k".repeat(len), "\u{212A}".repeat(len), "k\u{212A}".repeat(len / 2), mixed]
}

#[test]
fn spellings_of_mixed_lengths() {
    for (m, engine) in
        [3, 40, 250, 8000].into_iter().zip(Vec::from_iter(tuned_engines()).into_iter().cycle())
    {
        let k = "k".repeat(m);
        for needle in [k.clone(), format!("{k}b"), format!("b{k}"), format!("{k}b{k}")] {
            for (unit, text) in
                UNITS.into_iter().flat_map(|unit| runs(24_000).map(|text| (unit, text)))
            {
                assert_linear(
                    &encode(&needle, unit),
                    engine.unit(unit).ignore_unicode_case(true),
                    &encode(&text, unit),
                );
            }
        }
    }
}

#[test]
fn a_needle_at_every_odd_offset() {
    for (unit, m) in
        [Unit::U16, Unit::U32].into_iter().flat_map(|unit| [2, 60, 8000].map(|m| (unit, m)))
    {
        let (needle, text) = (encode(&"a".repeat(m), unit), encode(&"a".repeat(24_000), unit));
        for options in tuned_engines().map(|engine| engine.unit(unit)) {
            for options in
                [options, options.ignore_ascii_case(true), options.ignore_unicode_case(true)]
            {
                assert_linear(&needle, options, &text[1..]);
                assert_linear(&needle, options, &text);
            }
        }
    }
}

#[test]
fn sets_over_spellings_of_mixed_lengths() {
    let k = "k".repeat(6000);
    let near_misses = ["k".into(), format!("{k}b"), format!("b{k}"), format!("{k}b{k}"), k.clone()];
    let needles = Vec::from_iter(near_misses.map(|needle| (needle.into_bytes(), false)));
    for (rule, text) in RULES.into_iter().flat_map(|rule| runs(30_000).map(|text| (rule, text))) {
        sets::assert_linear(
            "near misses",
            &needles,
            SetOptions::new().rule(rule).ignore_unicode_case(true),
            text.as_bytes(),
        );
    }
}

#[test]
fn long_needles_of_three_lengths_overlap_among_rare_spellings() {
    let text = "\u{212A}akakakakakakaka".repeat(4000);
    let lists =
        [&[("ka", 17), ("ak", 8000)][..], &[("ka", 400), ("ak", 8000), ("ka", 3000), ("ka", 2)]];
    for list in lists {
        let needles = Vec::from_iter(
            list.iter().map(|(pair, count)| (pair.repeat(*count).into_bytes(), false)),
        );
        let options = SetOptions::new().ignore_unicode_case(true);
        sets::assert_linear("kaka", &needles, options, text.as_bytes());
    }
}

/// The counts are the same on every backend, so this asks the set which one its scan runs on.
#[test]
fn the_scan_for_rare_spellings_keeps_to_a_forced_backend() {
    let needles = vec![(b"ok".to_vec(), false), (b"so".to_vec(), false)];
    let options = SetOptions::new().ignore_unicode_case(true).backend(Backend::Portable);
    let described = crate::set_model::with_set(&needles, options, |set| format!("{set:?}"));
    let scan = described.split_once("SpellingScan").unwrap().1;
    assert!(scan.split_once("simd: ").unwrap().1.starts_with("Portable"), "{scan}");
}

#[test]
fn the_haystack_is_not_decoded() {
    let mut random = fastrand::Rng::with_seed(1);
    let text = String::from_iter((0..200_000).map(|_| random.char('а'..='я')));
    for unit in UNITS {
        let (needle, text) = (encode("ОТВЕТСТВЕННОСТЬ", unit), encode(&text, unit));
        with_searcher(&needle, Options::new().unit(unit).ignore_unicode_case(true), |searcher| {
            assert!(
                by_stage(|| searcher.count(&text)).0[Stage::Compare as usize] < text.len() / 20
            );
            assert!(
                by_stage(|| searcher.rfind(&text)).0[Stage::Compare as usize] < text.len() / 20
            );
        });
    }
}

/// `а` and `А` are `D0 B0` and `D0 90`, and `ѐ` and `Ѐ` are `D1 90` and `D0 80`. With both in a needle, the
/// long filter's mask also lets `Р`, `D0 A0`, through. So it matches at every character, and KMP at none.
#[test]
fn a_long_filter_that_matches_everywhere() {
    for (m, options) in [40, 3000].into_iter().flat_map(|m| tuned_engines().map(move |on| (m, on)))
    {
        let needle = "а".repeat(m) + "ѐ";
        let text = ("А".repeat(16) + "Р").repeat(1500);
        assert_linear(needle.as_bytes(), options.ignore_unicode_case(true), text.as_bytes());
    }
}
