//! The verifier's questions to the trie and to the long needles, asked of UTF-8 that is folded a character at
//! a time.

use super::offsets::{FoldedOffsets, FoldedSpan};
use super::reader::{CaseFoldReader, FoldBuffer};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::set::tuning::FOLDED_BYTES_PER_STEP;
use crate::set::verify::long::{LongNeedles, LongState};
use crate::set::verify::long_automaton::{BackOff, LongAutomaton, LongAutomatonState, StateId};
use crate::set::verify::trie::{Output, OutputKind, Trie};
use crate::set::verify::{Chains, Hit};
use crate::text::{Encoded, Encoding, case};

/// No spelling is more than this many times as long as its folding.
pub const MAX_GROWTH: usize = 3;

/// Searches the trie at one position, and adds its cost to `steps`. A Unicode set has only one part.
#[inline(never)]
pub fn output_at(
    trie: &Trie<'_>,
    haystack: &[u8],
    position: usize,
    orientation: Orientation,
    buffer: &mut FoldBuffer,
    steps: &mut usize,
) -> Output {
    let text = &mut CaseFoldReader::new(haystack, position, orientation, buffer);
    let output = trie.longest(text);
    *steps += text.folded_len() / FOLDED_BYTES_PER_STEP;
    output
}

/// The needles that match at a hit. For long ones it always asks their automaton.
#[inline(never)]
pub fn needles_at(
    long: &LongNeedles<'_>,
    haystack: &[u8],
    hit: Hit,
    state: &mut LongState,
    offsets: &mut FoldedOffsets,
) -> Chains {
    let (automaton, state) = (&long.automaton, &mut state.automata[0]);
    let longest = match hit.outputs[0].kind() {
        OutputKind::InTrie(needle) => needle,
        OutputKind::Long(siblings) => match automaton.orientation {
            Orientation::Forward => starting_at(automaton, haystack, hit.position, state, offsets),
            Orientation::Backward => {
                ending_at(automaton, haystack, hit.position + 1, state, offsets)
            }
        }
        .or(long.shorter(siblings)),
    };
    Chains::new([longest, None])
}

/// The folding of the character that starts `text`, and the character's own length.
#[inline(always)]
fn fold_first(text: Option<&[u8]>) -> Option<(Encoded, usize)> {
    let (point, len) = Encoding::UTF8.decode(text?)?;
    Some((Encoding::UTF8.encode(case::fold(point)), len))
}

fn ending_at(
    automaton: &LongAutomaton<'_>,
    text: &[u8],
    end: usize,
    state: &mut LongAutomatonState,
    offsets: &mut FoldedOffsets,
) -> Option<NeedleId> {
    let (mut id, mut read) = (state.id, state.end as usize);
    let earliest_start = end.saturating_sub(automaton.longest_len.saturating_mul(MAX_GROWTH));
    if read < earliest_start {
        (id, read) = (StateId::ROOT, earliest_start);
        offsets.usual_from = read as u64;
    }
    while read < end {
        let Some((folded, len)) = fold_first(text.get(read..end)) else {
            (id, read) = (StateId::ROOT, read + 1);
            continue;
        };
        id = folded.as_slice().iter().fold(id, |id, &byte| automaton.step(id, byte));
        read += len;
        if len != folded.len {
            offsets.usual_from = read as u64;
        }
    }
    *state = LongAutomatonState { id, end: read as u64 };
    automaton.needle(id)
}

fn starting_at(
    automaton: &LongAutomaton<'_>,
    text: &[u8],
    start: usize,
    state: &mut LongAutomatonState,
    offsets: &mut FoldedOffsets,
) -> Option<NeedleId> {
    let FoldedOffsets { usual_from, spans: [read_ahead, ..] } = offsets;
    let mut id = state.id;
    if read_ahead.end() <= start {
        (id, *read_ahead) = (StateId::ROOT, FoldedSpan::empty_at(start));
    }
    read_ahead.start_from(text, start);
    let needle = match automaton.back_off(&mut id, read_ahead.folded_len()) {
        BackOff::Decided(needle) => needle,
        BackOff::ReadOn => {
            while let Some((folded, len)) = fold_first(text.get(read_ahead.end()..))
                && let Some(next) =
                    folded.as_slice().iter().try_fold(id, |id, &byte| automaton.child(id, byte))
            {
                id = next;
                read_ahead.extend_by(len, folded.len);
                if len != folded.len {
                    *usual_from = read_ahead.end() as u64;
                }
            }
            automaton.needle(id)
        }
    };
    *state = LongAutomatonState { id, end: read_ahead.end() as u64 };
    needle
}
