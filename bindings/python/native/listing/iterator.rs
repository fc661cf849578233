//! The iterator that `finditer` returns.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::{PyTraverseError, PyVisit};

use super::{LARGEST_BATCH, Listing};
use crate::held::Held;
use crate::memory::resize;
use crate::text::Kind;

type Next = dyn for<'py> FnMut(Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> + Send + Sync;

/// An iterator over matches. It holds the haystack's buffer until it is exhausted, closed or dropped.
#[pyclass(module = "bmsearch._native")]
pub struct Matches(Option<Open>);

/// Its fields are dropped in order, and each borrows from those after it.
struct Open {
    next: Box<Next>,
    _needles: Arc<dyn Send + Sync>,
    held: Box<Held<'static>>,
    haystack: Py<PyAny>,
}

impl Matches {
    /// # Safety
    /// `start` lends its arguments to nothing but its result.
    pub unsafe fn new<N: Send + Sync + 'static, L: Listing<Match: Sync> + Sync + 'static>(
        needles: &Arc<N>,
        haystack: &Bound<'_, PyAny>,
        kind: Option<Kind>,
        start: impl FnOnce(&'static N, &'static Held<'static>) -> PyResult<L>,
    ) -> PyResult<Self> {
        let held = Held::new(haystack, kind, "haystack")?;
        // SAFETY: it points into the object, to which `Open` keeps a reference for longer.
        let held = unsafe { std::mem::transmute::<Held<'_>, Held<'static>>(held) };
        let (held, mut batch, mut unread) = (Box::new(held), Vec::new(), 0..0);
        // SAFETY: `Open` keeps both in place for longer than the listing.
        let mut listing = unsafe { start(&*Arc::as_ptr(needles), &*std::ptr::from_ref(&*held)) }?;
        let next: Box<Next> = Box::new(move |py| {
            if unread.is_empty() && unread.end == batch.len() {
                py.check_signals()?;
                let len = (4 * batch.len()).clamp(1, LARGEST_BATCH);
                resize(&mut batch, len)?;
                unread = 0..listing.fill(py, &mut batch)?;
            }
            unread.next().map(|index| listing.object(py, &batch[index])).transpose()
        });
        let haystack = haystack.clone().unbind();
        Ok(Self(Some(Open { next, _needles: needles.clone(), held, haystack })))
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

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        let Some(open) = &self.0 else { return Ok(()) };
        open.held.traverse(&visit)?;
        visit.call(&open.haystack)
    }

    fn __clear__(&mut self) {
        self.close();
    }
}
