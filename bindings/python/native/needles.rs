//! A set's needles, and its set for each rule. A `str` is searched as UTF-8: in place if it is ASCII,
//! and otherwise in a copy, which is folded as it is made.
//!
//! An Arrow column is never copied. So a set of `str` that ignores case may have two kinds of tables:
//!
//! | Who folds what is not ASCII | In text | In a column |
//! | --- | --- | --- |
//! | Usually, which is `folds_copies` | The copy | A `FoldingSet` |
//! | If folding could move the end of a word | The set | The same set |
//!
//! The needles are given to the constructor, or lie in the images of a saved set.

use std::sync::{Arc, OnceLock};

use bmsearch_core::{Match, MatchRule, Set, SetImage, SetOptions};
use pyo3::exceptions::PyValueError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyTuple, PyType};

use crate::built_once::BuiltOnce;
use crate::gil::share_gil;
use crate::held::with_text;
use crate::image::{Image, Summary};
use crate::memory::{extend, push, reserve};
use crate::objects::{integer, tuple};
use crate::owned::Owned;
use crate::positions::{Bounds, Positions};
use crate::text::{Kind, Text};
use crate::utf8::{self, Counter};

/// A set is slower than a searcher, so fewer bytes repay releasing the GIL.
pub const LONG: usize = 16 << 10;

