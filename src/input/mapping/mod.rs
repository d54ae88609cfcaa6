//! A TOML file that says how to read the user's own files: which is which table, which heading is
//! which column, and what they leave out.

mod draft;
mod prepare;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

pub use draft::draft;
pub use prepare::prepare;
use prepare::{Filter, Lookup, Rows};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::files::{self, CodePage};
use super::problem::{Place, Problems, did_you_mean, quoted};
use super::reading::{AddUp, BlankLabels, DateOrder, Decimal};
use super::schema::{Column, TableKind};
use super::sheet::{Cell, Sheet};
use super::units::Currency;
use super::untidy::Subject;
use super::untidy::aliases::folded;

const CHOICES: [&str; 7] =
    ["decimal", "encoding", "dates", "add_up", "blank_labels", "ignore", "exchange_rates"];

#[derive(Clone, Debug, Default)]
pub struct Mapping {
    /// Its file's name, for messages.
    pub source: String,
    pub decimal: Option<Decimal>,
    pub encoding: Option<CodePage>,
    pub dates: Option<DateOrder>,
    pub add_up: Option<AddUp>,
    pub blank_labels: Option<BlankLabels>,
    /// Files and sheets.
    pub ignore: Vec<String>,
    /// What one of each is worth in the instance's currency.
    pub exchange_rates: Vec<(Currency, f64)>,
    pub tables: Vec<(Subject, Rules)>,
}

/// A column of the user's, by its heading or by its number from 1.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "give a heading in quotes, or a column's number")]
pub enum Selector {
    Text(String),
    Number(u8),
}

/// The unit of a column's figures, in place of what its heading says.
#[derive(Clone, Debug, Deserialize)]
#[serde(
    untagged,
    deny_unknown_fields,
    expecting = "give a unit in quotes, or { column = \"its heading\" }"
)]
pub enum UnitRule {
    Text(String),
    Column { column: Selector },
}

/// How to read one file or sheet as one table.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    /// `None` for the one that has the table's name.
    pub source: Option<String>,
    /// 0 if there is no header.
    pub header_row: Option<usize>,
    pub columns: Vec<(Column, Selector)>,
    /// In `demand`: the columns that hold the quantities of a period, each with its label.
    pub periods: Vec<(Selector, String)>,
    /// For the cells that are blank.
    pub constants: Vec<(Column, String)>,
    pub factors: Vec<(Column, f64)>,
    pub units: Vec<(Column, UnitRule)>,
    /// What stands for what, by [`folded`] text.
    pub values: Vec<(Column, BTreeMap<String, String>)>,
    /// Headings, each [`folded`].
    pub ignore: Vec<String>,
    /// In a matrix, whether the origins are along the top.
    pub is_transposed: bool,
    /// Rows that no file has.
    pub rows: Vec<Vec<(Column, String)>>,
    pub skipped: Vec<RangeInclusive<usize>>,
    pub filters: Vec<Filter>,
    pub lookups: Vec<Lookup>,
}

/// [`Rules`] as they are written.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Section {
    source: Option<String>,
    header_row: Option<usize>,
    columns: BTreeMap<String, Selector>,
    periods: BTreeMap<String, Selector>,
    constants: BTreeMap<String, Scalar>,
    factors: BTreeMap<String, f64>,
    units: BTreeMap<String, UnitRule>,
    values: BTreeMap<String, BTreeMap<String, Scalar>>,
    ignore: Vec<String>,
    transposed: bool,
    rows: Vec<BTreeMap<String, Scalar>>,
    skip_rows: Vec<Rows>,
    keep: BTreeMap<String, Scalars>,
    drop: BTreeMap<String, Scalars>,
    lookups: Vec<Lookup>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "give a number, a text in quotes, or a list of those")]
enum Scalars {
    One(Scalar),
    Several(Vec<Scalar>),
}

impl Scalars {
    fn into_texts(self) -> Vec<String> {
        match self {
            Self::One(one) => vec![one.into_text()],
            Self::Several(all) => all.into_iter().map(Scalar::into_text).collect(),
        }
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "give a number, or a text in quotes")]
enum Scalar {
    Text(String),
    Number(f64),
    Truth(bool),
}

impl Scalar {
    fn into_text(self) -> String {
        match self {
            Self::Text(text) => text,
            Self::Number(number) => number.to_string(),
            Self::Truth(truth) => if truth { "yes" } else { "no" }.into(),
        }
    }
}

fn typed<T: DeserializeOwned>(value: toml::Value) -> Result<T, String> {
    value
        .try_into()
        .map_err(|cause| format!("{}. Correct it.", cause.to_string().trim().replace('\n', " ")))
}

