//! Picks probes by counting needle bytes in the haystack just ahead.

use super::filter::Filter;
use super::opening::OPENING_PROBES;
use super::probes::Probes;
use super::view::View;
use crate::direction::Direction;
use crate::pattern::Comparison;
use crate::vector::{BLOCK, Vector};

/// Blocks counted. More tell rare from rarer, at a cost per needle byte.
const BLOCKS: usize = 16;
/// Needle bytes weighed. More find rarer ones in a long needle.
const CHOICES: usize = 16;
/// Counts are in quarters, so that a byte that was not seen can count as one.
const SAMPLE: u32 = 4 * (BLOCKS * BLOCK) as u32;

/// Puts the rarest bytes first, and makes scouts of enough to leave `gap` positions between false
/// alarms, if bytes were independent.
#[inline(always)]
pub fn survey<V: Vector, D: Direction, C: Comparison>(
    view: &View<'_, V, D, C>,
    position: usize,
    gap: usize,
    probes: &mut Probes,
) {
    let len = view.pattern().len();
    // Probes that already cover the needle are only reordered.
    let settled = probes.is_complete() && probes.active() == OPENING_PROBES;
    let offered = if settled { OPENING_PROBES } else { len.min(CHOICES) };

    let mut choices = [(u32::MAX, 0); CHOICES];
    for (index, choice) in choices.iter_mut().enumerate().take(offered) {
        let offset = match probes.offsets.get(index) {
            _ if len <= CHOICES && !settled => index,
            // Of a long needle: the bytes that have proved useful, and a spread of others, which
            // differs from one survey to the next.
            Some(&offset) if index < probes.active() => offset,
            _ => (index * (len / CHOICES) + position / BLOCK).checked_rem(len).unwrap_or(0),
        };
        let count = Filter::<V, D, C, 1, 1>::new(view, &[offset]).count(position, BLOCKS);
        *choice = (4 * count + 1, offset);
    }
    choose(choices.get_mut(..offered).unwrap_or_default(), gap, len, probes);
}

/// Each choice is a count and a needle offset.
#[inline(never)]
fn choose(choices: &mut [(u32, usize)], gap: usize, len: usize, probes: &mut Probes) {
    let mut scouts = 0;
    // False alarms expected in `gap` positions, times 2^16.
    let mut expected = (gap as u64) << 16;
    for slot in probes.offsets.iter_mut().take(choices.len()) {
        let Some(best) = choices.iter_mut().min_by_key(|choice| choice.0) else { break };
        let (count, offset) = *best;
        (best.0, *slot) = (u32::MAX, offset);
        if expected > 1 << 16 {
            scouts += 1;
            expected = expected * u64::from(count.min(SAMPLE)) / u64::from(SAMPLE);
        }
        for (count, other) in choices.iter_mut() {
            // Neighbours tend to come together, as in a word or a multi-byte character.
            let penalty = match other.abs_diff(offset) {
                0 => SAMPLE,
                1 | 2 => *count,
                _ => 0,
            };
            *count = count.saturating_add(penalty).min(u32::MAX - u32::from(*count != u32::MAX));
        }
    }
    probes.set_scouts(scouts, len);
}
