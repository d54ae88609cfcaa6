//! The library's errors become the package's exceptions.

use loopfront::{Diagnosis, Error, Problem, Problems};
use pyo3::prelude::*;

pub enum Failure {
    Library(Error),
    NoPlan(Diagnosis),
    Tables(Problems),
    Python(PyErr),
}

pub type Outcome<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

impl From<loopfront::Failure> for Failure {
    fn from(failure: loopfront::Failure) -> Self {
        match failure {
            loopfront::Failure::NoPlan(diagnosis) => Self::NoPlan(diagnosis),
            other => Self::Library(other.into()),
        }
    }
}

impl From<Problems> for Failure {
    fn from(problems: Problems) -> Self {
        Self::Tables(problems)
    }
}

impl From<PyErr> for Failure {
    fn from(error: PyErr) -> Self {
        Self::Python(error)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        Python::attach(|py| exception(py, failure).map_or_else(|error| error, Self::from_value))
    }
}

fn exception(py: Python<'_>, failure: Failure) -> PyResult<Bound<'_, PyAny>> {
    let module = py.import("loopfront._errors")?;
    let error = match failure {
        Failure::Python(error) => return Err(error),
        Failure::Library(error) => error,
        Failure::NoPlan(diagnosis) => {
            let message = diagnosis.to_string();
            let repairs: Vec<_> = diagnosis.repairs.iter().map(ToString::to_string).collect();
            return match diagnosis.is_proven {
                true => {
                    module.call_method1("InfeasibleError", (message, diagnosis.causes, repairs))
                }
                false => module.call_method1("NoPlanFoundError", (message, repairs)),
            };
        }
        Failure::Tables(problems) => {
            let with_parts = |own: &Problem| {
                let (column, value) = own.cell().unzip();
                module.call_method1(
                    "Problem",
                    (own.source(), own.row(), column, value, own.message()),
                )
            };
            let listed = problems.iter().map(with_parts).collect::<PyResult<Vec<_>>>()?;
            return module.call_method1("InputError", (problems.to_string(), listed));
        }
    };
    let message = error.to_string();
    match error {
        Error::Input(_) => module.call_method1("InputError", (message,)),
        Error::Infeasible(_) => module.call_method1("InfeasibleError", (message,)),
        Error::NoPlanFound(_) => module.call_method1("NoPlanFoundError", (message,)),
        _ => module.call_method1("LoopfrontError", (message,)),
    }
}
