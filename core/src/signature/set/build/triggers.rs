//! Chooses each signature's triggers.
//!
//! Every match passes through each step of a program, so any one step will do, and the rarest is taken. A run is its own
//! trigger. A group needs one for each branch, so it is as common as all of those together.

use super::rarity::{AtomChooser, RatedAtom, rarity_of_probes};
use super::table::Table;
use crate::error::Error;
use crate::signature::parse::Lengths;
use crate::signature::set::program::{Branches, Entry, Program, Step};
use crate::signature::set::run::{MaskedWord, Run, RunId};
use crate::signature::set::tables::{Atom, CompiledSignature, Rows, Trigger, TriggerId};
use crate::signature::set::tuning::{BIT, RARITY_PER_COST_OF_STARTS, STARTS_PER_ATOM};
use crate::support::arena::Arena;

/// A higher one makes a better trigger.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rating {
    /// Whether a set can find it, which spares a scan of its own.
    has_atoms: bool,
    rarity: i32,
}

#[derive(Clone, Copy)]
enum Source<'p> {
    Run(RunId, Atom),
    Group(Branches<'p>),
}

/// The step of a program from which its triggers come.
struct Choice<'p> {
    source: Source<'p>,
    rating: Rating,
    /// How far from the signature's start that step can begin.
    lead: Lengths,
}

pub struct TriggerWriter<'a, 'r> {
    chooser: &'r AtomChooser<'r>,
    words: &'a [MaskedWord],
    pub triggers: Table<'a, Trigger>,
    /// One for each trigger. It is empty if the trigger has none.
    pub atoms: Table<'a, Atom>,
}

impl<'a, 'r> TriggerWriter<'a, 'r> {
    pub fn new(
        chooser: &'r AtomChooser<'r>,
        words: &'a [MaskedWord],
        capacity: usize,
        arena: &mut Arena<'a>,
    ) -> Result<Self, Error> {
        let triggers = Table::new(arena.zeroed(capacity)?);
        Ok(Self { chooser, words, triggers, atoms: Table::new(arena.zeroed(capacity)?) })
    }

    /// Writes the triggers of the signature with this index, and records them in it.
    pub fn add_signature(
        &mut self,
        index: u32,
        signature: &mut CompiledSignature,
        entries: &[Entry],
    ) {
        let start = self.triggers.len as u32;
        let program = Program(signature.entries.of(entries));
        signature.lead = self.add_program(index, program, Lengths::exactly(0)).into();
        if let [_] = program.0 {
            // The trigger is that one step, unless it is the empty run.
            self.triggers.update(start as usize, |only| {
                only.is_whole_signature = u32::from(only.run.len > 0)
            });
        }
        signature.triggers = Rows { start, end: self.triggers.len as u32 };
    }

    /// Writes the triggers of a program that has the lead `before`, and returns a lead that covers all of theirs.
    fn add_program(&mut self, signature: u32, program: Program<'_>, before: Lengths) -> Lengths {
        let Choice { source, lead, .. } = self.choose(program, before);
        match source {
            Source::Run(run, atom) => {
                let trigger =
                    TriggerId(
                        self.triggers.push(Trigger { run, signature, is_whole_signature: 0 })
                            as u32,
                    );
                self.atoms.push(Atom { trigger, ..atom });
                lead
            }
            Source::Group(branches) => branches
                .map(|branch| self.add_program(signature, branch, lead))
                .reduce(Lengths::or)
                .unwrap_or(lead),
        }
    }

    fn choose<'p>(&self, program: Program<'p>, mut lead: Lengths) -> Choice<'p> {
        // Failing all else, the empty run is a trigger.
        let source = Source::Run(RunId::default(), Atom::default());
        let mut best = Choice { source, rating: Rating { has_atoms: false, rarity: 0 }, lead };
        for (step, lengths) in program {
            let choice = match step {
                Step::Run(run) => Some(self.rate_run(run, lead)),
                Step::Group(branches) => Some(self.rate_group(branches, lead)),
                Step::Not(_) | Step::Jump | Step::Boundary(_) => None,
            };
            best = choice.filter(|choice| choice.rating > best.rating).unwrap_or(best);
            lead = lead.then(lengths);
        }
        best
    }

    fn rate_run<'p>(&self, id: RunId, lead: Lengths) -> Choice<'p> {
        let run = Run::new(self.words, id);
        let RatedAtom { atom, rarity } = self
            .chooser
            .best_atom(run)
            .unwrap_or_else(|| RatedAtom { atom: Atom::default(), rarity: rarity_of_probes(run) });
        let cost_of_starts = BIT * (1 + lead.slack() / STARTS_PER_ATOM).ilog2() as i32;
        let rarity = rarity - cost_of_starts.min(rarity.max(0) / RARITY_PER_COST_OF_STARTS);
        let rating = Rating { has_atoms: atom.len > 0, rarity };
        Choice { source: Source::Run(id, atom), rating, lead }
    }

    fn rate_group<'p>(&self, branches: Branches<'p>, lead: Lengths) -> Choice<'p> {
        let worst = branches.map(|branch| self.choose(branch, lead).rating).min();
        let mut rating = worst.unwrap_or(Rating { has_atoms: false, rarity: 0 });
        rating.rarity -= BIT * branches.count().next_power_of_two().trailing_zeros() as i32;
        Choice { source: Source::Group(branches), rating, lead }
    }
}
