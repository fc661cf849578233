//! The verifier: each part's trie, automaton and long needles.

use crate::set::image::codec::{Reader, Writer};
use crate::set::shared::depth::{Depths, Orientation};
use crate::set::verify::automaton::Automaton;
use crate::set::verify::bloom::{KeyHasher, MAX_KEY_LEN, PrefixBloom};
use crate::set::verify::long::LongNeedles;
use crate::set::verify::long_automaton::LongAutomaton;
use crate::set::verify::trie::{Fork, Node, NodeId, Trie};
use crate::set::verify::{Part, Verifier};

pub fn write(verifier: &Verifier<'_>, out: &mut Writer<'_>) {
    write_part(&verifier.first, out);
    out.optional(verifier.second.as_ref(), write_part);
    out.number(verifier.depths.count());
    out.optional(verifier.automaton_cost, |cost, out| out.value(cost));
}

pub fn read<'a>(reader: &mut Reader<'a>, orientation: Orientation) -> Option<Verifier<'a>> {
    Some(Verifier {
        first: read_part(reader, orientation)?,
        second: reader.optional(|reader| read_part(reader, orientation))?,
        depths: Depths::below(reader.number()?),
        automaton_cost: reader.optional(Reader::value)?,
    })
}

#[inline(never)]
fn write_part(part: &Part<'_>, out: &mut Writer<'_>) {
    out.flag(part.caseless);
    write_trie(&part.trie, out);
    out.optional(part.automaton, |automaton, out| {
        out.table(automaton.states);
        out.table(automaton.classes);
    });
    let LongNeedles { needles, max_compared, automaton } = part.long;
    out.table(needles);
    out.number(max_compared.min(needles.len()));
    out.table(automaton.bytes);
    out.number(automaton.longest_len);
    out.table(automaton.states);
    out.table(automaton.branches);
    out.table(automaton.inside);
}

#[inline(never)]
fn read_part<'a>(reader: &mut Reader<'a>, orientation: Orientation) -> Option<Part<'a>> {
    let caseless = reader.flag()?;
    Some(Part {
        trie: read_trie(reader)?,
        automaton: reader.optional(|reader| {
            Some(Automaton { states: reader.table()?, classes: reader.table()?.first_chunk()? })
        })?,
        long: LongNeedles {
            needles: reader.table()?,
            max_compared: reader.number()?,
            automaton: LongAutomaton {
                bytes: reader.table()?,
                longest_len: reader.number()?,
                states: reader.table()?,
                branches: reader.table()?,
                inside: reader.table()?,
                caseless,
                orientation,
            },
        },
        caseless,
    })
}

fn write_trie(trie: &Trie<'_>, out: &mut Writer<'_>) {
    let PrefixBloom { bits, hasher } = trie.bloom;
    out.table(trie.words);
    out.value(trie.roots.map(|root| root.node().0));
    out.table(bits);
    out.value(hasher.multipliers);
    out.number(hasher.classes);
    out.number(hasher.longest_key);
    out.value(hasher.ignored_bits);
}

fn read_trie<'a>(reader: &mut Reader<'a>) -> Option<Trie<'a>> {
    let words = reader.table()?;
    let mut roots = [Fork::of(NodeId::DEAD, &Node::DEAD); MAX_KEY_LEN + 1];
    for root in &mut roots {
        let id = NodeId(reader.value()?);
        *root = Fork::of(id, &Node::read(words, id).filter(|node| node.slot_shift != Node::LEAF)?);
    }
    let bits = reader.table()?;
    let hasher = KeyHasher {
        shift: KeyHasher::shift_for(bits.len())?,
        multipliers: reader.value()?,
        classes: reader.number()?,
        longest_key: reader.number()?,
        ignored_bits: reader.value()?,
    };
    Some(Trie { words, roots, bloom: PrefixBloom { bits, hasher } })
}
