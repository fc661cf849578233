//! Sizes and builds the verifier's parts.

mod automaton;
mod bloom;
mod long;
mod long_automaton;
mod placement;
mod pruning;
mod trie;

use self::bloom::BloomBuilder;
pub use self::pruning::Pruning;
use self::trie::{TrieBuilder, TrieSize};
use super::needles::NeedleTableBuilder;
use super::sort::Item;
use crate::error::Error;
use crate::set::options::SetOptions;
use crate::set::shared::depth::Depths;
use crate::set::tables::needles::NeedleTable;
use crate::set::tuning::{
    AUTOMATON_COSTS, MAX_AUTOMATON_STATES, OWN_NEEDLES_PER_JOINING_ONE, STATES_PER_VACANCY,
};
use crate::set::verify::automaton::ArrayState;
use crate::set::verify::bloom::MAX_KEY_LEN;
use crate::set::verify::long::{LongNeedles, LongState};
use crate::set::verify::trie::OutputKind;
use crate::set::verify::{Part, Verifier};
use crate::support::arena::{Arena, room_for};

/// What the lengths of a part's needles tell of its size.
#[derive(Clone, Copy, Default)]
pub struct PartStats {
    needles: usize,
    bytes: usize,
    /// The needles by the length of the longest key that they allow.
    by_key_len: [usize; MAX_KEY_LEN + 1],
    trie: TrieSize,
    /// The bytes that lie within the trie's depth.
    bytes_in_trie: usize,
    long_needles: usize,
    long_bytes: usize,
}

impl PartStats {
    pub fn add(&mut self, len: usize, options: &SetOptions) {
        let len_in_trie = len.min(options.overrides.trie_depth);
        self.needles += 1;
        self.bytes += len;
        self.by_key_len[len_in_trie.min(MAX_KEY_LEN)] += 1;
        self.trie.add(len_in_trie);
        self.bytes_in_trie += len_in_trie;
        if len > len_in_trie {
            self.long_needles += 1;
            self.long_bytes += len;
        }
    }

    fn memory_size(&self, options: &SetOptions) -> u64 {
        room_for::<u32>(self.trie.words())
            + room_for::<u32>(BloomBuilder::words(self.needles, self.bytes))
            + LongNeedles::memory_size(self.long_needles, self.long_bytes, options.rule)
    }

    /// The states to set aside for its automaton. Needles that share no bytes need one for each.
    fn automaton_states(&self) -> usize {
        // The root's children and the last base each take up to one state for each class.
        let classes = self.bytes_in_trie.min(256) + 1;
        let states = self.bytes_in_trie + self.bytes_in_trie / STATES_PER_VACANCY + 3 * classes;
        if self.is_empty() || self.bytes_in_trie > MAX_AUTOMATON_STATES { 0 } else { states }
    }

    /// The memory that its automaton would like.
    pub fn automaton_size(&self) -> u64 {
        automaton::memory_size(self.automaton_states())
    }

    /// What building that needs besides.
    pub fn automaton_scratch_size(&self) -> u64 {
        automaton::scratch_size(self.needles, self.automaton_states())
    }

    /// What building the rest needs besides.
    pub fn scratch_size(&self) -> u64 {
        room_for::<Item>(self.needles).max(LongNeedles::scratch_size(self.long_needles))
    }

    /// A bit for each length class's key length. Each class costs a Bloom probe at every candidate,
    /// so a length with few needles joins the class below it.
    fn key_lens(&self, options: &SetOptions) -> u32 {
        let (mut key_lens, mut own, mut joining) = (0, 0, 0);
        for (len, &count) in self.by_key_len.iter().enumerate().filter(|(_, count)| **count > 0) {
            joining += count;
            if key_lens == 0
                || joining
                    > (own / OWN_NEEDLES_PER_JOINING_ONE).max(options.overrides.max_joining_needles)
            {
                key_lens |= 1 << len;
                (own, joining) = (count, 0);
            }
        }
        key_lens
    }

    pub fn is_empty(&self) -> bool {
        self.needles == 0
    }
}

