//! The forms that a set's `replacement` argument takes.

use bmsearch_core::Match;
use pyo3::exceptions::{PyKeyError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyFunction, PyList, PyString, PyTuple};
use pyo3::{PyTraverseError, PyVisit, ffi, intern};

use crate::callbacks::{call, call_method, get_item};
use crate::held::{is_one_text, with_text};
use crate::memory::push;
use crate::needles::Needles;
use crate::objects::integer;
use crate::text::Kind;

/// Up to so many needles, a replacement that is wrong or missing is an error even without a match.
/// To look at more would make each short haystack pay for the whole set.
const FEW_NEEDLES: usize = 64;

pub enum Replacement {
    /// One for all needles, or one for each.
    Listed(Vec<Py<PyAny>>),
    Table(Table),
    Function(Py<PyAny>),
}

/// A replacement for each needle, which is read only when it is needed.
pub enum Table {
    Sequence(Py<PyAny>),
    Mapping(Py<PyAny>),
}

/// A replacement that has been read once for all the rows of a column.
#[pyclass(frozen, module = "bmsearch._native")]
pub struct ColumnReplacement(pub Replacement);

#[pymethods]
impl ColumnReplacement {
    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        match &self.0 {
            Replacement::Listed(listed) => listed.iter().try_for_each(|item| visit.call(item)),
            Replacement::Table(Table::Sequence(object) | Table::Mapping(object))
            | Replacement::Function(object) => visit.call(object),
        }
    }
}

/// A needle's entry in a list that has one for all needles, or one for each.
#[inline]
pub fn entry<T>(listed: &[T], needle: u32) -> &T {
    listed.get(needle as usize).unwrap_or(&listed[0])
}

impl Replacement {
    /// Checks that whatever is listed is of `kind`.
    pub fn new(object: &Bound<'_, PyAny>, needles: &Needles, kind: Option<Kind>) -> PyResult<Self> {
        let replacement = if is_one_text(object) {
            Self::Listed(vec![plain(object.clone())?.unbind()])
        } else if is_mapping(object, needles)? {
            let table = Table::Mapping(object.clone().unbind());
            if needles.len() <= FEW_NEEDLES && len_of(object)? < needles.len() {
                Self::Listed(table.all(object.py(), needles)?)
            } else {
                Self::Table(table)
            }
        } else if is_sequence(object) {
            let sequence = in_needles_order(object, needles)?;
            if needles.len() > FEW_NEEDLES
                && len_of(&sequence).is_ok_and(|len| len == needles.len())
            {
                Self::Table(Table::Sequence(sequence.unbind()))
            } else {
                Self::Listed(items_of(&sequence, needles)?)
            }
        } else if object.is_callable() {
            Self::Function(object.clone().unbind())
        } else {
            return Err(PyTypeError::new_err(format!(
                "replacement must be text, a sequence, a mapping or a function, not {}",
                object.get_type().name()?
            )));
        };
        replacement.checked(object.py(), kind)
    }

    /// As [`new`](Self::new), but a column repays looking up each of a few needles.
    pub fn for_column(object: &Bound<'_, PyAny>, needles: &Needles) -> PyResult<Self> {
        match Self::new(object, needles, needles.kind)? {
            Self::Table(table) if needles.len() <= FEW_NEEDLES => {
                Self::Listed(table.all(object.py(), needles)?).checked(object.py(), needles.kind)
            }
            replacement => Ok(replacement),
        }
    }

    fn checked(self, py: Python<'_>, kind: Option<Kind>) -> PyResult<Self> {
        if let Self::Listed(listed) = &self {
            for item in listed {
                with_text(item.bind(py), kind, "replacement", |_, _| Ok(()))?;
            }
        }
        Ok(self)
    }

    #[inline]
    pub fn of<'py>(
        &self,
        py: Python<'py>,
        needles: &Needles,
        found: &Match,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Listed(listed) => Ok(entry(listed, found.needle).bind(py).clone()),
            Self::Table(table) => table.get(py, needles, found.needle),
            Self::Function(function) => returned_by(function.bind(py), needles, found),
        }
    }
}

