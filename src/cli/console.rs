//! What goes to the terminal. Results go to standard output, all else to standard error.

use std::fmt::Display;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use indicatif::{ProgressBar, ProgressStyle};

use crate::error::{Error, Result};
use crate::input::Instance;
use crate::report::text::printable;

pub struct Console;

/// Keeps line breaks, and disarms every other control character.
fn safe(text: impl Display) -> String {
    text.to_string().split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

// Failed writes are ignored throughout: a closed pipe means that nobody is listening.
impl Console {
    pub fn new() -> Self {
        Self
    }

    pub fn say(&self, text: impl Display) {
        _ = writeln!(std::io::stdout(), "{}", safe(text));
    }

    pub fn note(&self, text: impl Display) {
        _ = writeln!(std::io::stderr(), "note: {}", safe(text));
    }

    pub fn fail(&self, error: &Error) -> ExitCode {
        _ = writeln!(std::io::stderr(), "error: {}", safe(error));
        ExitCode::from(error.exit_code())
    }

    /// A bar that only shows on a terminal, and goes when it is dropped.
    pub fn progress(&self, steps: u64) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {elapsed}  {msg}");
        ProgressBar::new(steps)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_finish(indicatif::ProgressFinish::AndClear)
    }

    /// Reads an instance and passes its notes on.
    pub fn read(&self, path: &Path) -> Result<Instance> {
        let instance = Instance::read(path)?;
        instance.notes().iter().for_each(|note| self.note(note));
        Ok(instance)
    }
}
