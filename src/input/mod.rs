//! Tables to a validated network, and back.
//!
//! [`files`] are read into [`sheet`]s of plain cells. These may be [`untidy`], and are cleaned into
//! typed [`table`]s, with a [`mapping`] if their names need one. The tables are [`arrange`]d as the
//! format has them, with their [`units`] converted and their rate [`cards`] priced. They are searched for [`slips`], and [`interpret`]ed as a network.
//!
//! A guess that can change a number is never silent. What is clear is read, what is ambiguous or
//! very likely a slip is an error that says how to settle it, and what is merely odd is a warning.

mod anywhere;
mod arrange;
mod builder;
mod cards;
mod decided;
mod demand;
mod design;
mod distances;
mod files;
mod flow_limits;
mod frame;
#[cfg(any(test, feature = "internals"))]
pub mod fuzz;
mod groups;
mod interpret;
mod lanes;
mod limits;
mod mapping;
mod names;
mod outages;
mod periods;
mod places;
mod problem;
mod processes;
mod rates;
mod reading;
mod safety_stock;
mod schema;
mod sea;
mod sheet;
mod sites;
mod slips;
mod stock;
mod table;
#[cfg(test)]
mod tests;
mod units;
mod untidy;
mod values;
mod what_if;
mod yields;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

pub use anywhere::{Candidate, NewSites, PlaceAt, Placed};
pub use arrange::ADDED_SUPPLY;
use arrange::Arranged;
pub use builder::Builder;
pub use cards::Sample;
pub use design::GivenDesign;
use files::Catalogue;
pub use files::{CodePage, is_workbook, tables_in};
pub use frame::{Cell, Frame};
pub use mapping::{Mapping, draft};
pub use places::{Town, towns};
pub use problem::{Place, Problem, Problems, did_you_mean, printable, quoted};
pub use rates::Slope;
pub use reading::{AddUp, BlankLabels, DateOrder, Decimal, Reading};
pub use schema::{Column, TableKind};
pub use sea::Crossing;
use sha2::{Digest, Sha256};
use sheet::Sheet;
pub use table::{Tables, Value};
pub use untidy::aliases::{folded, role as role_named};
use untidy::parts::{self, Part};
pub use untidy::period_length::{horizon_in_words, is_monthly};
use untidy::{Cleaned, Subject, Understood};
pub use what_if::{Scaled, Scaling, WhatIf, as_typed, facility, period_named, sites_of_group};

use crate::error::{Error, Result};
use crate::model::{Network, SiteId};

/// A file's name and contents.
pub type File = (String, Vec<u8>);

/// A validated network, with the tables that describe it.
#[derive(Clone, Debug)]
pub struct Instance {
    pub(crate) tables: Tables,
    pub(crate) network: Network,
    pub(crate) provenance: Provenance,
}

/// How an instance was read, and changed since.
#[derive(Clone, Debug, Default)]
pub(crate) struct Provenance {
    /// The warnings, and then the notes.
    remarks: Vec<String>,
    warning_count: usize,
    pub sheets: Vec<Understood>,
    /// The files and sheets that gave nothing.
    pub unread: Vec<String>,
    /// A lane of each kind that a rate card has priced.
    pub samples: Vec<Sample>,
    /// Each site that was placed by its city, with that town.
    pub placements: Vec<(String, String)>,
    /// Whether the tables had no facility, so that a row with `anywhere` was added.
    has_proposed_sites: bool,
    /// The rows with `anywhere` that have become candidates.
    pub placed: Vec<Placed>,
    /// Each change, in a few words.
    pub what_if: Vec<String>,
    /// Whether today's sites were listed apart.
    pub has_baseline: bool,
    /// The sites that stand today, though a what-if has closed them.
    pub closed_since_today: Vec<SiteId>,
}

impl Provenance {
    pub fn warnings(&self) -> &[String] {
        &self.remarks[..self.warning_count]
    }

    pub fn notes(&self) -> &[String] {
        &self.remarks[self.warning_count..]
    }

    pub fn note(&mut self, note: String) {
        self.remarks.push(note);
    }
}

