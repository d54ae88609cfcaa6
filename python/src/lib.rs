//! `loopfront._native`: the library's calls, with Python's values and errors. The package around it
//! adds DataFrames, keywords and Ctrl-C.

mod errors;
mod frames;
mod instance;
mod run;
mod study;
mod work;

use std::ffi::OsString;
use std::io::Write;

use loopfront::cli::Explaining;
use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: Explaining = Explaining;

/// Runs the command line, and gives its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let status = py.detach(|| loopfront::cli::run(arguments));
    // Only a Rust program does this by itself as it ends.
    _ = std::io::stdout().flush();
    status
}

#[pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::instance::{Design, Instance};
    #[pymodule_export]
    use super::main;
    #[pymodule_export]
    use super::run::Run;
    #[pymodule_export]
    use super::study::{compare, warning_about};
    #[pymodule_export]
    use super::work::{Summary, Watch};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
