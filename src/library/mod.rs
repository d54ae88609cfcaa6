//! The public calls that tell of their work in a [`Summary`]. The command line and the Python package
//! both go through here.

mod experiment;
mod given_front;
mod instance;
mod run;

use std::fmt;

pub use experiment::Experiment;
pub use instance::Family;

/// What a command would print. It displays as text for people.
#[derive(Clone, Debug)]
pub struct Summary {
    text: String,
    pub(crate) json: serde_json::Value,
    notes: Vec<String>,
}

impl Summary {
    fn new(text: String, json: serde_json::Value) -> Self {
        Self { text, json, notes: Vec::new() }
    }

    /// What the command prints with `--json`.
    pub fn json(&self) -> String {
        self.json.to_string()
    }

    /// What held the work back, or was not as asked.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
