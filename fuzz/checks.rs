//! What the targets check, at either size.

use bmsearch_core::{Column, Match, MatchRule, OffsetSize, Searcher, SetOptions};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

use crate::set_model::{self, Needles, RULES_AND_MERGING};
use crate::{Dice, Size, column_model, model, position_model, text_model, word_model};

/// Every call, in both directions, on any algorithm or backend, against the naive search.
pub fn search(input: &mut Unstructured<'_>, size: Size) -> Result<()> {
    let choice = usize::from(input.arbitrary::<u8>()?);
    let case = crate::case(input, size)?;
    let engines = case.query().engines();
    case.query().check_with(&[engines[choice % engines.len()]], &[&case.haystack]);
    Ok(())
}

/// Any way of cutting the input gives the matches of the whole.
pub fn stream(input: &mut Unstructured<'_>, size: Size) -> Result<()> {
    let (choice, overlapping, cuts): (u8, bool, [(u16, u8); 8]) = input.arbitrary()?;
    let cuts = cuts.map(|(len, shift)| usize::from(len >> (shift % 16)));
    let case = crate::case(input, size)?;
    let (query, engines) = (case.query(), case.query().engines());
    if query.needle.is_empty() || cuts == [0; 8] {
        return Ok(());
    }
    let all = query.naive(&case.haystack);
    let expected =
        if overlapping { all } else { model::without_overlaps(&all, query.needle.len()) };
    let options = engines[usize::from(choice) % engines.len()].overlapping(overlapping);
    query.with_searcher(options, |searcher| {
        assert_eq!(model::stream(searcher, &case.haystack, &cuts), expected)
    });
    Ok(())
}

/// The most needles, and about the most bytes of text.
fn most(size: Size) -> (usize, usize) {
    if size == Size::Small { (3, 40) } else { (usize::MAX, usize::MAX) }
}

/// A set under any rule and on any backend, with Unicode case or whole words or neither, a haystack, and the
/// matches there.
fn set_case(dice: &mut Dice<'_>, size: Size) -> (Needles, SetOptions, Vec<u8>, Vec<Match>) {
    let (rule, backend) = (RULES_AND_MERGING[dice.pick(4)], dice.backend());
    let (is_unicode, words) = (dice.pick(3) == 0, word_model::KINDS.get(dice.pick(4)).copied());
    let pick = |limit| dice.pick(limit);
    let (needles, haystack) = match words {
        Some(_) => word_model::set_case(most(size), pick),
        None if is_unicode => text_model::set_case(most(size), pick),
        None => set_model::case(most(size), pick),
    };
    let all = match is_unicode {
        true => text_model::occurrences(&needles, &haystack),
        false => set_model::naive(&needles, MatchRule::All, &haystack),
    };
    let expected = set_model::select(word_model::keep_words(all, words, &haystack), rule);
    let options = SetOptions::new().rule(rule).backend(backend);
    (needles, options.ignore_unicode_case(is_unicode).whole_words(words), haystack, expected)
}

/// Every call of a set.
pub fn set(dice: &mut Dice<'_>, size: Size) {
    let seed = dice.pick(256) as u64;
    if dice.pick(3) == 0 {
        return positions(dice, size, seed);
    }
    let (needles, options, haystack, expected) = set_case(dice, size);
    set_model::check(&needles, options, &haystack, &expected, seed);
}

/// The same where needles say where they may match, and then a column of the same text.
fn positions(dice: &mut Dice<'_>, size: Size, seed: u64) {
    let options = SetOptions::new().backend(dice.backend());
    let (query, haystack) = position_model::case(most(size), |limit| dice.pick(limit));
    query.check(options, &haystack, seed);
    let rows = column_model::cut(&haystack, |limit| dice.pick(limit));
    query.with_set(options, |set| column_model::check_set(set, &rows, 1 + dice.pick(40), ""));
}

/// A column of any layout against a loop over its rows, and then any bytes as its offsets or views.
pub fn column(dice: &mut Dice<'_>, size: Size) {
    if dice.pick(2) == 0 {
        let overlapping = dice.pick(2) == 0;
        let (query, text) = text_model::case(most(size).1, |limit| dice.pick(limit));
        let options = query.options().overlapping(overlapping);
        let mut memory = vec![0; Searcher::memory_size(query.needle.len(), options).unwrap()];
        let searcher =
            Searcher::with_mask(&query.needle, query.mask.as_deref(), options, &mut memory);
        return column_model::check_searcher(
            &searcher.unwrap(),
            &column_model::cut(&text, |limit| dice.pick(limit)),
            "",
        );
    }
    let (needles, options, text, _) = set_case(dice, size);
    let rows = column_model::cut(&text, |limit| dice.pick(limit));
    set_model::with_set(&needles, options, |set| {
        column_model::check_set(set, &rows, 1 + dice.pick(40), "");

        let word = |_| [0, dice.pick(text.len() + 3) as u32, u32::MAX][dice.pick(9).div_ceil(7)];
        let (words, buffers) =
            (Vec::from_iter((0..8).map(word).flat_map(u32::to_ne_bytes)), [&text[..]]);
        let by_offsets = |size| Column::with_offsets(&text, &words, size);
        for column in [
            by_offsets(OffsetSize::U32),
            by_offsets(OffsetSize::U64),
            Column::with_views(&words, &buffers),
        ] {
            let column = column.unwrap();
            let expected = (0..column.rows()).map(|row| Ok(set.count(column.row(row)?))).sum();
            assert_eq!(set.column_count(&column, &mut [0; 8]), expected);
        }
    });
}

/// Every call of a searcher with Unicode case, wide units or whole words.
pub fn text(dice: &mut Dice<'_>, size: Size) {
    let (backend, seed) = (dice.backend(), dice.pick(256) as u64);
    let (query, haystack) = text_model::case(most(size).1, |limit| dice.pick(limit));
    query.check_at(&query.needle, [backend].into_iter(), &haystack, seed);
}
