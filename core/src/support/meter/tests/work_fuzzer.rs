//! Seeks the set and the text that take the most counted work for each byte.
//!
//! As in PerfFuzz, it keeps the costliest input of each kind, here for each call and flag, and mutates
//! those. The ordinary tests make a short run. For a long one:
//!
//! ```text
//! BMSEARCH_FUZZ_SECONDS=600 BMSEARCH_FUZZ_SEED=1 \
//!     cargo test -p bmsearch-core --lib work_fuzzer -- --ignored --nocapture
//! ```
//!
//! It prints each new record for a call, with its input, and at the end the costliest of each kind and
//! when that was found. The hunt is over when those times are all long past.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::resembling::FAMILIES;
use super::samples::Aligned;
use super::set_calls::{CALLS, Call};
use super::set_query::{FLAGS, Query};
use crate::Backend;
use crate::set_model::{self, RULES_AND_MERGING};

/// The passage is repeated to this length, so that the cost of starting a search counts for little.
const TEXT_LEN: usize = 16 << 10;
const MAX_NEEDLES: usize = 300;
/// The most characters in a needle, and in the passage.
const MAX_CHARACTERS: usize = 300;
/// Padding, bytes that share their low bits, word characters and others, and characters that are or
/// resemble rare spellings.
const CHARACTERS: &str = "\0 0@pP_-\nabAkKsſ\u{212A}№éÉяЯ─中\u{301}𐐨";

/// The most bytes examined and candidates, for each byte of the text.
const MOST_WORK: f64 = 256.0;
/// The same where the search stops at each match, and there may be one at every byte.
const MOST_WORK_WHEN_RESUMED: f64 = 3072.0;

/// Its strings are UTF-8, so that any of them suits Unicode case.
#[derive(Clone, Debug)]
struct Input {
    call: Call,
    query: Query,
    passage: String,
    needles: Vec<String>,
}

impl Input {
    /// Starts from a list that resembles its text.
    fn draw(random: &mut Rng) -> Self {
        let needle_count = pick(random, &[1, 2, 8, 40, 150]);
        let sample = pick(random, &FAMILIES).sample(random.u64(..), needle_count, MAX_CHARACTERS);
        let string = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).into_owned();
        Self {
            call: pick(random, &CALLS),
            query: Query {
                rule: pick(random, &RULES_AND_MERGING),
                flags: pick(random, &FLAGS),
                backend: Backend::best(),
            },
            passage: string(&sample.text),
            needles: sample.needles.iter().map(string).collect(),
        }
    }

    fn mutate(&mut self, random: &mut Rng) {
        let index = random.usize(..self.needles.len());
        let needle = self.needles[index].clone();
        // A slice of this may go round the passage's end, as the text does.
        let text = self.passage.repeat(2 + MAX_CHARACTERS / self.passage.len());
        match random.u8(..16) {
            0 => self.call = pick(random, &CALLS),
            1 => self.query.rule = pick(random, &RULES_AND_MERGING),
            2 => self.query.flags = pick(random, &FLAGS),
            3..6 => self.passage = edited(random, &self.passage, &needle),
            6 => self.passage = slice_of(random, &needle),
            7..10 => self.needles[index] = edited(random, &needle, &text),
            10 => self.needles.push(slice_of(random, &text)),
            11 => self.needles.push(edited(random, &needle, &text)),
            // A set changes its form at certain sizes, which single steps would seldom reach.
            12 => {
                let count = random.usize(1..=self.needles.len());
                self.needles.extend((0..count).map(|_| edited(random, &needle, &text)));
            }
            13 => self.needles.truncate(index + 1),
            14 if self.needles.len() > 1 => _ = self.needles.remove(index),
            _ => self.needles.swap(0, index),
        }
        self.needles.truncate(MAX_NEEDLES);
    }

    /// `None` if the call is not allowed, or if there are more matches than bytes, since reporting those
    /// is work that no search can avoid.
    fn work(&self) -> Option<f64> {
        if !self.call.is_allowed_by(self.query.rule) {
            return None;
        }
        let text = Aligned::new(&Vec::from_iter(self.passage.bytes().cycle().take(TEXT_LEN)));
        self.query.with_set(&self.needles, |set| {
            set.matches(&text).nth(TEXT_LEN).is_none().then(|| {
                let (work, _) = self.call.metered(set, &text);
                work.examined + work.candidates
            })
        })
    }

    fn is_of_the_kind_of(&self, other: &Self) -> bool {
        self.call == other.call && self.query.flags == other.query.flags
    }

    fn size(&self) -> usize {
        self.passage.len() + self.needles.iter().map(String::len).sum::<usize>()
    }
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

/// From 1 to `most`, with short lengths the likeliest.
fn length(random: &mut Rng, most: usize) -> usize {
    random.usize(1..=most).div_ceil(1 << random.u32(..=most.ilog2()))
}

/// It is never empty.
fn slice_of(random: &mut Rng, text: &str) -> String {
    let start = random.usize(..text.chars().count());
    text.chars().skip(start).take(length(random, MAX_CHARACTERS)).collect()
}

