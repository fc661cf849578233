//! Stage 3: Crochemore and Perrin's Two-Way algorithm, which needs no table.
//!
//! The needle is cut at a *critical* position. The right part is compared first; a mismatch there
//! moves the needle past all that matched, so no haystack byte is compared more than a few times.

use super::view::View;
use crate::Cursor;
use crate::direction::Direction;
use crate::meter::{self, Stage};
use crate::pattern::{Comparison, Pattern};
use crate::vector::Vector;

/// The most whole-needle shifts in a row before the filter has another try. More suits text that
/// defeats the filter, and delays its return on text that does not.
const MAX_LEAPS: usize = 4096;

/// A needle's critical factorisation, for one direction.
#[derive(Clone, Copy, Debug)]
pub struct TwoWay {
    critical: usize,
    /// The shift once the right part has matched: the period, or a lower bound on it.
    shift: usize,
    /// The bytes known to match after that shift.
    remembered: usize,
    /// Bit `b % 64` is set for each byte `b` that matches anywhere in the needle.
    alphabet: u64,
}

impl TwoWay {
    /// Factorises a pattern without wildcards, in O(m) time.
    #[inline(never)]
    pub fn new<D: Direction>(pattern: &Pattern<'_>) -> Self {
        let (needle, len) = (pattern.bytes(), pattern.len());
        let (ascending, descending) =
            (maximal_suffix::<D>(needle, 0), maximal_suffix::<D>(needle, 0xFF));
        let (critical, period) = if ascending.0 >= descending.0 { ascending } else { descending };
        let periodic =
            (0..critical).all(|index| D::byte(needle, index) == D::byte(needle, index + period));
        let (shift, remembered) =
            if periodic { (period, len - period) } else { (critical.max(len - critical) + 1, 0) };
        let bytes = needle.iter().flat_map(|&byte| pattern.spellings(byte));
        Self {
            critical,
            shift,
            remembered,
            alphabet: bytes.fold(0, |set, byte| set | 1 << (byte % 64)),
        }
    }

    /// Compares the needle at the cursor and shifts it. Returns where it differed, if it did.
    #[inline(always)]
    pub fn step<V: Vector, D: Direction, C: Comparison>(
        &self,
        view: &View<'_, V, D, C>,
        cursor: &mut Cursor,
    ) -> Option<usize> {
        let Cursor { position, known } = *cursor;
        let right = self.critical.max(known)..view.pattern().len();
        if let Some(mismatch) = view.mismatch(position, right) {
            let shifted = position + (mismatch - self.critical) + 1;
            *cursor = Cursor::at(self.leap::<D>(view.haystack(), view.pattern().len(), shifted));
            return Some(mismatch);
        }
        *cursor = Cursor { position: position + self.shift, known: self.remembered };
        view.mismatch(position, known..self.critical)
    }

    /// The bad-character rule at its best: shifts by the whole needle while the byte under its
    /// end is foreign to it. This crosses runs that are just too short, where any probes match.
    #[inline(never)]
    fn leap<D: Direction>(&self, haystack: &[u8], len: usize, position: usize) -> usize {
        let last = position + (len - 1);
        let reach = haystack.len().saturating_sub(last).min(len.saturating_mul(MAX_LEAPS));
        let ahead = haystack
            .get(D::offset(haystack.len(), last, reach)..)
            .and_then(|rest| rest.get(..reach));
        let ahead = ahead.unwrap_or_default();
        let is_foreign = |distance| {
            let byte = ahead.get(D::offset(ahead.len(), distance, 1));
            byte.is_some_and(|byte| self.alphabet >> (byte % 64) & 1 == 0)
        };
        let mut distance = 0;
        // Two to a turn, since the loop's own counting is most of its cost.
        while is_foreign(distance) && is_foreign(distance + len) {
            meter::examined(Stage::Compare, 2);
            distance += 2 * len;
        }
        position + distance
    }
}

/// The start and period of the greatest suffix, with bytes ordered by their XOR with `order`.
fn maximal_suffix<D: Direction>(needle: &[u8], order: u8) -> (usize, usize) {
    let (mut start, mut period) = (0, 1);
    // `index` runs through a rival suffix; `mirror` is the same distance into the greatest one.
    let (mut index, mut mirror) = (1, 0);
    while index < needle.len() {
        let (rival, best) = (D::byte(needle, index) ^ order, D::byte(needle, mirror) ^ order);
        if rival < best {
            index += 1;
            (period, mirror) = (index - start, start);
        } else if rival > best {
            start = index - (mirror - start);
            (index, period, mirror) = (start + 1, 1, start);
        } else {
            index += 1;
            mirror = if mirror + 1 == start + period { start } else { mirror + 1 };
        }
    }
    (start, period)
}
