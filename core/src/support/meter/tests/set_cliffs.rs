//! Sets with a needle that resembles a run in the text, each beside a harmless twin.

use super::{HAPPENED, by_stage, easy_text};
use crate::set_model::{self as model, Needles, RULES};
use crate::support::meter::Event;
use crate::{Backend, SetOptions};

const LEN: usize = 256 << 10;

/// The candidates that are verified, and the bytes that are examined, in counting the matches.
fn work(needles: &[Vec<u8>], options: SetOptions, haystack: &[u8]) -> (usize, usize) {
    let needles: Needles = needles.iter().map(|needle| (needle.clone(), false)).collect();
    model::with_set(&needles, options, |set| {
        let candidates = || HAPPENED.with(|counts| counts[Event::Candidate as usize].get());
        let before = candidates();
        let (stages, _) = by_stage(|| set.count(haystack));
        (candidates() - before, stages.iter().sum())
    })
}

/// A candidate takes about as long as filtering this many bytes.
const BYTES_PER_CANDIDATE: usize = 200;

fn assert_no_cliff(name: &str, awkward: &[Vec<u8>], twin: &[Vec<u8>], haystack: &[u8]) {
    for (backend, rule) in
        Backend::available().flat_map(|backend| RULES.map(|rule| (backend, rule)))
    {
        for caseless in [false, true] {
            let options = SetOptions::new().backend(backend).rule(rule).ignore_ascii_case(caseless);
            let cost = |needles| {
                let (candidates, bytes) = work(needles, options, haystack);
                BYTES_PER_CANDIDATE * candidates + bytes
            };
            let (awkward, twin) = (cost(awkward), cost(twin));
            // The cheapest filters are held up by reading the text, so count each as two bytes.
            assert!(
                awkward <= 5 * twin.max(2 * haystack.len()),
                "{name}, {options:?}: {awkward} and {twin}"
            );
        }
    }
}

#[test]
fn digits_that_share_their_low_nibbles_with_padding() {
    let (awkward, twin) = ([b"0000".into(), b"null".into()], [b"1111".into(), b"null".into()]);
    let rows = (1..).flat_map(|row| format!("{:<40}{:>39}\n", "item", row % 997).into_bytes());
    assert_no_cliff("zeros", &awkward, &twin, &[0; LEN]);
    assert_no_cliff("table", &awkward, &twin, &Vec::from_iter(rows.take(LEN)));
}

#[test]
fn one_needle_with_a_run_among_words() {
    let mut text = easy_text(LEN + 2000);
    let words = Vec::from_iter(text.split_off(LEN).chunks(10).map(Vec::from));
    for byte in [0, b' ', b'A'] {
        let mut padded = text.clone();
        padded.chunks_exact_mut(1000).for_each(|record| record[500..].fill(byte));
        for run in [&[byte; 5][..], &[byte; 12], &[byte; 100]] {
            for needle in [[run, b"QZ"].concat(), [b"QZ", run].concat()] {
                let name = format!("{:?}", String::from_utf8_lossy(&needle));
                assert_no_cliff(&name, &[&words[..], &[needle]].concat(), &words, &padded);
            }
        }
    }
}

#[test]
fn signatures_padded_with_zeros_in_zeros() {
    let signatures: [&[u8]; 2] = [b"MZ\x90\x03", b"\x7fELF"];
    let before = |padding: &[u8]| signatures.map(|signature| [padding, signature].concat());
    let after = |padding: &[u8]| signatures.map(|signature| [signature, padding].concat());
    let varied = Vec::from_iter((b'A'..).take(40));
    assert_no_cliff("before", &before(&[0; 40]), &before(&varied), &[0; LEN]);
    assert_no_cliff("after", &after(&[0; 40]), &after(&varied), &[0; LEN]);
}

/// `quty` has the low nibbles of `aedi`, and is no run. The needles have no rare byte.
#[test]
fn a_search_moves_to_a_sharper_filter_and_comes_back() {
    if matches!(Backend::best(), Backend::Portable | Backend::Sse2) {
        return eprintln!("skipped: this CPU has no shuffles");
    }
    let needles = [b"aedi".into(), b"ieda".into()];
    let (hostile, easy) = (b"quty".repeat(LEN / 4), b"zxw ".repeat(LEN));
    let (candidates, _) = work(&needles, SetOptions::new(), &hostile);
    assert!((1..hostile.len() / 50).contains(&candidates), "{candidates}");

    let level_at_end = |haystack: &[u8]| {
        let needles: Needles =
            needles.iter().map(|needle: &Vec<u8>| (needle.clone(), false)).collect();
        model::with_set(&needles, SetOptions::new(), |set| {
            let mut cursor = crate::SetCursor::default();
            set.find_all(haystack, &mut cursor, &mut [Default::default()]);
            format!("{cursor:?}").split("level_number: ").nth(1).unwrap()[..1].to_owned()
        })
    };
    assert_ne!(level_at_end(&hostile), level_at_end(&easy));
    assert_eq!(level_at_end(&[&hostile[..], &easy].concat()), level_at_end(&easy));
}
