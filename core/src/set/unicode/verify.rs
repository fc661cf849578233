//! The verifier's two questions, asked of UTF-8 that is folded a character at a time.

use super::offsets::{FoldedOffsets, FoldedSpan};
use super::reader::CaseFoldReader;
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::NeedleId;
use crate::set::tuning::TRIE_DEPTH;
use crate::set::verify::{
    BackOff, Chains, LongAutomaton, LongAutomatonState, LongState, Output, OutputKind, StateId,
    Verifier,
};
use crate::text::{Encoded, Encoding, case};

/// No spelling is more than this many times as long as its folding.
pub const MAX_GROWTH: usize = 3;

/// Searches the trie at one position. A Unicode set has only one part.
#[inline(never)]
pub fn output_at(
    verifier: &Verifier<'_>,
    haystack: &[u8],
    position: usize,
    orientation: Orientation,
) -> Output {
    verifier.first.trie.longest(&mut CaseFoldReader::new(haystack, position, orientation))
}

/// Like [`Verifier::needles_at`]. For long needles it always asks the automaton.
#[inline(never)]
pub fn needles_at(
    verifier: &Verifier<'_>,
    haystack: &[u8],
    position: usize,
    mut output: Output,
    state: &mut LongState,
    offsets: &mut FoldedOffsets,
) -> Chains {
    let orientation = verifier.first.long.automaton.orientation;
    if orientation.max_len(position, haystack) < TRIE_DEPTH {
        // Part of what matched may have been padding.
        output = output_at(verifier, haystack, position, orientation);
    }
    let long = &verifier.first.long;
    let (automaton, state) = (&long.automaton, &mut state.automata[0]);
    let longest = match output.kind() {
        OutputKind::InTrie(needle) => needle,
        OutputKind::Long(siblings) => match automaton.orientation {
            Orientation::Forward => starting_at(automaton, haystack, position, state, offsets),
            Orientation::Backward => ending_at(automaton, haystack, position + 1, state, offsets),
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