impl Instance {
    /// Reads a folder of CSV files, a zip of one, or a workbook (xlsx, xlsb, xls or ods).
    ///
    /// # Errors
    ///
    /// [`Error::Input`] lists every problem found, each with its file, row, column and value.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::read_with(path, &Reading::default())?)
    }

    /// The same with some choices settled.
    ///
    /// # Errors
    ///
    /// Every problem found.
    pub fn read_with(path: impl AsRef<Path>, reading: &Reading) -> Result<Self, Problems> {
        let path = path.as_ref();
        let is_verbatim = reading.is_verbatim || files::is_run_copy(path);
        let reading = &Reading { is_verbatim, ..reading.clone() };
        let mut problems = Problems::default();
        let catalogue = Catalogue::open(path, reading, &mut problems)?;
        Self::from_catalogue(&path.display().to_string(), catalogue, reading, problems)
    }

    /// Reads tables in memory, as if they were the sheets of a workbook.
    ///
    /// # Errors
    ///
    /// Every problem found.
    pub fn from_frames(frames: Vec<Frame>, reading: &Reading) -> Result<Self, Problems> {
        let catalogue = Catalogue::of(frames.into_iter().map(|frame| frame.sheet).collect());
        Self::from_catalogue("the tables", catalogue, reading, Problems::default())
    }

    fn from_catalogue(
        source: &str,
        mut catalogue: Catalogue,
        reading: &Reading,
        mut problems: Problems,
    ) -> Result<Self, Problems> {
        let mut parts = parts::assign(&catalogue.entries, &reading.mapping, &mut problems);
        let consulted = parts.iter().flat_map(|part| part.consulted.iter().copied());
        let wanted: BTreeSet<_> = parts.iter().map(|part| part.sheet).chain(consulted).collect();
        let unread =
            catalogue.entries.iter().enumerate().filter(|(index, _)| !wanted.contains(index));
        let unread = unread.map(|(_, entry)| entry.source.clone()).collect();
        let mut sheets = catalogue.load(wanted, reading, &mut problems)?;
        for ((subject, sheet), index) in reading.mapping.own_sheets().zip(catalogue.entries.len()..)
        {
            parts.push(Part::plain(subject, index));
            sheets.insert(index, sheet);
        }
        drop(catalogue);
        let mut instance = Self::from_parts(source, parts, sheets, reading, problems)?;
        instance.provenance.unread = unread;
        if let Some(source) =
            instance.provenance.unread.first().filter(|_| instance.provenance.has_proposed_sites)
        {
            let message = "this is not read, and no other table lists a facility. If it holds the \
                           sites, name it sites. If not, remove it, and the program proposes some.";
            return Err(Place::whole(source).problem(message).into());
        }
        Ok(instance)
    }

    /// Reads CSV texts, each given with its table's name.
    pub(crate) fn from_csv(texts: &[(&str, &str)]) -> Result<Self> {
        let mut sheets = Vec::new();
        for (name, text) in texts {
            let sheet = files::parse(name, text)?;
            sheets.extend(untidy::aliases::subject(name).map(|(subject, _)| (subject, sheet)));
        }
        Self::from_sheets("the tables", sheets, &Reading::default(), Problems::default())
    }

    fn from_sheets(
        source: &str,
        sheets: Vec<(Subject, Sheet)>,
        reading: &Reading,
        problems: Problems,
    ) -> Result<Self> {
        let parts =
            sheets.iter().zip(0..).map(|(sheet, index)| Part::plain(sheet.0, index)).collect();
        let sheets = sheets.into_iter().map(|(_, sheet)| sheet).enumerate().collect();
        Ok(Self::from_parts(source, parts, sheets, reading, problems)?)
    }

    fn from_parts(
        source: &str,
        parts: Vec<Part>,
        sheets: BTreeMap<usize, Sheet>,
        reading: &Reading,
        mut problems: Problems,
    ) -> Result<Self, Problems> {
        let cleaned = untidy::clean(source, parts, &sheets, reading, &mut problems)?;
        drop(sheets);
        let Some(Cleaned { mut tables, times, mentions, understood }) = cleaned else {
            return Err(problems);
        };
        let Arranged { placements, samples, has_proposed_sites } =
            arrange::arrange(&mut tables, times, mentions, reading, &mut problems);
        slips::inspect(&tables, reading.is_verbatim, &mut problems);
        let network = interpreted(&tables, &mut problems);
        let remarks =
            problems.warnings.iter().chain(&problems.notes).map(Problem::to_string).collect();
        let warning_count = problems.warnings.len();
        let provenance = Provenance {
            remarks,
            warning_count,
            sheets: understood,
            placements,
            samples,
            has_proposed_sites,
            ..Provenance::default()
        };
        Ok(Self { tables, network: network.ok_or(problems)?, provenance })
    }

    /// What was odd, ignored or assumed while reading, such as an unknown column.
    pub fn notes(&self) -> &[String] {
        &self.provenance.remarks
    }

    /// Those of the [notes](Self::notes) that may have changed a number. They come first there.
    pub fn warnings(&self) -> &[String] {
        self.provenance.warnings()
    }

    /// Validates tables that code has made.
    pub(crate) fn from_tables(mut tables: Tables) -> Result<Self> {
        let mut problems = Problems::default();
        for kind in TableKind::ALL {
            values::validate(&mut tables[kind], &Reading::verbatim(), &mut problems);
        }
        arrange::complete(&mut tables, &Reading::verbatim(), &mut problems);
        let network = interpreted(&tables, &mut problems).ok_or(problems)?;
        Ok(Self { tables, network, provenance: Provenance::default() })
    }

    /// The clean tables, each as the name and contents of a CSV file.
    ///
    /// # Errors
    ///
    /// Only if memory runs out.
    pub fn files(&self) -> Result<Vec<File>> {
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

/// The SHA-256 of files' names and contents, in hexadecimal.
pub fn fingerprint(files: &[File]) -> String {
    let mut hash = Sha256::new();
    for (name, bytes) in files {
        hash.update(format!("{name}\n{}\n", bytes.len()));
        hash.update(bytes);
    }
    format!("{:x}", hash.finalize())
}

/// `None` if there is any problem.
fn interpreted(tables: &Tables, problems: &mut Problems) -> Option<Network> {
    for kind in [TableKind::Sites, TableKind::Demand] {
        if tables[kind].is_empty() {
            problems.add(tables[kind].problem("this table has no rows. Add at least one.".into()));
        }
    }
    let network = interpret::interpret(tables, problems).map_err(|limit| problems.add(limit));
    network.ok().filter(|_| problems.is_empty())
}
