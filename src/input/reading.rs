//! What the user settles about files that could be read in two ways.

use serde::Deserialize;

use super::files::CodePage;
use super::mapping::Mapping;
use super::problem::{Place, Problems};

/// The sign between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum DateOrder {
    /// 01/02/2027 is in February
    DayFirst,
    /// 01/02/2027 is in January
    MonthFirst,
}

/// How order lines become demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum AddUp {
    /// Within the periods that the rows name, or that the periods table lists
    Period,
    Year,
    Quarter,
    Month,
}

/// What a blank means where labels are given once for each group of rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BlankLabels {
    /// The label above it, as in a pivot table
    Above,
    /// All periods, or all products
    All,
}

/// What is settled about tables that could be read in two ways. By default, nothing is.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub(crate) decimal: Option<Decimal>,
    /// For files that are not Unicode.
    pub(crate) encoding: Option<CodePage>,
    pub(crate) dates: Option<DateOrder>,
    pub(crate) add_up: Option<AddUp>,
    pub(crate) blank_labels: Option<BlankLabels>,
    pub(crate) mapping: Mapping,
    /// Whether code wrote the tables, as with a run's own copy. Then every row and blank is meant,
    /// and what would be asked about is only warned of.
    pub(crate) is_verbatim: bool,
}

/// One of an enum's values, or else which there are.
fn choice<T: clap::ValueEnum>(text: &str) -> Result<Option<T>, String> {
    T::from_str(text, true).map(Some).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<_> = values.map(|own| own.get_name().to_string()).collect();
        format!("use one of: {}.", names.join(", "))
    })
}

impl Reading {
    /// Settles one thing as its flag does: `mapping` (a path), `add_up`, `decimal`, `dates`,
    /// `blank_labels` or `encoding`.
    ///
    /// # Errors
    ///
    /// If the name or the value is unknown, or the mapping is wrong.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Problems> {
        let wrong = |why: String| Place::whole(&format!("{name}={value}")).problem(why);
        match name {
            "mapping" => *self = self.clone().with(Mapping::read(value.as_ref())?),
            "add_up" => self.add_up = choice(value).map_err(wrong)?,
            "decimal" => self.decimal = choice(value).map_err(wrong)?,
            "dates" => self.dates = choice(value).map_err(wrong)?,
            "blank_labels" => self.blank_labels = choice(value).map_err(wrong)?,
            "encoding" => {
                self.encoding = Some(value.parse().map_err(|why: &str| wrong(format!("{why}.")))?)
            }
            _ => {
                let names = "mapping, add_up, decimal, dates, blank_labels or encoding";
                return Err(wrong(format!("this is no choice of reading. Use {names}.")).into());
            }
        }
        Ok(())
    }

    /// With a mapping, whose own choices hold where this has none.
    pub(crate) fn with(self, mapping: Mapping) -> Self {
        Self {
            decimal: self.decimal.or(mapping.decimal),
            encoding: self.encoding.or(mapping.encoding),
            dates: self.dates.or(mapping.dates),
            add_up: self.add_up.or(mapping.add_up),
            blank_labels: self.blank_labels.or(mapping.blank_labels),
            is_verbatim: self.is_verbatim,
            mapping,
        }
    }

    pub(crate) fn verbatim() -> Self {
        Self { decimal: Some(Decimal::Point), is_verbatim: true, ..Self::default() }
    }
}
