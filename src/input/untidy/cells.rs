//! A cell becomes a value of its column: a name, or a number in the instance's units.

use std::collections::HashMap;
use std::sync::Arc;

use super::conversion::Conversion;
use super::heading::Meaning;
use super::numbers::{self, Clues, Number, Written};
use super::units::{Currency, Dimension, Unit};
use super::{aliases, periods};
use crate::input::Decimal;
use crate::input::mapping::Rules;
use crate::input::problem::{Place, Problems};
use crate::input::schema::{Column, Content, TableKind};
use crate::input::sheet::{Cell, Form};
use crate::input::table::{Table, Value};

/// A table in which some numbers still wait for a clue to their decimal sign.
pub struct Rough {
    pub table: Table,
    pub delimiter: Option<u8>,
    pub clues: HashMap<Column, Clues>,
    pub unclear: Vec<Unclear>,
}

pub struct Unclear {
    pub row: usize,
    pub column: Column,
    /// Under each [`Decimal`].
    pub values: [f64; 2],
    /// The sign that would make it a fraction.
    pub fraction: Decimal,
}

/// A cell with what its heading says.
#[derive(Clone, Copy)]
pub struct Headed<'a, 'm> {
    pub cell: Cell<'a>,
    pub meaning: &'m Meaning,
    /// Whether a bare figure under this heading counts in hundredths.
    pub is_in_percent: bool,
}

/// Fills the last row of a table.
pub struct Filler<'a, 'c> {
    pub rough: Rough,
    rules: &'a Rules,
    conversion: &'c mut Conversion,
    is_verbatim: bool,
    /// Each name is stored once, however many rows have it.
    names: HashMap<&'a str, Arc<str>>,
    /// The columns whose placeholders have been warned of.
    warned: Vec<Column>,
}

/// Whether a text only says that there is nothing here.
pub fn is_placeholder(text: &str) -> bool {
    let bare = Currency::within(text).map_or(text.into(), |own| text.replace(own.spelling(), ""));
    ["-", "–", "—", "--", "n/a", "na", "n.a.", "none", "null"]
        .contains(&bare.trim().to_lowercase().as_str())
}

/// Such as `#N/A`, `#CALC!`, `#¡VALOR!`, `####` and `Err:502`.
fn is_formula_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else {
        return text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok());
    };
    let is_shouted = rest.ends_with(['!', '?']) && !rest.contains(char::is_lowercase);
    let others = ["N/A", "NV", "N/D", "N/B", "NOMBRE", "NO VALUE", "GETTING_DATA"];
    is_shouted
        || others.contains(&rest)
        || (rest.len() > 1 && rest.bytes().all(|byte| byte == b'#'))
}

/// Whether a blank would mean something else than 0.
fn blank_is_not_zero(kind: TableKind, column: Column) -> bool {
    use Column::*;
    matches!(kind, TableKind::SitePeriods | TableKind::SiteProducts | TableKind::Scenarios)
        || matches!(
            column.content(),
            Content::Limit | Content::Positive | Content::Latitude | Content::Longitude
        )
        || matches!(
            column,
            ScrapCost | CloseCost | ResalePrice | ShortageCost | UncollectedCost | Max
        )
        || (kind, column) == (TableKind::Sites, ScrapRate)
}

impl<'a, 'c> Filler<'a, 'c> {
    pub fn new(
        rough: Rough,
        rules: &'a Rules,
        conversion: &'c mut Conversion,
        is_verbatim: bool,
    ) -> Self {
        Self { rough, rules, conversion, is_verbatim, names: HashMap::new(), warned: Vec::new() }
    }

    fn place(table: &Table, column: Column, text: &str) -> Place {
        Place::cell(&table.source, table.row(table.len() - 1).line(), column.name(), text)
    }

    /// `content` is the column's, or a setting's own. What is no number stays text, for the error
    /// that it will get.
    pub fn fill(&mut self, mut headed: Headed<'a, '_>, content: Content, problems: &mut Problems) {
        let column = headed.meaning.column;
        if let Some(text) = self.rules.value(column, headed.cell.text) {
            headed.cell = Cell::text(headed.cell.column, text);
        }
        let text = headed.cell.text;
        let value = if !self.is_verbatim && is_formula_error(text) {
            problems.add(Self::place(&self.rough.table, column, text).problem(
                "a formula here gives an error, or was never calculated. Correct it in the \
                 spreadsheet and save the file, or type the value.",
            ));
            Some(Value::Blank)
        } else if text.is_empty() {
            Some(Value::Blank)
        } else if content.is_number() {
            self.figure(headed, content, problems).or_else(|| self.blank(column, text, problems))
        } else {
            (matches!(content, Content::Status | Content::YesNo) && is_placeholder(text))
                .then_some(Value::Blank)
        };
        let text = if content == Content::Period { periods::tidy(text) } else { text };
        let name = || Value::Text(self.names.entry(text).or_insert_with(|| text.into()).clone());
        let value = value.unwrap_or_else(name);
        self.rough.table.set(self.rough.table.len() - 1, column, value);
    }

