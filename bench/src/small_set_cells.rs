//! Small sets of short needles, such as a regex engine hands to its prefilter.

use std::collections::HashSet;

use crate::cells::{Cell, Inputs};
use crate::pieces::IN_CACHE;
use crate::work::Work;

const COUNTS: [usize; 8] = [2, 3, 5, 8, 16, 32, 64, 96];
const MOST_NEEDLES: usize = COUNTS[COUNTS.len() - 1];
const WORDS: [&str; 4] = ["the", "that", "which", "string"];

pub fn cells(inputs: &Inputs) -> Vec<Cell> {
    let mut cells = Vec::new();
    for corpus in inputs.named(&["english", "c++"]) {
        let haystack = corpus.haystack(IN_CACHE);
        let mut add = |what: &str, needles: &[Vec<u8>]| {
            let label = format!("{}, {what}", corpus.name);
            cells.push(Cell::of_set(&label, Work::SetFirst, haystack.clone(), needles.to_vec()));
        };
        let mut random = fastrand::Rng::with_seed(inputs.seed);
        for len in 1..=4 {
            let rare_bytes = rare_bytes(&haystack, len);
            let rare = distinct(|| {
                (0..len).map(|_| rare_bytes[random.usize(..rare_bytes.len())]).collect()
            });
            let common = distinct(|| haystack[random.usize(..IN_CACHE - len)..][..len].to_vec());
            for (kind, pool) in [("rare", rare), ("common", common)] {
                for needles in COUNTS.iter().filter_map(|&count| pool.get(..count)) {
                    add(&format!("{kind} of {len}"), needles);
                }
            }
        }
        for word in WORDS {
            add(&format!("cases of {word}"), &every_case(word));
        }
    }
    cells
}

/// The bytes that rare needles of `len` bytes are made of. They are printable, as users' are,
/// except that too few of those are rare to make the largest set of single bytes.
fn rare_bytes(haystack: &[u8], len: usize) -> Vec<u8> {
    let mut counts = [0_usize; 256];
    haystack.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    let mut bytes =
        Vec::from_iter((0..=u8::MAX).filter(|byte| len == 1 || byte.is_ascii_graphic()));
    bytes.sort_by_key(|&byte| counts[usize::from(byte)]);
    bytes.truncate(if len == 1 { MOST_NEEDLES } else { 20 });
    bytes
}

/// As many different needles as the largest set has, or as `draw` gives in a fair number of tries.
fn distinct(draw: impl FnMut() -> Vec<u8>) -> Vec<Vec<u8>> {
    let mut seen = HashSet::new();
    let draws = std::iter::repeat_with(draw).take(1_000_000);
    draws.filter(|needle| seen.insert(needle.clone())).take(MOST_NEEDLES).collect()
}

fn every_case(word: &str) -> Vec<Vec<u8>> {
    let spell = |capitals: usize| {
        let letter = |(at, letter): (usize, u8)| match capitals >> at & 1 {
            0 => letter,
            _ => letter.to_ascii_uppercase(),
        };
        word.bytes().enumerate().map(letter).collect()
    };
    (0..1 << word.len()).map(spell).collect()
}
