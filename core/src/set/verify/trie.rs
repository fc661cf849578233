//! A path-compressed trie whose nodes pick their children by hashing. Each length class has a root.
//!
//! A node has a *label*: up to eight bytes that all its needles share. After the label comes its
//! *key*: the next few bytes, which hash to one of its *slots*. A slot leads to a child, whose own
//! label begins with that key, and so checks it. For `password`, `passwords` and `passport`:
//!
//! ```text
//! root, with a key of 7 bytes
//! ├─ slot of "passpor" → label "passport", output passport
//! └─ slot of "passwor" → label "password", output password
//!                        └─ only slot → label "s", output passwords
//! ```
//!
//! Needles whose keys collide share a child, which hashes again by other bits.

use core::hint::select_unpredictable;

use super::bloom::{Classes, MAX_KEY_LEN, MULTIPLIER, PrefixBloom};
use crate::set::shared::depth::Reader;
use crate::set::tables::needles::NeedleId;
use crate::support::meter::{self, Stage};

/// A node's size, in the trie's words. Its slots follow it, one word each.
pub const NODE_WORDS: usize = size_of::<Node>() / size_of::<u32>();

/// Identifies the long needles that share all of the trie's depth, by the index of the first.
#[derive(Clone, Copy)]
pub struct LongNeedlesId(pub u32);

/// An [`OutputKind`] in 32 bits. Long needles are told from a needle by a low byte of zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Output(u32);

/// What it means that the text has matched as far as some node.
pub enum OutputKind {
    /// This is the longest needle of the class that matches, if any does.
    InTrie(Option<NeedleId>),
    /// These long needles match as far as the trie goes.
    Long(LongNeedlesId),
}

impl Output {
    pub const NONE: Self = Self(0);

    #[inline(always)]
    pub fn new(kind: OutputKind) -> Self {
        match kind {
            OutputKind::InTrie(needle) => Self(NeedleId::to_bits(needle)),
            OutputKind::Long(LongNeedlesId(first)) => Self((first + 1) << 8),
        }
    }

    #[inline(always)]
    pub fn kind(self) -> OutputKind {
        match self.is_long() {
            true => OutputKind::Long(LongNeedlesId((self.0 >> 8) - 1)),
            false => OutputKind::InTrie(NeedleId::from_bits(self.0)),
        }
    }

    /// Whether it names long needles.
    #[inline(always)]
    pub fn is_long(self) -> bool {
        (self.0 as u8 == 0) & (self != Self::NONE)
    }

    /// None, if it names a needle of more than `len` bytes.
    #[inline(always)]
    pub fn if_it_fits(self, len: u32) -> Self {
        if self.0 & 0xFF <= len { self } else { Self::NONE }
    }

    /// The needle that it names, unless it names long needles.
    #[inline(always)]
    pub fn needle(self) -> Option<NeedleId> {
        match self.kind() {
            OutputKind::InTrie(needle) => needle,
            OutputKind::Long(_) => None,
        }
    }
}

/// The index of a node's first word.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(transparent)]
pub struct NodeId(pub u32);

impl NodeId {
    /// Holds [`Node::DEAD`]. An empty slot is zero, and so leads there.
    pub const DEAD: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq)]
#[repr(C, packed(4))]
pub struct Node {
    /// The bytes from its parent's depth on, of which the low `label_bits` count.
    pub label: u64,
    pub output: Output,
    pub label_bits: u8,
    /// The depth at which the label ends and the key starts.
    pub depth: u8,
    /// The argument of [`hash`] that selects the key.
    pub key_shift: u8,
    /// Turns a hash into a slot's index. It is [`LEAF`](Self::LEAF) in a node with no slots.
    pub slot_shift: u8,
}

impl Node {
    pub const LEAF: u8 = 0;
    /// As both shifts, this picks slot 0 whatever the text.
    pub const ONE_SLOT: u8 = 63;
    /// No text matches its label. It has one slot, which leads back to it.
    pub const DEAD: Self = Self {
        label: 0,
        output: Output::NONE,
        label_bits: u8::MAX,
        depth: 0,
        key_shift: Self::ONE_SLOT,
        slot_shift: Self::ONE_SLOT,
    };

