//! Runs the automaton over a folded copy of the text, and takes each output back to its position.

use core::ops::Range;

use super::reader::{fold_by_depth, take_character};
use crate::set::shared::depth::{Depths, Orientation};
use crate::set::tuning::AUTOMATON_PIECE;
use crate::set::verify::automaton::{Automaton, MAX_SCAN_LEN, OutputsByPosition, ScanBuffer};
use crate::set::verify::trie::Output;
use crate::support::invariant::OrBug;
use crate::text::MAX_CHARACTER_LEN;

/// The most positions at a time. Folding adds at most half to a text's length, so these fit in one scan.
const PIECE: usize = AUTOMATON_PIECE / 2;
/// Stands for a byte that is no character. No needle has it.
const INVALID: u8 = 0xFF;
/// Stands for a position that lies inside a character.
const NO_INDEX: u16 = u16::MAX;

/// The outputs at the first of these positions, of which there are some.
#[inline(never)]
pub fn outputs_at<'b>(
    automaton: &Automaton<'_>,
    haystack: &[u8],
    positions: Range<usize>,
    orientation: Orientation,
    depths: Depths,
    buffer: &'b mut ScanBuffer,
) -> OutputsByPosition<'b> {
    let (start, len) = (positions.start, positions.len().min(PIECE));
    let mut unread = match orientation {
        Orientation::Forward => haystack.get(start..),
        Orientation::Backward => haystack.get(..start + len),
    }
    .or_bug();

    // Both are in order of depth. For each position, `indices` has its character's place in `folded`.
    let (mut folded, mut indices) = ([0; MAX_SCAN_LEN], [NO_INDEX; PIECE]);
    let (text_len, mut folded_len, mut wanted_len) = (unread.len(), 0, usize::MAX);
    while folded_len < wanted_len
        && !unread.is_empty()
        && let Some(room) =
            folded.get_mut(folded_len..).and_then(<[u8]>::first_chunk_mut::<MAX_CHARACTER_LEN>)
    {
        match indices[..len].get_mut(text_len - unread.len()) {
            Some(index) => *index = folded_len as u16,
            None => wanted_len = wanted_len.min(folded_len + usize::from(depths.most)),
        }
        if let Some(point) = take_character(&mut unread, orientation) {
            let character = fold_by_depth(point, orientation);
            *room = character.bytes;
            folded_len += character.len;
        } else {
            match orientation {
                Orientation::Forward => unread.split_off_first(),
                Orientation::Backward => unread.split_off_last(),
            };
            room[0] = INVALID;
            folded_len += 1;
        }
    }

    let mut by_position = [Output::NONE; PIECE];
    let scanned = automaton.scan(folded.get(..folded_len).or_bug().iter().rev(), buffer);
    for (output, &index) in by_position.iter_mut().zip(&indices[..len]) {
        *output = scanned
            .get(folded_len.wrapping_sub(1 + usize::from(index)))
            .copied()
            .unwrap_or(Output::NONE);
    }
    let outputs = buffer.hold(&by_position[..len]);
    if orientation == Orientation::Backward {
        outputs.reverse();
    }
    OutputsByPosition { outputs, start, next: 0 }
}
