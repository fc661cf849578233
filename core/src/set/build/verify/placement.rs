//! Finds room in the double array for a state's children, trying 64 bases at a time.
//!
//! A base suits if no other state has it, and the index `base + class` is vacant for each child's class. Both
//! are kept as bit sets. So for the classes 1 and 3, the bases that suit are the AND of the free bases, the
//! vacancies shifted by 1, and the vacancies shifted by 3.

use crate::set::tuning::PLACEMENT_SEARCH_WORDS;
use crate::support::arena::{Arena, room_for};

/// No base is a multiple of this. So no edge leads to an index whose check is its own low byte.
const CHECK_PERIOD: usize = 256;
/// The bits before base 0 in the set of bases. They stand for the negative ones, which are all taken.
const BASE_BIAS: usize = 256;

pub struct Placement<'s> {
    /// A bit for each index that has a state.
    occupied: &'s mut [u64],
    /// A bit for each base that is not free.
    taken_bases: &'s mut [u64],
    /// The vacancies in the words before this one have been given up.
    oldest_word: usize,
    /// The highest base so far, plus the number of classes.
    len: usize,
    max_len: usize,
    class_count: usize,
}

impl<'s> Placement<'s> {
    pub fn memory_size(max_len: usize) -> u64 {
        2 * room_for::<u64>(Self::words(max_len))
    }

    fn words(max_len: usize) -> usize {
        (max_len + 2 * BASE_BIAS) / 64 + 2
    }

    /// An array with only the root, at index 0. It may grow to `max_len`.
    pub fn new(max_len: usize, class_count: usize, scratch: &mut Arena<'s>) -> Option<Self> {
        let occupied = scratch.zeroed::<u64>(Self::words(max_len)).ok()?;
        let taken_bases = scratch.zeroed::<u64>(Self::words(max_len)).ok()?;
        *occupied.first_mut()? = 1;
        taken_bases.iter_mut().step_by(CHECK_PERIOD / 64).for_each(|bits| *bits = 1);
        taken_bases.get_mut(..BASE_BIAS / 64)?.fill(u64::MAX);
        Some(Self { occupied, taken_bases, oldest_word: 0, len: 0, max_len, class_count })
    }

    /// The check that keeps every edge from leading to a vacant index.
    #[inline(always)]
    pub fn vacant_check(index: usize) -> u8 {
        (index % CHECK_PERIOD) as u8
    }

    /// The length that the array needs.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Takes a base, and its index for each of these classes, which come in order. `None` if there is no room.
    #[inline(always)]
    pub fn place(&mut self, classes: impl Iterator<Item = u8> + Clone) -> Option<usize> {
        let mut others = classes.clone().map(usize::from);
        let lowest = others.next()?;
        // An only child fills the oldest vacancies. Several would seldom fit there, so they try the end.
        let is_only_child = others.clone().next().is_none();
        let mut word = self.oldest_word;
        if !is_only_child {
            word = word.max(
                (self.len.saturating_sub(self.class_count) / 64)
                    .saturating_sub(PLACEMENT_SEARCH_WORDS),
            );
        }
        let base = loop {
            // A bit for each index of this word that the lowest class cannot have.
            let mut unsuitable = self.occupied.get(word)?
                | bits_from(self.taken_bases, 64 * word + BASE_BIAS - lowest)?;
            for class in others.clone() {
                unsuitable |= bits_from(self.occupied, 64 * word + class - lowest)?;
            }
            if unsuitable != u64::MAX {
                break 64 * word + unsuitable.trailing_ones() as usize - lowest;
            }
            word += 1;
        };
        if is_only_child {
            self.oldest_word = word;
        }

        set_bit(self.taken_bases, base + BASE_BIAS)?;
        for class in classes {
            set_bit(self.occupied, base + usize::from(class))?;
        }
        self.len = self.len.max(base + self.class_count);
        (self.len <= self.max_len).then_some(base)
    }
}

/// The 64 bits from an index on.
#[inline(always)]
fn bits_from(words: &[u64], index: usize) -> Option<u64> {
    let &[low, high] = words.get(index / 64..)?.first_chunk()?;
    Some(((u128::from(high) << 64 | u128::from(low)) >> (index % 64)) as u64)
}

#[inline(always)]
fn set_bit(words: &mut [u64], index: usize) -> Option<()> {
    *words.get_mut(index / 64)? |= 1 << (index % 64);
    Some(())
}
