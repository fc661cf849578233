//! The automaton's two questions, asked of UTF-8 that is folded a character at a time.

use super::automaton::{Automaton, ROOT};
use crate::set::cursor::Trail;
use crate::set::needle::Id;
use crate::set::ruler::Ruler;
use crate::text::{Encoded, Encoding, case};

/// The folding of the character that starts `text`, and the character's own length.
#[inline(always)]
fn read(text: Option<&[u8]>) -> Option<(Encoded, usize)> {
    let (point, len) = Encoding::UTF8.decode(text?)?;
    Some((Encoding::UTF8.encode(case::fold(point)), len))
}

pub fn ending_with(
    automaton: &Automaton<'_>,
    text: &[u8],
    last: usize,
    trail: &mut Trail,
    ruler: &mut Ruler,
) -> Id {
    let (mut state, mut end) = (trail.state as usize, trail.end as usize);
    // No spelling is over three times as long as its folding.
    let earliest = (last + 1).saturating_sub(automaton.longest.saturating_mul(3));
    if end < earliest {
        (state, end, ruler.usual_from) = (ROOT, earliest, earliest as u64);
    }
    while end <= last {
        let Some((folded, len)) = read(text.get(end..last + 1)) else {
            (state, end) = (ROOT, end + 1);
            continue;
        };
        state = folded.as_slice().iter().fold(state, |state, &byte| automaton.step(state, byte));
        end += len;
        if len != folded.len {
            ruler.usual_from = end as u64;
        }
    }
    (trail.state, trail.end) = (state as u64, end as u64);
    automaton.needle(state)
}

/// The ruler covers the text from the last anchor to where the automaton has read.
pub fn starting_at(
    automaton: &Automaton<'_>,
    text: &[u8],
    start: usize,
    trail: &mut Trail,
    ruler: &mut Ruler,
) -> Id {
    let mut state = trail.state as usize;
    if ruler.end <= start as u64 {
        (state, *ruler) = (ROOT, Ruler::empty_at(start));
    }
    ruler.advance_to(text, start);
    let inside = automaton.back_off(&mut state, ruler.folded as usize);
    while inside.is_none()
        && let Some((folded, len)) = read(text.get(ruler.end as usize..))
        && let Some(next) =
            folded.as_slice().iter().try_fold(state, |state, &byte| automaton.child(state, byte))
    {
        (state, ruler.end, ruler.folded) = (
            next,
            ruler.end.wrapping_add(len as u64),
            ruler.folded.wrapping_add(folded.len as u64),
        );
    }
    (trail.state, trail.end) = (state as u64, ruler.end);
    inside.unwrap_or(automaton.needle(state))
}
