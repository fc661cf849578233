//! Text as Python holds it: characters or bytes, in units of one size.

use std::ops::Range;

use bmsearch_core::{Neighbours, Unit, WholeWords};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Bytes,
    Str,
}

impl Kind {
    pub fn words(self) -> WholeWords {
        match self {
            Self::Bytes => WholeWords::Ascii,
            Self::Str => WholeWords::Unicode,
        }
    }
}

/// Characters, or bytes, in units of one size.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    pub unit: Unit,
}

impl<'a> Text<'a> {
    /// Turns bytes into units.
    #[inline(always)]
    pub fn units(&self, bytes: usize) -> usize {
        bytes >> (self.unit.size() / 2)
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.units(self.bytes.len())
    }

    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        self.unit == Unit::Byte && self.bytes.is_ascii()
    }

    #[inline(always)]
    pub fn slice(&self, range: Range<usize>) -> Self {
        Self {
            bytes: &self.bytes[range.start * self.unit.size()..range.end * self.unit.size()],
            unit: self.unit,
        }
    }

    #[inline(always)]
    pub fn for_each(&self, mut visit: impl FnMut(u32)) {
        match self.unit {
            Unit::Byte => self.bytes.iter().for_each(|&byte| visit(byte.into())),
            Unit::U16 => self
                .bytes
                .as_chunks()
                .0
                .iter()
                .for_each(|&unit| visit(u16::from_ne_bytes(unit).into())),
            Unit::U32 => {
                self.bytes.as_chunks().0.iter().for_each(|&unit| visit(u32::from_ne_bytes(unit)))
            }
        }
    }

    fn point(&self, index: usize) -> Option<u32> {
        let mut point = None;
        if index < self.len() {
            self.slice(index..index + 1).for_each(|found| point = Some(found));
        }
        point
    }
}

/// The part of a text that is searched. What lies outside it can still decide where words end.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub whole: Text<'a>,
    pub start: usize,
    pub end: usize,
}

impl<'a> Part<'a> {
    pub const EMPTY: Self = Self { whole: Text { bytes: &[], unit: Unit::Byte }, start: 0, end: 0 };

    #[inline(always)]
    pub fn all_of(whole: Text<'a>) -> Self {
        Self { whole, start: 0, end: whole.len() }
    }

    #[inline(always)]
    pub fn text(&self) -> Text<'a> {
        self.whole.slice(self.start..self.end)
    }

    #[inline(always)]
    pub fn byte_len(&self) -> usize {
        (self.end - self.start) * self.whole.unit.size()
    }

    pub fn neighbours(&self) -> Neighbours {
        let before = self.start.checked_sub(1).and_then(|index| self.whole.point(index));
        Neighbours { before, after: self.whole.point(self.end) }
    }
}

/// Appends a code point that fits the unit.
#[inline(always)]
pub fn push_unit(bytes: &mut Vec<u8>, unit: Unit, point: u32) {
    match unit {
        Unit::Byte => bytes.push(point as u8),
        Unit::U16 => bytes.extend((point as u16).to_ne_bytes()),
        Unit::U32 => bytes.extend(point.to_ne_bytes()),
    }
}
