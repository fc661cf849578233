//! Each way to search a whole text with a set, the answer that it must give, and the work that it takes.

use std::ops::{ControlFlow, Range};

use super::{Event, HAPPENED, by_stage};
use crate::{
    Column, ColumnCursor, Match, MatchRule, OffsetSize, RowMatch, Set, SetStream, set_model,
};

/// The length of a short haystack, of a column's row, and of a stream's short chunk.
const PIECE_LEN: usize = 80;
const PACKET_LEN: usize = 1500;
const LARGE_CAPACITY: usize = 256;
const REPLACEMENT: &[u8] = b"<>";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Contains,
    Count,
    Which,
    Replace,
    ListInBatches,
    ListSingly,
    /// Calls `find` again on what follows each match.
    FindLoop,
    StreamPackets,
    StreamPieces,
    ContainsInPieces,
    ListInPieces,
    ColumnContains,
    ColumnCount,
    ColumnList,
}

pub const CALLS: [Call; 14] = [
    Call::Contains,
    Call::Count,
    Call::Which,
    Call::Replace,
    Call::ListInBatches,
    Call::ListSingly,
    Call::FindLoop,
    Call::StreamPackets,
    Call::StreamPieces,
    Call::ContainsInPieces,
    Call::ListInPieces,
    Call::ColumnContains,
    Call::ColumnCount,
    Call::ColumnList,
];

/// Where a call searches pieces or rows, its answer has an entry for each.
#[derive(Debug, PartialEq)]
pub enum Answer {
    Bits(Vec<bool>),
    Counts(Vec<u64>),
    Matches(Vec<Vec<Match>>),
    Text(Vec<u8>),
}

/// What the meter counted, for each byte of the text.
#[derive(Clone, Copy, Debug)]
pub struct Work {
    pub examined: f64,
    pub candidates: f64,
}

impl Call {
    pub fn is_allowed_by(self, rule: MatchRule) -> bool {
        self != Self::Replace || rule != MatchRule::All
    }

    pub fn metered(self, set: &Set, text: &[u8]) -> (Work, Answer) {
        let candidates = || HAPPENED.with(|counts| counts[Event::Candidate as usize].get());
        let before = candidates();
        let (stages, answer) = by_stage(|| self.run(set, text));
        let per_byte = |count: usize| count as f64 / text.len() as f64;
        let work = Work {
            examined: per_byte(stages.iter().sum()),
            candidates: per_byte(candidates() - before),
        };
        (work, answer)
    }

    fn run(self, set: &Set, text: &[u8]) -> Answer {
        let pieces = text.chunks(PIECE_LEN);
        match self {
            Self::Contains => Answer::Bits(vec![set.contains(text)]),
            Self::Count => Answer::Counts(vec![set.count(text)]),
            Self::Which => {
                Answer::Bits(bits_set_by(set.len(), |bits| set.which(text, bits).unwrap()))
            }
            Self::Replace => {
                let mut out = vec![0; REPLACEMENT.len() * text.len()];
                let len = set.replace(text, &vec![REPLACEMENT; set.len()], &mut out).unwrap();
                out.truncate(len);
                Answer::Text(out)
            }
            Self::ListInBatches => {
                Answer::Matches(vec![set_model::list(set, text, || LARGE_CAPACITY)])
            }
            Self::ListSingly => Answer::Matches(vec![set_model::list(set, text, || 1)]),
            Self::FindLoop => find_loop(|start| set.find(&text[start..])),
            Self::StreamPackets => stream(set, text, PACKET_LEN),
            Self::StreamPieces => stream(set, text, PIECE_LEN),
            Self::ContainsInPieces => {
                Answer::Bits(pieces.map(|piece| set.contains(piece)).collect())
            }
            Self::ListInPieces => {
                Answer::Matches(pieces.map(|piece| set.matches(piece).collect()).collect())
            }
            Self::ColumnContains => with_column(text, |column| {
                Answer::Bits(bits_set_by(column.rows(), |bits| {
                    set.column_contains(column, bits).unwrap()
                }))
            }),
            Self::ColumnCount => with_column(text, |column| {
                let mut counts = vec![0; column.rows()];
                set.column_count(column, &mut counts).unwrap();
                Answer::Counts(counts)
            }),
            Self::ColumnList => with_column(text, |column| list_column(set, column)),
        }
    }

