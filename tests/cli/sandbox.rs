//! A temporary folder to run the program in.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub type Row = HashMap<String, String>;

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// It starts with copies of the shipped instances.
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for name in ["tiny", "europe", "wang-hsu"] {
            sandbox.copy_in(&format!("instances/{name}"), name);
        }
        sandbox
    }

    pub fn copy_in(&self, from: &str, to: &str) {
        fs::create_dir_all(self.path(to)).unwrap();
        for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(from)).unwrap() {
            let (entry, to) = (entry.unwrap(), Path::new(to));
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                self.copy_in(&format!("{from}/{name}"), to.join(&name).to_str().unwrap());
            } else {
                fs::copy(entry.path(), self.path(to.join(name))).unwrap();
            }
        }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn replace(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old), "{name} has no {old}");
        self.write(name, &self.read(name).replace(old, new));
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// Cost and delay of each plan of a run, to three decimals.
    pub fn front(&self, run: &str) -> Vec<(f64, f64)> {
        let rounded = |row: &Row, column| (number(row, column) * 1e3).round() / 1e3;
        let rows = self.rows(&format!("{run}/front.csv"));
        rows.iter().map(|row| (rounded(row, "cost"), rounded(row, "delay"))).collect()
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loopfront"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs a line that must end with this status, and gives standard output and error.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}\n{out}\n{err}");
        (out, err)
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        self.run(line, 0).0
    }

    #[track_caller]
    pub fn ok_json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    pub fn fails(&self, line: &str, status: i32, words: &str) {
        let (_, message) = self.run(line, status);
        assert!(message.contains(words), "{words:?} is not in: {message}");
    }
}

pub fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}
