//! Builds a chunk of matches, each of which is a struct.

use arrow_data::ArrayData;
use arrow_schema::{DataType, Field};
use bmsearch_core::Match;
use pyo3::prelude::*;

use super::{BooleanBuilder, Builder, IntegerBuilder};
use crate::column::arrow::{Validity, array, set_bit};

pub struct MatchBuilder {
    starts: IntegerBuilder,
    ends: IntegerBuilder,
    needles: IntegerBuilder,
}

impl MatchBuilder {
    pub fn new(rows: usize) -> PyResult<Self> {
        let field = || IntegerBuilder::new(rows);
        Ok(Self { starts: field()?, ends: field()?, needles: field()? })
    }

    #[inline]
    pub fn push(&mut self, found: Match) -> PyResult<()> {
        self.starts.push(found.start)?;
        self.ends.push(found.end)?;
        self.needles.push(found.needle.into())
    }
}

impl Builder for MatchBuilder {
    #[inline]
    fn rows(&self) -> usize {
        self.starts.rows()
    }

    #[inline]
    fn push_placeholder(&mut self) -> PyResult<()> {
        self.push(Match::default())
    }

    #[inline]
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()> {
        self.starts.push_copy(&other.starts, row)?;
        self.ends.push_copy(&other.ends, row)?;
        self.needles.push_copy(&other.needles, row)
    }

    fn append(&mut self, other: &mut Self) -> PyResult<()> {
        self.starts.append(&mut other.starts)?;
        self.ends.append(&mut other.ends)?;
        self.needles.append(&mut other.needles)
    }

    fn finish(self, validity: Validity) -> PyResult<ArrayData> {
        let (mut fields, mut children) = (Vec::new(), Vec::new());
        for (name, values) in [("start", self.starts), ("end", self.ends), ("needle", self.needles)]
        {
            fields.push(Field::new(name, DataType::Int64, true));
            // Some libraries hand out a field without the struct's nulls, so each field has them too.
            children.push(values.finish(validity.try_clone()?)?);
        }
        // SAFETY: each child has its field's type, and a value for each row.
        Ok(unsafe { array(DataType::Struct(fields.into()), validity, vec![], children) })
    }
}

/// A match or null for each row.
pub struct OptionalMatchBuilder {
    matches: MatchBuilder,
    has_match: BooleanBuilder,
}

impl OptionalMatchBuilder {
    pub fn new(rows: usize) -> PyResult<Self> {
        Ok(Self { matches: MatchBuilder::new(rows)?, has_match: BooleanBuilder::new(rows, None)? })
    }

    /// Adds so many null rows, and lends them. The rows so far must be a multiple of 8.
    pub fn add_rows(&mut self, rows: usize) -> PyResult<MatchRows<'_>> {
        Ok(MatchRows {
            starts: self.matches.starts.add_rows(rows)?,
            ends: self.matches.ends.add_rows(rows)?,
            needles: self.matches.needles.add_rows(rows)?,
            has_match: self.has_match.add_rows(rows)?,
        })
    }
}

/// Some rows of an [`OptionalMatchBuilder`].
pub struct MatchRows<'a> {
    starts: &'a mut [u64],
    ends: &'a mut [u64],
    needles: &'a mut [u64],
    has_match: &'a mut [u8],
}

impl MatchRows<'_> {
    #[inline]
    pub fn set(&mut self, row: usize, found: Match) {
        self.starts[row] = found.start;
        self.ends[row] = found.end;
        self.needles[row] = found.needle.into();
        set_bit(self.has_match, row, true);
    }
}

impl Builder for OptionalMatchBuilder {
    fn rows(&self) -> usize {
        self.matches.rows()
    }

    #[inline]
    fn push_placeholder(&mut self) -> PyResult<()> {
        self.has_match.push_placeholder()?;
        self.matches.push_placeholder()
    }

    #[inline]
    fn push_copy(&mut self, other: &Self, row: usize) -> PyResult<()> {
        self.has_match.push_copy(&other.has_match, row)?;
        self.matches.push_copy(&other.matches, row)
    }

    fn append(&mut self, other: &mut Self) -> PyResult<()> {
        self.has_match.append(&mut other.has_match)?;
        self.matches.append(&mut other.matches)
    }

    /// A null row has been given no match, so the column's own validity adds nothing.
    fn finish(self, _: Validity) -> PyResult<ArrayData> {
        self.matches.finish(self.has_match.into_validity())
    }
}
