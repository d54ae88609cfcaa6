//! Tables to a validated network, and back.
//!
//! [`files`] are read into [`sheet`]s of plain cells. These may be [`untidy`], and are cleaned into
//! typed [`table`]s, which are [`interpret`]ed as a network.

mod builder;
mod complete;
mod demand;
mod design;
mod files;
mod groups;
mod interpret;
mod lanes;
mod limits;
mod names;
mod problem;
mod schema;
mod sheet;
mod sites;
mod table;
#[cfg(test)]
mod tests;
mod untidy;
mod values;
mod what_if;
mod yields;

use std::path::Path;

pub use builder::Builder;
pub use design::read_design;
pub use files::{is_workbook, tables_in};
pub use problem::{Place, Problem, Problems, printable, quoted};
pub use schema::{Column, TableKind};
use sha2::{Digest, Sha256};
pub use table::{Tables, Value};
pub use untidy::Decimal;
use untidy::Subject;
pub use what_if::WhatIf;

use crate::error::{Error, Result};
use crate::model::{Network, Point};

/// A file's name and contents.
pub type File = (String, Vec<u8>);

/// What settles a file that could be read in two ways.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    pub decimal: Option<Decimal>,
    /// For files that are not Unicode.
    pub encoding: Option<&'static encoding_rs::Encoding>,
}

/// A validated network, with the tables that describe it.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) tables: Tables,
    pub(crate) network: Network,
    notes: Vec<String>,
}

impl Instance {
    /// Reads a folder of CSV files, or a workbook (xlsx, xls or ods).
    ///
    /// # Errors
    ///
    /// [`Error::Input`] lists every problem found, each with its file, row, column and value.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path.as_ref(), Reading::default())
    }

    pub(crate) fn read_with(path: &Path, reading: Reading) -> Result<Self> {
        let mut problems = Problems::default();
        let sheets = files::read(path, reading, &mut problems)?;
        Self::from_sheets(&path.display().to_string(), sheets, reading, problems)
    }

    /// Reads CSV texts, each given with its table's name.
    pub(crate) fn from_csv(texts: &[(&str, &str)]) -> Result<Self> {
        let mut sheets = Vec::new();
        for (name, text) in texts {
            let sheet = files::parse(name, text)?;
            sheets.extend(untidy::aliases::subject(name).map(|(subject, _)| (subject, sheet)));
        }
        sheets.sort_by_key(|(subject, _)| *subject);
        Self::from_sheets("the tables", sheets, Reading::default(), Problems::default())
    }

    fn from_sheets(
        source: &str,
        sheets: Vec<(Subject, sheet::Sheet)>,
        reading: Reading,
        mut problems: Problems,
    ) -> Result<Self> {
        let has_tables = has_required_tables(source, &sheets, &mut problems);
        // Without one of its tables, every reference to that table would be reported too.
        match untidy::clean(sheets, reading, &mut problems)? {
            Some(tables) if has_tables => Self::interpret(tables, problems),
            _ => Err(problems.into()),
        }
    }

    /// What was ignored or assumed while reading, such as an unknown column.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Validates tables that code has made.
    pub(crate) fn from_tables(mut tables: Tables) -> Result<Self> {
        let mut problems = Problems::default();
        TableKind::ALL
            .into_iter()
            .for_each(|kind| values::validate(&mut tables[kind], &mut problems));
        Self::interpret(tables, problems)
    }

    fn interpret(mut tables: Tables, mut problems: Problems) -> Result<Self> {
        complete::complete(&mut tables, &mut problems);
        for kind in [TableKind::Sites, TableKind::Demand] {
            if tables[kind].is_empty() {
                problems
                    .add(tables[kind].problem("this table has no rows. Add at least one.".into()));
            }
        }
        match interpret::interpret(&tables, &mut problems) {
            Ok(network) if problems.is_empty() => {
                let notes = problems.notes.iter().map(Problem::to_string).collect();
                return Ok(Self { tables, network, notes });
            }
            Ok(_) => {}
            Err(limit) => problems.add(limit),
        }
        Err(problems.into())
    }

    /// The clean copy, as CSV files.
    pub(crate) fn files(&self) -> Result<Vec<File>> {
        let mut kinds: Vec<_> = self.tables.given().map(|table| table.kind).collect();
        if !kinds.contains(&TableKind::Lanes) && !kinds.contains(&TableKind::Rates) {
            kinds.push(TableKind::Lanes);
        }
        let file = |kind: TableKind| {
            let name = format!("{}.csv", kind.name());
            let bytes = files::to_csv(&self.tables[kind]);
            bytes
                .map_err(|cause| Error::writing(Path::new(&name), cause))
                .map(|bytes| (name, bytes))
        };
        kinds.into_iter().map(file).collect()
    }

    /// The clean copy, as an xlsx file.
    pub(crate) fn workbook(&self) -> Result<Vec<u8>> {
        files::to_workbook(&self.tables).map_err(|cause| {
            Error::Input(format!(
                "this instance does not fit in a workbook, whose sheets hold 1,048,576 rows: \
                 {cause} Keep it as a folder of CSV files."
            ))
        })
    }
}

/// Reads a CSV file with the columns `cost` and `delay`, or with those two and no header.
pub fn read_points(path: &Path, reading: Reading) -> Result<Vec<Point>> {
    let sheet = files::read_one(path, reading, &mut Problems::default())?;
    let rows = untidy::figures(&sheet, ["cost", "delay"], reading)?;
    if rows.is_empty() {
        return Err(Place::whole(&sheet.source)
            .problem("there are no points. Give a row of cost and delay for each.")
            .into());
    }
    Ok(rows.into_iter().map(|[cost, delay]| Point { cost, delay }).collect())
}

/// The SHA-256 of files' names and contents, in hexadecimal.
pub fn fingerprint(files: &[File]) -> String {
    let mut hash = Sha256::new();
    for (name, bytes) in files {
        hash.update(format!("{name}\n{}\n", bytes.len()));
        hash.update(bytes);
    }
    format!("{:x}", hash.finalize())
}

fn has_required_tables(
    source: &str,
    sheets: &[(Subject, sheet::Sheet)],
    problems: &mut Problems,
) -> bool {
    let has = |kind| sheets.iter().any(|(found, _)| *found == Subject::Table(kind));
    let needs = [
        ("sites", has(TableKind::Sites)),
        ("demand", has(TableKind::Demand)),
        ("lanes or rates", has(TableKind::Lanes) || has(TableKind::Rates)),
    ];
    for (name, _) in needs.iter().filter(|(_, is_there)| !is_there) {
        let message = format!("there is no {name} table. Add a file or sheet of that name.");
        problems.add(Place::whole(source).problem(message));
    }
    needs.iter().all(|&(_, is_there)| is_there)
}
