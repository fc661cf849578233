//! Numbers the different labels, and holds them as a column does.

use std::collections::HashMap;
use std::hash::Hash;

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyTuple};

use crate::held::with_text;
use crate::memory::{collect, extend, push};
use crate::text::Kind;
use crate::utf8::encode;

/// Equal labels have one id, which is the index of the first needle that has that label.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct LabelId(u32);

impl LabelId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Each needle's label, prepared for tagging.
#[pyclass(frozen, module = "bmsearch._native")]
pub struct LabelTable {
    /// As they were given. They are plain `int`, `str` or `bytes`, and so part of no cycle.
    objects: Py<PyTuple>,
    pub values: LabelValues,
    ids: Vec<LabelId>,
}

pub enum LabelValues {
    Integers(Vec<i64>),
    Strings(LabelStrings),
}

pub struct LabelStrings {
    /// `None` if there are no labels.
    pub kind: Option<Kind>,
    /// Text is in UTF-8.
    bytes: Vec<u8>,
    /// Where each label starts, and where the last one ends.
    offsets: Vec<usize>,
}

#[pymethods]
impl LabelTable {
    /// The labels are all of one type.
    #[new]
    fn new(labels: &Bound<'_, PyTuple>) -> PyResult<Self> {
        let (ids, values);
        if labels.iter().next().is_some_and(|label| label.is_instance_of::<PyInt>()) {
            let integers = collect(labels.iter().map(|label| label.extract::<i64>()))?;
            ids = ids_of(integers.iter())?;
            values = LabelValues::Integers(integers);
        } else {
            let strings = LabelStrings::new(labels)?;
            ids = ids_of((0..labels.len() as u32).map(|needle| strings.get(LabelId(needle))))?;
            values = LabelValues::Strings(strings);
        }
        Ok(Self { objects: labels.clone().unbind(), values, ids })
    }
}

impl LabelTable {
    #[inline]
    pub fn id_of(&self, needle: u32) -> LabelId {
        self.ids[needle as usize]
    }

    #[inline]
    pub fn object<'py>(&self, py: Python<'py>, id: LabelId) -> PyResult<Bound<'py, PyAny>> {
        self.objects.bind(py).get_item(id.index())
    }
}

impl LabelStrings {
    fn new(labels: &Bound<'_, PyTuple>) -> PyResult<Self> {
        let mut all = Self { kind: None, bytes: Vec::new(), offsets: vec![0] };
        for label in labels {
            with_text(&label, all.kind, "a label", |text, kind| {
                all.kind = Some(kind);
                match kind {
                    Kind::Str if !text.is_ascii() => encode(text, false, &mut all.bytes),
                    _ => extend(&mut all.bytes, text.bytes),
                }
            })?;
            push(&mut all.offsets, all.bytes.len())?;
        }
        Ok(all)
    }

    #[inline]
    pub fn get(&self, id: LabelId) -> &[u8] {
        &self.bytes[self.offsets[id.index()]..self.offsets[id.index() + 1]]
    }
}

fn ids_of(labels: impl ExactSizeIterator<Item: Eq + Hash>) -> PyResult<Vec<LabelId>> {
    let mut known = HashMap::new();
    known.try_reserve(labels.len()).map_err(|_| PyMemoryError::new_err(()))?;
    collect(
        labels.zip(0..).map(|(label, needle)| Ok(*known.entry(label).or_insert(LabelId(needle)))),
    )
}