fn exchange_rate((name, rate): (String, f64)) -> Result<(Currency, f64), String> {
    let currency = Currency::named(&name).filter(|_| rate.is_finite() && rate > 0.0);
    let wrong = || {
        format!("{} needs a currency's code and a rate above 0, like SEK = 0.09.", quoted(&name))
    };
    currency.map(|currency| (currency, rate)).ok_or_else(wrong)
}

fn subjects() -> impl Iterator<Item = Subject> {
    TableKind::ALL.into_iter().map(Subject::Table).chain([Subject::Times, Subject::Zones])
}

impl Mapping {
    pub fn read(path: &Path) -> Result<Self, Problems> {
        let source = path.display().to_string();
        let text = String::from_utf8(files::load(path, &source)?).map_err(|_| {
            Place::whole(&source).problem("this is not UTF-8. Save it with that encoding.")
        })?;
        Self::parse(&source, text.trim_start_matches('\u{feff}'))
    }

    pub fn parse(source: &str, text: &str) -> Result<Self, Problems> {
        let document: toml::Table = text.parse().map_err(|cause: toml::de::Error| {
            let before = text.get(..cause.span().map_or(0, |span| span.start)).unwrap_or("");
            let place = Place::row(source, before.matches('\n').count() + 1);
            place.problem(format!("{}. Correct it; a mapping is written in TOML.", cause.message()))
        })?;
        let mut mapping = Self { source: source.into(), ..Self::default() };
        let mut problems = Problems::default();
        for (key, value) in document {
            if let Err(message) = mapping.take(&key, value) {
                problems.add(Place::whole(&format!("{source}, {}", quoted(&key))).problem(message));
            }
        }
        if problems.is_empty() { Ok(mapping) } else { Err(problems) }
    }

    fn take(&mut self, key: &str, value: toml::Value) -> Result<(), String> {
        match key {
            "decimal" => self.decimal = Some(typed(value)?),
            "encoding" => self.encoding = Some(typed::<String>(value)?.parse()?),
            "dates" => self.dates = Some(typed(value)?),
            "add_up" => self.add_up = Some(typed(value)?),
            "blank_labels" => self.blank_labels = Some(typed(value)?),
            "ignore" => self.ignore = typed(value)?,
            "exchange_rates" => {
                let rates = typed::<BTreeMap<String, f64>>(value)?.into_iter().map(exchange_rate);
                self.exchange_rates = rates.collect::<Result<_, _>>()?;
            }
            _ => {
                let subject = subjects().find(|own| own.name() == key).ok_or_else(|| {
                    let hint = did_you_mean(key, subjects().map(Subject::name).chain(CHOICES));
                    format!(
                        "this is no table.{hint} Name a table, or one of: {}.",
                        CHOICES.join(", ")
                    )
                })?;
                let sections = if let toml::Value::Array(all) = value { all } else { vec![value] };
                for section in sections {
                    self.tables.push((subject, Rules::of(subject.kind(), typed(section)?)?));
                }
            }
        }
        Ok(())
    }

    /// Whether a file is, or holds, the source of some table.
    pub fn names(&self, file: &str) -> bool {
        let file = folded(file);
        let mut sources = self.tables.iter().flat_map(|(_, rules)| {
            rules.source.iter().chain(rules.lookups.iter().map(|own| &own.source))
        });
        sources.any(|source| folded(source).split('/').next() == Some(&file))
    }

    /// For the file or sheet that has a table's own name.
    pub fn rules_by_default(&self, subject: Subject) -> Rules {
        let mut own = self.tables.iter().filter(|own| own.0 == subject && own.1.source.is_none());
        own.next().map(|own| own.1.clone()).unwrap_or_default()
    }

    /// The rows that it gives itself, as sheets.
    pub fn own_sheets(&self) -> impl Iterator<Item = (Subject, Sheet)> {
        let with_rows = self.tables.iter().filter(|(_, rules)| !rules.rows.is_empty());
        with_rows.map(|(subject, rules)| {
            let source = format!("{}, [{}] rows", self.source, subject.name());
            (*subject, sheet_of(source, subject.kind(), &rules.rows))
        })
    }
}

/// A sheet with a table's columns in their order. Its first row of cells is row 2.
pub fn sheet_of(source: String, kind: TableKind, rows: &[Vec<(Column, String)>]) -> Sheet {
    let mut sheet = Sheet::new(source, None);
    for (place, column) in kind.columns().iter().enumerate() {
        sheet.push(1, Cell::text(place, column.name()));
    }
    for (row, line) in rows.iter().zip(2..) {
        for (place, column) in kind.columns().iter().enumerate() {
            let Some((_, text)) = row.iter().rfind(|cell| cell.0 == *column) else { continue };
            sheet.push(line, Cell::typed(place, text));
        }
    }
    sheet
}

