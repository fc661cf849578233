//! A set's needles, and its set for each rule. A `str` is searched as UTF-8: in place if it is ASCII,
//! and otherwise in a copy, which is folded as it is made.

use bmsearch_core::{Match, MatchRule, Set, SetOptions};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::built_once::BuiltOnce;
use crate::gil::share_gil;
use crate::held::with_text;
use crate::memory::{extend, push, reserve};
use crate::objects::{integer, tuple};
use crate::owned::Owned;
use crate::positions::Positions;
use crate::text::{Kind, Text};
use crate::utf8::{self, Counter};

/// A set is slower than a searcher, so fewer bytes repay releasing the GIL.
pub const LONG: usize = 16 << 10;

pub struct Needles {
    /// As they were given, for the keys of a mapping. They are plain `str` or `bytes`.
    pub objects: Py<PyTuple>,
    bytes: Vec<u8>,
    sizes: Vec<Size>,
    pub longest: usize,
    /// `None` if there are no needles.
    pub kind: Option<Kind>,
    options: NeedlesOptions,
    pub positions: Positions,
    /// By overlaps, each built when it is first needed.
    sets: [BuiltOnce<Owned<Set<'static>>>; 2],
    /// The same for columns, where case must be folded in place. `None` where the sets above serve.
    folding_sets: [BuiltOnce<Option<FoldingSet>>; 2],
    match_class: Py<PyType>,
    /// `_replacements.py`. No static keeps it, since each interpreter has its own.
    readers: Py<PyModule>,
}

struct FoldingSet {
    set: Owned<Set<'static>>,
    /// Each of its needles' index among all. It leaves out those with a lone surrogate, which it
    /// could not fold, and which are in no valid UTF-8.
    indices: Vec<u32>,
}

/// A set for an Arrow column, whose text is UTF-8.
#[derive(Clone, Copy)]
pub struct ColumnSet<'a> {
    pub set: &'a Set<'a>,
    /// Each of its needles' index among all, if that may differ.
    indices: Option<&'a [u32]>,
}

impl ColumnSet<'_> {
    /// The index among all needles of one that this set reports.
    #[inline]
    pub fn index_of(&self, needle: u32) -> u32 {
        self.indices.map_or(needle, |indices| indices[needle as usize])
    }
}

struct Size {
    /// Where the needle ends in the bytes of them all.
    end: usize,
    /// Its length as Python counts.
    len: usize,
}

#[derive(Clone, Copy)]
pub struct NeedlesOptions {
    pub ignore_case: bool,
    pub whole_words: bool,
    /// The rule for a search without overlaps.
    pub rule: MatchRule,
    /// No error may show a needle.
    pub secret: bool,
}

impl Needles {
    /// It builds no set yet.
    pub fn new(
        needles: &Bound<'_, PyTuple>,
        options: NeedlesOptions,
        positions: Positions,
    ) -> PyResult<Self> {
        let py = needles.py();
        let mut all = Self {
            objects: needles.clone().unbind(),
            bytes: Vec::new(),
            sizes: Vec::new(),
            longest: 0,
            kind: None,
            options,
            positions,
            sets: Default::default(),
            folding_sets: Default::default(),
            match_class: py.import("bmsearch._match")?.getattr("Match")?.extract()?,
            readers: py.import("bmsearch._replacements")?.unbind(),
        };
        let mut bytes = Vec::new();
        reserve(&mut all.sizes, needles.len())?;
        for needle in needles {
            with_text(&needle, all.kind, "a needle", |text, kind| {
                all.kind = Some(kind);
                all.encode(text, &mut bytes)?;
                all.sizes.push(Size { end: bytes.len(), len: text.len() });
                all.longest = all.longest.max(text.len());
                Ok(())
            })?;
        }
        all.bytes = bytes;
        Ok(all)
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    /// One of the Python functions that read replacements.
    pub fn reader<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        self.readers.bind(py).getattr(name)
    }

    pub fn is_secret(&self) -> bool {
        self.options.secret
    }

