//! Builds the automaton a level at a time, since failure links must be computed in order of depth.
//!
//! The needles that have come so far are kept together by their state, so that a state's children can all be
//! placed at once. A state without children takes the base and the failure link of its own failure link,
//! which saves a search one step.

use super::placement::Placement;
use crate::set::build::sort::{Item, runs_by, sort};
use crate::set::shared::depth::Orientation;
use crate::set::tables::needles::{NeedleId, NeedleTable};
use crate::set::verify::Part;
use crate::set::verify::automaton::{ArrayState, Automaton, StateIndex};
use crate::set::verify::trie::{Output, OutputKind};
use crate::support::arena::{Arena, ArenaVec, room_for};
use crate::support::listing::retain;

/// The classes that an item carries, so that most levels need not fetch its needle.
const CACHED_CLASSES: usize = 4;

/// How far a needle has come. It is kept in an item's key, which then sorts by state and next class.
#[derive(Clone, Copy)]
struct Progress {
    state: StateIndex,
    /// Those of its next bytes, the first in the high byte.
    classes: u32,
    /// The bytes that are still to be read.
    left: u8,
}

impl Progress {
    #[inline(always)]
    fn of(item: Item) -> Self {
        let key = item.key;
        Self { state: StateIndex((key >> 40) as u32), classes: (key >> 8) as u32, left: key as u8 }
    }

    #[inline(always)]
    fn to_key(self) -> u64 {
        u64::from(self.state.0) << 40 | u64::from(self.classes) << 8 | u64::from(self.left)
    }

    #[inline(always)]
    fn next_class(self) -> u8 {
        (self.classes >> 24) as u8
    }
}

/// The bytes for an automaton of so many states.
pub fn memory_size(states: usize) -> u64 {
    256 + room_for::<ArrayState>(states)
}

/// What building one needs besides.
pub fn scratch_size(needles: usize, states: usize) -> u64 {
    room_for::<Item>(needles) + Placement::memory_size(states)
}

/// The automaton of one part's needles, up to `max_depth` bytes of each. `None` if it needs more than
/// `max_states`, or more scratch space than there is.
#[inline(never)]
pub fn build<'a>(
    part: &Part<'_>,
    table: &NeedleTable<'_>,
    max_depth: usize,
    max_states: usize,
    arena: &mut Arena<'a>,
    mut scratch: Arena<'_>,
) -> Option<Automaton<'a>> {
    let ids = table.ids().filter(|&id| table.is_caseless(id) == part.caseless);
    let items = scratch.zeroed::<Item>(ids.clone().count()).ok()?;
    let mut is_used = [false; 256];
    for (item, id) in items.iter_mut().zip(ids) {
        let bytes = table.prefix(id, max_depth);
        bytes.iter().for_each(|&byte| is_used[usize::from(byte)] = true);
        *item = Item::new(id);
        item.key =
            Progress { state: StateIndex::ROOT, classes: 0, left: bytes.len() as u8 }.to_key();
    }

    let classes = arena.zeroed(256).ok()?.first_chunk_mut()?;
    let class_count = assign_classes(&is_used, part.caseless, classes);
    let placement = Placement::new(max_states.min(StateIndex::LIMIT), class_count, &mut scratch)?;
    let mut builder = Builder { states: arena.vec(), placement, classes, part, table, max_depth };
    builder.add_levels(class_count, items)?;
    Some(Automaton { classes: builder.classes, states: builder.states.finish() })
}

/// Gives each byte of the needles a class, and all the other bytes one together. Returns how many there are.
fn assign_classes(is_used: &[bool; 256], caseless: bool, classes: &mut [u8; 256]) -> usize {
    let used = is_used.iter().filter(|&&is_used| is_used).count();
    let mut next = 0;
    for (class, &is_used) in classes.iter_mut().zip(is_used) {
        *class = if is_used { next } else { used } as u8;
        next += usize::from(is_used);
    }
    if caseless {
        classes.copy_within(usize::from(b'a')..usize::from(b'z') + 1, b'A'.into());
    }
    (used + 1).min(256)
}

/// Its methods return `None` if the states run out.
struct Builder<'a, 'b> {
    /// They keep the invariant of an [`Automaton`] throughout.
    states: ArenaVec<'b, 'a, ArrayState>,
    placement: Placement<'b>,
    classes: &'a [u8; 256],
    part: &'b Part<'b>,
    table: &'b NeedleTable<'b>,
    max_depth: usize,
}

impl Builder<'_, '_> {
    fn add_levels(&mut self, class_count: usize, mut items: &mut [Item]) -> Option<()> {
        // Until a needle claims it, each of the root's children is a state without children.
        let base = self.find_base((0..class_count).map(|class| class as u8))?;
        *self.states.first_mut()? = ArrayState::new(base, StateIndex::ROOT, 0, Output::NONE);
        for (class, child) in
            self.states.get_mut(base as usize..)?.iter_mut().take(class_count).enumerate()
        {
            *child = ArrayState::new(base, StateIndex::ROOT, class as u8, Output::NONE);
        }

        let mut level = 0;
        while !items.is_empty() {
            if level % CACHED_CLASSES == 0 {
                items.iter_mut().for_each(|item| self.fetch_classes(item));
            }
            for siblings in runs_by(items, |item| Progress::of(item).state.0.into()) {
                self.add_children(siblings)?;
            }
            // An item stays for one level after its last byte, in case its state has no children.
            items = retain(items, |item| Progress::of(*item).state != StateIndex::ROOT);
            level += 1;
        }
        Some(())
    }