/// The same with columns as keys.
fn by_column<T, U>(
    kind: TableKind,
    given: BTreeMap<String, T>,
    change: impl Fn(T) -> U,
) -> Result<Vec<(Column, U)>, String> {
    let names = || kind.columns().iter().map(|column| column.name());
    let entry =
        |(name, value): (String, T)| match kind.columns().iter().find(|own| own.name() == name) {
            Some(&column) => Ok((column, change(value))),
            None => Err(format!(
                "{} is no column of {}.{} Put one of these before the =: {}.",
                quoted(&name),
                kind.name(),
                did_you_mean(&name, names()),
                names().collect::<Vec<_>>().join(", ")
            )),
        };
    given.into_iter().map(entry).collect()
}

impl Rules {
    fn of(kind: TableKind, section: Section) -> Result<Self, String> {
        let factors = by_column(kind, section.factors, |factor| factor)?;
        let is_wrong = |(column, factor): &&(Column, f64)| {
            !(column.content().is_number() && factor.is_finite() && *factor != 0.0)
        };
        if let Some((column, _)) = factors.iter().find(is_wrong) {
            return Err(format!(
                "{} cannot take this factor. Give a number other than 0, for a column of numbers.",
                column.name()
            ));
        }
        if !section.periods.is_empty() && kind != TableKind::Demand {
            return Err("only demand can have a column for each period. Delete `periods`.".into());
        }
        if section.transposed && !matches!(kind, TableKind::Lanes | TableKind::Distances) {
            return Err(
                "only lanes, times and distances can be transposed. Delete `transposed`.".into()
            );
        }
        let by_folded = |values: BTreeMap<String, Scalar>| {
            values.into_iter().map(|(text, value)| (folded(&text), value.into_text())).collect()
        };
        let rows = section.rows.into_iter().map(|row| by_column(kind, row, Scalar::into_text));
        let units = by_column(kind, section.units, |unit| unit)?;
        if let Some((column, _)) =
            units.iter().find(|own| !own.0.content().is_number() && own.0 != Column::Value)
        {
            return Err(format!(
                "{} holds no figures, so it has no unit. Delete that line.",
                column.name()
            ));
        }
        let filter = |keeps| {
            move |(heading, texts): (String, Scalars)| {
                Filter::new(heading, keeps, texts.into_texts())
            }
        };
        let kept = section.keep.into_iter().map(filter(true));
        Ok(Self {
            units,
            skipped: section
                .skip_rows
                .into_iter()
                .map(Rows::into_range)
                .collect::<Result<_, _>>()?,
            filters: kept.chain(section.drop.into_iter().map(filter(false))).collect(),
            lookups: section.lookups,
            source: section.source,
            header_row: section.header_row,
            columns: by_column(kind, section.columns, |selector| selector)?,
            periods: section
                .periods
                .into_iter()
                .map(|(label, selector)| (selector, label))
                .collect(),
            constants: by_column(kind, section.constants, Scalar::into_text)?,
            factors,
            values: by_column(kind, section.values, by_folded)?,
            ignore: section.ignore.iter().map(|heading| folded(heading)).collect(),
            is_transposed: section.transposed,
            rows: rows.collect::<Result<_, _>>()?,
        })
    }

    pub fn ignores(&self, heading: &str) -> bool {
        !self.ignore.is_empty() && self.ignore.contains(&folded(heading))
    }

    pub fn factor(&self, column: Column) -> Option<f64> {
        self.factors.iter().find(|own| own.0 == column).map(|own| own.1)
    }

    pub fn unit(&self, column: Column) -> Option<&UnitRule> {
        self.units.iter().find(|own| own.0 == column).map(|own| &own.1)
    }

    /// Whether a filter or a lookup goes by a heading.
    pub fn consults(&self, heading: &str) -> bool {
        let filters = self.filters.iter().map(|own| &own.heading);
        filters
            .chain(self.lookups.iter().map(|own| &own.by))
            .any(|own| folded(own) == folded(heading))
    }

    /// What a cell's text stands for, if the mapping says.
    pub fn value(&self, column: Column, text: &str) -> Option<&str> {
        let (_, values) = self.values.iter().find(|own| own.0 == column)?;
        values.get(&folded(text)).map(String::as_str)
    }
}
