//! Where a set's needles may match: at an end of the haystack, within bounds, or between separators.

use bmsearch_core::{Needle, NeedleSource, SetOptions, WholeWords};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};

use crate::memory::{copy_of, push};

/// The offsets between which an occurrence must lie.
#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    pub min_start: u64,
    pub max_end: u64,
}

impl Bounds {
    pub const NONE: Self = Self { min_start: 0, max_end: u64::MAX };

    pub fn of(needle: &Needle<'_>) -> Self {
        Self { min_start: needle.get_min_start(), max_end: needle.get_max_end() }
    }

    /// Reads `None` or a pair, in which a `max_end` of `None` is no limit.
    fn read(entry: &Bound<'_, PyAny>) -> PyResult<Self> {
        if entry.is_none() {
            return Ok(Self::NONE);
        }
        let (min_start, max_end): (u64, Option<u64>) = entry.extract()?;
        Ok(Self { min_start, max_end: max_end.unwrap_or(Self::NONE.max_end) })
    }

    /// The narrowest bounds that allow all that either does.
    pub fn widened_by(self, other: Self) -> Self {
        Self {
            min_start: self.min_start.min(other.min_start),
            max_end: self.max_end.max(other.max_end),
        }
    }
}

pub struct Positions {
    pub at_start: bool,
    pub at_end: bool,
    /// One for each needle, or empty if none has any. Only needles of bytes have them.
    bounds: Vec<Bounds>,
    /// No needle's occurrence lies outside these.
    pub outer_bounds: Bounds,
    /// The only characters that bound a word. They are ASCII.
    separators: Option<Vec<u8>>,
}

impl Positions {
    /// Reads the `Positions` of `_positions.py`, which has checked them.
    pub fn read(positions: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut bounds = Vec::new();
        let entries: Option<Bound<'_, PyTuple>> = positions.getattr("bounds")?.extract()?;
        for entry in entries.into_iter().flatten() {
            push(&mut bounds, Bounds::read(&entry)?)?;
        }
        let separators: Option<Bound<'_, PyBytes>> = positions.getattr("separators")?.extract()?;
        Ok(Self {
            at_start: positions.getattr("at_start")?.extract()?,
            at_end: positions.getattr("at_end")?.extract()?,
            outer_bounds: bounds.iter().copied().reduce(Bounds::widened_by).unwrap_or(Bounds::NONE),
            bounds,
            separators: separators.map(|bytes| copy_of(bytes.as_bytes())).transpose()?,
        })
    }

    pub fn separators(&self) -> Option<&[u8]> {
        self.separators.as_deref()
    }

    /// Adds what holds for the whole set. Separators replace any other kind of word.
    pub fn add_to(&self, options: SetOptions) -> SetOptions {
        let options = options.at_start(self.at_start).at_end(self.at_end);
        match self.separators() {
            Some(separators) => options.whole_words(Some(WholeWords::Ascii)).separators(separators),
            None => options,
        }
    }

    /// Gives each needle its bounds.
    pub fn bound<'a>(&'a self, needles: &'a [&'a [u8]]) -> BoundedNeedles<'a> {
        BoundedNeedles { needles, bounds: &self.bounds }
    }
}

/// Pairs needles with their bounds as the core asks for them, which spares a list of the pairs.
pub struct BoundedNeedles<'a> {
    needles: &'a [&'a [u8]],
    bounds: &'a [Bounds],
}

impl NeedleSource for BoundedNeedles<'_> {
    fn len(&self) -> usize {
        self.needles.len()
    }

    fn get(&self, index: usize) -> Needle<'_> {
        let bounds = self.bounds.get(index).unwrap_or(&Bounds::NONE);
        Needle::new(self.needles[index]).min_start(bounds.min_start).max_end(bounds.max_end)
    }
}
