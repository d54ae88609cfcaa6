//! What the user settles about files that could be read in two ways.

use serde::Deserialize;

use super::files::CodePage;
use super::mapping::Mapping;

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

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub decimal: Option<Decimal>,
    /// For files that are not Unicode.
    pub encoding: Option<CodePage>,
    pub dates: Option<DateOrder>,
    pub add_up: Option<AddUp>,
    pub blank_labels: Option<BlankLabels>,
    pub mapping: Mapping,
    /// Whether code wrote the tables, as with a run's own copy. Then every row and blank is meant,
    /// and what would be asked about is only warned of.
    pub is_verbatim: bool,
}

impl Reading {
    /// With a mapping, whose own choices hold where this has none.
    pub fn with(self, mapping: Mapping) -> Self {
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

    pub fn verbatim() -> Self {
        Self { decimal: Some(Decimal::Point), is_verbatim: true, ..Self::default() }
    }
}
