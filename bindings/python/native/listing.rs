//! Lists matches in batches, between which Ctrl-C can end the search.

use std::sync::Arc;

use bmsearch_core::{Cursor, Match, SetCursor};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::needle::{self, Needle};
use crate::needles::{self, Needles};
use crate::text::{Held, Span, Text, share_gil};
use crate::utf8::Counter;

/// The first batch, and the largest. More spread a call's cost, and search further than was needed.
const BATCHES: (usize, usize) = (16, 4096);

/// One search's progress.
pub trait Listing {
    type Match: Copy + Default;

    /// Writes the next matches, with offsets as Python counts them, and returns how many.
    fn fill(&mut self, py: Python<'_>, batch: &mut [Self::Match]) -> PyResult<usize>;
    fn object<'py>(&self, py: Python<'py>, found: &Self::Match) -> PyResult<Bound<'py, PyAny>>;

    /// Visits the first `most` matches.
    #[inline]
    fn visit(
        &mut self,
        py: Python<'_>,
        mut most: usize,
        mut visit: impl FnMut(&Self, &Self::Match) -> PyResult<()>,
    ) -> PyResult<()> {
        let (mut first, mut later) = ([Self::Match::default(); BATCHES.0], Vec::new());
        let mut batch = &mut first[..most.min(BATCHES.0)];
        loop {
            let count = self.fill(py, batch)?;
            batch[..count].iter().try_for_each(|found| visit(self, found))?;
            most -= count;
            if count < batch.len() || most == 0 {
                return Ok(());
            }
            py.check_signals()?;
            let len = (4 * count).min(BATCHES.1).min(most);
            later.resize(len, Self::Match::default());
            batch = &mut later;
        }
    }

    #[inline]
    fn list<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        self.visit(py, usize::MAX, |listing, found| list.append(listing.object(py, found)?))?;
        Ok(list)
    }
}

pub struct Offsets<'a> {
    needle: &'a Needle,
    overlapping: bool,
    /// The text to search, and where it begins.
    part: Option<(Text<'a>, usize)>,
    cursor: Cursor,
}

impl<'a> Offsets<'a> {
    #[inline]
    pub fn new(needle: &'a Needle, haystack: &'a Held, span: Span, overlapping: bool) -> Self {
        Self { needle, overlapping, part: haystack.text().select(span), cursor: Cursor::default() }
    }
}

impl Listing for Offsets<'_> {
    type Match = usize;

    #[inline]
    fn fill(&mut self, py: Python<'_>, batch: &mut [usize]) -> PyResult<usize> {
        let Some((text, first)) = self.part else { return Ok(0) };
        let Some(searcher) = self.needle.searcher(text.unit, self.overlapping)? else {
            return Ok(0);
        };
        let count = share_gil(py, text.bytes.len(), needle::LONG, || {
            searcher.find_all(text.bytes, &mut self.cursor, batch)
        });
        batch[..count].iter_mut().for_each(|offset| *offset = first + text.units(*offset));
        Ok(count)
    }

    #[inline]
    fn object<'py>(&self, py: Python<'py>, offset: &usize) -> PyResult<Bound<'py, PyAny>> {
        Ok(offset.into_pyobject(py)?.into_any())
    }
}

pub struct SetMatches<'a> {
    needles: &'a Needles,
    overlapping: bool,
    in_place: &'a [u8],
    copy: Option<Vec<u8>>,
    counter: Counter,
    cursor: SetCursor,
}

impl<'a> SetMatches<'a> {
    #[inline]
    pub fn new(
        py: Python<'_>,
        needles: &'a Needles,
        part: Option<(Text<'a>, usize)>,
        overlapping: bool,
    ) -> PyResult<Self> {
        let (mut copy, (in_place, first)) =
            (None, part.map_or((&[][..], 0), |(text, first)| (text.bytes, first)));
        if let Some((text, _)) = part.filter(|&(text, _)| !needles.reads(text)) {
            share_gil(py, in_place.len(), needles::LONG, || {
                needles.encode(text, copy.insert(Vec::new()))
            })?;
        }
        let counter = Counter { bytes: 0, characters: first as u64 };
        Ok(Self { needles, overlapping, in_place, copy, counter, cursor: SetCursor::default() })
    }

    /// What the set searches.
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        self.copy.as_deref().unwrap_or(self.in_place)
    }
}

impl Listing for SetMatches<'_> {
    type Match = Match;

    #[inline]
    fn fill(&mut self, py: Python<'_>, batch: &mut [Match]) -> PyResult<usize> {
        let (set, text) = (
            self.needles.set(py, self.overlapping)?,
            self.copy.as_deref().unwrap_or(self.in_place),
        );
        let count = share_gil(py, text.len(), needles::LONG, || {
            set.find_all(text, &mut self.cursor, batch)
        });
        for found in &mut batch[..count] {
            let end = match self.copy {
                Some(_) => {
                    self.counter.pass(&text[self.counter.bytes as usize..found.end as usize])
                }
                None => self.counter.characters + found.end,
            };
            *found = self.needles.place(found, end);
        }
        Ok(count)
    }

    #[inline]
    fn object<'py>(&self, py: Python<'py>, found: &Match) -> PyResult<Bound<'py, PyAny>> {
        self.needles.object(py, found)
    }
}

type Next = dyn for<'py> FnMut(Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> + Send + Sync;

/// An iterator over matches. It holds the haystack's buffer until it is exhausted, closed or dropped.
#[pyclass(module = "bmsearch._native")]
pub struct Matches(Option<Open>);

/// Its fields are dropped in order, and each borrows from those after it.
struct Open {
    next: Box<Next>,
    _needles: Arc<dyn Send + Sync>,
    _haystack: (Box<Held>, Py<PyAny>),
}

impl Matches {
    /// # Safety
    /// `start` lends its arguments to nothing but its result.
    pub unsafe fn new<
        N: Send + Sync + 'static,
        L: Listing<Match: Send + Sync> + Send + Sync + 'static,
    >(
        needles: &Arc<N>,
        (held, haystack): (Held, &Bound<'_, PyAny>),
        start: impl FnOnce(&'static N, &'static Held) -> PyResult<L>,
    ) -> PyResult<Self> {
        let (held, mut batch, mut unread) = (Box::new(held), Vec::new(), 0..0);
        // SAFETY: `Open` keeps both in place for longer than the listing.
        let mut listing = unsafe { start(&*Arc::as_ptr(needles), &*std::ptr::from_ref(&*held)) }?;
        let next: Box<Next> = Box::new(move |py| {
            if unread.is_empty() && unread.end == batch.len() {
                py.check_signals()?;
                batch.resize((4 * batch.len()).clamp(1, BATCHES.1), L::Match::default());
                unread = 0..listing.fill(py, &mut batch)?;
            }
            unread.next().map(|index| listing.object(py, &batch[index])).transpose()
        });
        Ok(Self(Some(Open {
            next,
            _needles: needles.clone(),
            _haystack: (held, haystack.clone().unbind()),
        })))
    }
}

#[pymethods]
impl Matches {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let next = self.0.as_mut().map_or(Ok(None), |open| (open.next)(py));
        if !matches!(next, Ok(Some(_))) {
            self.close();
        }
        next
    }

    /// Ends the search, and lets go of the haystack.
    fn close(&mut self) {
        self.0 = None;
    }
}
