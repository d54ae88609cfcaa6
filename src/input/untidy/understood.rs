//! How a sheet was read, for `check` to show.

use super::Subject;
use super::header::Header;
use super::heading::Meaning;
use super::units::Unit;
use crate::input::sheet::Sheet;

#[derive(Clone, Debug)]
pub struct Understood {
    pub source: String,
    pub subject: Subject,
    pub rows: usize,
    /// Each with its meaning in words; `None` if it is ignored. A constant has no heading.
    pub headings: Vec<(String, Option<String>)>,
}

impl Understood {
    pub(super) fn of(header: &Header<'_>, sheet: &Sheet) -> Self {
        let rules = header.context.rules;
        let mut headings = Vec::new();
        for (place, heading) in header.headings.iter().enumerate() {
            let words = heading.meanings.iter().map(|own| in_words(own, rules.factor(own.column)));
            let words =
                Some(words.collect::<Vec<_>>().join(", and ")).filter(|own| !own.is_empty());
            match heading.text.as_str() {
                "" => headings
                    .extend(words.map(|words| (format!("(column {})", place + 1), Some(words)))),
                text => headings.push((text.into(), words)),
            }
        }
        for (column, value) in &rules.constants {
            headings
                .push((String::new(), Some(format!("{} is {value} unless given", column.name()))));
        }
        Self { source: sheet.source.clone(), subject: header.context.subject, rows: 0, headings }
    }
}

fn in_words(meaning: &Meaning, factor: Option<f64>) -> String {
    let mut words = meaning.column.name().to_string();
    if let Some((key, label)) = &meaning.across {
        let joint = if key.name() == "to" { "" } else { "for " };
        words += &format!(" {joint}{} {label}", key.name());
    }
    let Unit { power, is_percent, time, distance, per_distance, .. } = meaning.unit;
    let remark = match factor {
        Some(factor) => format!("times {factor}"),
        None if power != 0 => format!("in {}s", meaning.unit.multiple()),
        None if is_percent => "in percent".into(),
        None if distance.or(per_distance).is_some_and(|km| km != 1.0) => "from miles".into(),
        None => match time {
            Some(hours) => format!("in units of {} h", (hours * 1e4).round() / 1e4),
            None => return words,
        },
    };
    format!("{words}, {remark}")
}
