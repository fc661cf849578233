//! Builds a double array a level at a time, since failure links must be computed in order of depth.
//! The needles that have come so far are kept sorted by their state, so that a state's children can
//! all be placed at once.

use crate::set::build::sort::{Item, runs_of_equal_keys, sort};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::tuning::DOUBLE_ARRAY_SEARCH_LEN;
use crate::set::verify::double_array::{ArrayState, DoubleArray, ROOT};
use crate::set::verify::trie::{Output, Trie};
use crate::support::listing::retain;

/// The root, and its child for each byte.
pub const MIN_STATES: usize = 1 + 256;

static EXACT: [u8; 256] = folding(false);
static LOWER_CASE: [u8; 256] = folding(true);

const fn folding(caseless: bool) -> [u8; 256] {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        table[byte] = if caseless { (byte as u8).to_ascii_lowercase() } else { byte as u8 };
        byte += 1;
    }
    table
}

pub struct DoubleArrayBuilder<'a, 'b> {
    /// Those from `len` on have yet to be initialised.
    states: &'a mut [ArrayState],
    len: usize,
    /// No state before this is vacant.
    first_vacancy: usize,
    folding: &'static [u8; 256],
    table: &'b NeedleTable<'b>,
    trie: &'b Trie<'b>,
    max_depth: usize,
}

impl<'a, 'b> DoubleArrayBuilder<'a, 'b> {
    /// `trie` has all the table's needles, to a depth of `max_depth`.
    pub fn new(
        states: &'a mut [ArrayState],
        caseless: bool,
        table: &'b NeedleTable<'b>,
        trie: &'b Trie<'b>,
        max_depth: usize,
    ) -> Self {
        let folding = if caseless { &LOWER_CASE } else { &EXACT };
        Self { states, len: MIN_STATES, first_vacancy: MIN_STATES, folding, table, trie, max_depth }
    }

    /// `None` if the states run out, as they do if the needles have too few prefixes in common.
    #[inline(never)]
    pub fn build(mut self, scratch: &mut [Item]) -> Option<DoubleArray<'a>> {
        let (root, children) = self.states.get_mut(..MIN_STATES)?.split_first_mut()?;
        *root = ArrayState { base: ROOT + 1, ..ArrayState::VACANT };
        children.fill(ArrayState { parent: ROOT, ..ArrayState::VACANT });

        // Between levels, an item's key is its state.
        let mut count = 0;
        for id in self.table.ids() {
            *scratch.get_mut(count)? = Item::new(id);
            count += 1;
        }
        let mut items = scratch.get_mut(..count)?;
        for depth in 0..self.max_depth {
            for siblings in runs_of_equal_keys(items) {
                self.add_children(siblings, depth)?;
            }
            items = retain(items, |item| self.bytes(item.id()).len() > depth + 1);
        }
        Some(DoubleArray { states: self.states.get(..self.len)?, folding: self.folding })
    }

    /// Takes the needles that are at one state a byte further.
    fn add_children(&mut self, items: &mut [Item], depth: usize) -> Option<()> {
        let parent_index = items.first()?.key as u32;
        for item in items.iter_mut() {
            item.key = (*self.bytes(item.id()).get(depth)?).into();
        }
        sort(items);
        if parent_index != ROOT {
            self.states.get_mut(parent_index as usize)?.base = self.find_base(items)? as u32;
        }

        let parent = *self.states.get(parent_index as usize)?;
        for alike in runs_of_equal_keys(items) {
            let byte = alike.first()?.key as u8;
            let mut child =
                ArrayState { parent: parent_index, output: parent.output, ..ArrayState::VACANT };
            if self.table.orientation() == Orientation::Backward && parent_index != ROOT {
                let built = DoubleArray { states: self.states.get(..self.len)?, folding: &EXACT };
                let fail = built.step(built.at(parent.fail), byte);
                (child.fail, child.output) = (fail.index, fail.state.output);
            }
            if let Some(ended) = alike.iter().find(|item| self.bytes(item.id()).len() == depth + 1)
            {
                child.output = self.output_of(ended.id());
            }
            let index = parent.base + u32::from(byte);
            *self.states.get_mut(index as usize)? = child;
            alike.iter_mut().for_each(|item| item.key = index.into());
        }
        Some(())
    }

    /// A base at which there is a vacancy for each item's byte. The items are sorted by that byte.
    fn find_base(&mut self, items: &[Item]) -> Option<usize> {
        let (lowest, highest) = (items.first()?.key as usize, items.last()?.key as usize);
        let used = self.states.get(..self.len)?;
        let is_vacant = |index: usize| {
            used.get(index).is_none_or(|state| state.parent == ArrayState::VACANT.parent)
        };
        while !is_vacant(self.first_vacancy) {
            self.first_vacancy += 1;
        }
        // An only child fills the first vacancy. Several would seldom fit there, so they try the end.
        let first_try = match lowest == highest {
            true => self.first_vacancy,
            false => self.first_vacancy.max(self.len.saturating_sub(DOUBLE_ARRAY_SEARCH_LEN)),
        };
        let fits = |base: &usize| items.iter().all(|item| is_vacant(base + item.key as usize));
        let base = (first_try - lowest..).find(fits)?;

        let len = self.len.max(base + highest + 1);
        self.states.get_mut(self.len..len)?.fill(ArrayState::VACANT);
        self.len = len;
        Some(base)
    }

    /// As much of a needle as the trie holds, in the order of the text.
    fn bytes(&self, id: NeedleId) -> &'b [u8] {
        let bytes = self.table.bytes(id);
        let excess = bytes.len().saturating_sub(self.max_depth);
        match self.table.orientation() {
            Orientation::Forward => &bytes[..bytes.len() - excess],
            Orientation::Backward => &bytes[excess..],
        }
    }

    #[inline(never)]
    fn output_of(&self, id: NeedleId) -> Output {
        self.trie.longest(&mut self.table.reader(id))
    }
}
