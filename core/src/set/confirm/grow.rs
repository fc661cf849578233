//! Builds a trie, from the root down, by sorting each node's needles among its children.

use super::long::Long;
use super::sort::{Item, partition, sort, sort_by_id};
use super::trie::{DEEPER, MAX_KEY_LEN, NODE_WORDS, Node, hash, lower_case};
use crate::set::folder::Folder;
use crate::set::needle::{Id, Needles};
use crate::set::roster::Roster;
use crate::set::tuning::{ROOT_SLOTS, TRIE_DEPTH};

/// The words of a node with one slot.
const PLAIN: usize = NODE_WORDS + 1;
/// The words that a node may have for each child beyond its first: enough for a node with two.
const PER_FORK: usize = NODE_WORDS + 2;

/// A bound on a trie's size. A node ends a needle, or checks a whole word, or forks.
#[derive(Clone, Copy, Default)]
pub struct Size {
    /// These are all the root's children, and it has a slot for each.
    single_bytes: usize,
    other_words: usize,
}

impl Size {
    /// Makes room for a needle that has `len` bytes in the trie.
    pub fn add(&mut self, len: usize) {
        match len {
            ..=1 => self.single_bytes += 1,
            _ => self.other_words += PLAIN * len.div_ceil(8) + PER_FORK,
        }
    }

    pub fn words(&self) -> usize {
        NODE_WORDS + ROOT_SLOTS + PLAIN * self.single_bytes.min(256) + self.other_words
    }
}

pub struct Grower<'a, 'r> {
    needles: &'a dyn Needles,
    roster: &'a mut Roster<'r>,
    max_depth: usize,
    words: &'a mut [u32],
    used: usize,
    /// Receives the needles that go beyond the trie.
    deferred: &'a mut [Long],
    deferred_len: usize,
}

impl<'a, 'r> Grower<'a, 'r> {
    pub fn new(
        needles: &'a dyn Needles,
        roster: &'a mut Roster<'r>,
        max_depth: usize,
        words: &'a mut [u32],
        deferred: &'a mut [Long],
    ) -> Self {
        let max_depth = max_depth.min(TRIE_DEPTH);
        Self { needles, roster, max_depth, words, used: 0, deferred, deferred_len: 0 }
    }

    /// Fails only if the needles are not the ones that were measured.
    ///
    /// It needs no stack. Until a child is built, its slot holds the number of its needles, and the
    /// first of those has the places of the slot and of the parent for its key.
    pub fn grow(&mut self, mut items: &mut [Item]) -> Option<()> {
        self.fork(Node::default(), items)?;
        while let Some(&Item { key, .. }) = items.first() {
            let (slot, parent) = (self.words.get_mut(key as u32 as usize)?, (key >> 32) as usize);
            let count = core::mem::replace(slot, self.used as u32) as usize;
            let parent = *self.words.get(parent..)?.first_chunk()?;
            // SAFETY: both are integers without padding.
            let parent = unsafe { core::mem::transmute::<[u32; NODE_WORDS], Node>(parent) };
            let finished = self.add_node(parent, items.get_mut(..count)?)?;
            items = items.get_mut(finished..)?;
        }
        (self.deferred_len == self.deferred.len()).then_some(())
    }

    /// Returns how many of the items, now at the front, need no further node.
    fn add_node(&mut self, parent: Node, items: &mut [Item]) -> Option<usize> {
        let (start, count) = (usize::from(parent.depth), items.len());
        let word = self.word(items.first()?.id, start);
        let others = items.iter().skip(1);
        let differences = others.fold(0, |bits, item| bits | (self.word(item.id, start) ^ word));
        let depth = self.shortest(items).min(start + differences.trailing_zeros() as usize / 8);

        let [ended, rest] = partition(items, |item| self.roster.len_of(item.id) == depth);
        sort_by_id(ended);
        let mut next = parent.verdict;
        for item in ended.iter().rev() {
            self.roster.link(item.id, core::mem::replace(&mut next, item.id));
        }
        let mut verdict = self.roster.better(parent.verdict, next);
        let going_on = if depth < self.max_depth { rest.len() } else { 0 };
        if going_on < rest.len() {
            verdict = self.defer(rest, verdict)?;
        }
        let (bits, depth) = (8 * depth.checked_sub(start)? as u8, depth as u8);
        self.fork(
            Node { word, verdict, bits, depth, cut: 0, shift: 0 },
            rest.get_mut(..going_on)?,
        )?;
        Some(count - going_on)
    }

