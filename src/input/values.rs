//! What a single cell may hold, whether it came from a file or from code.

use super::Reading;
use super::limits::{LARGEST_NUMBER, MOST_EXPANSIONS};
use super::problem::{Problems, did_you_mean};
use super::schema::{Column, Content, SETTINGS, TableKind, numeric_setting};
use super::table::{Row, Table, Value};
use super::untidy::aliases;
use crate::model::Role;

/// Reports each cell that its column does not allow, and gives keywords their one spelling.
pub fn validate(table: &mut Table, reading: &Reading, problems: &mut Problems) {
    let kind = table.kind;
    let mut changes = Vec::new();
    let mut columns = kind.columns().to_vec();
    columns.retain(|column| table.has(*column) || kind.required().contains(column));
    for (index, row) in table.rows().enumerate() {
        for &column in &columns {
            match settle(row, column, reading) {
                Ok(None) => {}
                Ok(Some(value)) if value == *row.get(column) => {}
                Ok(Some(value)) => changes.push((index, column, value)),
                Err(message) => {
                    problems.add(row.problem(column, message));
                    changes.push((index, column, Value::Blank));
                }
            }
        }
    }
    changes.into_iter().for_each(|(row, column, value)| table.set(row, column, value));
}

/// The same for a figure that has had a unit.
pub fn validate_converted(
    row: Row<'_>,
    column: Column,
    reading: &Reading,
    problems: &mut Problems,
) {
    let settled = match *row.get(column) {
        Value::Measured(number, _) => in_range(number, column.content()).map(|()| None),
        _ => settle(row, column, reading),
    };
    settled.err().into_iter().for_each(|message| problems.add(row.problem(column, message)));
}

/// The value to put in a cell's place, if any.
fn settle(row: Row<'_>, column: Column, reading: &Reading) -> Result<Option<Value>, String> {
    let kind = row.kind();
    let content = match (kind, column) {
        // Transport earns no credits.
        (TableKind::Lanes | TableKind::Tariffs, Column::Co2) => Content::Amount,
        _ => column.content(),
    };
    match (row.get(column), content) {
        (Value::Blank, Content::Setting) => Ok(None),
        (Value::Blank, _)
            if (!content.is_number() || matches!(kind, TableKind::Yields | TableKind::Bills))
                && kind.required().contains(&column) =>
        {
            Err(format!("every row needs a {}. Fill it in, or delete the row.", column.name()))
        }
        (Value::Blank | Value::Measured(..), _) => Ok(None),
        (value, Content::Setting) => setting(row, value),
        (Value::Number(number), _)
            if *number < 0.0 && (kind, column) == (TableKind::Demand, Column::Quantity) =>
        {
            reading.add_up.ok_or(CREDIT_NOTE)?;
            in_range(-number, content).map(|()| None)
        }
        (Value::Number(number), _) => in_range(*number, content).map(|()| None),
        // It may be a group's name, which only the sites can tell.
        (Value::Text(_), Content::Role) if kind == TableKind::Rates => Ok(None),
        (Value::Text(text), Content::Keyword) => {
            keyword(text, column.name(), column.keywords()).map(|word| Some(word.into()))
        }
        (Value::Text(text), Content::Role) => role(text).map(|role| Some(role.name().into())),
        (Value::Text(text), Content::Status) => {
            keyword(text, "status", &["candidate", "open", "closed"]).map(|word| Some(word.into()))
        }
        (Value::Text(text), Content::YesNo) => {
            keyword(text, "answer", &["yes", "no"]).map(|word| Some(word.into()))
        }
        (Value::Text(text), _) if column == Column::Name => {
            keyword(text, "setting", &SETTINGS).map(|word| Some(word.into()))
        }
        (Value::Text(_), _) if content.is_number() => Err(NOT_A_NUMBER.into()),
        (Value::Text(_), _) => Ok(None),
    }
}

const NOT_A_NUMBER: &str = "this is not a number, or its unit does not fit the column. Write one such \
                            as 1250.5, or leave the cell blank.";
const CREDIT_NOTE: &str = "this cannot be negative. Give 0 or more. If it is a credit note among order \
                           lines, give ‘add_up’ to take it off the others.";

fn setting(row: Row<'_>, value: &Value) -> Result<Option<Value>, String> {
    let text = value.to_string();
    let name = row.text(Column::Name).and_then(|name| keyword(name, "setting", &SETTINGS).ok());
    let words: &[&str] = match name {
        Some("whole_units") => &["yes", "no"],
        Some("single_source") => &["no", "customer", "product"],
        Some("place_at") => &["towns", "customers", "anywhere"],
        _ => &[],
    };
    if !words.is_empty() {
        return keyword(&text, "answer", words).map(|word| Some(word.into()));
    }
    let Some(content) = name.and_then(numeric_setting) else { return Ok(Some((&text).into())) };
    let number = text.parse().map_err(|_| NOT_A_NUMBER)?;
    in_range(number, content).map(|()| Some(number.into()))
}

fn role(text: &str) -> Result<Role, String> {
    aliases::role(text).ok_or_else(|| unknown(text, "role", &Role::ALL.map(Role::name)))
}

fn keyword(text: &str, what: &str, known: &[&'static str]) -> Result<&'static str, String> {
    aliases::keyword(text, known).ok_or_else(|| unknown(text, what, known))
}

fn unknown(text: &str, what: &str, known: &[&str]) -> String {
    format!(
        "unknown {what}.{} Use one of: {}.",
        did_you_mean(text, known.iter().copied()),
        known.join(", ")
    )
}

fn in_range(number: f64, content: Content) -> Result<(), String> {
    let within = |most: f64| number.abs() <= most;
    let message = match content {
        _ if number.is_nan() => NOT_A_NUMBER.into(),
        Content::Latitude if !within(90.0) => "a latitude lies between -90 and 90. Give degrees, \
                                               and see that latitude and longitude are not \
                                               swapped."
            .into(),
        Content::Longitude if !within(180.0) => {
            "a longitude lies between -180 and 180. Give degrees, with west as negative.".into()
        }
        Content::Latitude | Content::Longitude => return Ok(()),
        _ if number < 0.0 && content != Content::Signed => {
            "this cannot be negative. Give 0 or more.".into()
        }
        Content::Limit if !within(LARGEST_NUMBER) => {
            format!("this is over {LARGEST_NUMBER:e}. Leave the cell blank for no limit.")
        }
        _ if !within(LARGEST_NUMBER) => {
            format!("this is over {LARGEST_NUMBER:e}. Use larger units.")
        }
        Content::Positive if number < 1.0 / LARGEST_NUMBER => {
            "this must be above 0. Give a positive number, or leave the cell blank.".into()
        }
        Content::Share if number > 100.0 => "a share lies between 0 and 1, such as 0.25.".into(),
        Content::Share if number > 1.0 => {
            format!("a share lies between 0 and 1. For {number}%, write {}.", number / 100.0)
        }
        Content::Count if number.fract() != 0.0 || !within(MOST_EXPANSIONS) => {
            format!("this must be a whole number, at most {MOST_EXPANSIONS}. Round it.")
        }
        _ => return Ok(()),
    };
    Err(message)
}
