//! Whole words.

use bmsearch_core::{
    Algorithm, Backend, Error, MatchRule, Neighbours, Options, Searcher, Set, SetOptions, Unit,
    WholeWords::{self, Ascii, Unicode},
};

use crate::set_model::{self, RULES_AND_MERGING};
use crate::text_model::{self, Case, Query, UNITS, encode};
use crate::word_model::{self, KINDS};

/// Checks a searcher in each unit and case, and a set under each rule. `starts` count characters.
fn assert_words(needle: &str, text: &str, words: WholeWords, starts: &[usize]) {
    for (unit, case) in UNITS
        .into_iter()
        .flat_map(|unit| [Case::Exact, Case::Ascii, Case::Unicode].map(|case| (unit, case)))
    {
        let query =
            Query { needle: encode(needle, unit), mask: None, unit, case, words: Some(words) };
        let offset =
            |&start: &usize| encode(&String::from_iter(text.chars().take(start)), unit).len();
        let found = query.naive(&encode(text, unit)).into_iter().map(|found| found.start);
        assert!(found.eq(starts.iter().map(offset)), "{needle} in {text}, {words:?}");
        query.check(&encode(text, unit));
    }
    for rule in RULES_AND_MERGING {
        assert_eq!(listed(&[needle], text.as_bytes(), rule, words).len(), starts.len());
    }
}

/// The text of each of a set's matches.
fn listed(needles: &[&str], text: &[u8], rule: MatchRule, words: WholeWords) -> Vec<String> {
    let needles = Vec::from_iter(needles.iter().map(|needle| (needle.as_bytes().to_vec(), false)));
    let all = set_model::naive(&needles, MatchRule::All, text);
    let expected = set_model::select(word_model::keep_words(all, Some(words), text), rule);
    for seed in 0..20 {
        set_model::check(
            &needles,
            SetOptions::new().rule(rule).whole_words(Some(words)),
            text,
            &expected,
            seed,
        );
    }
    expected.iter().map(|found| String::from_utf8_lossy(&text[found.range()]).into()).collect()
}

#[test]
fn needles_that_start_or_end_with_punctuation() {
    for words in KINDS {
        assert_words("c++", "c++ x, c++x, abc++, c+++", words, &[0, 20]);
        assert_words("-2", "x -2 1-2 -23 (-2)", words, &[2, 14]);
    }
}

#[test]
fn a_letter_beyond_ascii_is_a_boundary_only_for_ascii_words() {
    assert_words("ber", "über ber", Ascii, &[1, 5]);
    assert_words("ber", "über ber", Unicode, &[5]);
}

#[test]
fn a_combining_accent_after_an_occurrence_rejects_it() {
    assert_words("cafe", "cafe\u{301} cafe", Unicode, &[6]);
    assert_words("ก", "กัน ก", Unicode, &[4]);
}

#[test]
fn scripts_without_spaces() {
    assert_words("rust", "用rust写 rusty", Unicode, &[1]);
    assert_words("写", "用rust写x", Unicode, &[5]);
    assert_words("OK", "データーOKー", Unicode, &[4]);
}

#[test]
fn the_signs_that_chinese_and_japanese_share_are_theirs() {
    assert_words("API", "ｻｰﾊﾞAPI サーハ\u{3099}API", Unicode, &[4, 12]);
    for sign in "〆〱〲〳〴〵〼ーｰﾞﾟ".chars() {
        assert_words("API", &format!("{sign}API{sign}"), Unicode, &[1]);
    }
    for mark in ('\u{302A}'..='\u{302D}').chain(['\u{3099}', '\u{309A}']) {
        assert_words("ハ", &format!("ハ{mark}ハ"), Unicode, &[2]);
        assert_words("API", &format!("ハ{mark}API"), Unicode, &[2]);
    }
}

#[test]
fn a_variation_selector_or_a_keycap_is_a_boundary() {
    assert_words("Alice", "❤\u{FE0F}Alice 1\u{FE0F}\u{20E3}Alice", Unicode, &[2, 11]);
    assert_words("葛", "葛\u{E0100}城", Unicode, &[0]);
    for sign in ['\u{20E3}', '\u{FE00}', '\u{FE0F}', '\u{E0100}', '\u{E01EF}'] {
        assert_words("a", &format!("{sign}a{sign}"), Unicode, &[1]);
    }
}

#[test]
fn a_neighbour_that_is_a_surrogate_pair() {
    assert_words("a", "𐐨a a𐐨 😀a😀", Unicode, &[7]);
}