    /// Leaves needles that share all of the trie's depth to the next stage. Returns their verdict.
    fn defer(&mut self, items: &mut [Item], shorter: Id) -> Option<u32> {
        sort_by_id(items);
        let (first, rivals) = (self.deferred_len, items.len() as u32);
        for &Item { id, .. } in &*items {
            self.roster.link(id, shorter);
            let len = self.roster.get(id).len;
            *self.deferred.get_mut(self.deferred_len)? =
                Long { id, start: 0, len, shorter, rivals };
            self.deferred_len += 1;
        }
        Some(DEEPER | first as u32)
    }

    /// Writes a node, with slots that share the items out.
    fn fork(&mut self, mut node: Node, items: &mut [Item]) -> Option<()> {
        let (place, depth, is_root) = (self.used, usize::from(node.depth), self.used == 0);
        let (mut skipped, mut bits) = (0, 0);
        let mut key_bits = 8 * MAX_KEY_LEN.min(self.shortest(items).checked_sub(depth)?) as u32;
        if items.len() > 1 || is_root {
            for item in items.iter_mut() {
                item.key = hash(self.word(item.id, depth), 63 - key_bits as u8);
            }
            sort(items);
            // Slots go by the hash's bits from the first that differs, so two at least are taken.
            let differences = items.first()?.key ^ items.last()?.key;
            skipped = differences.leading_zeros() % 64;
            let taken = |bits: u32| {
                let splits =
                    |pair: &&[Item]| (pair[0].key ^ pair[1].key).leading_zeros() < skipped + bits;
                1 + items.windows(2).filter(splits).count()
            };
            let free = if is_root { ROOT_SLOTS } else { 0 };
            if differences != 0 || is_root {
                let wanted = (2 * taken(64 - skipped)).max(free).next_power_of_two();
                bits = wanted.trailing_zeros().min(key_bits - skipped);
                while bits > 1
                    && 1 << bits > free
                    && NODE_WORDS + (1 << bits) > PER_FORK * (taken(bits) - 1)
                {
                    bits -= 1;
                }
            }
        }
        if bits == 0 {
            key_bits = 0;
        }
        (node.cut, node.shift) = ((63 - key_bits + skipped) as u8, 63.min(64 - bits) as u8);

        self.used += NODE_WORDS + (1 << bits);
        let (head, slots) = self.words.get_mut(place..self.used)?.split_first_chunk_mut()?;
        // SAFETY: both are integers without padding.
        *head = unsafe { core::mem::transmute::<Node, [u32; NODE_WORDS]>(node) };
        slots.fill(0);
        for item in items {
            let slot = (item.key << skipped).unbounded_shr(64 - bits) as usize;
            *slots.get_mut(slot)? += 1;
            item.key = (place as u64) << 32 | (place + NODE_WORDS + slot) as u64;
        }
        Some(())
    }

    /// As far as the trie goes.
    fn shortest(&self, items: &[Item]) -> usize {
        items.iter().fold(self.max_depth, |len, item| len.min(self.roster.len_of(item.id)))
    }

    /// A needle's bytes from `depth` on, as a search reads them.
    fn word(&self, id: Id, depth: usize) -> u64 {
        let needle = self.needles.get(id);
        let push = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        if needle.unicode {
            let mut folder = Folder::new(needle.bytes, self.roster.rule.is_leftmost());
            return folder.word(depth, 8);
        }
        let word = if self.roster.rule.is_leftmost() {
            let rest = needle.bytes.get(depth..).unwrap_or_default();
            rest.first_chunk()
                .map_or_else(|| rest.iter().rfold(0, push), |&all| u64::from_le_bytes(all))
        } else {
            let rest = &needle.bytes[..needle.bytes.len().saturating_sub(depth)];
            rest.last_chunk()
                .map_or_else(|| rest.iter().fold(0, push), |&all| u64::from_be_bytes(all))
        };
        if needle.caseless { lower_case(word) } else { word }
    }
}
