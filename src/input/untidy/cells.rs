//! A cell becomes a value of its column: a name, or a number in the instance's units.

use std::collections::HashMap;
use std::sync::Arc;

use super::figure::Figures;
use super::heading::Meaning;
use super::numbers::{Clues, Number};
use super::{aliases, periods};
use crate::input::Decimal;
use crate::input::mapping::Rules;
use crate::input::problem::{Place, Problems};
use crate::input::schema::{Column, Content, TableKind, numeric_setting};
use crate::input::sheet::{Cell, SheetRow};
use crate::input::table::{Table, Value};
use crate::input::units::{Currency, Dimension, MentionId};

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
    pub mention: Option<MentionId>,
}

/// A cell with what its heading says.
#[derive(Clone, Copy)]
pub struct Headed<'a, 'm> {
    pub cell: Cell<'a>,
    pub meaning: &'m Meaning,
    pub row: SheetRow<'a>,
    /// Whether a bare figure under this heading counts in hundredths.
    pub is_in_percent: bool,
}

/// Fills the last row of a table.
pub struct Filler<'a, 'c> {
    pub rough: Rough,
    rules: &'a Rules,
    figures: Figures<'a, 'c>,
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
            ScrapCost
                | CloseCost
                | ResalePrice
                | ShortageCost
                | UncollectedCost
                | Max
                | MaxShare
                | Length
                | Co2Price
        )
        || (kind, column) == (TableKind::Sites, ScrapRate)
}

impl<'a, 'c> Filler<'a, 'c> {
    pub fn new(
        rough: Rough,
        rules: &'a Rules,
        figures: Figures<'a, 'c>,
        is_verbatim: bool,
    ) -> Self {
        Self { rough, rules, figures, is_verbatim, names: HashMap::new(), warned: Vec::new() }
    }

    fn place(table: &Table, column: Column, text: &str) -> Place {
        Place::cell(&table.source, table.row(table.len() - 1).line(), column.name(), text)
    }

    /// `setting` is the one that the row names. What is no number stays text, for the error that it
    /// will get.
    pub fn fill(
        &mut self,
        mut headed: Headed<'a, '_>,
        setting: Option<&str>,
        problems: &mut Problems,
    ) {
        let column = headed.meaning.column;
        if let Some(text) = self.rules.value(column, headed.cell.text) {
            headed.cell = Cell::typed(headed.cell.column, text);
        }
        let setting = setting.filter(|_| column == Column::Value);
        let content = setting.and_then(numeric_setting).unwrap_or(column.content());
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
            let dimension =
                setting.map_or(Dimension::of(self.rough.table.kind, column), Dimension::of_setting);
            self.figure(headed, (content, dimension), problems)
                .or_else(|| self.blank(column, text, problems))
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
        holds: (Content, Dimension),
        problems: &mut Problems,
    ) -> Option<Value> {
        let column = headed.meaning.column;
        match self.figures.read(headed, holds, problems)? {
            (Number::Clear(figure, shown), mention) => {
                if shown.is_some() {
                    self.rough.clues.entry(column).or_default().note(shown);
                }
                Some(Value::of(figure, mention))
            }
            (Number::Unclear(values, fraction), mention) => {
                let row = self.rough.table.len() - 1;
                self.rough.unclear.push(Unclear { row, column, values, fraction, mention });
                None
            }
        }
    }
}