impl Table {
    pub fn get<'py>(
        &self,
        py: Python<'py>,
        needles: &Needles,
        needle: u32,
    ) -> PyResult<Bound<'py, PyAny>> {
        plain(match self {
            Self::Sequence(sequence) => get_item(sequence.bind(py), &integer(py, needle.into())?)?,
            Self::Mapping(mapping) => {
                let key = needles.objects(py)?.get_item(needle as usize)?;
                match get_item(mapping.bind(py), &key) {
                    Err(error) if needles.is_secret() && error.is_instance_of::<PyKeyError>(py) => {
                        Err(PyKeyError::new_err(format!("needle {needle}, which is secret")))
                    }
                    value => value,
                }?
            }
        })
    }

    pub fn all(&self, py: Python<'_>, needles: &Needles) -> PyResult<Vec<Py<PyAny>>> {
        let mut values = Vec::new();
        for needle in 0..needles.len() as u32 {
            push(&mut values, self.get(py, needles, needle)?.unbind())?;
        }
        Ok(values)
    }
}

/// What a function gives for a match.
#[inline]
pub fn returned_by<'py>(
    function: &Bound<'py, PyAny>,
    needles: &Needles,
    found: &Match,
) -> PyResult<Bound<'py, PyAny>> {
    plain(call(function, [needles.object(function.py(), found)?])?)
}

/// What `copy` makes of each item.
pub fn copies<T>(
    py: Python<'_>,
    listed: &[Py<PyAny>],
    mut copy: impl FnMut(&Bound<'_, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let mut copies = Vec::new();
    listed.iter().try_for_each(|item| push(&mut copies, copy(item.bind(py))?))?;
    Ok(copies)
}

/// An Arrow scalar's value, or any other object itself. A scalar of text would pass for bytes.
#[pyfunction]
#[inline]
pub fn plain(object: Bound<'_, PyAny>) -> PyResult<Bound<'_, PyAny>> {
    if object.is_instance_of::<PyString>() || object.is_instance_of::<PyBytes>() {
        return Ok(object);
    }
    object.getattr_opt(intern!(object.py(), "as_py"))?.map_or(Ok(object), |as_py| call(&as_py, []))
}

fn is_list_or_tuple(object: &Bound<'_, PyAny>) -> bool {
    object.is_exact_instance_of::<PyList>() || object.is_exact_instance_of::<PyTuple>()
}

/// The test for an abstract class runs Python code, so the usual types are spared it.
fn is_mapping(object: &Bound<'_, PyAny>, needles: &Needles) -> PyResult<bool> {
    if object.is_instance_of::<PyDict>() {
        return Ok(true);
    } else if is_list_or_tuple(object) || object.is_instance_of::<PyFunction>() {
        return Ok(false);
    }
    call(&needles.reader(object.py(), "is_mapping")?, [object.clone()])?.is_truthy()
}

fn len_of(object: &Bound<'_, PyAny>) -> PyResult<usize> {
    call_method(object, intern!(object.py(), "__len__"))?.extract()
}

fn is_sequence(object: &Bound<'_, PyAny>) -> bool {
    // SAFETY: a live object.
    unsafe { ffi::PySequence_Check(object.as_ptr()) != 0 }
}

fn in_needles_order<'py>(
    sequence: &Bound<'py, PyAny>,
    needles: &Needles,
) -> PyResult<Bound<'py, PyAny>> {
    if is_list_or_tuple(sequence) {
        return Ok(sequence.clone());
    }
    let py = sequence.py();
    let order = needles.reader(py, "in_needles_order")?;
    call(&order, [sequence.clone(), needles.objects(py)?.clone().into_any()])
}

/// Reads at most one item too many, however long the sequence is or claims to be.
fn items_of(sequence: &Bound<'_, PyAny>, needles: &Needles) -> PyResult<Vec<Py<PyAny>>> {
    let (py, wanted, mut items) = (sequence.py(), needles.len(), Vec::new());
    let first = if is_list_or_tuple(sequence) {
        sequence.clone()
    } else {
        let list = needles.reader(py, "first_items")?;
        call(&list, [sequence.clone(), integer(py, wanted as u64 + 1)?])?
    };
    for item in first.try_iter()?.take(wanted + 1) {
        push(&mut items, plain(item?)?.unbind())?;
    }
    if items.len() == wanted {
        return Ok(items);
    }
    let count = match len_of(sequence) {
        _ if items.len() < wanted => items.len().to_string(),
        Ok(len) if len > wanted => len.to_string(),
        _ => "too many".to_owned(),
    };
    Err(PyValueError::new_err(format!("{count} replacements for {wanted} needles")))
}
