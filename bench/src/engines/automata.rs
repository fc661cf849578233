//! The Rust crates that search for sets.

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind, packed};
use anyhow::{Context, Result, anyhow};
use daachorse::{
    CharwiseDoubleArrayAhoCorasick, CharwiseDoubleArrayAhoCorasickBuilder, DoubleArrayAhoCorasick,
    DoubleArrayAhoCorasickBuilder,
};

use crate::work::{Answer, Case, Job, Task, Work};

/// daachorse lays its states out by a sample of the text, if it is given one.
const SAMPLE_LEN: usize = 256 << 10;

/// How aho-corasick is configured.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Default,
    Dfa,
    /// The automaton that it would choose, with no prefilter.
    Unfiltered,
}

pub fn aho_corasick(task: Task<'_>, form: Form) -> Result<Job<'_>> {
    let mut builder = AhoCorasick::builder();
    builder
        .ascii_case_insensitive(task.case == Case::Ascii)
        .kind((form == Form::Dfa).then_some(AhoCorasickKind::DFA))
        .prefilter(form != Form::Unfiltered)
        .match_kind(match task.work {
            Work::SetLeftmost => MatchKind::LeftmostLongest,
            Work::SetFirst => MatchKind::LeftmostFirst,
            _ => MatchKind::Standard,
        });
    let automaton = builder.build(task.needles)?;
    Ok(match task.work {
        Work::SetBuild => task.by_building(move || {
            builder.build(task.needles).map_or(0, |built| built.memory_usage())
        }),
        Work::SetLeftmost | Work::SetFirst => task.by_listing(move |text, answer| {
            automaton
                .find_iter(text)
                .for_each(|found| answer.add_needle(found.pattern().as_usize(), found.end()));
        }),
        _ => task.by_listing(move |text, answer| {
            automaton
                .find_overlapping_iter(text)
                .for_each(|found| answer.add_needle(found.pattern().as_usize(), found.end()));
        }),
    })
}

/// A leftmost-first searcher, if the CPU and the needles allow one.
pub fn packed_searcher(needles: &[Vec<u8>]) -> Option<packed::Searcher> {
    // Its limits only guess where an automaton is faster, and the automata are timed too.
    packed::Config::new().heuristic_pattern_limits(false).builder().extend(needles).build()
}

pub fn packed(task: Task<'_>) -> Result<Job<'_>> {
    let searcher = packed_searcher(task.needles).context("no packed searcher for the needles")?;
    Ok(task.by_listing(move |text, answer| {
        searcher
            .find_iter(text)
            .for_each(|found| answer.add_needle(found.pattern().as_usize(), found.end()));
    }))
}

pub fn daachorse(task: Task<'_>) -> Result<Job<'_>> {
    if task.work == Work::SetBuild {
        let build = move || DoubleArrayAhoCorasick::<u32>::new(task.needles);
        return Ok(task.by_building(move || build().map_or(0, |built| built.heap_bytes())));
    }
    let automaton: DoubleArrayAhoCorasick<u32> = DoubleArrayAhoCorasickBuilder::new()
        .match_kind(daachorse_kind(task.work))
        .corpus([sample(task)])
        .build(task.needles)
        .map_err(|error| anyhow!("daachorse: {error}"))?;
    Ok(match task.work.lists_without_overlaps() {
        true => task.by_listing(move |text, answer| {
            automaton
                .leftmost_find_iter(text)
                .for_each(|found| answer.add_needle(found.value() as usize, found.end()));
        }),
        false => task.by_listing(move |text, answer| {
            automaton
                .find_overlapping_iter(text)
                .for_each(|found| answer.add_needle(found.value() as usize, found.end()));
        }),
    })
}

pub fn daachorse_charwise(task: Task<'_>) -> Result<Job<'_>> {
    let needles: Vec<_> =
        task.needles.iter().map(|needle| str::from_utf8(needle)).collect::<Result<_, _>>()?;
    // Checked here, so that the check is not timed.
    let pieces: Vec<_> =
        task.pieces.iter().map(|piece| str::from_utf8(piece)).collect::<Result<_, _>>()?;
    let automaton: CharwiseDoubleArrayAhoCorasick<u32> =
        CharwiseDoubleArrayAhoCorasickBuilder::new()
            .match_kind(daachorse_kind(task.work))
            .corpus([String::from_utf8_lossy(sample(task))])
            .build(needles)
            .map_err(|error| anyhow!("daachorse: {error}"))?;
    Ok(Box::new(move || {
        let mut answer = Answer::default();
        let mut add =
            |found: daachorse::Match<u32>| answer.add_needle(found.value() as usize, found.end());
        for piece in &pieces {
            match task.work.lists_without_overlaps() {
                true => automaton.leftmost_find_iter(piece).for_each(&mut add),
                false => automaton.find_overlapping_iter(piece).for_each(&mut add),
            }
        }
        answer
    }))
}

fn daachorse_kind(work: Work) -> daachorse::MatchKind {
    match work {
        Work::SetLeftmost => daachorse::MatchKind::LeftmostLongest,
        Work::SetFirst => daachorse::MatchKind::LeftmostFirst,
        _ => daachorse::MatchKind::Standard,
    }
}

fn sample(task: Task<'_>) -> &[u8] {
    &task.haystack[..task.haystack.len().min(SAMPLE_LEN)]
}
