//! The second stage of a search, which works in *rounds*. In each, the q-gram skip or the filter gathers
//! a batch of candidates, the verifier compares them, and the tuner fits the probes to what it saw.

use core::mem::MaybeUninit;

use super::probe_tuner::{Density, ProbeTuner};
use super::qgram_skip::Skip;
use crate::searcher::engine::plan::{GramTables, Plan};
use crate::searcher::engine::scan::{Batch, Loops, Mode, Verifier, View};
use crate::searcher::engine::tuning::{
    BackendCosts, FIRST_ROUND, MATCHES_PER_BLOCK, STACK_TABLE_DISTANCE, STACK_TABLE_SIZE,
};
use crate::searcher::shared::cursor::Cursor;
use crate::searcher::shared::direction::Direction;
use crate::support::arena::Arena;
use crate::support::meter::{self, Event};
use crate::support::sink::{Sink, Slots};
use crate::vector::{BLOCK, Vector};

/// A device without an operating system may have too little stack for gram tables.
const HAS_LARGE_STACK: bool = cfg!(any(unix, windows, target_family = "wasm"));

/// A sink is taken to have no more room than this, so that sizing a round cannot overflow.
const MAX_ROOM: usize = 1 << 20;

/// Fills the slots with the positions of matches from the cursor on, and returns how many. `density`
/// is that of the candidates so far.
#[inline(never)]
pub fn search<M: Mode>(
    v: M::V,
    plan: &Plan<'_>,
    haystack: &[u8],
    cursor: &mut Cursor,
    slots: &mut Slots,
    density: Density,
) -> usize {
    let Some(view) = View::<M>::new(v, plan, haystack) else { return 0 };
    meter::happened(Event::SetUp, 1);
    let far = &mut Far {
        loops: &view,
        plan,
        alignments: view.alignments(),
        started_at: cursor.place().position,
        gathered_blocks: 0,
        tuner: ProbeTuner::new(plan, BackendCosts::of(M::V::LANES), density),
        skip: Skip::new(plan, haystack, M::D::FORWARD),
        verifier: Verifier::new(cursor.place()),
        sink: Sink::new(slots),
    };
    far.run(&plan.grams);
    cursor.set(far.verifier.place);
    far.sink.len()
}

/// One copy of this serves every [`Mode`], since a round is long enough to repay a few indirect calls.
struct Far<'a> {
    loops: &'a dyn Loops,
    plan: &'a Plan<'a>,
    alignments: usize,
    /// The position at which this stage began.
    started_at: usize,
    /// The blocks with candidates so far.
    gathered_blocks: usize,
    tuner: ProbeTuner<'a>,
    skip: Skip<'a>,
    verifier: Verifier,
    sink: Sink<'a>,
}

impl Far<'_> {
    #[inline(never)]
    fn run(&mut self, grams: &GramTables<'_>) {
        // With less than a block, the filter makes every alignment a candidate.
        let has_block = self.alignments >= BLOCK;
        while !self.is_done() {
            meter::happened(Event::Round, 1);
            let from = self.verifier.place.position;
            let (passed, remaining) = (from - self.started_at, self.alignments - from);
            // A search that may stop at any match looks ahead about as far as it has come.
            let room = self.sink.room().min(MAX_ROOM);
            let len = passed.max(FIRST_ROUND + room * BLOCK + 32 * self.skip.longest_stride);
            let wanted_blocks = room / MATCHES_PER_BLOCK + 1 + self.gathered_blocks;
            let batch = &mut Batch::new(from..from + len.min(remaining), wanted_blocks);

            let skip_pays = has_block && self.skip.pays(from, &self.tuner);
            let skips = skip_pays && !grams.is_empty();
            if skips {
                self.skip.gather(self.loops, grams, &self.tuner, batch);
            } else if skip_pays && HAS_LARGE_STACK && passed.min(remaining) >= STACK_TABLE_DISTANCE
            {
                return self.run_with_stack_tables();
            } else {
                batch.unfiltered.end = batch.unfiltered.end.min(self.skip.next_review(from));
                self.loops.filter(batch, &self.tuner.active);
            }

            self.verifier.trusts_filter = has_block && self.tuner.covers_needle();
            self.loops.verify(&mut self.verifier, batch, &mut self.sink);
            self.gathered_blocks += batch.blocks().len();
            if !self.is_done() {
                let round_len = self.verifier.place.position - from;
                if !skips {
                    self.tuner.note_filtered(round_len, batch.blocks().len());
                }
                self.tuner.review(round_len, batch.false_leads, self.verifier.last_batch);
            }
        }
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.verifier.place.position >= self.alignments || self.sink.is_full()
    }

    /// A function of its own, so that only a search that builds the tables takes their stack.
    #[inline(never)]
    fn run_with_stack_tables(&mut self) {
        let mut memory = [const { MaybeUninit::uninit() }; STACK_TABLE_SIZE];
        self.run(&GramTables::new(self.plan.pattern(), &mut Arena::in_uninit(&mut memory)));
    }
}
