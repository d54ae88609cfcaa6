//! Finds a sheet's header, and what each of its cells heads.

use std::collections::HashSet;
use std::sync::Arc;

use super::{aliases, periods};
use crate::input::problem::{Place, Problems, did_you_mean, quoted};
use crate::input::schema::{Column, TableKind};
use crate::input::sheet::{Cell, Sheet, SheetRow};

/// Titles and notes above the header may take this many filled rows.
const MOST_TITLE_ROWS: usize = 50;

#[derive(Clone, Debug, PartialEq)]
pub enum Heading {
    /// With whether the heading says that its figures are percentages.
    Column(Column, bool),
    /// A period of the demand, or a destination of the lanes.
    Across(Arc<str>),
    Ignored,
}

/// What the tables that were read earlier define.
#[derive(Default)]
pub struct Known {
    pub sites: HashSet<Arc<str>>,
    pub periods: HashSet<Arc<str>>,
}

pub struct Header<'a> {
    kind: TableKind,
    pub row: SheetRow<'a>,
    /// By the sheet's column.
    pub headings: Vec<Option<Heading>>,
}

/// In a table with a column for each period or destination: what heads them, and what they hold.
pub fn across(kind: TableKind) -> Option<[Column; 2]> {
    match kind {
        TableKind::Demand => Some([Column::Period, Column::Quantity]),
        TableKind::Lanes => Some([Column::To, Column::UnitCost]),
        _ => None,
    }
}

impl<'a> Header<'a> {
    /// The row that lacks the fewest required columns and names the most. `None` for an empty sheet.
    pub fn find(kind: TableKind, sheet: &'a Sheet, known: &Known) -> Option<Self> {
        let headers = sheet.rows().take(MOST_TITLE_ROWS).map(|row| Self::read(kind, row, known));
        headers.min_by_key(|header| {
            (
                header.missing().len(),
                header.is_wide(),
                std::cmp::Reverse(if header.is_wide() { 0 } else { header.columns().count() }),
            )
        })
    }

    pub fn read(kind: TableKind, row: SheetRow<'a>, known: &Known) -> Self {
        let mut header = Self {
            kind,
            row,
            headings: vec![None; row.cells().last().map_or(0, |cell| cell.column + 1)],
        };
        let named: Vec<_> =
            row.cells().map(|cell| (cell, aliases::column(kind, cell.text))).collect();
        for &(cell, name) in &named {
            // An alias gives way to the column's own name.
            let name = name.filter(|&(column, is_alias)| {
                !is_alias || named.iter().all(|other| other.1 != Some((column, false)))
            });
            let is_percent = aliases::split_unit(cell.text).1 == Some("%");
            header.headings[cell.column] = Some(
                name.map_or(Heading::Ignored, |(column, _)| Heading::Column(column, is_percent)),
            );
        }
        match kind {
            TableKind::Demand if !header.has(Column::Period) => header.find_periods(known),
            TableKind::Lanes if !header.has(Column::To) => header.find_destinations(known),
            _ => {}
        }
        header
    }

    fn find_periods(&mut self, known: &Known) {
        let is_period =
            |label: &&str| known.periods.contains(*label) || periods::moments(label).is_some();
        for cell in self.row.cells() {
            let (word, rest) = cell.text.split_once([' ', '_']).unwrap_or_default();
            let rest = aliases::column(self.kind, word)
                .filter(|&(column, _)| matches!(column, Column::Quantity | Column::Period))
                .map(|_| rest);
            if let Some(label) = [Some(cell.text), rest]
                .into_iter()
                .flatten()
                .map(periods::tidy)
                .find(is_period)
                .filter(|_| !self.has(Column::Quantity))
            {
                self.headings[cell.column] = Some(Heading::Across(label.into()));
            }
        }
    }

