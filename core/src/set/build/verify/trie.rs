//! Builds a trie from the root down, by sorting each node's needles among its children. On the way
//! it links each needle's chain, and drops the needles that the match rule could never choose.

use super::bloom::BloomBuilder;
use super::pruning::Pruning;
use crate::set::build::needles::NeedleTableBuilder;
use crate::set::build::sort::{Item, partition, sort, sort_by_id};
use crate::set::options::SetOptions;
use crate::set::shared::depth::Reader;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::{SLOTS_PER_CHILD, TRIE_DEPTH};
use crate::set::verify::bloom::MAX_KEY_LEN;
use crate::set::verify::long::LongNeedle;
use crate::set::verify::trie::{
    Fork, LongNeedlesId, NODE_WORDS, Node, NodeId, Output, OutputKind, Trie, hash,
};
use crate::support::arena::ArenaVec;

const _: () = assert!(8 <= TRIE_DEPTH && TRIE_DEPTH < NeedleId::LEN_CAP, "a depth must fit a byte");

/// The words of a node with one slot.
const ONE_SLOT_WORDS: usize = NODE_WORDS + 1;
/// The words that a node may have for each child beyond its first: enough for a node with two.
const WORDS_PER_FORK: usize = NODE_WORDS + 2;
/// The slots that the first root may have, however few its needles. With these, needles of one byte
/// never collide, and so need no fork.
const FIRST_ROOT_SLOTS: usize = 256;
/// The same for each other root.
const OTHER_ROOT_SLOTS: usize = 16;

/// A bound on a trie's size. Each node ends a needle, has a label of a whole word, or forks.
#[derive(Clone, Copy, Default)]
pub struct TrieSize {
    one_byte_needles: usize,
    other_words: usize,
}

impl TrieSize {
    /// Makes room for a needle that has `len` bytes in the trie.
    pub fn add(&mut self, len: usize) {
        match len {
            ..=1 => self.one_byte_needles += 1,
            // Its last node is a leaf and has no slot, or else it adds no fork.
            _ => self.other_words += ONE_SLOT_WORDS * len.div_ceil(8) - 1 + WORDS_PER_FORK,
        }
    }

    pub fn words(&self) -> usize {
        let roots = MAX_KEY_LEN * (NODE_WORDS + OTHER_ROOT_SLOTS) + FIRST_ROOT_SLOTS;
        let one_byte_nodes = ONE_SLOT_WORDS * self.one_byte_needles.min(256);
        ONE_SLOT_WORDS + roots + one_byte_nodes + self.other_words
    }
}

/// Where a child that is yet to be built hangs. It is kept in the key of the child's first item, and
/// the slot holds the number of its items, so that building needs no stack.
struct PendingChild {
    parent: NodeId,
    slot: u32,
}

impl PendingChild {
    fn to_key(&self) -> u64 {
        u64::from(self.parent.0) << 32 | u64::from(self.slot)
    }

    fn from_key(key: u64) -> Self {
        Self { parent: NodeId((key >> 32) as u32), slot: key as u32 }
    }
}

/// Its methods return `None` only if the needles are not the ones that were measured.
pub struct TrieBuilder<'a, 'b, 't> {
    /// These three become the [`Trie`].
    words: ArenaVec<'b, 'a, u32>,
    roots: [Fork; MAX_KEY_LEN + 1],
    bloom: BloomBuilder<'a>,
    needles: &'b mut NeedleTableBuilder<'t>,
    pruning: Pruning,
    max_depth: usize,
    /// Receives the needles that go beyond `max_depth`.
    long: &'a mut [LongNeedle],
    long_count: usize,
}

impl<'a, 'b, 't> TrieBuilder<'a, 'b, 't> {
    pub fn new(
        words: ArenaVec<'b, 'a, u32>,
        bloom: BloomBuilder<'a>,
        long: &'a mut [LongNeedle],
        needles: &'b mut NeedleTableBuilder<'t>,
        options: &SetOptions,
        pruning: Pruning,
    ) -> Option<Self> {
        let mut builder = Self {
            words,
            roots: [Fork::of(NodeId::DEAD, &Node::DEAD); _],
            bloom,
            needles,
            pruning,
            max_depth: options.overrides.trie_depth.min(TRIE_DEPTH),
            long,
            long_count: 0,
        };
        builder.write_node(Node::DEAD, 1)?;
        Some(builder)
    }

