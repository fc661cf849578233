//! Any way of cutting the input gives the matches of the whole.
#![no_main]

use bmsearch_fuzz::model;
use libfuzzer_sys::arbitrary::{Result, Unstructured};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = check(&mut Unstructured::new(data));
});

fn check(input: &mut Unstructured<'_>) -> Result<()> {
    let (choice, overlapping, cuts): (u8, bool, [(u16, u8); 8]) = input.arbitrary()?;
    let cuts = cuts.map(|(len, shift)| usize::from(len >> (shift % 16)));
    let case = bmsearch_fuzz::case(input)?;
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
