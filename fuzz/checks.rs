//! What the targets check, at either size.

use bmsearch_core::SetOptions;
use libfuzzer_sys::arbitrary::{Result, Unstructured};

use crate::set_model::{self, RULES};
use crate::{Dice, Size, model, text_model};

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

/// Every call of a set, under any rule and on any backend, with Unicode case or without.
pub fn set(dice: &mut Dice<'_>, size: Size) {
    let (rule, backend, seed, unicode) =
        (RULES[dice.pick(3)], dice.backend(), dice.pick(256) as u64, dice.pick(3) == 0);
    let pick = |limit| dice.pick(limit);
    let (needles, haystack) = if unicode {
        text_model::set_case(most(size), pick)
    } else {
        set_model::case(most(size), pick)
    };
    let expected = match unicode {
        true => set_model::select(text_model::occurrences(&needles, &haystack), rule),
        false => set_model::naive(&needles, rule, &haystack),
    };
    let options = SetOptions::new().rule(rule).backend(backend).ignore_unicode_case(unicode);
    set_model::check(&needles, options, &haystack, &expected, seed);
}

/// Every call of a searcher with Unicode case or wide units.
pub fn text(dice: &mut Dice<'_>, size: Size) {
    let (backend, seed) = (dice.backend(), dice.pick(256) as u64);
    let (query, haystack) = text_model::case(most(size).1, |limit| dice.pick(limit));
    query.check_at(&query.needle, [backend].into_iter(), &haystack, seed);
}
