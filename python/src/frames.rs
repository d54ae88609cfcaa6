//! Columns of Python values become the library's frames.

use std::path::PathBuf;

use loopfront::{Cell, Frame, Reading};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyList, PyString};

use crate::errors::Outcome;

/// Other threads get their turn after so many rows, so that Ctrl-C is heard.
const ROWS_AT_ONCE: usize = 50_000;
/// Larger whole numbers lose digits as floats.
const MOST_EXACT: u64 = 1 << 53;

/// A table's name, and its columns, each with its heading first.
#[derive(FromPyObject)]
pub struct Columns<'py>(String, Vec<Bound<'py, PyList>>);

/// One table: in a CSV file, or in memory.
#[derive(FromPyObject)]
pub enum Table<'py> {
    File(PathBuf),
    Memory(Columns<'py>),
}

/// Choices by their flags' names.
pub fn reading(choices: &[(String, String)]) -> Outcome<Reading> {
    let mut reading = Reading::default();
    choices.iter().try_for_each(|(name, value)| reading.set(name, value))?;
    Ok(reading)
}

impl Table<'_> {
    pub fn frame(&self, py: Python<'_>, reading: &Reading) -> Outcome<Frame> {
        match self {
            Self::File(path) => Ok(Frame::read(path, reading)?),
            Self::Memory(columns) => columns.frame(py),
        }
    }
}

impl Columns<'_> {
    pub fn frame(&self, py: Python<'_>) -> Outcome<Frame> {
        let Self(name, columns) = self;
        let make_plain = py.import("loopfront._frames")?.getattr("plain")?;
        let mut frame = Frame::new(name);
        let mut values = Vec::new();
        for row in 0..columns.first().map_or(0, |first| first.len()) {
            values.clear();
            for column in columns {
                let value = column.get_item(row)?;
                values.push(if cell(&value).is_some() {
                    value
                } else {
                    make_plain.call1((value,))?
                });
            }
            frame.push(values.iter().map(|value| cell(value).unwrap_or(Cell::Blank)))?;
            if row % ROWS_AT_ONCE == 0 {
                py.detach(std::thread::yield_now);
            }
        }
        Ok(frame)
    }
}

/// `None` for a value that must first be made plain.
fn cell<'a>(value: &'a Bound<'_, PyAny>) -> Option<Cell<'a>> {
    if let Ok(text) = value.cast_exact::<PyString>() {
        text.to_str().ok().map(Cell::Text)
    } else if let Ok(number) = value.cast_exact::<PyFloat>() {
        Some(Cell::Number(number.value()))
    } else if value.is_exact_instance_of::<PyInt>() {
        let whole = value.extract::<i64>().ok().filter(|own| own.unsigned_abs() <= MOST_EXACT);
        whole.map(|own| Cell::Number(own as f64))
    } else {
        value.is_none().then_some(Cell::Blank)
    }
}
