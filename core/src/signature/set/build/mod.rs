//! Writes the tables of a set of signatures.
//!
//! 1. `compile` parses each signature twice: to measure the tables, and to write its program.
//! 2. `rarity` counts what the signatures share, and guesses how often some bytes occur in a haystack.
//! 3. `triggers` chooses each signature's triggers by that, with their atoms or probes.

mod compile;
mod rarity;
mod table;
mod triggers;

use core::mem::MaybeUninit;

use self::compile::Compiler;
use self::rarity::Rarities;
use self::triggers::TriggerWriter;
use super::atoms::AtomSet;
use super::program::Entry;
use super::run::MaskedWord;
use super::tables::{Atom, CompiledSignature, ProbedTrigger, Tables, Trigger};
use super::tuning::{MAX_ATOM_LEN, MAX_TRIGGERS_WITHOUT_SET, MIN_LONG_ATOM_LEN};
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
    /// An upper limit: one for each signature, and one more for each `|`.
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
        let size = self.room_for_tables() + self.room_for_sets();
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

    /// The atoms are not chosen yet, so this is the published bound on the memory of two sets.
    fn room_for_sets(&self) -> u64 {
        32 * MAX_ATOM_LEN as u64 * self.triggers as u64 + 2 * (16 << 10)
    }
}

#[derive(Debug)]
pub struct Parts<'a> {
    pub tables: Tables<'a>,
    /// The long atoms, and the short.
    pub atom_sets: [Option<AtomSet<'a>>; 2],
    pub probed: &'a [ProbedTrigger],
}

impl<'a> Parts<'a> {
    pub fn new(
        texts: Texts<'_, '_>,
        sizes: &Sizes,
        backend: Backend,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self, Error> {
        let (for_tables, mut for_sets) = memory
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

        // The counts are needed only until the sets are built, and so borrow their memory.
        let rarities = Rarities::new(words, &mut Arena::in_uninit(for_sets))?;
        let mut writer = TriggerWriter::new(&rarities, words, sizes.triggers, arena)?;
        for (index, signature) in signatures.iter_mut().enumerate() {
            writer.add_signature(index as u32, signature, entries);
        }
        let (triggers, atoms) = (&*writer.triggers.finish(), writer.atoms.finish());
        let tables = Tables { signatures, entries, words, triggers };

        let [long, short, without_set] = split_by_length(atoms);
        let probed = arena.zeroed::<ProbedTrigger>(without_set.len())?;
        for (probed, &Atom { trigger, .. }) in probed.iter_mut().zip(without_set) {
            let offsets = rarities.rarest_offsets(tables.run(tables.trigger(trigger).run));
            *probed = ProbedTrigger { trigger, offsets };
        }
        let atom_sets = [
            AtomSet::new(long, backend, &mut for_sets)?,
            AtomSet::new(short, backend, &mut for_sets)?,
        ];
        Ok(Self { tables, atom_sets, probed })
    }
}

/// Splits the atoms into the long, the short, and those of the triggers to probe.
fn split_by_length(mut atoms: &mut [Atom]) -> [&[Atom]; 3] {
    let long = take_for_set(&mut atoms, |atom| usize::from(atom.len) >= MIN_LONG_ATOM_LEN);
    let short = take_for_set(&mut atoms, |atom| atom.len > 0);
    [long, short, atoms]
}

/// Splits off the atoms that pass the test, if they are enough for a set.
fn take_for_set<'a>(atoms: &mut &'a mut [Atom], test: fn(&Atom) -> bool) -> &'a [Atom] {
    let cells = core::cell::Cell::from_mut(&mut **atoms).as_slice_of_cells();
    let mut count = 0;
    for cell in cells.iter().filter(|cell| test(&cell.get())) {
        cell.set(cells.get(count).unwrap_or(cell).replace(cell.get()));
        count += 1;
    }
    if count > MAX_TRIGGERS_WITHOUT_SET { atoms.split_off_mut(..count).or_bug() } else { &[] }
}
