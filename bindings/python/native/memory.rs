//! Grows vectors. Each function raises `MemoryError` where Rust's own would abort.

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

#[inline]
pub fn reserve<T>(values: &mut Vec<T>, more: usize) -> PyResult<()> {
    values.try_reserve(more).map_err(|_| PyMemoryError::new_err(()))
}

#[inline]
pub fn push<T>(values: &mut Vec<T>, value: T) -> PyResult<()> {
    reserve(values, 1).map(|()| values.push(value))
}

#[inline]
pub fn extend<T: Copy>(values: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    reserve(values, more.len()).map(|()| values.extend_from_slice(more))
}

#[inline]
pub fn append<T>(values: &mut Vec<T>, more: &mut Vec<T>) -> PyResult<()> {
    reserve(values, more.len()).map(|()| values.append(more))
}

#[inline]
pub fn resize<T: Copy + Default>(values: &mut Vec<T>, len: usize) -> PyResult<()> {
    reserve(values, len.saturating_sub(values.len())).map(|()| values.resize(len, T::default()))
}

pub fn zeroed<T: Copy + Default>(len: usize) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    resize(&mut values, len).map(|()| values)
}

pub fn copy_of<T: Copy>(original: &[T]) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    extend(&mut values, original).map(|()| values)
}

/// The values, or the first error among them.
pub fn collect<T>(results: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    let mut values = Vec::new();
    reserve(&mut values, results.size_hint().0)?;
    for result in results {
        push(&mut values, result?)?;
    }
    Ok(values)
}
