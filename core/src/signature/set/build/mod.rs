//! Writes the tables of a set of signatures.
//!
//! 1. `compile` parses each signature twice: to measure the tables, and to write its program.
//! 2. `rarity` guesses how often some bytes occur in a haystack, and so finds a run's atom and probes.
//! 3. `triggers` chooses each signature's triggers by that.

mod compile;
mod rarity;
mod table;
mod triggers;

use core::cell::Cell;
use core::mem::MaybeUninit;

use self::compile::Compiler;
use self::rarity::{AtomChooser, rarest_offsets};
use self::triggers::TriggerWriter;
use super::atoms::AtomSet;
use super::program::Entry;
use super::run::MaskedWord;
use super::tables::{Atom, CompiledSignature, ProbedTrigger, Tables, Trigger};
use super::tuning::{MAX_ATOM_LEN, MAX_ATOMS_WITHOUT_SET, MAX_SHORT_ATOM_LEN};
use crate::backend::Backend;
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::MAX_SET_NEEDLES;
use crate::support::arena::{Arena, room_for};
use crate::support::invariant::OrBug;

type Texts<'t, 's> = &'t mut dyn Iterator<Item = &'s [u8]>;

/// The rows of each table.
#[derive(Default)]
pub struct Sizes {
    signatures: usize,
    entries: usize,
    words: usize,
    /// An upper limit: one for each signature, and one more for each `|` or `ascii wide`.
    triggers: usize,
    pub longest_match: usize,
}

impl Sizes {
    pub fn measure(texts: Texts<'_, '_>) -> Result<Self, Error> {
        let (mut sizes, mut compiler, mut text_len) = (Self::default(), Compiler::measuring(), 0);
        for text in texts {
            sizes.signatures += 1;
            text_len += text.len();
            if text_len > MAX_NEEDLE_LEN {
                return Err(Error::TooLarge);
            }
            sizes.longest_match = sizes.longest_match.max(compiler.compile(text)?.longest);
        }
        (sizes.entries, sizes.words) = (compiler.entries.len, compiler.words.len);
        sizes.triggers = sizes.signatures + compiler.later_branches;
        if sizes.triggers > MAX_SET_NEEDLES { Err(Error::TooLarge) } else { Ok(sizes) }
    }

    pub fn memory_size(&self) -> Result<usize, Error> {
        let size = self.room_for_tables() + self.room_for_set();
        isize::try_from(size).map(isize::cast_unsigned).map_err(|_| Error::TooLarge)
    }

    fn room_for_tables(&self) -> u64 {
        room_for::<CompiledSignature>(self.signatures)
            + room_for::<Entry>(self.entries)
            + room_for::<MaskedWord>(self.words)
            + room_for::<Trigger>(self.triggers)
            + room_for::<Atom>(self.triggers)
            + room_for::<ProbedTrigger>(self.triggers)
    }

    /// The atoms are not chosen yet, so this is the published bound on the memory of their set.
    fn room_for_set(&self) -> u64 {
        32 * MAX_ATOM_LEN as u64 * self.triggers as u64 + (16 << 10)
    }
}

#[derive(Debug)]
pub struct Parts<'a> {
    pub tables: Tables<'a>,
    pub atom_set: Option<AtomSet<'a>>,
    pub probed: &'a [ProbedTrigger],
}

impl<'a> Parts<'a> {
    pub fn new(
        texts: Texts<'_, '_>,
        sizes: &Sizes,
        backend: Backend,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self, Error> {
        let (for_tables, for_set) = memory
            .get_mut(..sizes.memory_size()?)
            .and_then(|memory| memory.split_at_mut_checked(sizes.room_for_tables() as usize))
            .ok_or(Error::MemoryTooSmall)?;
        let arena = &mut Arena::in_uninit(for_tables);

        let signatures = arena.zeroed::<CompiledSignature>(sizes.signatures)?;
        let mut compiler =
            Compiler::writing(arena.zeroed(sizes.entries)?, arena.zeroed(sizes.words)?);
        for (signature, text) in signatures.iter_mut().zip(texts) {
            signature.entries.start = compiler.entries.len as u32;
            compiler.compile(text)?;
            signature.entries.end = compiler.entries.len as u32;
        }
        let (entries, words) = (&*compiler.entries.finish(), &*compiler.words.finish());

        // The counts are needed only until the set is built, and so borrow its memory.
        let chooser = AtomChooser::new(words, &mut Arena::in_uninit(for_set))?;
        let mut writer = TriggerWriter::new(&chooser, words, sizes.triggers, arena)?;
        for (index, signature) in signatures.iter_mut().enumerate() {
            writer.add_signature(index as u32, signature, entries);
        }
        let (triggers, atoms) = (&*writer.triggers.finish(), writer.atoms.finish());
        let tables = Tables { signatures, entries, words, triggers };

        let (in_set, without_set) = split_for_set(atoms);
        let probed = arena.zeroed::<ProbedTrigger>(without_set.len())?;
        for (probed, &Atom { trigger, .. }) in probed.iter_mut().zip(without_set) {
            let offsets = rarest_offsets(tables.run(tables.trigger(trigger).run));
            *probed = ProbedTrigger { trigger, offsets };
        }
        Ok(Self { tables, atom_set: AtomSet::new(in_set, backend, for_set)?, probed })
    }
}

/// Splits the atoms into those for a set, and those whose triggers are to be probed.
fn split_for_set(atoms: &mut [Atom]) -> (&[Atom], &[Atom]) {
    // This moves the atoms that are not empty to the front.
    let (cells, mut count) = (Cell::from_mut(atoms).as_slice_of_cells(), 0);
    for cell in cells.iter().filter(|cell| cell.get().len > 0) {
        cell.set(cells.get(count).unwrap_or(cell).replace(cell.get()));
        count += 1;
    }
    let has_long = atoms.iter().any(|atom| usize::from(atom.len) > MAX_SHORT_ATOM_LEN);
    atoms
        .split_at_checked(if has_long || count > MAX_ATOMS_WITHOUT_SET { count } else { 0 })
        .or_bug()
}
