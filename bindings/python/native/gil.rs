//! Releases the GIL only where that pays: beside a busy thread, taking it back costs 5 ms.

use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::ffi;
use pyo3::prelude::*;

/// Each look for signals takes the GIL.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// Lets other threads run during the work, if it has the `bytes` to repay that: `enough` of them.
/// It suits work that reads all of its bytes.
#[inline(always)]
pub fn share_gil<R: Send>(
    py: Python<'_>,
    bytes: usize,
    enough: usize,
    work: impl FnOnce() -> R + Send,
) -> R {
    if bytes < enough { work() } else { py.detach(work) }
}

/// Takes the GIL back for part of a search that has released it.
///
/// That fails once the interpreter has begun to exit. A daemon thread never sees the error, since
/// CPython stops it as its search returns.
pub fn with_gil<R>(work: impl FnOnce(Python<'_>) -> PyResult<R>) -> PyResult<R> {
    Python::try_attach(work)
        .unwrap_or_else(|| Err(PyRuntimeError::new_err("the interpreter is shutting down")))
}

/// Lets Ctrl-C end a search that runs without the GIL.
pub struct Signals {
    last_look: Instant,
    /// If so, and the exit begins, this is a daemon thread.
    began_before_exit: bool,
}

impl Signals {
    pub fn new() -> Self {
        Self { last_look: Instant::now(), began_before_exit: !is_exiting() }
    }

    /// Runs Python's signal handlers, if that has not been done for a while. None run once the
    /// interpreter has begun to exit, when a finalizer may still be searching.
    ///
    /// A daemon thread waits here for the process to end. If it went on, it could call a column's producer
    /// while that library's static objects are being destroyed.
    pub fn check(&mut self) -> PyResult<()> {
        while self.began_before_exit && is_exiting() {
            std::thread::park();
        }
        if self.last_look.elapsed() >= BETWEEN_LOOKS {
            Python::try_attach(|py| py.check_signals()).transpose()?;
            self.last_look = Instant::now();
        }
        Ok(())
    }
}

fn is_exiting() -> bool {
    // SAFETY: any thread may ask, at any time.
    unsafe { ffi::Py_IsInitialized() == 0 }
}
