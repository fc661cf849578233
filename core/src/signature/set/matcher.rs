//! Finds a signature's shortest match from one start, by following every way through it at once.
//!
//! The state is the set of positions at which the steps so far can end, so nothing is tried twice. For `41 [0-2] 42` at
//! the start of `41 42 00 42`, the first run leaves {1}, the range spreads that to {1, 2, 3}, and the second run keeps
//! 1 and 3 and moves them to {2, 4}. The match ends at the least. A group gives each branch a copy of the set, and joins
//! the results.
//!
//! The set counts from where the shortest lengths would have led, so its size depends only on the signature's slack. One
//! word serves most signatures, and is tried first. A position that does not fit can never fit again, since
//! no step is shorter than its shortest length. So any match that a small set finds is the shortest, and a larger set is
//! needed only if the small one dropped a position and found nothing.

use super::positions::Positions;
use super::program::{Branches, Program, Step};
use super::run::{MaskedWord, Probe, Run, probe_block};
use crate::limits::MAX_MASKED_NEEDLE_LEN;
use crate::support::bits::set_bits;
use crate::support::meter::{self, Stage};
use crate::vector::BLOCK;
use crate::vector::simd::{Simd, with_vector};

/// The words of a set that holds every position of any signature.
const MOST_WORDS: usize = MAX_MASKED_NEEDLE_LEN / BLOCK;

#[derive(Clone, Copy)]
pub struct Matcher<'a> {
    pub haystack: &'a [u8],
    pub words: &'a [MaskedWord],
    pub simd: Simd,
}

/// The set of positions was too small to tell whether there is a match.
struct Undecided;

impl Matcher<'_> {
    /// Where the shortest match from `start` ends.
    #[inline(always)]
    pub fn shortest_end(&self, program: Program<'_>, start: usize) -> Option<usize> {
        let end = self
            .try_with::<1>(program, start)
            .or_else(|Undecided| self.try_with::<8>(program, start))
            .or_else(|Undecided| self.try_with::<MOST_WORDS>(program, start));
        debug_assert!(end.is_ok());
        // A jump or a `~` does not check the haystack's end, so check it here.
        end.ok().flatten().filter(|&end| end <= self.haystack.len())
    }

    #[inline(never)]
    fn try_with<const WORDS: usize>(
        &self,
        program: Program<'_>,
        start: usize,
    ) -> Result<Option<usize>, Undecided> {
        let mut positions = Positions::<WORDS>::only(start);
        self.follow(program, &mut positions);
        match positions.first() {
            None if positions.is_truncated => Err(Undecided),
            end => Ok(end),
        }
    }

    /// Takes the positions through the steps, and stops early if none is left.
    #[inline(always)]
    fn follow<const WORDS: usize>(&self, program: Program<'_>, positions: &mut Positions<WORDS>) {
        let haystack = self.haystack;
        for (step, lengths) in program {
            match step {
                Step::Run(run) => {
                    let run = Run::new(self.words, run);
                    positions.retain(|block, bits| self.keep_run(run, block, bits));
                }
                Step::Not(byte) => positions.retain(|block, bits| {
                    let word = MaskedWord::starting_with(byte);
                    bits & !self.keep_run(Run::of_first_byte(&word), block, bits)
                }),
                Step::Boundary(boundary) => positions.retain(|block, bits| {
                    keep_each(block, bits, |position| boundary.holds_at(haystack, position))
                }),
                Step::Jump => positions.spread(lengths.slack()),
                Step::Group(branches) => self.follow_group(branches, lengths.shortest, positions),
            }
            positions.base += lengths.shortest;
            if positions.first().is_none() {
                return;
            }
        }
    }

    /// Like the other steps, it leaves the caller to add its shortest length to the base.
    #[inline(never)]
    fn follow_group<const WORDS: usize>(
        &self,
        branches: Branches<'_>,
        shortest: usize,
        positions: &mut Positions<WORDS>,
    ) {
        let mut joined = Positions::none(positions.base + shortest);
        for branch in branches {
            let mut copy = *positions;
            self.follow(branch, &mut copy);
            joined.add(&copy);
        }
        joined.base = positions.base;
        *positions = joined;
    }

    /// Of some positions in a block, those at which the run matches.
    #[inline(always)]
    fn keep_run(&self, run: Run<'_>, block: usize, bits: u64) -> u64 {
        if bits.is_power_of_two() {
            let position = block + bits.trailing_zeros() as usize;
            return if run.matches_at(self.haystack, position) { bits } else { 0 };
        }
        self.keep_run_at_several(run, block, bits)
    }

    #[inline(never)]
    fn keep_run_at_several(&self, run: Run<'_>, block: usize, mut bits: u64) -> u64 {
        let Some(text) = self.haystack.get(block..block + run.len() + BLOCK - 1) else {
            return keep_each(block, bits, |position| run.matches_at(self.haystack, position));
        };
        with_vector!(run_in_block, self.simd, vector => {
            for offset in 0..run.len() {
                meter::examined(Stage::Compare, 1);
                let probe = Probe { offset, byte: run.byte(offset) };
                // SAFETY: the text has a block's bytes from each offset in the run.
                bits &= unsafe { probe_block(vector, &[probe], text.as_ptr()) };
                if bits == 0 {
                    break;
                }
            }
            bits
        })
    }
}

/// Of some positions in a block, those that pass the test.
#[inline(always)]
fn keep_each(block: usize, bits: u64, test: impl Fn(usize) -> bool) -> u64 {
    set_bits(bits).fold(0, |kept, bit| kept | u64::from(test(block + bit)) << bit)
}
