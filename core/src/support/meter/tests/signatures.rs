//! A set of signatures never backtracks, and picks triggers that are rare.
//!
//! Comparing a word of a run, testing one of its bytes at 64 positions and shifting a word of positions each count as one.

use std::ops::ControlFlow;

use super::total;
use crate::SignatureSet;

/// The work of a scan, and its matches.
fn scan(signatures: &[impl AsRef<[u8]>], haystack: &[u8]) -> (usize, usize) {
    let mut memory = vec![0; SignatureSet::memory_size(signatures).unwrap()];
    let set = SignatureSet::new(signatures, None, &mut memory).unwrap();
    let mut matches = 0;
    let work = total(|| {
        set.scan(haystack, |_| {
            matches += 1;
            ControlFlow::Continue(())
        })
    });
    (work, matches)
}

/// Zeros, with a one so often that no trigger can rule out a start.
fn zeros_and_ones(len: usize) -> Vec<u8> {
    (1..=len).map(|index| u8::from(index % 40 == 0)).collect()
}

#[test]
fn thirty_ranges_cost_the_text_times_the_longest_match() {
    let (ranges, longest) = ("00 [0-40] ".repeat(30), 30 * 41 + 1);
    for len in [3000, 12_000] {
        let (work, matches) = scan(&[format!("{ranges}00")], &vec![0; len]);
        assert!(matches == len - 30 && work <= len * longest / 4, "{work}");
        for last in ["01", "FF"] {
            let (work, matches) = scan(&[format!("{ranges}{last}")], &vec![0; len]);
            assert!(matches == 0 && work <= 2 * len, "{work}");
        }
        // Every way through the ranges is open until the last byte, which fails.
        let (work, matches) = scan(&[format!("{ranges}~0?")], &vec![0; len]);
        assert!(matches == 0 && work <= 3 * len * longest, "{work}");
    }
}

#[test]
fn the_published_bound_holds() {
    let haystack = zeros_and_ones(5000);
    let nested = (0..8).fold("00".to_owned(), |inner, _| format!("( {inner} 00 | ?? [0-1] 00 )"));
    for (start, slack) in [
        ("( 00 | 00 00 | ?? ) ".repeat(40), 40),
        (nested.repeat(4), 32),
        ("00 [0-3] ".repeat(20), 60),
        (format!("00 [0-900] {}", "0? ".repeat(60)), 900),
        ("00 [0-100] ".repeat(8) + "01 ", 800),
        (format!("( {} ) ", ["0? 00"; 100].join(" | ")), 0),
    ] {
        let signature = start + "~0?";
        let (work, matches) = scan(&[&signature], &haystack);
        let bound = haystack.len() * signature.len() * (1 + slack / 64);
        assert!(
            matches == 0 && haystack.len() < work && work <= bound,
            "{signature}: {work} > {bound}"
        );
    }
}

#[test]
fn a_start_is_tried_once_however_many_triggers_point_to_it() {
    let haystack = [0xA7; 20_000];
    let (work, matches) = scan(&["00 [0-4000] A7 A7 A7 A7"], &haystack);
    assert!(matches == 0 && work <= 8 * haystack.len(), "{work}");
}

#[test]
fn triggers_avoid_zeros_and_what_signatures_share() {
    let prologue = b"\x9A\xA7\xB3\x9D\xAE\x97\xA6\xB2";
    let spell = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("{byte:02X}")));
    let signature = |index: u8| {
        format!("{} ?? 48 8B {index:02X} 24 E8 45 ?? {}", spell(prologue), spell(&[0; 20]))
    };
    let signatures = Vec::from_iter((0..=255).map(signature));
    let haystack = [&prologue[..], &[0; 40]].concat().repeat(1000);
    let (work, _) = scan(&signatures, &haystack);
    assert!(work <= 4 * haystack.len(), "{work}");
}

#[test]
fn a_signature_without_a_good_atom_costs_the_others_nothing() {
    let mut random = fastrand::Rng::with_seed(1);
    let haystack =
        Vec::from_iter((0..50_000).map(|index| if index % 500 < 250 { 0 } else { random.u8(..) }));
    let good = Vec::from_iter((0..500).map(|_| format!("{:016X}", random.u64(..))));
    for weak in ["4? ?? 8? ?5", "00 00 ?? 00", "( 0? | ?0 ) ~00"] {
        let (together, matches) = scan(&[&good[..], &[weak.to_owned()]].concat(), &haystack);
        let apart = scan(&good, &haystack).0 + scan(&[weak], &haystack).0;
        assert!(matches > 0 && together <= apart + apart / 50, "{weak}: {together} > {apart}");
    }
}
