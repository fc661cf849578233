//! The compiled signatures and their triggers.

use super::program::{Entry, Program, StoredLengths};
use super::run::{MaskedWord, Run, RunId};
use super::tuning::{MAX_ATOM_LEN, PROBES};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;

/// Some consecutive rows of a table.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Rows {
    pub start: u32,
    pub end: u32,
}

impl Rows {
    #[inline(always)]
    pub fn of<T>(self, table: &[T]) -> &[T] {
        table.get(self.start as usize..self.end as usize).or_bug()
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct CompiledSignature {
    pub entries: Rows,
    /// Every match contains at least one of these.
    pub triggers: Rows,
    /// How far from the match's start that one can begin.
    pub lead: StoredLengths,
}

// SAFETY: only integers, with no padding.
unsafe impl Integer for CompiledSignature {}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Trigger {
    /// It is empty for a signature or a branch that has no run, and then it occurs everywhere.
    pub run: RunId,
    pub signature: u32,
    /// Not zero if the signature is only this run, as most are. Then an occurrence is a match.
    pub is_whole_signature: u32,
}

// SAFETY: only integers, with no padding.
unsafe impl Integer for Trigger {}

/// A trigger's index in its table.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub struct TriggerId(pub u32);

/// Fixed bytes in a row, by which a trigger is found.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Atom {
    pub trigger: TriggerId,
    /// Where it starts in the trigger's run.
    pub offset: u16,
    /// Zero if the run has no atom.
    pub len: u8,
    /// Not zero if its letters match in either case.
    pub is_caseless: u8,
    pub bytes: [u8; MAX_ATOM_LEN],
}

// SAFETY: integers, with no padding between them, nor after them as the assertion shows.
unsafe impl Integer for Atom {}
const _: () = assert!(size_of::<Atom>() == 8 + MAX_ATOM_LEN);

/// A trigger that is found by probes.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct ProbedTrigger {
    pub trigger: TriggerId,
    /// Where the bytes to probe are in its run.
    pub offsets: [u32; PROBES],
}

// SAFETY: only integers, with no padding.
unsafe impl Integer for ProbedTrigger {}

#[derive(Debug)]
pub struct Tables<'a> {
    pub signatures: &'a [CompiledSignature],
    pub entries: &'a [Entry],
    pub words: &'a [MaskedWord],
    pub triggers: &'a [Trigger],
}

impl<'a> Tables<'a> {
    #[inline(always)]
    pub fn trigger(&self, id: TriggerId) -> Trigger {
        self.triggers.get(id.0 as usize).copied().or_bug()
    }

    #[inline(always)]
    pub fn run(&self, id: RunId) -> Run<'a> {
        Run::new(self.words, id)
    }

    #[inline(always)]
    pub fn program(&self, signature: &CompiledSignature) -> Program<'a> {
        Program(signature.entries.of(self.entries))
    }
}
