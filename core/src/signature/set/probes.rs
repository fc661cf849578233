//! Finds triggers one by one, by comparing a few of their bytes at 64 positions at once.
//!
//! `4? ?? 8? ?5` has no atom, and the atoms of `00 00 ?? 00` would stop a set all the time. A scan of its own costs
//! such a trigger little, and the others nothing.

use core::ops::{ControlFlow, Range};

use super::run::{Probe, probe_block};
use super::tables::ProbedTrigger;
use super::tuning::{PREFETCH_DISTANCE, PROBED_CHUNK};
use super::verifier::Verifier;
use crate::support::bits::set_bits;
use crate::support::meter::{self, Stage};
use crate::vector::simd::with_vector;
use crate::vector::{BLOCK, Vector, prefetch_near};

pub fn scan(triggers: &[ProbedTrigger], verifier: &mut Verifier<'_>) -> ControlFlow<()> {
    with_vector!(probe_triggers, verifier.matcher.simd, vector => {
        let (mut start, len) = (0, verifier.matcher.haystack.len());
        while start < len {
            let end = len.min(start + PROBED_CHUNK);
            for trigger in triggers {
                scan_chunk(vector, trigger, start..end, verifier)?;
            }
            start = end;
        }
        ControlFlow::Continue(())
    })
}

#[inline(always)]
fn scan_chunk<V: Vector>(
    vector: V,
    probed: &ProbedTrigger,
    chunk: Range<usize>,
    verifier: &mut Verifier<'_>,
) -> ControlFlow<()> {
    let haystack = verifier.matcher.haystack;
    let run = verifier.tables.run(verifier.tables.trigger(probed.trigger).run);
    let probes = probed.offsets.map(|offset| {
        let offset = offset as usize;
        Probe { offset, byte: run.byte(offset) }
    });
    let furthest = probes.iter().fold(0, |furthest, probe| furthest.max(probe.offset));
    // At each position before this one, every probe is inside the haystack.
    let end = chunk.end.min(haystack.len().saturating_sub(furthest));
    meter::examined(Stage::Filter, chunk.len());

    let mut block = chunk.start;
    while block + BLOCK <= end {
        prefetch_near(haystack.as_ptr().wrapping_add(block + PREFETCH_DISTANCE));
        // SAFETY: the block's positions are all before `end`.
        let candidates = unsafe { probe_block(vector, &probes, haystack.as_ptr().add(block)) };
        if candidates != 0 {
            verify_each(probed, block, candidates, verifier)?;
        }
        block += BLOCK;
    }
    let candidates = match (end.saturating_sub(block), end.checked_sub(BLOCK)) {
        (0, _) => return ControlFlow::Continue(()),
        (left, None) => (1 << left) - 1,
        // The last block overlaps the one before it, whose positions are shifted out.
        (left, Some(last)) => {
            // SAFETY: its positions are all before `end`.
            let bits = unsafe { probe_block(vector, &probes, haystack.as_ptr().add(last)) };
            bits >> (BLOCK - left)
        }
    };
    verify_each(probed, block, candidates, verifier)
}

/// Out of line, so that the probes stay in their registers while there are no candidates.
#[cold]
#[inline(never)]
fn verify_each(
    probed: &ProbedTrigger,
    block: usize,
    candidates: u64,
    verifier: &mut Verifier<'_>,
) -> ControlFlow<()> {
    set_bits(candidates).try_for_each(|bit| verifier.verify(probed.trigger, block + bit))
}
