//! A saved set's image, read in place from a buffer. `_saving.py` has the file around it.

use bmsearch_core::{MatchRule, Needle, Set, SetImage, WholeWords};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::gil::share_gil;
use crate::held::Held;
use crate::objects::{self, empty_list, integer, tuple};
use crate::owned::{Owned, raise};
use crate::positions::Bounds;
use crate::text::Kind;
use crate::utf8;

/// Checking or copying so many bytes repays releasing the GIL.
const LONG: usize = 256 << 10;

#[pyclass(frozen, module = "bmsearch._native")]
pub struct Image {
    image: SetImage<'static>,
    _held: Held<'static>,
    _buffer: Py<PyAny>,
}

/// An image's options, under the names of the constructor's arguments.
#[derive(IntoPyObject)]
struct Options {
    /// Whether it has an option that only a set of `str` can have.
    needs_str: bool,
    ignore_case: bool,
    prefer_first: bool,
    whole_words: bool,
    merge_overlaps: bool,
    at_start: bool,
    at_end: bool,
    separators: Option<Vec<u8>>,
}

/// What a search must know of the needles as a whole. It is the `Summary` of `_saving.py`.
#[derive(FromPyObject, IntoPyObject)]
pub struct Summary {
    /// As Python counts.
    pub longest: usize,
    pub min_start: u64,
    pub max_end: u64,
    pub has_only_ascii_spellings: bool,
}

impl Image {
    pub fn core(&self) -> &SetImage<'_> {
        &self.image
    }

    /// # Safety
    /// The set borrows the buffer, so it must not outlive `self`.
    pub unsafe fn load(&self, py: Python<'_>) -> PyResult<Owned<Set<'static>>> {
        share_gil(py, self.image.size(), LONG, || {
            // SAFETY: only the set keeps the memory.
            unsafe { Owned::in_uninit(self.image.memory_size(), |memory| self.image.load(memory)) }
        })
    }

    /// A bad record gives the empty needle, which reading the recipe rejects.
    fn each_needle(&self) -> impl Iterator<Item = Needle<'_>> {
        (0..self.image.needle_count()).map(|index| self.image.needle(index).unwrap_or_default())
    }

    /// Whether a needle has a flag that the whole set lacks. Python has no way to say that.
    fn has_own_flag(&self, needle: &Needle<'_>) -> bool {
        let set = self.image.options();
        let ignores_case = set.get_ignore_ascii_case() || set.get_ignore_unicode_case();
        (needle.get_ignore_ascii_case() && !ignores_case)
            || (needle.get_at_start() && !set.get_at_start())
            || (needle.get_at_end() && !set.get_at_end())
    }
}

#[pymethods]
impl Image {
    #[new]
    fn new(buffer: &Bound<'_, PyAny>, trusted: bool) -> PyResult<Self> {
        let held = Held::new(buffer, Some(Kind::Bytes), "an image")?;
        // SAFETY: both point into the buffer, which stays in place for as long as `Self` holds it.
        let (bytes, held) = unsafe {
            let bytes: &'static [u8] = &*std::ptr::from_ref(held.text().bytes);
            (bytes, std::mem::transmute::<Held<'_>, Held<'static>>(held))
        };
        let image = if trusted {
            // SAFETY: the manual asks this promise of one who passes `trusted=True`.
            unsafe { SetImage::trusted(bytes) }
        } else {
            share_gil(buffer.py(), bytes.len(), LONG, || SetImage::new(bytes))
        };
        Ok(Self { image: image.map_err(raise)?, _held: held, _buffer: buffer.clone().unbind() })
    }

    #[getter]
    fn size(&self) -> usize {
        self.image.size()
    }

    #[getter]
    fn needle_count(&self) -> usize {
        self.image.needle_count()
    }

    #[getter]
    fn has_appendix(&self) -> bool {
        self.image.has_appendix()
    }

    #[getter]
    fn needs_rebuilding(&self) -> bool {
        self.image.needs_rebuilding()
    }

    fn options(&self) -> Options {
        let options = self.image.options();
        let (words, separators) = (options.get_whole_words(), options.get_separators());
        Options {
            needs_str: options.get_ignore_unicode_case() || words == Some(WholeWords::Unicode),
            ignore_case: options.get_ignore_ascii_case() || options.get_ignore_unicode_case(),
            prefer_first: options.get_rule() == MatchRule::LeftmostFirst,
            whole_words: words.is_some() && separators.is_none(),
            merge_overlaps: options.get_rule() == MatchRule::MergeOverlaps,
            at_start: options.get_at_start(),
            at_end: options.get_at_end(),
            separators: separators.map(Iterator::collect),
        }
    }

    /// Reads every needle. Raises `ValueError` for one that a `SearcherSet` cannot have.
    fn summarize(&self, is_str: bool) -> PyResult<Summary> {
        let (mut longest, mut outer_bounds, mut has_only_ascii_spellings) = (0, None, true);
        for (index, needle) in self.each_needle().enumerate() {
            let (bytes, bounds) = (needle.bytes(), Bounds::of(&needle));
            if self.has_own_flag(&needle) || (is_str && bounds != Bounds::NONE) {
                let message =
                    format!("needle {index} has an option that a SearcherSet cannot have");
                return Err(PyValueError::new_err(message));
            }
            if bytes.len() > longest {
                longest = longest.max(if is_str { utf8::characters(bytes) } else { bytes.len() });
            }
            outer_bounds = Some(outer_bounds.map_or(bounds, |outer| bounds.widened_by(outer)));
            has_only_ascii_spellings =
                has_only_ascii_spellings && utf8::has_only_ascii_spellings(bytes);
        }
        let Bounds { min_start, max_end } = outer_bounds.unwrap_or(Bounds::NONE);
        Ok(Summary { longest, min_start, max_end, has_only_ascii_spellings })
    }

    /// Each needle's bytes, which are folded if it ignores case.
    fn needles<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = empty_list(py)?;
        self.each_needle().try_for_each(|it| list.append(objects::bytes(py, it.bytes())?))?;
        Ok(list)
    }

    /// The constructor's `bounds`.
    fn bounds<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        if self.each_needle().all(|needle| Bounds::of(&needle) == Bounds::NONE) {
            return Ok(None);
        }
        let list = empty_list(py)?;
        for Bounds { min_start, max_end } in self.each_needle().map(|needle| Bounds::of(&needle)) {
            let max_end = if max_end == Bounds::NONE.max_end { 0 } else { max_end };
            list.append(tuple(py, [integer(py, min_start)?, integer(py, max_end)?])?)?;
        }
        Ok(Some(list))
    }
}

/// A set's image, flagged as having an appendix. A file's second image has the flag and no appendix.
pub fn save<'py>(py: Python<'py>, set: &Set<'_>) -> PyResult<Bound<'py, PyBytes>> {
    let size = set.save_before_appendix(&mut []).map_err(raise)?;
    PyBytes::new_with(py, size, |room| {
        share_gil(py, size, LONG, || set.save_before_appendix(room)).map(drop).map_err(raise)
    })
}
