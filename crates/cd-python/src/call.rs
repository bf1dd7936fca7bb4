//! Running work without the GIL, on threads of its own, until it ends or Ctrl-C is pressed.

use std::error::Error as _;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use climate_diagnostics::chunking::Engine;
use climate_diagnostics::{Error, ErrorKind, Result};
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::notes::Notes;

/// How often Python may handle a signal.
const POLL: Duration = Duration::from_millis(50);
/// As much as a main thread has, since unread arrays nest.
const STACK_BYTES: usize = 8 << 20;

/// Runs `work` on `threads` threads (0 for all cores), and appends its notes to `notes`.
///
/// Each call has its own pool. That bounds every parallel loop within it, tells whose a note is, and
/// leaves no threads for a fork to lose.
pub(crate) fn run<T: Send>(
    notes: &Bound<'_, PyList>,
    threads: usize,
    work: impl FnOnce(Engine) -> Result<T> + Send,
) -> PyResult<T> {
    let (py, own) = (notes.py(), Notes::default());
    let adopted = own.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .start_handler(move |_| adopted.adopt())
        .build()
        .map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
    let stop = Arc::new(AtomicBool::new(false));
    let stopped = Arc::clone(&stop);
    let engine = Engine::new().cancel_when(move || stopped.load(Ordering::Relaxed));

    let outcome = py.detach(|| {
        pool.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move |_| drop(sender.send(work(engine))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(result) => return Ok(result),
                    Err(mpsc::RecvTimeoutError::Timeout) => {}
                    // The scope passes the panic on as it ends.
                    Err(_) => {
                        return Err(PyRuntimeError::new_err("the work ended without a result"));
                    }
                }
                if let Err(signal) = Python::attach(|py| py.check_signals()) {
                    stop.store(true, Ordering::Relaxed);
                    return Err(signal);
                }
            }
        })
    });
    for note in own.take() {
        notes.append(note)?;
    }
    outcome?.map_err(|error| exception(py, &error))
}

/// `error` with its own message, or the exception that a read from Python raised.
pub(crate) fn exception(py: Python<'_>, error: &Error) -> PyErr {
    if let Some(raised) = error
        .source()
        .and_then(|cause| cause.downcast_ref::<PyErr>())
    {
        return raised.clone_ref(py);
    }
    let exception = match error.kind() {
        ErrorKind::Io | ErrorKind::NotFound => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    };
    let advice = match error.kind() {
        ErrorKind::Ambiguous => "Choose a variable with var=NAME.",
        ErrorKind::ExtraDimension => "Select one value with sel={DIM: VALUE}, level= or time=.",
        ErrorKind::MissingAxis if error.to_string().starts_with("dates are needed") => {
            "Take means with resample, which keeps dates where groupby does not."
        }
        ErrorKind::NoWeights => "Give the cell areas as weights=, or use weights=\"none\".",
        ErrorKind::Units => "If the label is wrong or absent, set it with assume_units=.",
        _ => return exception,
    };
    exception.add_note(py, advice).err().unwrap_or(exception)
}
