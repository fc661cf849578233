//! Sizes and builds the verifier's parts.

mod bloom;
mod double_array;
mod long;
mod long_automaton;
mod trie;

use self::bloom::BloomBuilder;
use self::double_array::{DoubleArrayBuilder, MIN_STATES};
use self::trie::{TrieBuilder, TrieSize};
use super::needles::NeedleTableBuilder;
use crate::error::Error;
use crate::set::build::sort::Item;
use crate::set::options::{MatchRule, SetOptions};
use crate::set::tuning::{
    ALPHABET_LEN, MAX_DOUBLE_ARRAY_STATES, NEEDLES_PER_VERY_SHORT_ONE, OWN_NEEDLES_PER_JOINING_ONE,
    STATES_PER_EIGHT_BYTES, VERY_SHORT_LEN,
};
use crate::set::verify::bloom::MAX_KEY_LEN;
use crate::set::verify::double_array::ArrayState;
use crate::set::verify::long::{LongNeedles, LongState};
use crate::set::verify::trie::OutputKind;
use crate::set::verify::verifier::{Part, Verifier};
use crate::support::arena::{Arena, room_for};

/// What the lengths of a part's needles tell of its size.
#[derive(Clone, Copy, Default)]
pub struct PartStats {
    needles: usize,
    bytes: usize,
    /// The needles by the length of the longest key that they allow.
    by_key_len: [usize; MAX_KEY_LEN + 1],
    trie: TrieSize,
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

    /// What building needs besides.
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

    fn is_empty(&self) -> bool {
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

    /// The states to set aside for a double array, if the needles' lengths suggest that they will
    /// match densely. That is so if there are many very short ones.
    pub fn wanted_double_array_states(
        exact: &PartStats,
        caseless: &PartStats,
        options: &SetOptions,
    ) -> usize {
        let only_part = match (exact.is_empty(), caseless.is_empty()) {
            (false, true) => exact,
            (true, false) => caseless,
            _ => return 0,
        };
        let very_short: usize = only_part.by_key_len[..=VERY_SHORT_LEN].iter().sum();
        let least = options.overrides.min_very_short_needles;
        let has_an_alphabet = only_part.by_key_len[1] >= ALPHABET_LEN;
        let is_dense = very_short >= least
            && (least == 0
                || has_an_alphabet
                || very_short >= only_part.needles / NEEDLES_PER_VERY_SHORT_ONE);
        let beyond_trie =
            only_part.long_bytes - only_part.long_needles * options.overrides.trie_depth;
        let states = 2 * MIN_STATES + (only_part.bytes - beyond_trie) / 8 * STATES_PER_EIGHT_BYTES;
        if is_dense { states.min(MAX_DOUBLE_ARRAY_STATES) } else { 0 }
    }

    pub fn double_array_size(states: usize) -> u64 {
        if states == 0 { 0 } else { room_for::<ArrayState>(states) }
    }

    /// Also links the table's chains, and drops the needles that the rule could never choose.
    pub fn new(
        table: &mut NeedleTableBuilder<'_>,
        exact: &PartStats,
        caseless: &PartStats,
        double_array_states: usize,
        options: &SetOptions,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Result<Self, Error> {
        let has_caseless = !caseless.is_empty();
        let first_stats = if has_caseless { caseless } else { exact };
        let first = Part::new(table, has_caseless, first_stats, options, arena, scratch)?;
        let mut second = None;
        if has_caseless && !exact.is_empty() {
            if options.rule == MatchRule::LeftmostFirst {
                drop_exact_needles_beaten_by(&first, table);
            }
            second = Some(Part::new(table, false, exact, options, arena, scratch)?);
        }
        let mut double_array = None;
        if second.is_none() && double_array_states > 0 {
            let (states, depth) =
                (arena.zeroed(double_array_states)?, options.overrides.trie_depth);
            let table = &table.view();
            let builder = DoubleArrayBuilder::new(states, has_caseless, table, &first.trie, depth);
            double_array = builder.build(scratch.reborrow().zeroed(first_stats.needles)?);
        }
        Ok(Self { first, second, double_array })
    }
}

impl<'a> Part<'a> {
    #[inline(never)]
    fn new(
        table: &mut NeedleTableBuilder<'_>,
        caseless: bool,
        stats: &PartStats,
        options: &SetOptions,
        arena: &mut Arena<'a>,
        scratch: &mut Arena<'_>,
    ) -> Result<Self, Error> {
        let bloom_bits = arena.zeroed(BloomBuilder::words(stats.needles, stats.bytes))?;
        let long = arena.zeroed(stats.long_needles)?;
        let room = scratch.reborrow().zeroed(stats.needles)?;

        let bloom = BloomBuilder::new(bloom_bits, caseless);
        let builder =
            bloom.and_then(|bloom| TrieBuilder::new(arena.vec(), bloom, long, table, options));
        let built =
            builder.and_then(|builder| builder.build(caseless, stats.key_lens(options), room));
        let (trie, long) = built.ok_or(Error::MemoryTooSmall)?;
        let long = LongNeedles::new(long, caseless, table, options, arena, scratch)?;
        Ok(Self { trie, long, caseless })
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
        let prefix = match caseless.shared_output_at(table.reader(id)).kind() {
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
