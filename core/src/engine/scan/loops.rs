//! The loops of one view, each compiled as a function of its own.

use super::batch::{Batch, Round, Windows};
use super::filter::{Block, Filter};
use super::sampler::{Sampled, Sampler};
use super::verifier::{Verdicts, Verifier, decide};
use super::view::View;
use crate::cursor::Place;
use crate::direction::Direction;
use crate::engine::plan::Grams;
use crate::engine::tuning::CENSUS_BLOCKS;
use crate::pattern::Comparison;
use crate::sink::Sink;
use crate::vector::{BLOCK, Isa};

pub trait Loops {
    /// The backend's [`PROBE_COST`](crate::vector::Vector::PROBE_COST).
    fn probe_cost(&self) -> usize;

    /// Gathers a batch by the filter alone.
    fn filter(&self, round: &Round<'_>, batch: &mut Batch);

    /// A sampler whose first window holds `position`, and where that window ends.
    fn sampler<'s>(&'s self, grams: &'s Grams<'s>, position: usize) -> (Sampler<'s>, usize);

    /// [`Sampler::next`].
    fn sample(&self, sampler: &mut Sampler<'_>, most: usize) -> Sampled;

    /// Adds to a batch the candidates of the windows that hit.
    fn filter_windows(&self, windows: &Windows, round: &Round<'_>, batch: &mut Batch);

    /// Moves a batch's matches to the sink. With no verifier, every candidate is one.
    fn decide(
        &self,
        batch: &Batch,
        verifier: Option<&mut Verifier>,
        place: &mut Place,
        sink: &mut Sink<'_>,
    ) -> Verdicts;

    /// How often the needle's byte at `offset` matches in the [`CENSUS_BLOCKS`] from `position`.
    fn count(&self, offset: usize, position: usize) -> u32;
}

impl<V: Isa, D: Direction, C: Comparison> Loops for View<'_, V, D, C> {
    fn probe_cost(&self) -> usize {
        V::PROBE_COST
    }

    /// Runs the nearest filter that is compiled: each takes much code, the more so in narrow
    /// registers. It never has fewer probes than the round asks for.
    fn filter(&self, round: &Round<'_>, batch: &mut Batch) {
        macro_rules! with {
            ($probes:literal) => {
                batch.filter(&Filter::<V, D, C, $probes>::new(self, &round.lineup.offsets), round)
            };
        }
        self.vector().apart(
            #[inline(always)]
            || match round.lineup.probes {
                // Too short to filter: every alignment is a candidate.
                _ if self.alignments() < BLOCK => batch.extend(|pushed| {
                    let all =
                        D::lane_set(u64::MAX >> (BLOCK - self.alignments()), self.alignments());
                    pushed.push(Block { start: 0, candidates: all });
                    self.alignments()
                }),
                1 if V::LANES >= 16 && D::FORWARD && !C::MASKED => with!(1),
                2 if V::WIDE && D::FORWARD => with!(2),
                5..=6 if V::WIDE && !C::MASKED => with!(6),
                5.. if V::LANES >= 16 => with!(8),
                _ => with!(4),
            },
        );
    }

    fn sampler<'s>(&'s self, grams: &'s Grams<'s>, position: usize) -> (Sampler<'s>, usize) {
        Sampler::new::<D>(grams, self.haystack(), self.pattern().len(), position)
    }

    fn sample(&self, sampler: &mut Sampler<'_>, most: usize) -> Sampled {
        sampler.next::<V, C>(self.vector(), most)
    }

    fn filter_windows(&self, windows: &Windows, round: &Round<'_>, batch: &mut Batch) {
        self.vector().apart(
            #[inline(always)]
            || {
                batch.filter_windows(
                    &Filter::new(self, &round.lineup.offsets),
                    windows,
                    round.wanted,
                );
            },
        );
    }

    fn decide(
        &self,
        batch: &Batch,
        verifier: Option<&mut Verifier>,
        place: &mut Place,
        sink: &mut Sink<'_>,
    ) -> Verdicts {
        self.vector().apart(
            #[inline(always)]
            || decide(self, (batch.blocks(), batch.end), verifier, place, sink),
        )
    }

    fn count(&self, offset: usize, position: usize) -> u32 {
        let (pattern, len) = (self.pattern(), CENSUS_BLOCKS * BLOCK);
        let start = D::offset(self.haystack().len(), position, len);
        let text =
            self.haystack().get(start..).and_then(|rest| rest.get(..len)).unwrap_or_default();
        count(
            self.vector(),
            text,
            pattern.bytes().get(offset).copied().unwrap_or(0),
            pattern.mask_at(offset),
        )
    }
}

#[inline(always)]
fn count<V: Isa>(vector: V, text: &[u8], byte: u8, mask: u8) -> u32 {
    vector.apart(
        #[inline(always)]
        move || {
            let mut count = 0;
            for register in text.chunks_exact(V::LANES) {
                // SAFETY: the chunk fills a register.
                let text =
                    vector.and(unsafe { vector.load(register.as_ptr()) }, vector.splat(mask));
                count += vector.bits(vector.equal(text, vector.splat(byte))).count_ones();
            }
            count
        },
    )
}
