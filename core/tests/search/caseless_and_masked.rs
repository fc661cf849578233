use crate::model::Query;
use crate::{all_strings, random_bytes};

#[test]
fn only_ascii_letters_fold() {
    for byte in 0..=255u8 {
        for len in [1, 9, 40, 300] {
            let (needle, twin) = (vec![byte; len], vec![byte ^ 0x20; len]);
            // A letter beside it makes the searcher take its caseless path.
            let (needle, haystack) =
                ([&needle[..], b"q"].concat(), [&[b'#'; 700][..], &twin, b"Q"].concat());
            let query = Query::caseless(&needle);
            assert_eq!(query.naive(&haystack).len(), usize::from(byte.is_ascii_alphabetic()));
            query.check(&haystack);
        }
    }
}

#[test]
fn every_short_mask() {
    let haystack = all_strings(b"\x41\x61\x42", 5).concat();
    for mask in all_strings(b"\xFF\x00\xF0", 5) {
        for caseless in [false, true] {
            Query { caseless, ..Query::masked(&b"AaBAA"[..mask.len()], &mask) }.check(&haystack);
        }
    }
}

#[test]
fn leading_trailing_and_all_wildcards() {
    let haystack = random_bytes(20_000, 5);
    for len in [1, 5, 8, 9, 64, 100, 4096] {
        let needle = &haystack[9000..][..len];
        for fixed in [0..0, 0..1, len - 1..len, len / 2..len / 2 + 1, len / 3..len / 2, 0..len] {
            let mask =
                Vec::from_iter((0..len).map(|index| if fixed.contains(&index) { 0xFF } else { 0 }));
            Query::masked(needle, &mask)
                .check(&haystack[..if fixed.is_empty() { len + 300 } else { 20_000 }]);
        }
    }
}

#[test]
fn trailing_wildcards_need_bytes_under_them() {
    let query = Query::masked(b"abcd....", &[0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0]);
    for (before, after) in (0..80).flat_map(|before| [3, 4].map(|after| (before, after))) {
        let haystack = [&vec![b'-'; before][..], b"abcd", &vec![b'-'; after]].concat();
        assert_eq!(query.naive(&haystack).len(), after - 3);
        query.check(&haystack);
    }
}

/// Where matches cannot overlap, a long search keeps them all without a look at the one before.
#[test]
fn overlaps_that_only_a_wildcard_allows() {
    let haystack = all_strings(b"ab", 7).concat();
    for pattern in all_strings(b"ab?", 4) {
        let mask = Vec::from_iter(pattern.iter().map(|&byte| if byte == b'?' { 0 } else { 0xFF }));
        Query::masked(&pattern, &mask).check(&haystack);
    }
}
