//! Finds triggers one by one, by comparing a few of their bytes at 64 positions at once.
//!
//! `4? ?? 8? ?5` has no atom, and the atoms of `00 00 ?? 00` would stop a set all the time. A scan of its own costs
//! such a trigger little, and the others nothing.

use core::ops::{ControlFlow, Range};

use super::run::{Probe, probe_block};
use super::tables::ProbedTrigger;
use super::tuning::{PREFETCH_DISTANCE, PROBED_BLOCKS, PROBES};
use super::verifier::Verifier;
use crate::support::bits::set_bits;
use crate::support::meter::{self, Stage};
use crate::vector::simd::with_vector;
use crate::vector::{BLOCK, Vector, prefetch_near};

/// A bit for each position of a block at which every probe matches.
#[derive(Clone, Copy, Default)]
struct Candidates {
    block: usize,
    bits: u64,
}

#[inline(never)]
pub fn scan(triggers: &[ProbedTrigger], verifier: &mut Verifier<'_>) -> ControlFlow<()> {
    let (haystack, simd) = (verifier.matcher.haystack, verifier.matcher.simd);
    let batch = &mut [Candidates::default(); PROBED_BLOCKS];
    let mut start = 0;
    while start < haystack.len() {
        let end = haystack.len().min(start + PROBED_BLOCKS * BLOCK);
        for &ProbedTrigger { trigger, offsets } in triggers {
            let run = verifier.tables.run(verifier.tables.trigger(trigger).run);
            let probes = offsets.map(|offset| offset as usize);
            let probes = probes.map(|offset| Probe { offset, byte: run.byte(offset) });
            let slots = &mut *batch;
            let count = with_vector!(probe_chunk, simd, vector => {
                gather(vector, probes, haystack, start..end, slots)
            });
            for &Candidates { block, bits } in batch.iter().take(count) {
                set_bits(bits).try_for_each(|bit| verifier.verify(trigger, block + bit))?;
            }
        }
        start = end;
    }
    ControlFlow::Continue(())
}

/// Lists the chunk's blocks that have candidates, and returns how many. It does not branch on them, since a trigger
/// without an atom often has many.
#[inline(always)]
fn gather<V: Vector>(
    vector: V,
    probes: [Probe; PROBES],
    haystack: &[u8],
    chunk: Range<usize>,
    batch: &mut [Candidates; PROBED_BLOCKS],
) -> usize {
    meter::examined(Stage::Filter, chunk.len());
    let furthest = probes.iter().fold(0, |furthest, probe| furthest.max(probe.offset));
    // At each position before this one, every probe is inside the haystack.
    let end = chunk.end.min(haystack.len().saturating_sub(furthest));
    let mut count = 0;
    let mut push = |block, bits| {
        debug_assert!(count < PROBED_BLOCKS);
        batch[count % PROBED_BLOCKS] = Candidates { block, bits };
        count += usize::from(bits != 0);
    };

    let mut block = chunk.start;
    while block + BLOCK <= end {
        prefetch_near(haystack.as_ptr().wrapping_add(block + PREFETCH_DISTANCE));
        // SAFETY: the block's positions are all before `end`.
        push(block, unsafe { probe_block(vector, &probes, haystack.as_ptr().add(block)) });
        block += BLOCK;
    }
    match (end.saturating_sub(block), end.checked_sub(BLOCK)) {
        (0, _) => {}
        // The haystack is too short to probe, so every position is a candidate.
        (left, None) => push(block, (1 << left) - 1),
        // The last block overlaps the one before it, whose positions are shifted out.
        (left, Some(last)) => {
            // SAFETY: its positions are all before `end`.
            let bits = unsafe { probe_block(vector, &probes, haystack.as_ptr().add(last)) };
            push(block, bits >> (BLOCK - left));
        }
    }
    count
}