    /// `matches_in` is a model that gives the matches in a part of the text.
    pub fn expected(
        self,
        needle_count: usize,
        text: &[u8],
        matches_in: impl Fn(Range<usize>) -> Vec<Match>,
    ) -> Answer {
        let whole = || matches_in(0..text.len());
        let starts = (0..text.len()).step_by(PIECE_LEN);
        let pieces = starts.map(|start| matches_in(start..text.len().min(start + PIECE_LEN)));
        match self {
            Self::Contains => Answer::Bits(vec![!whole().is_empty()]),
            Self::Count => Answer::Counts(vec![whole().len() as u64]),
            Self::Which => {
                let mut is_found = vec![false; needle_count];
                whole().iter().for_each(|found| is_found[found.needle as usize] = true);
                Answer::Bits(is_found)
            }
            Self::Replace => {
                let mut replaced = text.to_vec();
                for found in whole().iter().rev() {
                    replaced.splice(found.range(), REPLACEMENT.iter().copied());
                }
                Answer::Text(replaced)
            }
            Self::ListInBatches | Self::ListSingly | Self::StreamPackets | Self::StreamPieces => {
                Answer::Matches(vec![whole()])
            }
            Self::FindLoop => find_loop(|start| matches_in(start..text.len()).first().copied()),
            Self::ContainsInPieces | Self::ColumnContains => {
                Answer::Bits(pieces.map(|matches| !matches.is_empty()).collect())
            }
            Self::ColumnCount => {
                Answer::Counts(pieces.map(|matches| matches.len() as u64).collect())
            }
            Self::ListInPieces | Self::ColumnList => Answer::Matches(pieces.collect()),
        }
    }
}

/// `fill` sets some of `len` bits, and returns how many.
fn bits_set_by(len: usize, fill: impl FnOnce(&mut [u8]) -> usize) -> Vec<bool> {
    let mut bytes = vec![0; len.div_ceil(8)];
    let count = fill(&mut bytes);
    let bits = Vec::from_iter((0..len).map(|index| bytes[index / 8] >> (index % 8) & 1 != 0));
    assert_eq!(bits.iter().filter(|&&bit| bit).count(), count);
    bits
}

/// Each match's offsets count from the end of the one before.
fn find_loop(find_from: impl Fn(usize) -> Option<Match>) -> Answer {
    let (mut matches, mut start) = (Vec::new(), 0);
    while let Some(found) = find_from(start) {
        matches.push(found);
        start += found.range().end;
    }
    Answer::Matches(vec![matches])
}

fn stream(set: &Set, text: &[u8], chunk_len: usize) -> Answer {
    let (mut window, mut matches) = (vec![0; SetStream::memory_size(set)], Vec::new());
    let mut stream = SetStream::new(set, &mut window).unwrap();
    let mut keep = |found| {
        matches.push(found);
        ControlFlow::Continue(())
    };
    for chunk in text.chunks(chunk_len) {
        assert_eq!(stream.feed(chunk, &mut keep), Ok(ControlFlow::Continue(())));
    }
    assert!(stream.finish(keep).is_continue());
    Answer::Matches(vec![matches])
}

/// The text's pieces are the column's rows.
fn with_column(text: &[u8], run: impl FnOnce(&Column) -> Answer) -> Answer {
    let edges = (0..text.len()).step_by(PIECE_LEN).chain([text.len()]);
    let offsets = Vec::from_iter(edges.flat_map(|edge| (edge as u32).to_ne_bytes()));
    run(&Column::with_offsets(text, &offsets, OffsetSize::U32).unwrap())
}

fn list_column(set: &Set, column: &Column) -> Answer {
    let (mut cursor, mut batch) = (ColumnCursor::default(), [RowMatch::default(); LARGE_CAPACITY]);
    let mut rows = vec![Vec::new(); column.rows()];
    loop {
        let count = set.column_find_all(column, &mut cursor, &mut batch).unwrap();
        for &RowMatch { row, start, end, needle } in &batch[..count] {
            rows[row as usize].push(Match { start, end, needle });
        }
        if count < batch.len() {
            return Answer::Matches(rows);
        }
    }
}
