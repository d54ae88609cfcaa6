//! Long work: its threads, its options, its progress and what it tells.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use loopfront::{Error, Options, Progress};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::errors::{Failure, Outcome};

/// Does some work without the GIL. It has threads of its own, as a lasting pool would leave the
/// child of a fork waiting for threads that it does not have.
pub fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    py.detach(|| {
        let pool = rayon::ThreadPoolBuilder::new().build();
        pool.map_err(|cause| Error::Failed(format!("cannot start threads: {cause}.")))?
            .install(work)
    })
}

/// The value of the option with this name.
pub fn typed<T: DeserializeOwned>(name: &str, value: Value) -> Result<T, Error> {
    serde_json::from_value(value).map_err(|cause| Error::Input(format!("{name}: {cause}.")))
}

/// From a JSON object with the flags' names.
pub fn options(text: &str) -> Result<Options, Error> {
    let given: Map<String, Value> =
        serde_json::from_str(text).map_err(|cause| Error::Input(format!("options: {cause}.")))?;
    // One by one first, so that an error names its option.
    for (name, value) in &given {
        typed::<Options>(name, json!({ name: value }))?;
    }
    typed("options", given.into())
}

/// The share that is done, the evaluations, and each plan's cost and delay.
type State = (f64, u64, Vec<(f64, f64)>);

/// Shared between a search and the Python thread that waits for it.
#[pyclass(frozen, module = "loopfront._native")]
#[derive(Default)]
pub struct Watch {
    is_stopped: AtomicBool,
    latest: Mutex<Option<State>>,
}

#[pymethods]
impl Watch {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// `None` if nothing has been reported since the last call.
    fn take_progress(&self) -> Option<State> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

impl Watch {
    pub fn over<T: Send, E: Into<Failure>>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(loopfront::Watch<'_>) -> Result<T, E> + Send,
    ) -> Outcome<T> {
        let listener = |progress: &Progress<'_>| {
            let state = (progress.done(), progress.evaluations(), progress.front().collect());
            *self.latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(state);
        };
        let watch = loopfront::Watch::default().on_progress(&listener).stop_when(&self.is_stopped);
        detached(py, || work(watch).map_err(Into::into))
    }
}

#[pyclass(frozen, get_all, module = "loopfront._native")]
pub struct Summary {
    text: String,
    json: String,
    notes: Vec<String>,
}

impl From<loopfront::Summary> for Summary {
    fn from(summary: loopfront::Summary) -> Self {
        Self { text: summary.to_string(), json: summary.json(), notes: summary.notes().to_vec() }
    }
}