    /// Builds the trie of the caseless needles, or of the exact ones, with a class for each length
    /// whose bit is set in `key_lens`. Returns it with the needles that go beyond it.
    pub fn build(
        mut self,
        caseless: bool,
        key_lens: u32,
        scratch: &mut [Item],
    ) -> Option<(Trie<'a>, &'a mut [LongNeedle])> {
        for key_len in (1..=MAX_KEY_LEN).filter(|len| key_lens >> len & 1 != 0) {
            // A class takes the needles that are too short for the next.
            let next_key_len = (key_len + 1..=MAX_KEY_LEN).find(|len| key_lens >> len & 1 != 0);
            let lens = key_len..next_key_len.unwrap_or(usize::MAX);
            let mut count = 0;
            for id in self.needles.view().ids() {
                if self.needles.view().is_caseless(id) == caseless
                    && lens.contains(&self.needles.view().len(id))
                {
                    *scratch.get_mut(count)? = Item::new(id);
                    count += 1;
                }
            }
            self.add_class(key_len, scratch.get_mut(..count)?)?;
        }
        let trie =
            Trie { words: self.words.finish(), roots: self.roots, bloom: self.bloom.finish() };
        Some((trie, self.long.get_mut(..self.long_count)?))
    }

    /// Adds needles that are no shorter than `key_len`, and longer than all that were added before.
    fn add_class(&mut self, key_len: usize, items: &mut [Item]) -> Option<()> {
        let is_first_class = self.bloom.is_empty();
        if !is_first_class {
            // A needle that has nothing shorter in its own class keeps this link.
            let trie = Trie { words: &self.words, roots: self.roots, bloom: self.bloom.view() };
            for item in &*items {
                let shorter = trie.longest(&mut self.needles.view().reader(item.id())).needle();
                self.needles.set_next(item.id(), shorter);
            }
        }
        let mut items = self.drop_beaten(items, |table, id| table.next(id));
        if items.is_empty() {
            return Some(());
        }

        let root = NodeId(self.words.len() as u32);
        let free_slots = if is_first_class { FIRST_ROOT_SLOTS } else { OTHER_ROOT_SLOTS };
        let words = items.iter().map(|item| self.needles.view().reader(item.id()).word(0, key_len));
        self.bloom.add_class(key_len, words)?;
        self.add_parent(Node::DEAD, items, free_slots)?;
        while let Some(first) = items.first() {
            let PendingChild { parent, slot } = PendingChild::from_key(first.key);
            let child = self.words.len() as u32;
            let count = core::mem::replace(self.words.get_mut(slot as usize)?, child) as usize;
            let going_on =
                self.add_child(Node::read(&self.words, parent)?, items.get_mut(..count)?)?;
            items = items.get_mut(count - going_on..)?;
        }
        // Only now is it safe to search from this root. It takes rank 0 from the class before it.
        self.roots.copy_within(..MAX_KEY_LEN - 1, 1);
        self.roots[0] = Fork::of(root, &Node::read(&self.words, root)?);
        Some(())
    }

    /// Adds the node for the needles in one slot. Returns how many of them go on to its children,
    /// and leaves those at the end of `items`.
    fn add_child(&mut self, parent: Node, items: &mut [Item]) -> Option<usize> {
        let start = usize::from(parent.depth);
        let label = self.word(*items.first()?, start);
        let others = items.iter().skip(1);
        let differences = others.fold(0, |bits, &item| bits | (self.word(item, start) ^ label));
        let depth = self.shortest(items).min(start + differences.trailing_zeros() as usize / 8);

        let [ended, rest] = partition(items, |item| self.needles.view().len(item.id()) == depth);
        let inherited = parent.output.needle();
        let own = self.link_duplicates(ended, inherited);
        let rest = self.drop_beaten(rest, |_, _| own);
        let mut node = Node {
            label,
            output: Output::new(OutputKind::InTrie(own.or(inherited))),
            label_bits: 8 * depth.checked_sub(start)? as u8,
            depth: depth as u8,
            key_shift: 0,
            slot_shift: Node::LEAF,
        };
        if !rest.is_empty() && depth < self.max_depth {
            self.add_parent(node, rest, 0)?;
            return Some(rest.len());
        }
        if !rest.is_empty() {
            node.output =
                Output::new(OutputKind::Long(self.add_long_needles(rest, own.or(inherited))?));
        }
        self.write_node(node, 0)?;
        Some(0)
    }

    /// Chains equal needles by index, and the last of them to `shorter`. Returns the first.
    fn link_duplicates(
        &mut self,
        items: &mut [Item],
        shorter: Option<NeedleId>,
    ) -> Option<NeedleId> {
        sort_by_id(items);
        let mut next = shorter.or(self.needles.view().next(items.first()?.id()));
        for (position, item) in items.iter().enumerate().rev() {
            if self.pruning != Pruning::Nothing && position > 0 {
                self.needles.drop_needle(item.id());
            } else {
                self.needles.set_next(item.id(), next);
                next = Some(item.id());
            }
        }
        next
    }

