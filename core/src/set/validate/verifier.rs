//! The verifier's parts: their Bloom filters, automata and long needles. The tries have a file of their own.

use super::needles::{is_needle, is_needle_or_none};
use super::require::require;
use super::trie::trie;
use crate::set::tables::needles::NeedleTable;
use crate::set::tuning::AUTOMATON_COSTS;
use crate::set::verify::automaton::{Automaton, StateIndex};
use crate::set::verify::bloom::{MAX_KEY_LEN, PrefixBloom};
use crate::set::verify::long::LongNeedles;
use crate::set::verify::long_automaton::LongAutomaton;
use crate::set::verify::trie::{Output, OutputKind};
use crate::set::verify::{PARTS, Part, Verifier};

pub fn verifier(verifier: &Verifier<'_>, table: &NeedleTable<'_>) -> Option<()> {
    let max_depth = verifier.depths.count();
    for each in [Some(&verifier.first), verifier.second.as_ref()].into_iter().flatten() {
        require(each.automaton.is_some() || verifier.automaton_cost.is_none())?;
        part(each, max_depth, table)?;
    }
    // A round multiplies the cost by its length.
    let most = PARTS as u32 * AUTOMATON_COSTS.last()?.cost;
    require(verifier.automaton_cost.is_none_or(|cost| cost <= most))
}

#[inline(never)]
fn part(part: &Part<'_>, max_depth: usize, table: &NeedleTable<'_>) -> Option<()> {
    // A match's length is taken from its id, so the text that has been read must be at least as long.
    let is_output = |output: Output, depth: usize| match output.kind() {
        OutputKind::InTrie(needle) => {
            needle.is_none_or(|id| table.has(id) && id.capped_len() <= depth)
        }
        OutputKind::Long(siblings) => part.long.siblings(siblings).is_some(),
    };
    bloom(&part.trie.bloom)?;
    trie(&part.trie, max_depth, is_output)?;
    if let Some(built) = &part.automaton {
        automaton(built, |output| is_output(output, max_depth))?;
    }
    long_needles(&part.long, table)
}

fn bloom(bloom: &PrefixBloom<'_>) -> Option<()> {
    require(bloom.hasher.classes <= MAX_KEY_LEN && bloom.hasher.longest_key <= MAX_KEY_LEN)
}

fn automaton(automaton: &Automaton<'_>, is_output: impl Fn(Output) -> bool) -> Option<()> {
    let len = automaton.states.len();
    require(len <= StateIndex::LIMIT)?;
    let bases = len.checked_sub(usize::from(*automaton.classes.iter().max()?))?;
    require(bases > 0)?;
    require(automaton.states.iter().all(|state| {
        (state.base as usize) < bases
            && (state.fail().0 as usize) < len
            && (state.output == Output::NONE || is_output(state.output))
    }))
}

fn long_needles(long: &LongNeedles<'_>, table: &NeedleTable<'_>) -> Option<()> {
    let LongAutomaton { bytes, longest_len, states, inside, .. } = long.automaton;
    require(longest_len <= bytes.len())?;
    for needle in long.needles {
        require(is_needle(table, needle.id) && is_needle_or_none(table, needle.shorter))?;
        require(u64::from(needle.start) + u64::from(needle.len) <= bytes.len() as u64)?;
    }
    let needles = states.iter().map(|state| state.needle).chain(inside.iter().map(|at| at.needle));
    require(needles.into_iter().all(|id| is_needle_or_none(table, id)))
}
