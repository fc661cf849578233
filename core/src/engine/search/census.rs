//! Picks probes by counting the needle's bytes in the haystack just ahead.

use super::adapter::Adapter;
use crate::engine::scan::Loops;
use crate::engine::tuning::{CENSUS_BLOCKS, CENSUS_CHOICES};
use crate::vector::BLOCK;

/// Counts are in quarters, so that a byte that was not seen can count as one.
const SAMPLE: u32 = 4 * (CENSUS_BLOCKS * BLOCK) as u32;

#[derive(Clone, Copy)]
struct Choice {
    offset: usize,
    count: u32,
    /// For adding little to the probes already chosen.
    penalty: u32,
}

pub fn take(loops: &dyn Loops, position: usize, adapter: &mut Adapter) {
    let (len, settled, lineup) = (adapter.needle_len, adapter.is_settled(), &adapter.lineup);
    let offered = if settled { lineup.probes } else { len.min(CENSUS_CHOICES) };
    let mut choices = [Choice { offset: 0, count: 1, penalty: 0 }; CENSUS_CHOICES];
    for (index, choice) in choices.iter_mut().enumerate().take(offered) {
        choice.offset = match lineup.offsets.get(index) {
            _ if len <= CENSUS_CHOICES && !settled => index,
            // Of a long needle: the bytes that have proved useful, and a spread of others, which
            // differs from one census to the next.
            Some(&offset) if index < lineup.probes => offset,
            _ => (index * (len / CENSUS_CHOICES) + position / BLOCK).checked_rem(len).unwrap_or(0),
        };
        choice.count += 4 * loops.count(choice.offset, position);
    }
    choose(choices.get_mut(..offered).unwrap_or_default(), adapter);
}

/// Puts the rarest bytes first, and makes leads of enough to leave a tolerable gap between false
/// alarms, if bytes were independent.
fn choose(mut choices: &mut [Choice], adapter: &mut Adapter) {
    let mut leads = 0;
    // False alarms expected in that gap, times 2^16.
    let mut expected = (adapter.tolerable_gap() as u64) << 16;
    for slot in &mut adapter.lineup.offsets {
        let Some((best, others)) = choices.split_first_mut() else { break };
        for other in others.iter_mut() {
            if other.count + other.penalty < best.count + best.penalty {
                core::mem::swap(best, other);
            }
        }
        *slot = best.offset;
        // A byte that is nearly everywhere rules out nothing.
        if expected > 1 << 16 && best.count < SAMPLE * 3 / 4 {
            leads += 1;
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
    adapter.set_leads(leads);
}
