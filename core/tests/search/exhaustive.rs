use crate::all_strings;
use crate::model::Query;

fn check_all(alphabet: &[u8], max_needle: usize, max_haystack: usize, query: fn(&[u8]) -> Query) {
    let haystacks = all_strings(alphabet, max_haystack);
    let haystacks: Vec<&[u8]> = haystacks.iter().map(Vec::as_slice).collect();
    for needle in all_strings(alphabet, max_needle) {
        query(&needle).check_each(&haystacks);
    }
}

#[test]
fn two_letters() {
    check_all(b"ab", 6, 9, |needle| Query::exact(needle));
}

#[test]
fn three_letters() {
    check_all(b"abc", 4, 6, |needle| Query::exact(needle));
}

#[test]
fn two_cases_and_a_second_letter() {
    check_all(b"aAb", 3, 6, |needle| Query::caseless(needle));
}

/// Short haystacks never leave the filter, so these needles also meet every short string at once.
#[test]
fn short_needles_in_one_long_haystack() {
    let haystack = all_strings(b"ab", 9).concat();
    for needle in all_strings(b"ab", 9) {
        Query::exact(&needle).check(&haystack);
    }
}

/// Stretching each letter makes needles long enough for Two-Way and the gram skip.
#[test]
fn stretched_two_letters() {
    let stretch = |text: &[u8]| -> Vec<u8> {
        text.iter().flat_map(|&byte| [b'a', b'a', b'b', b'a', b'b', b'a', byte]).collect()
    };
    let haystack = stretch(&all_strings(b"ab", 7).concat());
    for needle in all_strings(b"ab", 7) {
        Query::exact(&stretch(&needle)).check(&haystack);
    }
}