pub struct Needles {
    /// The longest needle's length, as Python counts.
    pub longest: usize,
    /// `None` if there are no needles.
    pub kind: Option<Kind>,
    options: NeedlesOptions,
    pub positions: Positions,
    /// Indexed by `overlapping`. Each is built when it is first needed.
    sets: [BuiltOnce<Owned<Set<'static>>>; 2],
    /// The same for columns, where case must be folded in place. Each is unfilled until it is
    /// needed, and then `None` if the set above serves.
    folding_sets: [BuiltOnce<Option<FoldingSet>>; 2],
    /// It comes after the sets, which may borrow its images and so must be dropped first.
    store: Store,
    match_class: Py<PyType>,
    /// `_replacements.py`. No static keeps it, since each interpreter has its own.
    readers: Py<PyModule>,
}

/// Where the needles themselves are.
enum Store {
    Given(Given),
    Saved(Saved),
}

/// Copies of the constructor's needles.
struct Given {
    /// They are plain `str` or `bytes`.
    objects: Py<PyTuple>,
    bytes: Vec<u8>,
    sizes: Vec<Size>,
}

/// Needles in a file's images. What those lack, such as the set for overlaps, comes from a second
/// `Needles`. That is made from the file's recipe when it is first needed.
struct Saved {
    images: Vec<Py<Image>>,
    make_given: MakeGiven,
    given: OnceLock<Arc<Needles>>,
}

pub type MakeGiven = Box<dyn Fn(Python<'_>) -> PyResult<Arc<Needles>> + Send + Sync>;

struct FoldingSet {
    set: Owned<Set<'static>>,
    /// Each of its needles' index among all, if it leaves any out. It does so with those that have
    /// a lone surrogate, which it could not fold, and which are in no valid UTF-8.
    indices: Option<Vec<u32>>,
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

impl Given {
    fn list(&self) -> PyResult<Vec<&[u8]>> {
        let (mut start, mut needles) = (0, Vec::new());
        reserve(&mut needles, self.sizes.len())?;
        for size in &self.sizes {
            needles.push(&self.bytes[start..size.end]);
            start = size.end;
        }
        Ok(needles)
    }
}

impl Saved {
    fn image(&self) -> &SetImage<'_> {
        self.images[0].get().core()
    }

    /// It runs Python code, so it takes no lock. If two threads race, one's work is dropped.
    #[cold]
    fn given(&self, py: Python<'_>) -> PyResult<&Needles> {
        match self.given.get() {
            Some(given) => Ok(given),
            None => (self.make_given)(py).map(|made| &**self.given.get_or_init(|| made)),
        }
    }
}

impl Needles {
    /// It builds no set yet.
    pub fn new(
        needles: &Bound<'_, PyTuple>,
        options: NeedlesOptions,
        positions: Positions,
    ) -> PyResult<Self> {
        let objects = || needles.clone().unbind();
        let empty = Given { objects: objects(), bytes: Vec::new(), sizes: Vec::new() };
        let mut all = Self::without_sets(needles.py(), Store::Given(empty), options, positions)?;
        let (mut bytes, mut sizes) = (Vec::new(), Vec::new());
        reserve(&mut sizes, needles.len())?;
        for needle in needles {
            with_text(&needle, all.kind, "a needle", |text, kind| {
                all.kind = Some(kind);
                all.encode(text, &mut bytes)?;
                sizes.push(Size { end: bytes.len(), len: text.len() });
                all.longest = all.longest.max(text.len());
                Ok(())
            })?;
        }
        all.store = Store::Given(Given { objects: objects(), bytes, sizes });
        Ok(all)
    }

    /// Searches a file's images in place. They are of the same needles, and there is at least one.
    pub fn load(
        images: &[Bound<'_, Image>],
        kind: Kind,
        summary: &Summary,
        options: NeedlesOptions,
        positions: Positions,
        make_given: MakeGiven,
    ) -> PyResult<Self> {
        let kept = images.iter().map(|image| image.clone().unbind()).collect();
        let saved = Saved { images: kept, make_given, given: OnceLock::new() };
        let mut all = Self::without_sets(images[0].py(), Store::Saved(saved), options, positions)?;
        (all.kind, all.longest) = ((all.len() > 0).then_some(kind), summary.longest);
        all.positions.outer_bounds =
            Bounds { min_start: summary.min_start, max_end: summary.max_end };
        images.iter().try_for_each(|image| all.adopt(image))?;
        if !all.folds_copies() || summary.has_only_ascii_spellings {
            // This leaves alone one that an image has filled.
            all.folding_sets.iter().for_each(|unused| unused.fill(None));
        }
        Ok(all)
    }

    /// Puts the set of one of the store's images in the place of the one that has its options.
    fn adopt(&self, image: &Bound<'_, Image>) -> PyResult<()> {
        let saved = image.get().core().options();
        // C may ask for Unicode's case rules without ASCII's, which they include.
        let ignores_case = saved.get_ignore_ascii_case() || saved.get_ignore_unicode_case();
        let saved = saved.ignore_ascii_case(ignores_case);
        let overlapping = saved.get_rule() == MatchRule::All;
        // SAFETY: the store keeps the image for longer than the sets.
        let load = || unsafe { image.get().load(image.py()) };
        if saved == self.set_options(overlapping, self.set_folds_unicode()) {
            self.sets[usize::from(overlapping)].fill(load()?);
        } else if self.folds_copies() && saved == self.set_options(overlapping, true) {
            let folding = FoldingSet { set: load()?, indices: None };
            self.folding_sets[usize::from(overlapping)].fill(Some(folding));
        } else {
            return Err(PyValueError::new_err("it has options that a SearcherSet cannot have"));
        }
        Ok(())
    }

    fn without_sets(
        py: Python<'_>,
        store: Store,
        options: NeedlesOptions,
        positions: Positions,
    ) -> PyResult<Self> {
        Ok(Self {
            longest: 0,
            kind: None,
            options,
            positions,
            sets: Default::default(),
            folding_sets: Default::default(),
            store,
            match_class: py.import("bmsearch._match")?.getattr("Match")?.extract()?,
            readers: py.import("bmsearch._replacements")?.unbind(),
        })
    }

    /// Builds the set that most searches use, unless the needles were loaded.
    pub fn prepare(&self, py: Python<'_>) -> PyResult<()> {
        match self.store {
            Store::Given(_) => self.set(py, false).map(drop),
            Store::Saved(_) => Ok(()),
        }
    }

    /// The sets that a file should hold: the one for columns, and the one for other text if that
    /// differs. C opens the first, and like a column has UTF-8 that nothing has folded.
    pub fn sets_to_save(&self, py: Python<'_>) -> PyResult<Vec<&Set<'_>>> {
        let (for_columns, for_text) = (self.column_set(py, false)?, self.set(py, false)?);
        // An image has no room for the indices of a set that leaves needles out. C then gets the set
        // for text, which ignores only ASCII's case.
        let is_enough = std::ptr::eq(for_columns.set, for_text) || for_columns.indices.is_some();
        Ok(if is_enough { vec![for_text] } else { vec![for_columns.set, for_text] })
    }

    pub fn len(&self) -> usize {
        match &self.store {
            Store::Given(given) => given.sizes.len(),
            Store::Saved(saved) => saved.image().needle_count(),
        }
    }

    /// The needles as they were given, for the keys of a mapping.
    pub fn objects<'a, 'py>(&'a self, py: Python<'py>) -> PyResult<&'a Bound<'py, PyTuple>> {
        match &self.store {
            Store::Given(given) => Ok(given.objects.bind(py)),
            Store::Saved(saved) => saved.given(py)?.objects(py),
        }
    }

    /// A needle's length as Python counts.
    #[inline]
    fn len_of(&self, needle: u32) -> usize {
        match &self.store {
            Store::Given(given) => given.sizes[needle as usize].len,
            Store::Saved(saved) => self.len_of_saved(saved, needle),
        }
    }

    /// It counts the needle's characters for each match. That is linear in all if matches do not
    /// overlap, and a search with overlaps usually has the given needles by now.
    fn len_of_saved(&self, saved: &Saved, needle: u32) -> usize {
        if let Some(given) = saved.given.get() {
            return given.len_of(needle);
        }
        let bytes = saved.image().needle(needle as usize).unwrap_or_default().bytes();
        if self.kind == Some(Kind::Str) { utf8::characters(bytes) } else { bytes.len() }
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
        match self.sets[usize::from(overlapping)].get() {
            Some(set) => Ok(set),
            None => self.build_set(py, overlapping),
        }
    }

    #[cold]
    fn build_set(&self, py: Python<'_>, overlapping: bool) -> PyResult<&Set<'_>> {
        let given = match &self.store {
            Store::Given(given) => given,
            Store::Saved(saved) => return saved.given(py)?.set(py, overlapping),
        };
        let set = self.sets[usize::from(overlapping)].get_or_build(py, || {
            let build = || self.compile(&given.list()?, overlapping, self.set_folds_unicode());
            share_gil(py, given.bytes.len(), LONG, build)
        })?;
        Ok(set)
    }

    pub fn column_set(&self, py: Python<'_>, overlapping: bool) -> PyResult<ColumnSet<'_>> {
        let slot = &self.folding_sets[usize::from(overlapping)];
        let folding = match (&self.store, slot.get()) {
            (_, Some(folding)) => folding,
            (Store::Saved(saved), None) => return saved.given(py)?.column_set(py, overlapping),
            (Store::Given(given), None) => slot.get_or_build(py, || {
                if !self.folds_copies() || utf8::has_only_ascii_spellings(&given.bytes) {
                    return Ok(None);
                }
                let build = || self.folding_set(given, overlapping);
                share_gil(py, given.bytes.len(), LONG, build).map(Some)
            })?,
        };
        Ok(match folding {
            Some(FoldingSet { set, indices }) => ColumnSet { set, indices: indices.as_deref() },
            None => ColumnSet { set: self.set(py, overlapping)?, indices: None },
        })
    }

    fn folding_set(&self, given: &Given, overlapping: bool) -> PyResult<FoldingSet> {
        let (mut valid, mut indices) = (Vec::new(), Vec::new());
        for (index, needle) in (0..).zip(given.list()?) {
            if str::from_utf8(needle).is_ok() {
                push(&mut valid, needle)?;
                push(&mut indices, index)?;
            }
        }
        let indices = (valid.len() < self.len()).then_some(indices);
        Ok(FoldingSet { set: self.compile(&valid, overlapping, true)?, indices })
    }

    /// Whether the set for text folds Unicode's case itself.
    fn set_folds_unicode(&self) -> bool {
        self.ignores_unicode_case() && !self.folds_copies()
    }

    fn ignores_unicode_case(&self) -> bool {
        self.options.ignore_case && self.kind == Some(Kind::Str)
    }

    /// Folding a copy is quicker than folding in the search. But it turns the mark U+0345 into a
    /// letter, which can move a word's end. With separators, only the Kelvin sign and the long s
    /// can do that, by folding to a separator that is a letter.
    fn folds_copies(&self) -> bool {
        let can_move_words = || match self.positions.separators() {
            Some(separators) => separators.iter().any(u8::is_ascii_alphabetic),
            None => self.options.whole_words,
        };
        self.ignores_unicode_case() && !can_move_words()
    }

    fn set_options(&self, overlapping: bool, unicode_case: bool) -> SetOptions {
        let options = SetOptions::new()
            .rule(if overlapping { MatchRule::All } else { self.options.rule })
            .ignore_ascii_case(self.options.ignore_case)
            .ignore_unicode_case(unicode_case)
            .whole_words(self.kind.filter(|_| self.options.whole_words).map(Kind::words));
        self.positions.add_to(options)
    }

    fn compile(
        &self,
        needles: &[&[u8]],
        overlapping: bool,
        unicode_case: bool,
    ) -> PyResult<Owned<Set<'static>>> {
        let needles = self.positions.bound(needles);
        let options = self.set_options(overlapping, unicode_case);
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
        Match { start: end.saturating_sub(self.len_of(needle) as u64), end, needle }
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
