//! The tables of each part, and the question that only both parts together can answer.

use super::automaton::Automaton;
use super::chains::Chains;
use super::hits::Hit;
use super::long::{LongNeedles, LongState};
use super::trie::{Output, OutputKind, Trie};
use crate::set::shared::depth::{ByteReader, Depths};
use crate::set::tables::needles::NeedleTable;

/// The needles that are all exact, or all caseless.
#[derive(Debug)]
pub struct Part<'a> {
    pub trie: Trie<'a>,
    /// It gives the same outputs as the trie.
    pub automaton: Option<Automaton<'a>>,
    pub long: LongNeedles<'a>,
    pub caseless: bool,
}

impl Part<'_> {
    /// Searches the trie at one position, and adds its steps to `steps`. It is one copy for the callers that
    /// do not repay a loop of their own.
    #[inline(never)]
    pub fn output_at(&self, text: ByteReader<'_>, steps: &mut usize) -> Output {
        self.trie.longest_counting(&mut text.lowering_case(self.caseless), steps)
    }
}

#[derive(Debug)]
pub struct Verifier<'a> {
    /// The caseless needles if there are any, or else the exact ones.
    pub first: Part<'a>,
    /// The exact needles of a set that has both kinds.
    pub second: Option<Part<'a>>,
    /// The depths that the tries and the automata cover.
    pub depths: Depths,
    /// What the automata together cost for each position, if each part has one.
    pub automaton_cost: Option<u32>,
}

impl Verifier<'_> {
    /// The needles that match at a hit, long ones included. One `state` must see its hits in order.
    #[inline(always)]
    pub fn needles_at(
        &self,
        haystack: &[u8],
        hit: Hit,
        table: &NeedleTable<'_>,
        state: &mut LongState,
    ) -> Chains {
        let parts = [Some(&self.first), self.second.as_ref()];
        Chains::new(core::array::from_fn(|index| match hit.outputs[index].kind() {
            OutputKind::InTrie(needle) => needle,
            OutputKind::Long(siblings) => parts[index]?.long.longest(
                siblings,
                table,
                haystack,
                hit.position,
                state.of_part(index),
            ),
        }))
    }
}
