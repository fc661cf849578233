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
/// A byte that is commoner than this rules out too little to be a scout.
const MAX_USEFUL_COUNT: u32 = SAMPLE * 3 / 4;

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

    let mut choices = [Choice { count: 0, penalty: 0, offset: 0 }; CHOICES];
    for (index, choice) in choices.iter_mut().enumerate().take(offered) {
        let offset = match probes.offsets.get(index) {
            _ if len <= CHOICES && !settled => index,
            // Of a long needle: the bytes that have proved useful, and a spread of others, which
            // differs from one survey to the next.
            Some(&offset) if index < probes.active() => offset,
            _ => (index * (len / CHOICES) + position / BLOCK).checked_rem(len).unwrap_or(0),
        };
        let count = Filter::<V, D, C, 1, 1>::new(view, &[offset]).count(position, BLOCKS);
        *choice = Choice { count: 4 * count + 1, penalty: 0, offset };
    }
    choose(choices.get_mut(..offered).unwrap_or_default(), gap, len, probes);
}

#[derive(Clone, Copy)]
struct Choice {
    offset: usize,
    count: u32,
    /// For adding little to the probes already chosen.
    penalty: u32,
}

#[inline(never)]
fn choose(mut choices: &mut [Choice], gap: usize, len: usize, probes: &mut Probes) {
    let mut scouts = 0;
    // False alarms expected in `gap` positions, times 2^16.
    let mut expected = (gap as u64) << 16;
    for slot in &mut probes.offsets {
        let Some((best, others)) = choices.split_first_mut() else { break };
        for other in others.iter_mut() {
            if other.count + other.penalty < best.count + best.penalty {
                core::mem::swap(best, other);
            }
        }
        *slot = best.offset;
        if expected > 1 << 16 && best.count < MAX_USEFUL_COUNT {
            scouts += 1;
            expected = expected * u64::from(best.count) / u64::from(SAMPLE);
        }
        for other in others.iter_mut() {
            other.penalty += match other.offset.abs_diff(best.offset) {
                0 => 2 * SAMPLE,
                // Neighbours tend to come together, as in a word or a multi-byte character.
                1 | 2 => other.count,
                _ => 0,
            };
        }
        choices = others;
    }
    probes.set_scouts(scouts, len);
}