/// Replaces a part of the text, often at one of its ends. The result is never empty.
fn edited(random: &mut Rng, text: &str, donor: &str) -> String {
    let inserted = match random.u8(..6) {
        0 => String::new(),
        1 => random.char('\0'..='\x7f').into(),
        2 => pick(random, &Vec::from_iter(CHARACTERS.chars())).into(),
        3 => slice_of(random, text),
        4 => slice_of(random, text).to_uppercase(),
        _ => slice_of(random, donor),
    };
    let repeats = if random.u8(..4) == 0 { length(random, 64) } else { 1 };
    let mut characters = Vec::from_iter(text.chars());
    let removed = if random.bool() { length(random, characters.len()) } else { 0 };
    let last_start = characters.len() - removed;
    let anywhere = random.usize(..=last_start);
    let start = pick(random, &[0, last_start, anywhere, anywhere]);
    characters.splice(start..start + removed, inserted.repeat(repeats).chars());
    characters.truncate(MAX_CHARACTERS);
    if characters.is_empty() { text.into() } else { String::from_iter(characters) }
}

/// The costliest input of its kind.
struct Champion {
    input: Input,
    work: f64,
    /// When the work last rose.
    found_after: Duration,
}

struct Fuzzer {
    random: Rng,
    started: Instant,
    champions: Vec<Champion>,
}

impl Fuzzer {
    fn new(seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), started: Instant::now(), champions: Vec::new() }
    }

    fn try_a_fresh_input(&mut self) {
        let input = Input::draw(&mut self.random);
        self.try_input(input);
    }

    fn try_a_mutant(&mut self) {
        let parent = &self.champions[self.random.usize(..self.champions.len())];
        let mut input = parent.input.clone();
        for _ in 0..length(&mut self.random, 8) {
            input.mutate(&mut self.random);
        }
        self.try_input(input);
    }

    fn try_input(&mut self, input: Input) {
        let Some(work) = input.work() else { return };
        let found_after = self.started.elapsed();
        // A climb takes many tiny steps, which are not worth reading.
        let record = self.most_work(|other| other.call == input.call);
        if work.floor() > record.floor() {
            println!("{work:.1} after {found_after:.0?}: {input:?}");
        }
        match self.champions.iter_mut().find(|champion| champion.input.is_of_the_kind_of(&input)) {
            None => self.champions.push(Champion { input, work, found_after }),
            Some(champion) if work > champion.work => {
                *champion = Champion { input, work, found_after }
            }
            // Of two inputs that cost the same, the smaller shows the cause more plainly.
            Some(champion) if work == champion.work && input.size() <= champion.input.size() => {
                champion.input = input
            }
            Some(_) => {}
        }
    }

    fn most_work(&self, is_wanted: impl Fn(&Input) -> bool) -> f64 {
        let wanted = self.champions.iter().filter(|champion| is_wanted(&champion.input));
        wanted.map(|champion| champion.work).fold(0.0, f64::max)
    }

    fn assert_within_limits(&self) {
        for Champion { input, work, .. } in &self.champions {
            let most = match input.call {
                Call::ListSingly | Call::FindLoop => MOST_WORK_WHEN_RESUMED,
                _ => MOST_WORK,
            };
            assert!(*work <= most, "{work:.1} > {most}: {input:?}");
        }
    }
}

/// Enough for most kinds to have a champion.
const FRESH_INPUTS: usize = 200;

#[test]
fn a_short_run_climbs_and_stays_within_the_limits() {
    let mut fuzzer = Fuzzer::new(1);
    (0..FRESH_INPUTS).for_each(|_| fuzzer.try_a_fresh_input());
    let at_first = Vec::from_iter(fuzzer.champions.iter().map(|champion| champion.work));
    set_model::seeds(1000).for_each(|_| fuzzer.try_a_mutant());
    let mut then_and_now = at_first.iter().zip(&fuzzer.champions);
    assert!(then_and_now.any(|(&work, champion)| champion.work > work), "no mutant cost more");
    fuzzer.assert_within_limits();
}

#[test]
#[ignore = "it runs for as long as BMSEARCH_FUZZ_SECONDS says"]
fn a_long_run_stays_within_the_limits() {
    let number =
        |name, default| std::env::var(name).map_or(default, |value| value.parse().expect(name));
    let duration = Duration::from_secs(number("BMSEARCH_FUZZ_SECONDS", 60));
    let mut fuzzer = Fuzzer::new(number("BMSEARCH_FUZZ_SEED", 1));
    (0..FRESH_INPUTS).for_each(|_| fuzzer.try_a_fresh_input());
    while fuzzer.started.elapsed() < duration {
        fuzzer.try_a_mutant();
    }

    fuzzer.champions.sort_by(|a, b| a.work.total_cmp(&b.work));
    println!("\nThe costliest input of each kind:");
    for Champion { input, work, found_after } in &fuzzer.champions {
        println!("champion {work:.1} after {found_after:.0?}: {input:?}");
    }
    fuzzer.assert_within_limits();
}
