//! Known answers, and the kinds of fault that substring searchers have shipped.

use crate::model::Query;
use crate::random_bytes;

fn expect(needle: &[u8], haystack: &[u8], offsets: &[usize]) {
    let query = Query::exact(needle);
    assert_eq!(query.naive(haystack), offsets);
    query.check(haystack);
}

#[test]
fn textbook_answers() {
    expect(b"TEST", b"THIS IS A TEST TEXT", &[10]);
    expect(b"AABA", b"AABAACAADAABAABA", &[0, 9, 12]);
    expect(b"ee", b"findinahaystackneedle", &[16]);
}

#[test]
fn a_match_that_ends_the_text() {
    expect(b"TEXT", b"THIS IS A TEST TEXT", &[15]);
    expect(b"whole", b"whole", &[0]);
}

#[test]
fn all_256_byte_values() {
    let haystack: Vec<u8> = (0..=255).chain(0..=255).collect();
    for start in 0..256 {
        expect(&haystack[start..=start], &haystack, &[start, start + 256]);
        expect(&haystack[start..start + 3], &haystack[..258], &[start]);
    }
}

#[test]
fn needles_too_long_for_a_narrow_shift() {
    for len in [255, 256, 257, 4094, 4095, 4096, 65_535, 65_536, 65_537] {
        let text = random_bytes(4 * len, len as u64);
        let needle = &text[len + 1..][..len];
        expect(needle, &[&text, needle].concat(), &[len + 1, 4 * len]);
    }
}

#[test]
fn nul_needles_do_not_match_the_lanes_of_a_partial_load() {
    for needle_len in [1, 2, 4, 5, 9, 40] {
        for len in 0..140 {
            let mut haystack = vec![b'x'; len];
            expect(&vec![0; needle_len], &haystack, &[]);
            haystack.resize(len + needle_len - 1, 0);
            expect(&vec![0; needle_len], &haystack, &[]);
        }
    }
}

#[test]
fn a_needle_longer_than_the_haystack() {
    for len in 0..80 {
        expect(&vec![b'a'; len + 1], &vec![b'a'; len], &[]);
    }
}

#[test]
fn a_match_just_beyond_the_slice() {
    for needle_len in [1, 2, 7, 16, 64, 300] {
        let needle: Vec<u8> = (1..=250).cycle().take(needle_len).collect();
        for gap in (0..140).chain([3000]) {
            let text = [&needle[..], &vec![0; gap], &needle].concat();
            expect(&needle, &text[1..text.len() - 1], &[]);
        }
    }
}

#[test]
fn a_match_straight_after_another() {
    for len in [2, 3, 8, 9, 63, 64, 65, 256] {
        let needle: Vec<u8> = (0..=255).take(len).collect();
        expect(&needle, &needle.repeat(300), &Vec::from_iter((0..300).map(|index| index * len)));
    }
}

/// After a match, a periodic needle's prefix is known to match at the next alignment only.
#[test]
fn memory_of_a_match_is_dropped_at_a_skip() {
    for repeats in [3, 12, 100] {
        let needle = b"abc".repeat(repeats);
        for flaw in 0..needle.len() {
            let mut near_miss = needle.clone();
            near_miss[flaw] = b'x';
            for gap in [1, 70, 1500] {
                expect(&needle, &[&needle[..], &vec![b'.'; gap], &near_miss].concat(), &[0]);
            }
        }
    }
}

/// A lone match is the last thing that one of the two directions reaches.
#[test]
fn a_lone_match_at_every_offset() {
    for len in [2, 6, 20, 33, 130, 260, 520] {
        let needle: Vec<u8> = random_bytes(len, 4).iter().map(|byte| byte | 1).collect();
        let haystacks: Vec<_> = (0..3000)
            .step_by(if len < 33 { 7 } else { 1 })
            .map(|offset| [&vec![0; offset][..], &needle, &vec![0; 3000 - offset]].concat())
            .collect();
        let query = Query::exact(&needle);
        for options in query.engines() {
            query.with_searcher(options, |searcher| {
                for haystack in &haystacks {
                    let offset = haystack.iter().position(|&byte| byte != 0);
                    assert_eq!(
                        (searcher.find(haystack), searcher.rfind(haystack)),
                        (offset, offset)
                    );
                    assert_eq!(searcher.count(haystack), 1);
                }
            });
        }
    }
}

