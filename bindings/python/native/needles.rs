//! A set's needles, and its set for each rule. A `str` is searched as UTF-8: in place if it is ASCII,
//! and otherwise in a copy, which is folded as it is made.

use std::sync::OnceLock;

use bmsearch_core::{Match, MatchRule, Set, SetOptions, Unit};
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};
use pyo3::{ffi, intern};

use crate::owned::{Owned, reserve};
use crate::text::{Held, Kind, Text, share_gil};
use crate::utf8::transcode;

/// A set is slower than a searcher, so fewer bytes repay releasing the GIL.
pub const LONG: usize = 16 << 10;

pub struct Needles {
    bytes: Vec<u8>,
    /// Where each needle ends in those, and its length as Python counts.
    sizes: Vec<(usize, usize)>,
    pub longest: usize,
    /// `None` if there are no needles.
    pub kind: Option<Kind>,
    ignore_case: bool,
    leftmost: MatchRule,
    /// By overlaps, each built when it is first needed.
    sets: [OnceLock<Owned<Set<'static>>>; 2],
    match_class: Py<PyType>,
}

impl Needles {
    pub fn new(
        needles: &Bound<'_, PyTuple>,
        ignore_case: bool,
        prefer_first: bool,
    ) -> PyResult<Self> {
        let py = needles.py();
        let mut all = Self {
            bytes: Vec::new(),
            sizes: Vec::new(),
            longest: 0,
            kind: None,
            ignore_case,
            leftmost: if prefer_first {
                MatchRule::LeftmostFirst
            } else {
                MatchRule::LeftmostLongest
            },
            sets: Default::default(),
            match_class: py.import("bmsearch._match")?.getattr(intern!(py, "Match"))?.extract()?,
        };
        let mut bytes = Vec::new();
        reserve(&mut all.sizes, needles.len())?;
        for needle in needles {
            // SAFETY: the tuple holds it.
            let held = unsafe { Held::new(&needle, all.kind, "a needle") }?;
            all.kind = Some(held.kind);
            all.encode(held.text(), &mut bytes)?;
            all.sizes.push((bytes.len(), held.text().len()));
            all.longest = all.longest.max(held.text().len());
        }
        all.bytes = bytes;
        all.set(py, false)?;
        Ok(all)
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    #[inline]
    pub fn set(&self, py: Python<'_>, overlapping: bool) -> PyResult<&Set<'_>> {
        let cell = &self.sets[usize::from(overlapping)];
        match cell.get() {
            Some(set) => Ok(set),
            None => share_gil(py, self.bytes.len(), LONG, || self.build(overlapping))
                .map(|set| &**cell.get_or_init(|| set)),
        }
    }

    fn build(&self, overlapping: bool) -> PyResult<Owned<Set<'static>>> {
        let (mut start, mut needles) = (0, Vec::new());
        reserve(&mut needles, self.len())?;
        needles.extend(
            self.sizes.iter().map(|&(end, _)| &self.bytes[std::mem::replace(&mut start, end)..end]),
        );
        let rule = if overlapping { MatchRule::All } else { self.leftmost };
        let options = SetOptions::new().rule(rule).ignore_ascii_case(self.ignore_case);
        // SAFETY: the set is lent out only for as long as `self`.
        unsafe {
            Owned::new(Set::memory_size(&needles, options), |memory| {
                Set::new(&needles, options, memory)
            })
        }
    }

    /// Whether the set can search this text as it is.
    #[inline]
    pub fn reads(&self, text: Text<'_>) -> bool {
        self.kind != Some(Kind::Str) || (text.unit == Unit::Byte && text.bytes.is_ascii())
    }

    /// Appends the text as the set reads it. A lone surrogate is encoded like any other code point.
    pub fn encode(&self, text: Text<'_>, bytes: &mut Vec<u8>) -> PyResult<()> {
        if self.reads(text) {
            return reserve(bytes, text.bytes.len()).map(|()| bytes.extend(text.bytes));
        }
        reserve(bytes, 4 * text.len())?;
        let room = bytes.spare_capacity_mut();
        let len = match (text.unit, self.ignore_case) {
            (Unit::Byte, folds) => transcode(text.bytes, |[byte]| byte.into(), folds, room),
            (Unit::U16, folds) => {
                transcode(text.bytes, |unit| u16::from_ne_bytes(unit).into(), folds, room)
            }
            (Unit::U32, folds) => transcode(text.bytes, u32::from_ne_bytes, folds, room),
        };
        // SAFETY: so many were written.
        unsafe { bytes.set_len(bytes.len() + len) };
        Ok(())
    }

    /// A match that ends at `end`, as Python counts.
    #[inline]
    pub fn place(&self, found: &Match, end: u64) -> Match {
        Match {
            start: end.saturating_sub(self.sizes[found.needle as usize].1 as u64),
            end,
            needle: found.needle,
        }
    }

    #[inline]
    pub fn object<'py>(&self, py: Python<'py>, found: &Match) -> PyResult<Bound<'py, PyAny>> {
        let fields = ((found.start, found.end, found.needle),).into_pyobject(py)?;
        // SAFETY: this is `tuple.__new__(Match, fields)`. Integers make no cycle, and so the collector,
        // which would take most of the time, need not look at the result.
        unsafe {
            let new = ffi::PyTuple_Type.tp_new.expect("tuples can be made");
            let object = Bound::from_owned_ptr_or_err(
                py,
                new(self.match_class.as_ptr().cast(), fields.as_ptr(), std::ptr::null_mut()),
            )?;
            ffi::PyObject_GC_UnTrack(object.as_ptr().cast());
            Ok(object)
        }
    }
}
