//! The far stage's loops over one view, each compiled as a function of its own.

use super::batch::{ActiveProbes, Batch, Windows};
use super::sampler::{Sampler, Samples};
use super::vector_filter::Filter;
use super::verifier::Verifier;
use super::view::{Mode, View};
use crate::searcher::shared::direction::Direction;
use crate::searcher::shared::pattern::Comparison;
use crate::support::sink::Sink;
use crate::vector::{Vector, apart};

/// Hides a view's [`Mode`], so that the code around the loops is compiled only once.
pub trait Loops {
    fn filter(&self, batch: &mut Batch, active: &ActiveProbes);
    fn sample(&self, sampler: &mut Sampler<'_>, most: usize) -> Samples;
    fn filter_windows(&self, batch: &mut Batch, active: &ActiveProbes, windows: Windows);
    fn verify(&self, verifier: &mut Verifier, batch: &Batch, sink: &mut Sink<'_>);
}

impl<M: Mode> Loops for View<'_, M> {
    /// Each number of probes takes much code, the more so in narrow registers. So only some are
    /// compiled, and this runs the smallest of those that has every active probe.
    fn filter(&self, batch: &mut Batch, active: &ActiveProbes) {
        let offsets = &active.offsets;
        apart!(
            vector_filter,
            self.vector,
            match active.count {
                1 if M::V::LANES >= 16 && M::D::FORWARD && !M::C::MASKED =>
                    batch.filter(&Filter::<M, 1>::at_offsets(self, offsets), active),
                2 if M::V::WIDE && M::D::FORWARD =>
                    batch.filter(&Filter::<M, 2>::at_offsets(self, offsets), active),
                5..=6 if M::V::WIDE && !M::C::MASKED =>
                    batch.filter(&Filter::<M, 6>::at_offsets(self, offsets), active),
                5.. if M::V::LANES >= 16 =>
                    batch.filter(&Filter::<M, 8>::at_offsets(self, offsets), active),
                count => {
                    debug_assert!(count <= 4);
                    batch.filter(&Filter::<M, 4>::at_offsets(self, offsets), active)
                }
            }
        );
    }

    fn sample(&self, sampler: &mut Sampler<'_>, most: usize) -> Samples {
        sampler.next::<M::V, M::C>(self.vector, most)
    }

    fn filter_windows(&self, batch: &mut Batch, active: &ActiveProbes, windows: Windows) {
        apart!(
            window_filter,
            self.vector,
            batch.filter_windows(&Filter::at_offsets(self, &active.offsets), windows)
        );
    }

    fn verify(&self, verifier: &mut Verifier, batch: &Batch, sink: &mut Sink<'_>) {
        apart!(batch_verifier, self.vector, verifier.verify_batch(*self, batch, sink));
    }
}
