//! A value that is slow to build, and is built by only one of the threads that want it.
//!
//! A lock would do that too. But a child that is forked during the build would inherit it, and wait for ever.
//! So the builder leaves the id of its process instead, and a child knows to start again.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use pyo3::prelude::*;

const NO_PROCESS: u32 = 0;
/// Shorter notice the end of a build sooner, and wake the waiting threads more often.
const BETWEEN_LOOKS: Duration = Duration::from_micros(500);

pub struct BuiltOnce<T> {
    value: OnceLock<T>,
    /// The process in which a thread is building it.
    builder: AtomicU32,
}

/// Lets another thread try, on every way out of a build.
struct Building<'a>(&'a AtomicU32);

impl Drop for Building<'_> {
    fn drop(&mut self) {
        self.0.store(NO_PROCESS, Ordering::Release);
    }
}

impl<T> Default for BuiltOnce<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), builder: NO_PROCESS.into() }
    }
}

impl<T> BuiltOnce<T> {
    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.value.get()
    }

    /// Gives it a value that needs no building, unless it has one.
    pub fn fill(&self, value: T) {
        self.value.get_or_init(|| value);
    }

    /// `build` runs no Python code.
    #[cold]
    pub fn get_or_build(
        &self,
        py: Python<'_>,
        build: impl FnOnce() -> PyResult<T>,
    ) -> PyResult<&T> {
        let process = std::process::id();
        while self.builder.swap(process, Ordering::Acquire) == process {
            py.detach(|| std::thread::sleep(BETWEEN_LOOKS));
            py.check_signals()?;
        }
        let _building = Building(&self.builder);
        match self.value.get() {
            Some(value) => Ok(value),
            None => build().map(|built| self.value.get_or_init(|| built)),
        }
    }
}