    /// A matrix has sites along its top. Its first column, whatever heads it, has the origins.
    fn find_destinations(&mut self, known: &Known) {
        let Some(first) =
            self.row.cells().find(|cell| cell.column > 0 && known.sites.contains(cell.text))
        else {
            return;
        };
        let cells = || self.row.cells().filter(move |cell| cell.column >= first.column);
        if cells().any(|cell| cell.is_number && !known.sites.contains(cell.text))
            || 2 * cells().filter(|cell| known.sites.contains(cell.text)).count() < cells().count()
        {
            return;
        }
        let is_product = |heading: &Option<Heading>| {
            matches!(heading, Some(Heading::Column(Column::Product, _)))
        };
        let left = self
            .row
            .cells()
            .map(|cell| cell.column)
            .chain(self.row.next_indent())
            .min()
            .unwrap_or(0);
        let Some(origins) = (left..first.column).find(|&at| !is_product(&self.headings[at])) else {
            return;
        };
        if !self.has(Column::From) {
            self.headings[origins] = Some(Heading::Column(Column::From, false));
        }
        for cell in self.row.cells().filter(|cell| cell.column > origins) {
            if known.sites.contains(cell.text)
                || self.headings[cell.column] == Some(Heading::Ignored)
            {
                self.headings[cell.column] = Some(Heading::Across(cell.text.into()));
            }
        }
    }

    fn columns(&self) -> impl Iterator<Item = Column> {
        self.headings.iter().filter_map(|heading| {
            if let Some(Heading::Column(column, _)) = heading { Some(*column) } else { None }
        })
    }

    fn has(&self, wanted: Column) -> bool {
        self.columns().any(|column| column == wanted)
    }

    pub fn is_wide(&self) -> bool {
        self.headings.iter().any(|heading| matches!(heading, Some(Heading::Across(_))))
    }

    pub fn missing(&self) -> Vec<Column> {
        let given = across(self.kind).filter(|_| self.is_wide());
        self.kind
            .required()
            .iter()
            .copied()
            .filter(|&column| !(column == Column::Quantity && self.has(Column::Returns)))
            .filter(|&column| {
                !self.has(column) && given.is_none_or(|given| !given.contains(&column))
            })
            .collect()
    }

    /// Reports what is ignored, missing or there twice, and tells whether the header can be used.
    pub fn report(&self, source: &str, problems: &mut Problems) -> bool {
        let problem = |message: String| Place::row(source, self.row.line).problem(message);
        let (mut seen, mut is_usable): (Vec<(Column, Cell<'_>)>, _) = (Vec::new(), true);
        for cell in self.row.cells() {
            match self.headings[cell.column] {
                Some(Heading::Ignored) => {
                    let hint = did_you_mean(
                        cell.text,
                        self.kind.columns().iter().map(|column| column.name()),
                    );
                    let known = || {
                        format!(
                            " The columns of {} are: {}.",
                            self.kind.name(),
                            self.kind
                                .columns()
                                .iter()
                                .map(|c| c.name())
                                .collect::<Vec<_>>()
                                .join(", ")
                        )
                    };
                    problems.note(problem(format!(
                        "the column {} is ignored.{}",
                        quoted(cell.text),
                        if hint.is_empty() { known() } else { hint }
                    )));
                }
                Some(Heading::Column(column, is_percent)) => {
                    if let Some((_, first)) = seen.iter().find(|(other, _)| *other == column) {
                        problems.add(problem(format!(
                            "both {} and {} give the {}. Rename or delete one of the two.",
                            quoted(first.text),
                            quoted(cell.text),
                            column.name()
                        )));
                        is_usable = false;
                    }
                    if let Some(unit) = aliases::split_unit(cell.text)
                        .1
                        .filter(|_| !is_percent && column.content().is_number())
                    {
                        problems.note(problem(format!(
                            "the figures of {} are taken as they stand; {} converts nothing.",
                            column.name(),
                            quoted(unit)
                        )));
                    }
                    seen.push((column, cell));
                }
                _ => {}
            }
        }
        let missing: Vec<_> = self.missing().into_iter().map(Column::name).collect();
        if !missing.is_empty() {
            let or = if missing == ["quantity"] {
                ", or head a column with each period of the periods table"
            } else {
                ""
            };
            problems.add(problem(format!(
                "the header lacks the column {}. Add it{or}.",
                missing.join(", ")
            )));
        }
        is_usable && missing.is_empty()
    }
}
