//! Checks that each of a trie's slots names a node, with no memory in which to note where the nodes start.
//!
//! The builder writes the nodes in preorder. So a node's first child starts where the node ends, and each further child
//! starts where the subtree of the one before ends. That is found by following last children down to a leaf. For a
//! root `R` with the children `A` and `D`, where `A` has `B` and `C`, the words are `R A B C D`. `A` must start at the end
//! of `R`, and `D` at the end of `C`.
//!
//! One pass takes the nodes from each one's end to the next, and checks this of every slot. By induction from the last
//! node, each slot then names a node that the pass has seen, and one that lies further on. So a descent stays among
//! valid nodes, and ends.

use super::require::require;
use crate::set::shared::stack_vec::{StackVec, storage};
use crate::set::tuning::BATCH;
use crate::set::verify::trie::{NODE_WORDS, Node, NodeId, Output, Trie};

/// `is_output` is given each node's output and depth.
#[inline(always)]
pub fn trie(
    trie: &Trie<'_>,
    max_depth: usize,
    is_output: impl Fn(Output, usize) -> bool,
) -> Option<()> {
    let words = trie.words;
    let dead = PlacedNode::at(words, NodeId::DEAD)?;
    require(dead.node == Node::DEAD && dead.children().next().is_none())?;
    let subtrees = &mut Subtrees { words, words_left: words.len() };

    // The root of the highest rank was written first.
    let roots = trie.roots.iter().rev().map(|root| root.node()).filter(|&id| id != NodeId::DEAD);
    subtrees.are_adjacent(dead.end, roots)?;

    let (mut next, room) = (dead.end, &mut storage());
    while (next.0 as usize) < words.len() {
        // Checking an output may miss the cache. In a batch, apart from the branches on nodes, those misses overlap.
        let mut with_outputs = StackVec::new(room);
        while (next.0 as usize) < words.len() && with_outputs.len() < BATCH {
            let placed = PlacedNode::at(words, next)?;
            require(usize::from(placed.node.depth) <= max_depth)?;
            with_outputs.push_if(placed.node.output != Output::NONE, placed.node);
            subtrees.are_adjacent(placed.end, placed.children())?;
            next = placed.end;
        }
        require(
            with_outputs.into_slice().iter().all(|node| is_output(node.output, node.depth.into())),
        )?;
    }
    Some(())
}

/// A node that lies wholly among the words, with every slot that it can pick.
struct PlacedNode<'w> {
    node: Node,
    slots: &'w [u32],
    /// Just after its last slot.
    end: NodeId,
}

impl<'w> PlacedNode<'w> {
    #[inline(always)]
    fn at(words: &'w [u32], id: NodeId) -> Option<Self> {
        let node = Node::read(words, id)?;
        let slot_count = match (node.key_shift, node.slot_shift) {
            (_, Node::LEAF) => 0,
            (Node::ONE_SLOT, Node::ONE_SLOT) => 1,
            (..64, shift @ 33..64) => 1 << (64 - shift),
            _ => return None,
        };
        let first_slot = id.0 as usize + NODE_WORDS;
        let slots = words.get(first_slot..)?.get(..slot_count)?;
        Some(Self { node, slots, end: NodeId(u32::try_from(first_slot + slot_count).ok()?) })
    }

    #[inline(always)]
    fn children(&self) -> impl DoubleEndedIterator<Item = NodeId> + use<'w> {
        self.slots.iter().map(|&slot| NodeId(slot)).filter(|&child| child != NodeId::DEAD)
    }
}

struct Subtrees<'w> {
    words: &'w [u32],
    /// In a tree, no node is passed twice on the way to a subtree's end. This holds any other words to as little time.
    words_left: usize,
}

impl Subtrees<'_> {
    /// Checks that these nodes' subtrees lie end to end, from `start` on.
    #[inline(always)]
    fn are_adjacent(&mut self, start: NodeId, nodes: impl Iterator<Item = NodeId>) -> Option<()> {
        let mut before = None;
        for id in nodes {
            let expected = match before.replace(id) {
                None => start,
                Some(before) => self.end_of(before)?,
            };
            require(id == expected && (id.0 as usize) < self.words.len())?;
        }
        Some(())
    }

    #[inline(always)]
    fn end_of(&mut self, mut id: NodeId) -> Option<NodeId> {
        loop {
            let placed = PlacedNode::at(self.words, id)?;
            self.words_left = self.words_left.checked_sub(NODE_WORDS + placed.slots.len())?;
            let Some(last) = placed.children().next_back() else { return Some(placed.end) };
            id = last;
        }
    }
}