    /// A copy of the node at `id`. `None` if the words end before it does.
    #[inline(always)]
    pub fn read(words: &[u32], id: NodeId) -> Option<Self> {
        let words = *words.get(id.0 as usize..)?.first_chunk()?;
        // SAFETY: both are integers without padding.
        Some(unsafe { core::mem::transmute::<[u32; NODE_WORDS], Self>(words) })
    }
}

/// Hashes the low `63 - key_shift` bits of a word into as many high bits, one to one.
#[inline(always)]
pub fn hash(word: u64, key_shift: u8) -> u64 {
    // The multiplier is doubled so that a shift of 63 leaves nothing.
    word.wrapping_shl(key_shift.into()).wrapping_mul(MULTIPLIER << 1)
}

/// What it takes to pick a child: a node's fields, unpacked.
#[derive(Clone, Copy, Debug)]
pub struct Fork {
    /// The product of [`hash`]'s shift and multiplier.
    multiplier: u64,
    first_slot: u32,
    slot_shift: u8,
    key_len: u8,
}

impl Fork {
    #[inline(always)]
    pub fn of(id: NodeId, node: &Node) -> Self {
        debug_assert!(node.slot_shift != Node::LEAF);
        Self {
            multiplier: hash(1, node.key_shift),
            first_slot: id.0 + NODE_WORDS as u32,
            slot_shift: node.slot_shift,
            key_len: (63 - node.key_shift % 64).div_ceil(8),
        }
    }

    /// The node that it was made of.
    #[inline(always)]
    pub fn node(self) -> NodeId {
        NodeId(self.first_slot - NODE_WORDS as u32)
    }
}

struct Child<'a> {
    id: NodeId,
    node: &'a Node,
    /// Whether the text has its label.
    is_match: bool,
}

/// A search of the trie at one position, between two steps.
#[derive(Clone, Copy)]
pub struct Descent {
    /// The node whose key is to be read, which is no leaf. It is dead once the class is done with.
    node: NodeId,
    /// The output of the last node that matched.
    pub output: Output,
    /// The shorter classes, to try if this one has no output.
    classes: Classes,
}

impl Descent {
    /// Whether to take another step down.
    #[inline(always)]
    pub fn goes_down(&self) -> bool {
        self.node.0 != NodeId::DEAD.0
    }

    /// Whether to start again in a shorter class, once it no longer goes down.
    #[inline(always)]
    pub fn falls_back(&self) -> bool {
        (self.output == Output::NONE) & !self.classes.is_empty()
    }
}

#[derive(Debug)]
pub struct Trie<'a> {
    /// Nodes, each followed by its slots. Memory safety rests on this: each root and each slot
    /// names a node that is wholly here, with every slot that it can pick; and no root is a leaf.
    pub words: &'a [u32],
    /// By the class's rank. A rank that no class has leads to the dead node.
    pub roots: [Fork; MAX_KEY_LEN + 1],
    pub bloom: PrefixBloom<'a>,
}

