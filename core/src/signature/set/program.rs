//! A signature's steps, as they are stored and as they are read.
//!
//! They are stored in one flat table, where a group and each of its branches start with a header that says how many
//! entries follow. `41 ( 42 | 43 [1-2] 44 )` is `Run, Group(6), Branch(1), Run, Branch(3), Run, Jump, Run`.

use super::run::RunId;
use crate::limits::MAX_MASKED_NEEDLE_LEN;
use crate::signature::parse::{Boundary, Lengths, MaskedByte};
use crate::support::arena::Integer;

/// [`Lengths`] in a table.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct StoredLengths {
    shortest: u16,
    longest: u16,
}

const _: () = assert!(MAX_MASKED_NEEDLE_LEN <= u16::MAX as usize);

impl From<Lengths> for StoredLengths {
    fn from(lengths: Lengths) -> Self {
        Self { shortest: lengths.shortest as u16, longest: lengths.longest as u16 }
    }
}

impl StoredLengths {
    #[inline(always)]
    pub fn get(self) -> Lengths {
        Lengths { shortest: self.shortest.into(), longest: self.longest.into() }
    }
}

/// An entry of the table. An arena holds only plain integers, so this stands in for an enum.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Entry {
    kind: u32,
    /// Its meaning depends on the kind: see the constructors.
    operand: u32,
    lengths: StoredLengths,
}

// SAFETY: only integers, with no padding.
unsafe impl Integer for Entry {}

impl Entry {
    const RUN: u32 = 0;
    const NOT: u32 = 1;
    const JUMP: u32 = 2;
    const BOUNDARY: u32 = 3;
    const HEADER: u32 = 4;

    fn new(kind: u32, operand: u32, lengths: Lengths) -> Self {
        Self { kind, operand, lengths: lengths.into() }
    }

    pub fn run(run: RunId) -> Self {
        Self::new(Self::RUN, run.first_word, Lengths::exactly(run.len as usize))
    }

    pub fn not(byte: MaskedByte) -> Self {
        Self::new(Self::NOT, u32::from_le_bytes([byte.value, byte.mask, 0, 0]), Lengths::exactly(1))
    }

    pub fn jump(lengths: Lengths) -> Self {
        Self::new(Self::JUMP, 0, lengths)
    }

    pub fn boundary(Boundary { looks_ahead, is_wide }: Boundary) -> Self {
        let operand = u32::from_le_bytes([looks_ahead.into(), is_wide.into(), 0, 0]);
        Self::new(Self::BOUNDARY, operand, Lengths::exactly(0))
    }

    pub fn group(entries: usize, lengths: Lengths) -> Self {
        Self::new(Self::HEADER, entries as u32, lengths)
    }

    pub fn branch(entries: usize) -> Self {
        Self::new(Self::HEADER, entries as u32, Lengths::default())
    }

    /// Splits off the entries that this header covers.
    #[inline(always)]
    fn take_body<'a>(&self, rest: &mut &'a [Self]) -> Option<&'a [Self]> {
        debug_assert!(self.kind == Self::HEADER && self.operand as usize <= rest.len());
        rest.split_off(..self.operand as usize)
    }
}

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Run(RunId),
    Not(MaskedByte),
    Jump,
    Boundary(Boundary),
    Group(Branches<'a>),
}

/// The steps of a signature or of a branch, each with its lengths.
#[derive(Clone, Copy)]
pub struct Program<'a>(pub &'a [Entry]);

impl<'a> Iterator for Program<'a> {
    type Item = (Step<'a>, Lengths);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let entry = self.0.split_off_first()?;
        let [low, high, ..] = entry.operand.to_le_bytes();
        let step = match entry.kind {
            Entry::RUN => {
                Step::Run(RunId { first_word: entry.operand, len: entry.lengths.shortest.into() })
            }
            Entry::NOT => Step::Not(MaskedByte { value: low, mask: high }),
            Entry::JUMP => Step::Jump,
            Entry::BOUNDARY => {
                Step::Boundary(Boundary { looks_ahead: low != 0, is_wide: high != 0 })
            }
            _ => Step::Group(Branches(entry.take_body(&mut self.0)?)),
        };
        Some((step, entry.lengths.get()))
    }
}

#[derive(Clone, Copy)]
pub struct Branches<'a>(&'a [Entry]);

impl<'a> Iterator for Branches<'a> {
    type Item = Program<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Program<'a>> {
        self.0.split_off_first()?.take_body(&mut self.0).map(Program)
    }
}