    fn blank(&mut self, column: Column, text: &str, problems: &mut Problems) -> Option<Value> {
        let unlimited = "unlimited inf infinity infinite nolimit";
        if column.content() == Content::Limit
            && (text == "∞" || aliases::among(unlimited, &aliases::key(text)))
        {
            return Some(Value::Blank);
        }
        is_placeholder(text).then_some(())?;
        let table = &self.rough.table;
        let is_dash = text.contains(['-', '–', '—']);
        if (!is_dash || blank_is_not_zero(table.kind, column)) && !self.warned.contains(&column) {
            self.warned.push(column);
            let meaning = match column.content() {
                Content::Limit => "no limit",
                _ if blank_is_not_zero(table.kind, column) => "not given",
                _ => "0",
            };
            problems.warn(Self::place(table, column, text).problem(format!(
                "this is read as a blank, which means {meaning}, like any other such cell of the \
                 column. Write a number if one is meant."
            )));
        }
        Some(Value::Blank)
    }

    fn figure(
        &mut self,
        headed: Headed<'a, '_>,
        content: Content,
        problems: &mut Problems,
    ) -> Option<Value> {
        let Headed { cell, meaning, is_in_percent } = headed;
        let column = meaning.column;
        let dimension = match column {
            Column::Quantity if self.rough.table.kind == TableKind::Yields => Dimension::Ratio,
            Column::Value if content == Content::Amount && !cell.text.contains('%') => {
                Dimension::Money
            }
            Column::Value => Dimension::Ratio,
            _ => Dimension::of(column),
        };
        if cell.form == Form::Percent && dimension != Dimension::Ratio && column != Column::Value {
            problems.add(Self::place(&self.rough.table, column, cell.text).problem(
                "this is shown as a percentage, and the column holds no shares. Correct its heading \
                 or its format.",
            ));
            return Some(Value::Blank);
        }
        // A factor takes the place of the units that the heading and the currency would bring.
        let factor = self.rules.factor(column);
        let heading = if factor.is_some() { Unit::default() } else { meaning.unit };
        let (number, mut own) = self.parse(cell, content, dimension, heading, is_in_percent)?;
        own.currency = own.currency.filter(|_| factor.is_none());
        let table = &self.rough.table;
        let mut convert = |figure: f64| match factor {
            Some(factor) if own == Unit::default() => scaled(figure, factor),
            _ => {
                let place = || Self::place(table, column, cell.text);
                factor.unwrap_or(1.0)
                    * self.conversion.convert(figure, [own, heading], dimension, place)
            }
        };
        match number {
            Number::Clear(figure, shown) => {
                let value = convert(figure);
                if shown.is_some() {
                    self.rough.clues.entry(column).or_default().note(shown);
                }
                Some(value.into())
            }
            Number::Unclear(values, fraction) => {
                let unclear =
                    Unclear { row: table.len() - 1, column, values: values.map(convert), fraction };
                self.rough.unclear.push(unclear);
                None
            }
        }
    }

    /// A cell's number with every power of ten applied, and the unit that the cell itself names.
    fn parse(
        &self,
        cell: Cell<'_>,
        content: Content,
        dimension: Dimension,
        heading: Unit,
        is_in_percent: bool,
    ) -> Option<(Number, Unit)> {
        let power =
            |own: Unit| match own.is_percent || (is_in_percent && cell.form != Form::Percent) {
                true => -2,
                false => self.conversion.power(own.or(heading), dimension),
            };
        if cell.is_number() {
            let currency =
                if let Form::Money(currency) = cell.form { Some(currency) } else { None };
            let own =
                Unit { currency: currency.filter(|_| dimension.is_money()), ..Unit::default() };
            let figure = match power(own) {
                0 => cell.text.parse(),
                power => format!("{}e{power}", cell.text).parse(),
            };
            return Some((Number::Clear(figure.ok()?, None), own));
        }
        if let Some(hours) =
            numbers::clock_hours(cell.text).filter(|_| dimension == Dimension::Time)
        {
            return Some((Number::Clear(hours, None), Unit { time: Some(1.0), ..Unit::default() }));
        }
        // A currency beside a figure that is no money is only a format.
        let as_money = || {
            let mut written = Written::split(cell.text, content, Dimension::Money)?;
            written
                .unit
                .currency
                .take()
                .filter(|_| written.unit == Unit::default())
                .map(|_| written)
        };
        let written = Written::split(cell.text, content, dimension).or_else(as_money)?;
        Some((written.number(power(written.unit), content)?, written.unit))
    }
}

/// Fifteen digits drop the noise of the product, so that the figure reads as if typed.
fn scaled(figure: f64, factor: f64) -> f64 {
    format!("{:.14e}", figure * factor).parse().unwrap_or(figure * factor)
}