    #[inline(always)]
    fn fetch_classes(&self, item: &mut Item) {
        let mut progress = Progress::of(*item);
        let unread = self.table.prefix(item.id(), progress.left.into());
        let class_at = |index: usize| {
            let byte = match self.table.orientation() {
                Orientation::Forward => unread.get(unread.len().wrapping_sub(index + 1)),
                Orientation::Backward => unread.get(index),
            };
            byte.map_or(0, |&byte| self.classes[usize::from(byte)])
        };
        progress.classes =
            u32::from_be_bytes(core::array::from_fn::<_, CACHED_CLASSES, _>(class_at));
        item.key = progress.to_key();
    }

    /// Takes the needles that are at one state a byte further. Those that have ended go back to the root.
    #[inline(always)]
    fn add_children(&mut self, items: &mut [Item]) -> Option<()> {
        let index = Progress::of(*items.first()?).state;
        let mut parent = *self.states.get(index.0 as usize)?;
        let ended = items.iter().take_while(|&&item| Progress::of(item).left == 0).count();
        let (ended, items) = items.split_at_mut_checked(ended)?;
        ended.iter_mut().for_each(|item| item.key = 0);
        if items.is_empty() {
            let fail = *self.states.get(parent.fail().0 as usize)?;
            *self.states.get_mut(index.0 as usize)? =
                ArrayState::new(fail.base, fail.fail(), parent.check(), parent.output);
            return Some(());
        }

        // Sorting by the classes after the next as well leaves the following levels in order. An item
        // that ends has only zeros after its last class, and the least `left`, so it comes first.
        if items.len() > 1 && !items.is_sorted_by_key(|item| item.key) {
            sort(items);
        }
        let class_of = |item: Item| Progress::of(item).next_class();
        if index != StateIndex::ROOT {
            let is_first_of_class = |&(at, &item): &(usize, &Item)| {
                items
                    .get(at.wrapping_sub(1))
                    .is_none_or(|&before| class_of(before) != class_of(item))
            };
            let distinct = items.iter().enumerate().filter(is_first_of_class);
            parent.base = self.find_base(distinct.map(|(_, &item)| class_of(item)))?;
            self.states.get_mut(index.0 as usize)?.base = parent.base;
        }
        for alike in runs_by(items, |item| class_of(item).into()) {
            self.add_child(index, &parent, alike)?;
        }
        Some(())
    }

    /// Adds the state that these needles reach by their next byte, which is the same for all.
    #[inline(always)]
    fn add_child(
        &mut self,
        parent_index: StateIndex,
        parent: &ArrayState,
        items: &mut [Item],
    ) -> Option<()> {
        let class = Progress::of(*items.first()?).next_class();
        let fail = if parent_index == StateIndex::ROOT {
            StateIndex::ROOT
        } else {
            let built = Automaton { states: &self.states, classes: self.classes };
            // SAFETY: the states keep the invariant, and the class is from the table.
            unsafe { built.next_state(parent.fail(), class) }
        };
        let ending =
            items.iter().take_while(|&&item| Progress::of(item).left == 1).map(|item| item.id());
        let output = self.output_of(ending).unwrap_or(self.states.get(fail.0 as usize)?.output);

        let state = StateIndex(parent.base + u32::from(class));
        *self.states.get_mut(state.0 as usize)? = ArrayState::new(0, fail, class, output);
        for item in items {
            let Progress { classes, left, .. } = Progress::of(*item);
            item.key = Progress { state, classes: classes << 8, left: left - 1 }.to_key();
        }
        Some(())
    }

    /// What the trie finds where these needles match, if there are any. They are equal as far as it goes.
    #[inline(always)]
    fn output_of(&self, ids: impl Iterator<Item = NeedleId>) -> Option<Output> {
        let first = ids.min()?;
        Some(match self.table.len(first) < self.max_depth {
            true => Output::new(OutputKind::InTrie(Some(first))),
            false => self.part.output_at(self.table.reader(first), &mut 0),
        })
    }

    /// A new base with a vacancy for each of these classes, which come in order.
    #[inline(always)]
    fn find_base(&mut self, classes: impl Iterator<Item = u8> + Clone) -> Option<u32> {
        let base = self.placement.place(classes)?;
        let (old_len, len) = (self.states.len(), self.placement.len());
        if len > old_len {
            self.states.grow_to(len, ArrayState::new(0, StateIndex::ROOT, 0, Output::NONE))?;
            for (index, vacant) in self.states.iter_mut().enumerate().skip(old_len) {
                *vacant = ArrayState::new(
                    0,
                    StateIndex::ROOT,
                    Placement::vacant_check(index),
                    Output::NONE,
                );
            }
        }
        Some(base as u32)
    }
}
