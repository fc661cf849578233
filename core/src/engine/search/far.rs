//! The second stage, which works in rounds. In each, the skip or the filter gathers a batch of
//! candidates, the verifier decides them, and the adapter fits the probes to what it saw.

use core::mem::MaybeUninit;

use super::adapter::Adapter;
use super::census;
use super::skip::Skip;
use crate::cursor::Place;
use crate::direction::Direction;
use crate::engine::plan::{GramSets, Grams, Plan};
use crate::engine::scan::{Batch, Loops, Round, Verifier, View};
use crate::engine::tuning::{FIRST_STRETCH, MATCHES_PER_BLOCK, STACK_TABLE_LEN, TABLE_DISTANCE};
use crate::pattern::Comparison;
use crate::sink::Sink;
use crate::vector::{BLOCK, Isa};

/// Pushes the positions of matches from `place` on, until the sink is full or there are no more.
/// `dense` says that candidates have been frequent so far.
#[inline(always)]
pub fn search<V: Isa, D: Direction, C: Comparison>(
    vector: V,
    plan: &Plan<'_>,
    haystack: &[u8],
    dense: bool,
    place: &mut Place,
    sink: &mut Sink<'_>,
) {
    if let Some(view) = View::<V, D, C>::new(vector, plan, haystack) {
        Far::run(&view, plan, view.alignments(), dense, place, sink);
    }
}

/// One copy serves every backend and direction, since a round is long enough to repay a few
/// indirect calls.
struct Far<'a> {
    loops: &'a dyn Loops,
    plan: &'a Plan<'a>,
    alignments: usize,
    origin: usize,
    /// Blocks with candidates so far.
    gathered: usize,
    adapter: Adapter,
    skip: Skip,
    verifier: Verifier,
}

impl<'a> Far<'a> {
    #[inline(never)]
    fn run(
        loops: &'a dyn Loops,
        plan: &'a Plan<'a>,
        alignments: usize,
        dense: bool,
        place: &mut Place,
        sink: &mut Sink<'_>,
    ) {
        let origin = place.position;
        let (adapter, verifier) =
            (Adapter::new(plan, loops.probe_cost(), dense), Verifier::new(origin));
        let mut far = Self {
            loops,
            plan,
            alignments,
            origin,
            gathered: 0,
            adapter,
            skip: Skip::FRESH,
            verifier,
        };
        if !far.rounds(&plan.grams, place, sink) {
            far.rounds_with_table(place, sink);
        }
    }

    /// Only a search that has earned a table of grams gives it stack.
    #[inline(never)]
    fn rounds_with_table(&mut self, place: &mut Place, sink: &mut Sink<'_>) {
        let mut memory = [const { MaybeUninit::uninit() }; STACK_TABLE_LEN];
        self.rounds(&Grams::sets(self.plan.pattern(), &mut memory), place, sink);
    }

    /// Returns false if it stopped early to ask for a table.
    #[inline(never)]
    fn rounds(&mut self, grams: &GramSets<'_>, place: &mut Place, sink: &mut Sink<'_>) -> bool {
        let Self { loops, alignments, adapter, skip, .. } = self;
        // A small device may have no stack for a table.
        let may_skip = grams[0].is_some() || cfg!(any(unix, windows, target_family = "wasm"));
        let stride = if may_skip { Grams::stride_for(self.plan.pattern()) } else { 0 };
        let mut batch = Batch::new();

        while place.position < *alignments {
            let (from, remaining) = (place.position, *alignments - place.position);
            // A search that may end at any match looks ahead about as far as it has come.
            let ahead = FIRST_STRETCH + sink.room().min(1 << 20) * BLOCK + 32 * stride;
            let mut round = Round {
                stretch: from..from + ahead.max(from - self.origin).min(remaining),
                wanted: (sink.room() / MATCHES_PER_BLOCK + 1 + self.gathered)
                    .min(Batch::MAX_WANTED),
                lineup: &adapter.lineup,
                alignments: *alignments,
            };
            let skip_pays = skip.pays(from, stride, adapter.filter_cost()) && *alignments >= BLOCK;
            let skips = skip_pays && grams[0].is_some();
            batch.restart(from);
            if skips {
                skip.gather(*loops, grams, adapter.filter_cost(), &round, &mut batch);
            } else if skip_pays && remaining.min(from - self.origin) >= TABLE_DISTANCE {
                return false;
            } else {
                let horizon = adapter.horizon().min(skip.pause_left(from).unwrap_or(usize::MAX));
                round.stretch.end = round.stretch.end.min(from + horizon);
                loops.filter(&round, &mut batch);
            }

            let proven = adapter.is_complete() && *alignments >= BLOCK;
            let verdicts =
                loops.decide(&batch, (!proven).then_some(&mut self.verifier), place, sink);
            if sink.is_full() {
                break;
            }
            self.gathered += batch.blocks().len();
            let remaining = alignments.saturating_sub(place.position);
            if remaining > 0
                && adapter.review(&batch, place.position - from, skips, &verdicts, remaining)
            {
                census::take(*loops, place.position, adapter);
            }
        }
        true
    }
}
