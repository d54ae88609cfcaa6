//! Tables to a validated network, and back.
//!
//! Files are read into [`sheet`]s of plain cells, [`clean`]ed into typed [`table`]s, and
//! [`interpret`]ed as a network. Only the first step knows about file formats.

mod clean;
mod complete;
mod folder;
mod interpret;
mod lanes;
mod limits;
mod names;
mod problem;
mod schema;
mod sheet;
mod table;
#[cfg(test)]
mod tests;
mod values;

use std::path::Path;

pub use problem::{Place, Problem, Problems, quoted};
pub use schema::{Column, TableKind};
use sha2::{Digest, Sha256};
pub use table::{Tables, Value};

use crate::error::{Error, Result};
use crate::model::Network;

/// A file's name and contents.
pub type File = (String, Vec<u8>);

/// A validated network, with the tables that describe it.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) tables: Tables,
    pub(crate) network: Network,
    notes: Vec<String>,
}

impl Instance {
    /// Reads a folder of CSV files.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] lists every problem found, each with its file, row, column and value.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mut problems = Problems::default();
        let sheets = folder::read(path, &mut problems)?;
        let mut is_whole = problems.is_empty();
        is_whole &= has_required_tables(path, &sheets, &mut problems);
        let mut tables = Tables::default();
        for (kind, sheet) in sheets {
            match clean::clean(kind, &sheet, &mut problems) {
                Some(table) => tables[kind] = table,
                None => is_whole = false,
            }
        }
        // Without one of its tables, every reference to that table would be reported too.
        if is_whole { Self::interpret(tables, problems) } else { Err(problems.into()) }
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
            let bytes = folder::to_csv(&self.tables[kind]);
            bytes
                .map_err(|cause| Error::writing(Path::new(&name), cause))
                .map(|bytes| (name, bytes))
        };
        kinds.into_iter().map(file).collect()
    }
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
    path: &Path,
    sheets: &[(TableKind, sheet::Sheet)],
    problems: &mut Problems,
) -> bool {
    let has = |kind| sheets.iter().any(|(found, _)| *found == kind);
    let needs = [
        ("sites", has(TableKind::Sites)),
        ("demand", has(TableKind::Demand)),
        ("lanes or rates", has(TableKind::Lanes) || has(TableKind::Rates)),
    ];
    for (name, _) in needs.iter().filter(|(_, is_there)| !is_there) {
        let message = format!("there is no {name} table. Add a file or sheet of that name.");
        problems.add(Place::whole(&path.display().to_string()).problem(message));
    }
    needs.iter().all(|&(_, is_there)| is_there)
}
