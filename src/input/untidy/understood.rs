//! How a sheet was read, for `check` to show.

use super::Subject;
use super::header::{Header, Heading};
use super::heading::Meaning;
use crate::input::schema::Column;
use crate::input::sheet::Sheet;

/// So many rows are named, and the rest counted.
const MOST_LINES: usize = 8;

#[derive(Clone, Debug)]
pub struct Understood {
    pub source: String,
    pub subject: Subject,
    pub rows: usize,
    /// Each with its meaning in words; `None` if it is ignored. A constant has no heading.
    pub headings: Vec<(String, Option<String>)>,
    pub ignored: Ignored,
}

/// What a sheet has that is passed over, apart from whole columns: each kind with its rows.
#[derive(Clone, Debug, Default)]
pub struct Ignored(Vec<(&'static str, Vec<usize>)>);

impl Ignored {
    pub fn add(&mut self, what: &'static str, line: usize) {
        match self.0.iter_mut().find(|own| own.0 == what) {
            Some((_, lines)) => lines.extend((lines.last() != Some(&line)).then_some(line)),
            None => self.0.push((what, vec![line])),
        }
    }

    pub fn append(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &[usize])> {
        self.0.iter().map(|(what, lines)| (*what, lines.as_slice()))
    }

    /// Such as `a title, in rows 1, 2`.
    pub fn in_words(&self) -> impl Iterator<Item = String> {
        self.iter().map(|(what, lines)| {
            let named: Vec<_> = lines.iter().take(MOST_LINES).map(usize::to_string).collect();
            let rows = if lines.len() == 1 { "row" } else { "rows" };
            match lines.len().saturating_sub(MOST_LINES) {
                0 => format!("{what}, in {rows} {}", named.join(", ")),
                more => format!("{what}, in {rows} {} and {more} more", named.join(", ")),
            }
        })
    }
}

impl Understood {
    pub(super) fn of(header: &Header<'_>, sheet: &Sheet) -> Self {
        let rules = header.context.rules;
        let mut headings = Vec::new();
        for (place, Heading { text, meanings, units_of }) in header.headings.iter().enumerate() {
            let meanings = meanings.iter().map(|own| in_words(own, text, rules.factor(own.column)));
            let units = units_of.iter().map(|column| format!("the unit of {}", column.name()));
            let words = Some(meanings.chain(units).collect::<Vec<_>>().join(", and "));
            let words = words.filter(|own| !own.is_empty());
            match text.as_str() {
                "" => headings
                    .extend(words.map(|words| (format!("(column {})", place + 1), Some(words)))),
                text => headings.push((text.into(), words)),
            }
        }
        for (column, value) in &rules.constants {
            headings
                .push((String::new(), Some(format!("{} is {value} unless given", column.name()))));
        }
        let subject = header.context.subject;
        Self {
            source: sheet.source.clone(),
            subject,
            rows: 0,
            headings,
            ignored: Ignored::default(),
        }
    }
}

fn in_words(meaning: &Meaning, heading: &str, factor: Option<f64>) -> String {
    let mut words = meaning.column.name().to_string();
    match &meaning.across {
        Some((Column::To, label)) => words += &format!(" to {label}"),
        Some((Column::ToWeight, label)) => words += &format!(" for shipments of {label}"),
        Some((key, label)) => words += &format!(" for {} {label}", key.name()),
        None => {}
    }
    let wording = &*meaning.stated.wording;
    if !meaning.stated.says_nothing() {
        let bracketed = super::aliases::split_unit(wording).1.filter(|_| wording == heading);
        words += &match bracketed.unwrap_or(wording) {
            unit if unit == heading => ", in its heading's unit".into(),
            unit if unit.starts_with("per") || unit.starts_with("in ") => format!(", {unit}"),
            unit => format!(", in {unit}"),
        };
    }
    factor.into_iter().for_each(|factor| words += &format!(", with the factor {factor}"));
    words
}