    /// Under leftmost-first, a needle can never win if one of its prefixes is an earlier needle.
    /// Drops each item that comes after its `prefix`, and returns the rest, which end the slice.
    fn drop_beaten<'i>(
        &mut self,
        items: &'i mut [Item],
        prefix: impl Fn(&NeedleTable<'_>, NeedleId) -> Option<NeedleId>,
    ) -> &'i mut [Item] {
        if self.pruning != Pruning::Beaten {
            return items;
        }
        let is_beaten =
            |item: Item| prefix(&self.needles.view(), item.id()).is_some_and(|id| id < item.id());
        let [beaten, rest] = partition(items, is_beaten);
        beaten.iter().for_each(|item| self.needles.drop_needle(item.id()));
        rest
    }

    /// Records needles that share all of the trie's depth, and go on beyond it.
    fn add_long_needles(
        &mut self,
        items: &mut [Item],
        shorter: Option<NeedleId>,
    ) -> Option<LongNeedlesId> {
        sort_by_id(items);
        let long_needles = LongNeedlesId(self.long_count as u32);
        let shorter = shorter.or(self.needles.view().next(items.first()?.id()));
        for item in &*items {
            self.needles.set_next(item.id(), shorter);
            *self.long.get_mut(self.long_count)? = LongNeedle {
                id: Some(item.id()),
                sibling_count: items.len() as u32,
                shorter,
                start: 0,
                len: 0,
            };
            self.long_count += 1;
        }
        Some(long_needles)
    }

    /// Writes a node with slots, and sorts the items by slot. It may have `free_slots` slots even
    /// if it has few children.
    fn add_parent(&mut self, mut node: Node, items: &mut [Item], free_slots: usize) -> Option<()> {
        let depth = usize::from(node.depth);
        let key_bits = 8 * MAX_KEY_LEN.min(self.shortest(items).checked_sub(depth)?) as u32;
        if items.len() > 1 {
            for item in items.iter_mut() {
                item.key = hash(self.word(*item, depth), 63 - key_bits as u8);
            }
            sort(items);
        }
        // Slots go by the hash's bits from the first that differs, so at least two are taken.
        let shared_bits = (items.first()?.key ^ items.last()?.key).leading_zeros();
        let mut slot_bits = 0;
        (node.key_shift, node.slot_shift) = (Node::ONE_SLOT, Node::ONE_SLOT);
        if shared_bits < key_bits {
            items.iter_mut().for_each(|item| item.key <<= shared_bits);
            slot_bits = choose_slot_bits(items, key_bits - shared_bits, free_slots);
            node.key_shift = (63 - key_bits + shared_bits) as u8;
            node.slot_shift = (64 - slot_bits) as u8;
        }

        let parent = NodeId(self.words.len() as u32);
        let slots = self.write_node(node, 1 << slot_bits)?;
        for item in items {
            let slot = item.key.unbounded_shr(64 - slot_bits) as u32;
            *slots.get_mut(slot as usize)? += 1;
            item.key = PendingChild { parent, slot: parent.0 + NODE_WORDS as u32 + slot }.to_key();
        }
        Some(())
    }

    /// Appends a node and its empty slots, and returns those.
    fn write_node(&mut self, node: Node, slots: usize) -> Option<&mut [u32]> {
        let start = self.words.len();
        self.words.grow_to(start + NODE_WORDS + slots, NodeId::DEAD.0)?;
        let (head, slots) = self.words.get_mut(start..)?.split_first_chunk_mut()?;
        // SAFETY: both are integers without padding.
        *head = unsafe { core::mem::transmute::<Node, [u32; NODE_WORDS]>(node) };
        Some(slots)
    }

    /// The shortest needle's length, as far as the trie goes.
    fn shortest(&self, items: &[Item]) -> usize {
        items.iter().fold(self.max_depth, |len, item| len.min(self.needles.view().len(item.id())))
    }

    fn word(&self, item: Item, depth: usize) -> u64 {
        self.needles.view().reader(item.id()).word(depth, 8)
    }
}

/// How many high bits of their sorted keys share the items out among slots: from 1 to `max_bits`,
/// and few enough to stay within [`TrieSize`].
fn choose_slot_bits(items: &[Item], max_bits: u32, free_slots: usize) -> u32 {
    let children = |bits: u32| {
        let differ = |pair: &&[Item]| (pair[0].key ^ pair[1].key).leading_zeros() < bits;
        1 + items.windows(2).filter(differ).count()
    };
    let wanted = (SLOTS_PER_CHILD * children(u64::BITS)).max(free_slots).max(2);
    let mut bits = wanted.next_power_of_two().trailing_zeros().min(max_bits);
    while bits > 1
        && 1 << bits > free_slots
        && NODE_WORDS + (1 << bits) > WORDS_PER_FORK * (children(bits) - 1)
    {
        bits -= 1;
    }
    bits
}