impl<'a> Verifier<'a> {
    pub fn memory_size(exact: &PartStats, caseless: &PartStats, options: &SetOptions) -> u64 {
        match (exact.is_empty(), caseless.is_empty()) {
            (_, true) => exact.memory_size(options),
            (true, false) => caseless.memory_size(options),
            (false, false) => exact.memory_size(options) + caseless.memory_size(options),
        }
    }

    /// Also links the table's chains, and drops the needles that the rule could never choose.
    pub fn new(
        table: &mut NeedleTableBuilder<'_>,
        exact: &PartStats,
        caseless: &PartStats,
        options: &SetOptions,
        pruning: Pruning,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Result<Self, Error> {
        let has_caseless = !caseless.is_empty();
        let first_stats = if has_caseless { caseless } else { exact };
        let first = Part::new(table, has_caseless, first_stats, options, pruning, arena, scratch)?;
        let mut second = None;
        if has_caseless && !exact.is_empty() {
            if pruning == Pruning::Beaten {
                drop_exact_needles_beaten_by(&first, table);
            }
            second = Some(Part::new(table, false, exact, options, pruning, arena, scratch)?);
        }
        let longest = table.view().ids().map(|id| id.capped_len()).max().unwrap_or(0);
        Ok(Self { first, second, depths: Depths::below(longest), automaton_cost: None })
    }

    /// Gives each part an automaton, if they fit in the arena and leave `reserved` bytes of it.
    pub fn add_automata(
        &mut self,
        table: &NeedleTable<'_>,
        [exact, caseless]: [&PartStats; 2],
        options: &SetOptions,
        reserved: u64,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Option<()> {
        if [exact, caseless].iter().any(|part| part.bytes_in_trie > MAX_AUTOMATON_STATES) {
            return None;
        }
        let mut cost = 0;
        for part in [Some(&mut self.first), self.second.as_mut()].into_iter().flatten() {
            let room = (arena.room() as u64).checked_sub(reserved + automaton::memory_size(0))?;
            let wanted = if part.caseless { caseless } else { exact }.automaton_states();
            let max_states = wanted.min(room as usize / size_of::<ArrayState>());
            let depth = options.overrides.trie_depth;
            let built =
                automaton::build(part, table, depth, max_states, arena, scratch.reborrow())?;
            cost += AUTOMATON_COSTS.iter().find(|size| built.states.len() <= size.max_states)?.cost;
            part.automaton = Some(built);
        }
        self.automaton_cost = Some(cost);
        Some(())
    }
}

impl<'a> Part<'a> {
    #[inline(never)]
    fn new(
        table: &mut NeedleTableBuilder<'_>,
        caseless: bool,
        stats: &PartStats,
        options: &SetOptions,
        pruning: Pruning,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Result<Self, Error> {
        let bloom_bits = arena.zeroed(BloomBuilder::words(stats.needles, stats.bytes))?;
        let long = arena.zeroed(stats.long_needles)?;
        let room = scratch.reborrow().zeroed(stats.needles)?;

        let bloom = BloomBuilder::new(bloom_bits, caseless);
        let builder = bloom
            .and_then(|bloom| TrieBuilder::new(arena.vec(), bloom, long, table, options, pruning));
        let built =
            builder.and_then(|builder| builder.build(caseless, stats.key_lens(options), room));
        let (trie, long) = built.ok_or(Error::MemoryTooSmall)?;
        let long = LongNeedles::new(long, caseless, table, options, pruning, arena, scratch)?;
        Ok(Self { trie, automaton: None, long, caseless })
    }
}

/// Under leftmost-first, an exact needle can never win if an earlier caseless one matches its start.
fn drop_exact_needles_beaten_by(caseless: &Part<'_>, needles: &mut NeedleTableBuilder<'_>) {
    for index in 0..needles.view().count() {
        let table = &needles.view();
        let id = table.id(index);
        if table.is_caseless(id) {
            continue;
        }
        let prefix = match caseless.output_at(table.reader(id), &mut 0).kind() {
            OutputKind::InTrie(needle) => needle,
            OutputKind::Long(siblings) => {
                let state = &mut LongState::default();
                caseless.long.longest(siblings, table, table.bytes(id), 0, state.of_part(0))
            }
        };
        if prefix.is_some_and(|prefix| prefix < id) {
            needles.drop_needle(id);
        }
    }
}
