//! The Rust crates that search for sets.

use aho_corasick::{AhoCorasick, AhoCorasickKind, MatchKind};
use anyhow::{Result, anyhow};
use daachorse::{DoubleArrayAhoCorasick, DoubleArrayAhoCorasickBuilder};

use crate::work::{Case, Job, Task, Work};

/// daachorse lays its states out by a sample of the text, if it is given one.
const SAMPLE_LEN: usize = 256 << 10;

pub fn aho_corasick(task: Task<'_>, dfa: bool) -> Result<Job<'_>> {
    let leftmost = task.work == Work::SetLeftmost;
    let mut builder = AhoCorasick::builder();
    builder
        .ascii_case_insensitive(task.case == Case::Ascii)
        .kind(dfa.then_some(AhoCorasickKind::DFA))
        .match_kind(if leftmost { MatchKind::LeftmostLongest } else { MatchKind::Standard });
    let automaton = builder.build(task.needles)?;
    Ok(match task.work {
        Work::SetBuild => task.by_building(move || {
            builder.build(task.needles).map_or(0, |built| built.memory_usage())
        }),
        Work::SetLeftmost => task.by_listing(move |text, answer| {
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

pub fn daachorse(task: Task<'_>) -> Result<Job<'_>> {
    if task.work == Work::SetBuild {
        let build = move || DoubleArrayAhoCorasick::<u32>::new(task.needles);
        return Ok(task.by_building(move || build().map_or(0, |built| built.heap_bytes())));
    }
    let leftmost = task.work == Work::SetLeftmost;
    let automaton: DoubleArrayAhoCorasick<u32> = DoubleArrayAhoCorasickBuilder::new()
        .match_kind(if leftmost {
            daachorse::MatchKind::LeftmostLongest
        } else {
            daachorse::MatchKind::Standard
        })
        .corpus([&task.haystack[..SAMPLE_LEN]])
        .build(task.needles)
        .map_err(|error| anyhow!("daachorse: {error}"))?;
    Ok(match leftmost {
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