    #[inline]
    pub fn set(&self, py: Python<'_>, overlapping: bool) -> PyResult<&Set<'_>> {
        let set = self.sets[usize::from(overlapping)].get_or_build(py, || {
            let unicode_case = self.ignores_unicode_case() && !self.folds_copies();
            let build = || self.compile(&self.list()?, overlapping, unicode_case);
            share_gil(py, self.bytes.len(), LONG, build)
        })?;
        Ok(set)
    }

    pub fn column_set(&self, py: Python<'_>, overlapping: bool) -> PyResult<ColumnSet<'_>> {
        let folding = self.folding_sets[usize::from(overlapping)].get_or_build(py, || {
            if !self.folds_copies() || utf8::has_only_ascii_spellings(&self.bytes) {
                return Ok(None);
            }
            share_gil(py, self.bytes.len(), LONG, || self.folding_set(overlapping)).map(Some)
        })?;
        Ok(match folding {
            Some(FoldingSet { set, indices }) => ColumnSet { set, indices: Some(indices) },
            None => ColumnSet { set: self.set(py, overlapping)?, indices: None },
        })
    }

    fn folding_set(&self, overlapping: bool) -> PyResult<FoldingSet> {
        let (mut valid, mut indices) = (Vec::new(), Vec::new());
        for (index, needle) in (0..).zip(self.list()?) {
            if str::from_utf8(needle).is_ok() {
                push(&mut valid, needle)?;
                push(&mut indices, index)?;
            }
        }
        Ok(FoldingSet { set: self.compile(&valid, overlapping, true)?, indices })
    }

    fn ignores_unicode_case(&self) -> bool {
        self.options.ignore_case && self.kind == Some(Kind::Str)
    }

    /// Folding a copy is quicker than folding in the search. But it turns the mark U+0345 into a
    /// letter, which can move a word's end. With separators, it can do that only if one is a letter.
    fn folds_copies(&self) -> bool {
        let can_move_words = || match self.positions.separators() {
            Some(separators) => separators.iter().any(u8::is_ascii_alphabetic),
            None => self.options.whole_words,
        };
        self.ignores_unicode_case() && !can_move_words()
    }

    fn list(&self) -> PyResult<Vec<&[u8]>> {
        let (mut start, mut needles) = (0, Vec::new());
        reserve(&mut needles, self.len())?;
        for size in &self.sizes {
            needles.push(&self.bytes[start..size.end]);
            start = size.end;
        }
        Ok(needles)
    }

    fn compile(
        &self,
        needles: &[&[u8]],
        overlapping: bool,
        unicode_case: bool,
    ) -> PyResult<Owned<Set<'static>>> {
        let options = SetOptions::new()
            .rule(if overlapping { MatchRule::All } else { self.options.rule })
            .ignore_ascii_case(self.options.ignore_case)
            .ignore_unicode_case(unicode_case)
            .whole_words(self.kind.filter(|_| self.options.whole_words).map(Kind::words));
        let (needles, options) = (self.positions.bound(needles), self.positions.add_to(options));
        let build = |memory| Set::from_source(&needles, options, memory);
        // SAFETY: the set is lent out only for as long as `self`.
        unsafe { Owned::in_uninit(Set::memory_size_from(&needles, options), build) }
    }

    /// Whether the set can search this text as it is.
    #[inline]
    pub fn reads(&self, text: Text<'_>) -> bool {
        self.kind != Some(Kind::Str) || text.is_ascii()
    }

    /// Appends the text as the set reads it.
    pub fn encode(&self, text: Text<'_>, bytes: &mut Vec<u8>) -> PyResult<()> {
        if self.reads(text) {
            extend(bytes, text.bytes)
        } else {
            utf8::encode(text, self.folds_copies(), bytes)
        }
    }

    /// Whether an occurrence must be a whole word, of either kind.
    #[inline]
    pub fn tests_words(&self) -> bool {
        self.options.whole_words || self.positions.separators().is_some()
    }

    /// Turns the next match in a text of UTF-8 into characters.
    #[inline]
    pub fn in_characters(
        &self,
        set: &Set<'_>,
        found: &Match,
        counter: &mut Counter,
        text: &[u8],
    ) -> Match {
        if set.rule() == MatchRule::MergeOverlaps {
            let start = counter.advance_to(text, found.start);
            return Match { start, end: counter.advance_to(text, found.end), needle: found.needle };
        }
        self.ending_at(found.needle, counter.advance_to(text, found.end))
    }

    /// A needle's occurrence that ends at `end`, as Python counts. Only ends are sure to rise.
    #[inline]
    pub fn ending_at(&self, needle: u32, end: u64) -> Match {
        Match { start: end.saturating_sub(self.sizes[needle as usize].len as u64), end, needle }
    }

    #[inline]
    pub fn object<'py>(&self, py: Python<'py>, found: &Match) -> PyResult<Bound<'py, PyAny>> {
        let needle = integer(py, found.needle.into())?;
        let fields = tuple(py, [integer(py, found.start)?, integer(py, found.end)?, needle])?;
        let arguments = tuple(py, [fields])?;
        // SAFETY: this is `tuple.__new__(Match, fields)`. Integers make no cycle, and so the collector,
        // which would take most of the time, need not look at the result.
        unsafe {
            let new = ffi::PyTuple_Type.tp_new.expect("tuples can be made");
            let object = Bound::from_owned_ptr_or_err(
                py,
                new(self.match_class.as_ptr().cast(), arguments.as_ptr(), std::ptr::null_mut()),
            )?;
            ffi::PyObject_GC_UnTrack(object.as_ptr().cast());
            Ok(object)
        }
    }
}
