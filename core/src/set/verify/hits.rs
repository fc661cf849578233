//! The positions at which some needle matches, in order. Each way of verifying yields these, so one loop
//! can select among the needles.

use super::chains::{Chains, PARTS};
use super::trie::Output;

#[derive(Clone, Copy)]
pub struct Hit {
    pub position: usize,
    /// What each part has found there. Some part has found something.
    pub outputs: [Output; PARTS],
}

impl Hit {
    #[inline(always)]
    pub fn of_one_part(position: usize, output: Output) -> Self {
        Self { position, outputs: [output, Output::NONE] }
    }

    /// The needles that match, unless long needles have yet to be compared.
    #[inline(always)]
    pub fn needles(self) -> Option<Chains> {
        let [first, second] = self.outputs;
        (!first.is_long() && !second.is_long())
            .then(|| Chains::new([first.needle(), second.needle()]))
    }
}

pub trait Hits {
    /// The next hit whose position is at least `from`, which never goes down.
    fn next_from(&mut self, from: usize) -> Option<Hit>;
}

/// Merges the hits of a set's two parts.
pub struct BothParts<H> {
    parts: [H; PARTS],
    /// The next hit of each.
    next: [Option<Hit>; PARTS],
}

impl<H: Hits> BothParts<H> {
    #[inline(always)]
    pub fn new(mut first: H, mut second: H) -> Self {
        Self { next: [first.next_from(0), second.next_from(0)], parts: [first, second] }
    }
}

impl<H: Hits> Hits for BothParts<H> {
    #[inline(always)]
    fn next_from(&mut self, from: usize) -> Option<Hit> {
        let mut position = usize::MAX;
        for (next, part) in self.next.iter_mut().zip(&mut self.parts) {
            if next.is_some_and(|hit| hit.position < from) {
                *next = part.next_from(from);
            }
            position = next.map_or(position, |hit| hit.position.min(position));
        }
        let mut outputs = [Output::NONE; PARTS];
        for ((next, part), output) in self.next.iter_mut().zip(&mut self.parts).zip(&mut outputs) {
            if let Some(hit) = next.filter(|hit| hit.position == position) {
                (*output, *next) = (hit.outputs[0], part.next_from(from));
            }
        }
        (position != usize::MAX).then_some(Hit { position, outputs })
    }
}

/// What verifying a round's candidates by the trie has cost so far.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The candidates at which no needle matched.
    pub failures: usize,
    /// The steps down the trie, of which the first at a candidate may go uncounted.
    pub steps: usize,
    /// After so many steps, the automaton would have been quicker.
    pub max_steps: usize,
}

impl Effort {
    #[inline(always)]
    pub fn is_spent(&self) -> bool {
        self.steps > self.max_steps
    }
}
