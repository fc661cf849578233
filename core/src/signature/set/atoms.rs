//! Finds triggers by their atoms, with a set.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::tables::Atom;
use super::tuning::ATOM_BATCH;
use super::verifier::Verifier;
use crate::backend::Backend;
use crate::error::Error;
use crate::set::{AsNeedle, Match, Needle, Set, SetCursor, SetOptions};
use crate::support::invariant::OrBug;

impl AsNeedle for Atom {
    fn as_needle(&self) -> Needle<'_> {
        Needle::new(self.bytes.get(..self.len.into()).or_bug())
            .ignore_ascii_case(self.is_caseless != 0)
    }
}

#[derive(Debug)]
pub struct AtomSet<'a> {
    atoms: &'a [Atom],
    set: Set<'a>,
}

impl<'a> AtomSet<'a> {
    /// `None` if there are no atoms.
    pub fn new(
        atoms: &'a [Atom],
        backend: Backend,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Option<Self>, Error> {
        if atoms.is_empty() {
            return Ok(None);
        }
        // The default rule reports every occurrence, even of atoms that overlap or are equal.
        let options = SetOptions::new().backend(backend);
        Ok(Some(Self { atoms, set: Set::in_uninit(atoms, options, memory)? }))
    }

    #[inline(never)]
    pub fn scan(&self, verifier: &mut Verifier<'_>) -> ControlFlow<()> {
        let (mut cursor, mut batch) = (SetCursor::default(), [Match::default(); ATOM_BATCH]);
        loop {
            let count = self.set.find_all(verifier.matcher.haystack, &mut cursor, &mut batch);
            for found in batch.iter().take(count) {
                let atom = self.atoms.get(found.needle as usize).copied().or_bug();
                if let Some(position) = found.range().start.checked_sub(atom.offset.into()) {
                    verifier.verify(atom.trigger, position)?;
                }
            }
            if count < ATOM_BATCH {
                return ControlFlow::Continue(());
            }
        }
    }
}