#[test]
fn a_neighbour_that_is_broken_text_is_a_boundary() {
    for text in [&b"\xC3cat\xA9"[..], b"\xA9cat\xC3", b"a\xE5\x86cat\xF0\x90\x90"] {
        assert_eq!(listed(&["cat"], text, MatchRule::All, Unicode), ["cat"]);
        let query = Query {
            needle: b"cat".into(),
            mask: None,
            unit: Unit::Byte,
            case: Case::Exact,
            words: Some(Unicode),
        };
        assert_eq!(query.naive(text).len(), 1);
        query.check(text);
    }
}

#[test]
fn the_haystacks_ends_are_boundaries() {
    for words in KINDS {
        assert_words("cat", "cat", words, &[0]);
        assert_words("cat", "cat concatenate cat_ cat", words, &[0, 21]);
    }
}

#[test]
fn the_test_comes_before_the_rule_chooses() {
    for (rule, words) in
        RULES_AND_MERGING.into_iter().flat_map(|rule| KINDS.map(|words| (rule, words)))
    {
        assert_eq!(listed(&["new york", "new"], b"new yorker", rule, words), ["new"]);
        assert_eq!(listed(&["a note", "notebook"], b"a notebook", rule, words), ["notebook"]);
        assert_eq!(listed(&["new", "newer"], b"newer", rule, words), ["newer"]);
    }
    // Nor does an occurrence that is rejected hide one that overlaps it.
    assert_words("a a", "ba a a", Ascii, &[3]);
}

#[test]
fn neighbours_outside_the_haystack() {
    let (options, memory) = (Options::new().whole_words(Some(Unicode)), &mut [0; 64]);
    let searcher = Searcher::new(b"cat", options, memory).unwrap();
    let needles = vec![(b"cat".to_vec(), false)];
    for (before, after, count) in
        [('é', ' ', 2), (' ', '\u{301}', 2), ('x', 'x', 1), ('写', '写', 3)]
    {
        let (text, neighbours) =
            (b"cat cat cat", Neighbours { before: Some(before.into()), after: Some(after.into()) });
        let searcher = searcher.between(neighbours);
        assert_eq!(searcher.count(text), count);
        assert_eq!(
            (searcher.find(text), searcher.rfind(text)),
            (searcher.matches(text).next(), searcher.matches(text).last())
        );
        for rule in RULES_AND_MERGING {
            set_model::with_set(
                &needles,
                SetOptions::new().rule(rule).whole_words(Some(Unicode)),
                |set| {
                    assert_eq!(set.between(neighbours).count(text), count as u64);
                    assert_eq!(
                        set.between(neighbours).find(text).map(|found| found.range().start),
                        searcher.find(text)
                    );
                },
            );
        }
    }
}

#[test]
fn random_sets() {
    let backends = Vec::from_iter(Backend::available());
    for seed in set_model::seeds(1200) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (needles, text) =
            word_model::set_case(set_model::ANY_SIZE, |limit| random.usize(..limit));
        let (words, is_unicode) = (KINDS[random.usize(..2)], random.bool());
        let all = match is_unicode {
            true => text_model::occurrences(&needles, &text),
            false => set_model::naive(&needles, MatchRule::All, &text),
        };
        let all = word_model::keep_words(all, Some(words), &text);
        for rule in RULES_AND_MERGING {
            let options = SetOptions::new()
                .rule(rule)
                .whole_words(Some(words))
                .ignore_unicode_case(is_unicode);
            let options = options.backend(backends[random.usize(..backends.len())]);
            set_model::check(&needles, options, &text, &set_model::select(all.clone(), rule), seed);
        }
    }
}

#[test]
fn what_is_refused() {
    let (words, memory) = (Options::new().whole_words(Some(Unicode)), &mut [0; 20_000]);
    let mut error = |needle: &[u8], mask, options| {
        Searcher::with_mask(needle, mask, options, memory).unwrap_err()
    };
    assert_eq!(error(b"", None, words), Error::EmptyNeedle);
    assert_eq!(error(b"a\xD0", None, words), Error::InvalidText);
    assert_eq!(error(b"a", Some(b"\xFF"), words), Error::UnsupportedWords);
    assert_eq!(
        error(b"a", None, words.algorithm(Algorithm::Horspool)),
        Error::UnsupportedAlgorithm
    );
    let size =
        |words| Set::memory_size(&[b"a", b"\xD0"], SetOptions::new().whole_words(Some(words)));
    assert_eq!(size(Unicode), Err(Error::InvalidText));
    assert!(size(Ascii).is_ok());
}