/// A search starts to skip only in its far stage.
#[test]
fn a_lone_match_at_every_phase_of_the_skip() {
    for len in [130, 300, 500] {
        let needle = random_bytes(len, 5);
        let query = Query::exact(&needle);
        for options in query.engines() {
            query.with_searcher(options, |searcher| {
                let mut haystack = vec![0; 22_000];
                for offset in (10_500..10_500 + len).step_by(3) {
                    haystack[offset..][..len].copy_from_slice(&needle);
                    let found = (searcher.find(&haystack), searcher.rfind(&haystack));
                    assert_eq!(found, (Some(offset), Some(offset)), "{options:?}");
                    haystack[offset..][..len].fill(0);
                }
            });
        }
    }
}

/// Without a searcher, or with a short needle, that takes a table of the search's own.
#[test]
fn a_lone_match_at_every_phase_of_an_earned_skip() {
    let dna = |len, seed| {
        Vec::from_iter(random_bytes(len, seed).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]))
    };
    for len in [16, 17, 24, 31, 64, 260, 700] {
        let (needle, text) = (dna(len, 7), dna(100_000, 8));
        let query = Query::exact(&needle);
        for offset in (50_000..50_000 + 8 * len.min(40)).step_by(3) {
            let mut haystack = text.clone();
            haystack[offset..][..len].copy_from_slice(&needle);
            assert_eq!(bmsearch_core::find(&haystack, &needle), Some(offset));
            for backend in bmsearch_core::Backend::available() {
                query.with_searcher(bmsearch_core::Options::new().backend(backend), |searcher| {
                    assert_eq!(
                        (searcher.find(&haystack), searcher.rfind(&haystack)),
                        (Some(offset), Some(offset))
                    );
                });
            }
        }
    }
}

/// From 16 MiB on, the skip goes straight to its other grams.
#[test]
fn a_haystack_too_large_for_the_cache() {
    let haystack = random_bytes(1 << 16, 9).repeat(257);
    for len in [100, 300, 1000] {
        let query = Query::exact(&haystack[40_000..][..len]);
        for backend in bmsearch_core::Backend::available() {
            query.with_searcher(bmsearch_core::Options::new().backend(backend), |searcher| {
                assert!(searcher.matches(&haystack).eq((0..257).map(|copy| 40_000 + (copy << 16))));
                assert_eq!(searcher.rfind(&haystack), Some(40_000 + (256 << 16)));
            });
        }
    }
}

/// The fallback crosses such runs a whole needle at a time, and must land on the match.
#[test]
fn a_match_among_runs_that_are_just_too_short() {
    for len in [12, 40] {
        let (needle, short_run) = (vec![b'a'; len], [&b"a".repeat(len - 1)[..], b"b"].concat());
        for (runs, gap) in (60..64).flat_map(|runs| (1..len + 3).map(move |gap| (runs, gap))) {
            let (runs, gap) = (short_run.repeat(runs), vec![b'b'; gap]);
            let haystack = [&runs[..], &gap, &needle, &gap, &runs].concat();
            expect(&needle, &haystack, &[runs.len() + gap.len()]);
        }
        let runs = short_run.repeat(60);
        expect(&needle, &[&runs[..], &needle, &vec![b'b'; 100_000]].concat(), &[runs.len()]);
    }
}

#[test]
fn the_empty_needle_matches_everywhere() {
    expect(b"", b"", &[0]);
    expect(b"", b"abc", &[0, 1, 2, 3]);
}

/// A comparison joins the differences of two loads, in which equal flaws must not cancel.
#[test]
fn a_near_miss_with_two_equal_flaws() {
    for len in [5, 8, 9, 16, 17, 33] {
        let needle = random_bytes(len, 10);
        let pairs = (0..len).flat_map(|second| (0..second).map(move |first| [first, second]));
        let near_misses = Vec::from_iter(pairs.map(|flaws| {
            let mut haystack = [&needle[..], &[0; 20]].concat();
            flaws.into_iter().for_each(|flaw| haystack[flaw] ^= 1);
            haystack
        }));
        Query::exact(&needle).check_each(&Vec::from_iter(near_misses.iter().map(Vec::as_slice)));
    }
}
