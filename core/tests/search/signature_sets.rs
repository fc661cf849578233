use std::ops::ControlFlow;

use bmsearch_core::{Backend, Error, SignatureSet};

use crate::random_bytes;
use crate::signature_model::{check_random, scan};

/// The start and end of each match of one signature.
fn spans(signature: &str, haystack: impl AsRef<[u8]>) -> Vec<(usize, usize)> {
    let found = scan(&[signature], Backend::best(), haystack.as_ref());
    found.into_iter().map(|(start, _, end)| (start, end)).collect()
}

#[test]
fn random_signatures_agree_with_the_model() {
    let (mut random, mut matches) = (fastrand::Rng::with_seed(1), 0);
    for backend in Backend::available() {
        for most in [1, 3, 12, 60].repeat(150) {
            matches += check_random(&mut |limit| random.usize(..limit), backend, most);
        }
    }
    assert!(matches > 10_000, "{matches}");
}

#[test]
fn each_start_is_reported_once_with_its_shortest_match() {
    assert_eq!(spans("61 [0-3] 7A 7A", "aazzzz"), [(0, 4), (1, 4)]);
    assert_eq!(spans("61 ( 62 63 | 62 | 62 63 64 )", "abcd"), [(0, 2)]);
    assert_eq!(spans(r#""a" ascii wide"#, "a\0"), [(0, 1)]);
    // The long branch is the one that the nearer position takes.
    let text = format!("ab{}c{}d", ".".repeat(70), ".".repeat(29));
    assert_eq!(spans("61 [0-100] ( 62 [100] 64 | 63 )", text), [(0, 73)]);
}

#[test]
fn ranges_of_every_width() {
    for gap in [0, 1, 62, 63, 64, 65, 127, 128, 511, 512, 513, 4093, 4094] {
        let text = format!("a{}z", ".".repeat(gap));
        assert_eq!(spans(&format!("61 [0-{gap}] 7A"), &text), [(0, gap + 2)]);
        assert_eq!(spans("( 00 | 61 [0-4094] 7A )", &text), [(0, gap + 2)]);
        assert_eq!(spans(&format!("( 61 | 61 [{gap}] ) 7A"), &text), [(0, gap + 2)]);
        assert_eq!(spans(&format!("61 [0-{gap}] 7A"), text.replace('z', ".z")), []);
    }
}

#[test]
fn fullword_is_as_in_yara() {
    assert_eq!(spans(r#""ab" fullword"#, "ab_ab1 cab \u{e9}ab"), [(0, 2), (13, 15)]);
    assert_eq!(spans(r#""a" wide fullword"#, "xa\0x x\0a\0 a\0x\0"), [(1, 3)]);
}

#[test]
fn spellings() {
    for signature in [
        "61 [1-2] (62|*) ~0x63",
        "// {first}\r\n{ 0x61, [ 1 - /* up to */ 2 ] // gap\n ( 62, | ?? ), ~63 } /* end */",
        "[0] 61 [1] [0-1] ( ( 62 ) | [1] ) ~?3",
    ] {
        assert_eq!(spans(signature, "a..bc a.b."), [(0, 4), (6, 10)], "{signature}");
    }
    assert_eq!(spans(r#" /**/ "\"\\\t\n\r\x2fé//"nocase // why"#, "\"\\\t\n\r/é//"), [(0, 10)]);
    assert_eq!(spans("[2]", "abc"), [(0, 2), (1, 3)]);
    assert_eq!(spans("[20] 61 [20]", "a".repeat(42)), [(0, 41), (1, 42)]);
}

#[test]
fn errors_say_where_and_what_was_expected() {
    let nested = |depth, mark| format!("{}{mark}(00){}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(SignatureSet::check(nested(15, "").as_bytes()), Ok(()));
    for (marked, expected) in [
        ("^", "a byte"),
        ("^[1-2] 61", "before the range"),
        ("[1] ^[1-2] 61", "before the range"),
        ("61 ( ^[1-2] 62 | 63 )", "before the range"),
        ("61 [1-2]^", "after the range"),
        ("{ 61 [1-2] [3] ^}", "after the range"),
        ("( 61 [1-2] ^| 63 ) 64", "after the range"),
        ("61 ^[2-] 62", "upper limit"),
        ("61 ^[-] 62", "upper limit"),
        ("61 ^[3-2] 62", "lower limit first"),
        ("61 ( 62 | ^) 63", "a byte"),
        ("{ ( 62 | 63 ^}", "parenthesis"),
        ("61 ^) 62", "a byte"),
        ("61 ^| 62", "a byte"),
        ("~^??", "after ~"),
        ("~^~61", "a byte"),
        ("{ 61 } ^wide", "nothing after"),
        (" ^/a+b/", "regular expression"),
        (r#""a" ^xor(1-3)"#, "not xor"),
        (r#""a" wide ^base64wide"#, "not base64"),
        (r#""a" ^Wide"#, "wide, ascii"),
        (r#""a" ^"b""#, "wide, ascii"),
        (r#""a" wide ^wide"#, "once"),
        (r#""^""#, "some text"),
        (r#""a\"^"#, "closing quote"),
        ("\"a^\nb\"", "closing quote"),
        (r#""a\^q""#, "after the backslash"),
        (r#""a\x4^""#, "two hex digits"),
        ("61 ^[0-4096] 62", "at most 4096"),
        ("61 [0-4094] ( 62 | 63 ^64 )", "at most 4096"),
        ("61 ^[1-99999999999999999999] 62", "at most 4096"),
        (&format!("\"{}^a\"", "a".repeat(4096)), "at most 4096"),
        (&format!("\"{}\" ^wide", "a".repeat(2049)), "at most 4096"),
        (&nested(16, "^"), "at most 16 deep"),
    ] {
        let signature = marked.replace('^', "");
        let error = SignatureSet::check(signature.as_bytes()).unwrap_err();
        let kind =
            if expected.starts_with("at most") { Error::TooLarge } else { Error::InvalidSignature };
        assert_eq!((Some(error.offset), error.kind), (marked.find('^'), kind), "{marked}");
        assert!(error.expected.to_str().unwrap().contains(expected), "{marked}: {error:?}");
        assert_eq!(SignatureSet::memory_size(&["61", &signature]), Err(kind));
    }
}

#[test]
fn thousands_of_signatures_in_a_long_haystack() {
    let haystack = random_bytes(100_000, 1);
    let starts = Vec::from_iter((0..haystack.len() - 16).step_by(23).chain([haystack.len() - 16]));
    let signature = |&start: &usize| {
        let hex = |offset: usize| match (start % 50, offset % (2 + start % 11)) {
            (0, _) => format!("?{:X}", haystack[start + offset] & 0xF),
            (_, 1) => "??".into(),
            _ => format!("{:02X}", haystack[start + offset]),
        };
        String::from_iter((0..16).map(hex))
    };
    let signatures = Vec::from_iter(starts.iter().map(signature));
    let expected =
        Vec::from_iter(starts.iter().zip(0..).map(|(&start, index)| (start, index, start + 16)));
    for backend in Backend::available() {
        assert!(scan(&signatures, backend, &haystack) == expected, "{backend:?}");
    }
}

#[test]
fn memory_is_within_the_published_bound() {
    let nested = format!("{}?{}", "?(".repeat(16), ")?".repeat(16));
    for (signature, alternatives) in
        [("?", 1), (&*nested, 1), (&"[16]".repeat(99), 1), ("(?|?|?)", 3), (r#""a"ascii wide"#, 2)]
    {
        for count in [0, 1, 1000] {
            let size = SignatureSet::memory_size(&vec![signature; count]).unwrap();
            let bound = count * (24 * signature.len() + 384 * alternatives) + (20 << 10);
            // The C handle holds the set itself, and a few more words.
            assert!(size + size_of::<SignatureSet<'_>>() + 64 <= bound, "{signature}: {size}");
        }
    }
}

#[test]
fn a_scan_stops_when_asked_and_building_checks_its_memory() {
    let signatures = ["\"quick\"", "\"brown\"", "\"jumps\"", "\"fox j\"", "2?"];
    let mut memory = vec![0; SignatureSet::memory_size(&signatures).unwrap()];
    let too_small = SignatureSet::new(&signatures, None, &mut memory[1..]);
    assert_eq!(too_small.unwrap_err(), Error::MemoryTooSmall);
    let set = SignatureSet::new(&signatures, None, &mut memory).unwrap();
    assert_eq!((set.len(), set.is_empty(), set.max_match_len()), (5, false, 5));
    assert_eq!(set.backend(), Backend::best());
    for wanted in 1..=7 {
        let mut calls = 0;
        let flow = set.scan(b"quick brown fox jumps", |_| {
            calls += 1;
            if calls == wanted { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        assert!(flow.is_break() && calls == wanted);
    }
}