impl Trie<'_> {
    pub fn has_one_class(&self) -> bool {
        self.bloom.has_one_class()
    }

    /// The output for the longest needle that matches at a position.
    #[inline(always)]
    pub fn longest(&self, text: &mut impl Reader) -> Output {
        self.longest_counting(text, &mut 0)
    }

    /// The same, adding the nodes that it passes through to `steps`.
    #[inline(always)]
    pub fn longest_counting(&self, text: &mut impl Reader, steps: &mut usize) -> Output {
        // With one class, the root refutes a candidate as quickly as the Bloom filter would.
        if self.bloom.has_one_class() {
            return self.longest_below(self.roots[0], text, steps);
        }
        let (mut classes, mut output) = (self.classes_at(text), Output::NONE);
        while output == Output::NONE && !classes.is_empty() {
            output = self.longest_below(self.roots[classes.pop_longest()], text, steps);
        }
        output
    }

    #[inline(always)]
    fn longest_below(&self, root: Fork, text: &mut impl Reader, steps: &mut usize) -> Output {
        let mut output = Output::NONE;
        let mut child = self.child(root, 0, text);
        while child.is_match {
            output = child.node.output;
            if child.node.slot_shift == Node::LEAF {
                break;
            }
            *steps += 1;
            child = self.child(Fork::of(child.id, child.node), child.node.depth.into(), text);
        }
        output
    }

    #[inline(always)]
    pub fn classes_at(&self, text: &mut impl Reader) -> Classes {
        meter::examined(Stage::Compare, 1);
        self.bloom.classes_at(text.word(0, self.bloom.hasher.longest_key))
    }

    /// Steps down from the root of the longest of these classes.
    #[inline(always)]
    pub fn first_step(&self, mut classes: Classes, text: &mut impl Reader) -> Descent {
        let root = self.roots[classes.pop_longest()];
        let mut descent = Descent { node: NodeId::DEAD, output: Output::NONE, classes };
        self.step(root, 0, &mut descent, text);
        descent
    }

    #[inline(always)]
    fn next_step(&self, descent: &mut Descent, text: &mut impl Reader) {
        // SAFETY: a descent is at the dead node, or at one that a slot named.
        let parent = unsafe { self.node(descent.node) };
        self.step(Fork::of(descent.node, parent), parent.depth.into(), descent, text);
    }

    /// The next step down if there is one, or else the first in the next class.
    #[inline(always)]
    pub fn any_step(&self, descent: &mut Descent, text: &mut impl Reader) {
        let (goes_down, mut rest) = (descent.goes_down(), descent.classes);
        let root = self.roots[rest.pop_longest()].node();
        descent.node = select_unpredictable(goes_down, descent.node, root);
        descent.classes = select_unpredictable(goes_down, descent.classes, rest);
        self.next_step(descent, text);
    }

    /// Goes down to the child that the text picks, if that matches. No branch depends on the text.
    #[inline(always)]
    fn step(&self, parent: Fork, depth: usize, descent: &mut Descent, text: &mut impl Reader) {
        let Child { id, node, is_match } = self.child(parent, depth, text);
        descent.output = select_unpredictable(is_match, node.output, descent.output);
        let below = select_unpredictable(node.slot_shift == Node::LEAF, NodeId::DEAD, id);
        descent.node = select_unpredictable(is_match, below, NodeId::DEAD);
    }

    /// The child that the text picks, of a node whose label ends at `depth`.
    #[inline(always)]
    fn child(&self, parent: Fork, depth: usize, text: &mut impl Reader) -> Child<'_> {
        meter::examined(Stage::Compare, 1);
        let key_hash = text.word(depth, parent.key_len.into()).wrapping_mul(parent.multiplier);
        let slot = key_hash.wrapping_shr(parent.slot_shift.into()) as usize;
        debug_assert!(parent.first_slot as usize + slot < self.words.len());
        // SAFETY: a node that is no leaf has every slot that it can pick, and each names a node.
        let (id, node) = unsafe {
            let id = NodeId(*self.words.get_unchecked(parent.first_slot as usize + slot));
            (id, self.node(id))
        };
        let label_len = usize::from(node.depth).saturating_sub(depth);
        let equal_bits = (text.word(depth, label_len) ^ node.label).trailing_zeros();
        let is_match = (equal_bits >= node.label_bits.into()) & text.has(node.depth.into());
        Child { id, node, is_match }
    }

    /// # Safety
    /// A node is there.
    #[inline(always)]
    unsafe fn node(&self, id: NodeId) -> &Node {
        debug_assert!(id.0 as usize + NODE_WORDS <= self.words.len());
        // SAFETY: the caller's promise. A node is aligned as a word is.
        unsafe { &*self.words.as_ptr().add(id.0 as usize).cast::<Node>() }
    }
}
