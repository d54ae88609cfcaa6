//! What there is to say about a sheet's headings: what they lack, and what is passed over.

use std::ops::Range;

use super::header::{Header, Heading};
use super::units::{Dimension, Unit};
use super::{aliases, guesses, numbers};
use crate::input::mapping::Selector;
use crate::input::problem::{Place, Problem, Problems, and_more, did_you_mean, quoted};
use crate::input::schema::{Column, WHEREABOUTS};
use crate::input::sheet::Sheet;

/// So many cells show what kind a column is.
const SAMPLED_CELLS: usize = 200;
/// Headings of numbers that are no figures.
const NUMBERINGS: &str = "id no nr number code zip zipcode postcode postalcode plz index row line \
                          order orderid orderno ordernumber population phone";

pub enum Remark {
    Note(Problem),
    Warning(Problem),
    Question(Problem),
}

impl Remark {
    pub fn make(self, problems: &mut Problems) {
        match self {
            Self::Note(note) => problems.note(note),
            Self::Warning(warning) => problems.warn(warning),
            Self::Question(question) => {
                problems.has_unknown_names = true;
                problems.add(question);
            }
        }
    }
}

fn is_unknown(heading: &Heading) -> bool {
    heading.meanings.is_empty() && !heading.text.is_empty()
}

fn names(columns: &[Column], joint: &str) -> String {
    columns.iter().map(|column| column.name()).collect::<Vec<_>>().join(joint)
}

/// Reports what a header lacks, and tells whether it can be used.
pub fn is_usable(header: &Header<'_>, sheet: &Sheet, problems: &mut Problems) -> bool {
    let place = || Place::row(&sheet.source, header.line);
    let rules = header.context.rules;
    let selectors =
        rules.columns.iter().map(|own| &own.1).chain(rules.periods.iter().map(|own| &own.0));
    let mut is_usable = true;
    for selector in selectors.filter(|selector| header.place_of(selector).is_none()) {
        let Selector::Text(text) = selector else { continue };
        let hint = did_you_mean(text, header.headings.iter().map(|own| &*own.text));
        problems.add(place().problem(format!(
            "the mapping names the heading {}, which is not here.{hint} Correct the mapping.",
            quoted(text)
        )));
        is_usable = false;
    }
    let missing = header.missing();
    if missing.is_empty() || !is_usable {
        return is_usable;
    }
    let or = match missing[..] {
        [Column::Quantity] => ", or head a column with each period of the periods table",
        _ => "",
    };
    let unknown: Vec<_> = header.headings.iter().filter(|own| is_unknown(own)).collect();
    let unknown: Vec<_> = unknown.iter().take(12).map(|own| quoted(&own.text)).collect();
    let unknown = match unknown.is_empty() {
        true => String::new(),
        false => format!(" These headings are unknown: {}.", unknown.join(", ")),
    };
    problems.has_unknown_names = true;
    problems.add(place().problem(format!(
        "the header lacks the column {}. Add it{or}.{unknown}",
        names(&missing, ", ")
    )));
    false
}

/// Whether most of a column's cells are figures; `None` if it has no cells.
pub fn has_figures(sheet: &Sheet, line: usize, column: usize) -> Option<bool> {
    let cells = sheet.below(line, column).take(SAMPLED_CELLS);
    let figures = cells.clone().filter(|cell| cell.is_number() || numbers::is_figure(cell.text));
    let count = cells.count();
    (count > 0).then(|| 2 * figures.count() >= count)
}

/// A remark on each heading that means nothing here, with its place.
pub fn on_unknown(header: &Header<'_>, sheet: &Sheet) -> Vec<(usize, Remark)> {
    let rules = header.context.rules;
    let unknown = header.headings.iter().enumerate();
    let unknown = unknown.filter(|(_, own)| is_unknown(own) && !rules.ignores(&own.text));
    unknown.map(|(place, _)| (place, on_heading(header, sheet, place))).collect()
}

fn on_heading(header: &Header<'_>, sheet: &Sheet, place: usize) -> Remark {
    let text = &header.headings[place].text;
    let kind = header.context.subject.kind();
    let problem = |message: String| Place::row(&sheet.source, header.line).problem(message);
    let has_figures = has_figures(sheet, header.line, place);
    let is_sum = text.split_whitespace().any(aliases::is_total);
    let last_word = text.rsplit([' ', '_']).next().unwrap_or(text);
    let is_numbering =
        [text, last_word].iter().any(|own| aliases::among(NUMBERINGS, &aliases::key(own)));
    let counts =
        has_figures == Some(true) && !is_numbering && !(is_sum && header.across().is_some());
    let is_free = |column: Column| {
        !header.gives(column) && has_figures.is_none_or(|_| column.content().is_number() == counts)
    };
    let guesses = guesses::columns(kind, text, is_free);
    let misspelt = guesses::misspelt(kind, text).filter(|&own| !header.gives(own));
    let heading = quoted(text);
    let ignored = |hint: String| problem(format!("the column {heading} is ignored.{hint}"));
    let ask = |what: String| {
        Remark::Question(problem(format!(
            "the column {heading} is unknown, and may be {what}. Give it that heading, or say in a \
             mapping what it is, or that it is to be ignored."
        )))
    };
    match (guesses.first().copied(), misspelt) {
        // Where a place is needed, its lack is an error of its own.
        (Some(column), _) | (_, Some(column)) if WHEREABOUTS.contains(&column) => {
            Remark::Note(ignored(format!(" Did you mean {}?", quoted(column.name()))))
        }
        (_, Some(column)) if has_figures.is_some() => ask(column.name().into()),
        (Some(_), _) if counts => ask(names(&guesses, " or ")),
        _ if counts && header.across() == Some(Column::Period) => ask("a period".into()),
        (Some(column), _) | (_, Some(column)) => {
            let remark = ignored(format!(" Did you mean {}?", quoted(column.name())));
            if has_figures.is_some() { Remark::Warning(remark) } else { Remark::Note(remark) }
        }
        (None, None) => {
            let all = names(kind.columns(), ", ");
            let remark = ignored(format!(" The columns of {} are: {all}.", kind.name()));
            if counts { Remark::Warning(remark) } else { Remark::Note(remark) }
        }
    }
}

/// Warns of units that are not applied, and of those that multiply a column.
pub fn on_units(header: &Header<'_>, sheet: &Sheet, problems: &mut Problems) {
    let rules = header.context.rules;
    for Heading { text, meanings } in &header.headings {
        for own in meanings.iter().filter(|own| rules.factor(own.column).is_none()) {
            let message = match &own.odd_unit {
                Some(unit) => {
                    format!("are taken as they stand; {} converts nothing.", quoted(unit))
                }
                None if own.unit.power > 0 => {
                    format!(
                        "are multiplied by {}, and those without such a heading are not.",
                        own.unit.multiple()
                    )
                }
                None => continue,
            };
            let message = format!("the figures under {} {message}", quoted(text));
            problems.warn(Place::row(&sheet.source, header.line).problem(message));
        }
    }
}

/// Remarks on the rows above the header.
pub fn on_titles(header: &Header<'_>, sheet: &Sheet, problems: &mut Problems) {
    let width = header.headings.iter().filter(|own| !own.text.is_empty()).count();
    let rules = header.context.rules;
    let titles = sheet.rows().take_while(|row| row.line < header.line);
    for row in titles.filter(|_| rules.header_row.is_none()) {
        let place = Place::row(&sheet.source, row.line);
        let is_in_header = |text| header.headings.iter().any(|own| own.text.contains(text));
        let cells = || row.own_cells().filter(|cell| !is_in_header(cell.text));
        if let Some(cell) =
            cells().find(|cell| names_a_scale(cell.text)).filter(|_| rules.factors.is_empty())
        {
            problems.warn(place.problem(format!(
                "{} stands above the header, and converts nothing. Put a unit into each heading \
                 that it holds for, or give factors in a mapping.",
                quoted(cell.text)
            )));
        } else if cells().count() >= width.max(3) {
            problems.warn(place.problem(format!(
                "this is ignored, as it stands above the header in row {}.",
                header.line
            )));
        }
    }
}

fn names_a_scale(title: &str) -> bool {
    let is_scale = |word: &str| {
        let is_wordy = word.chars().count() > 1 && word.parse::<u32>().map_or(true, |own| own == 0);
        is_wordy && Unit::parse(word, Dimension::Money).is_some_and(|unit| unit.power > 0)
    };
    title.split_whitespace().any(is_scale)
}

/// Warns of what is read though a spreadsheet does not show it.
pub fn on_hidden(header: &Header<'_>, sheet: &Sheet, problems: &mut Problems) {
    let holds = |ranges: &[Range<u32>], index: usize| {
        let next = ranges.partition_point(|range| range.end as usize <= index);
        ranges.get(next).is_some_and(|range| range.start as usize <= index)
    };
    let hidden = &sheet.hidden;
    if hidden.sheet {
        problems.warn(Place::whole(&sheet.source).problem(
            "this sheet is hidden, and is read all the same. To leave it out, rename or delete it.",
        ));
    }
    let mut rows =
        sheet.rows().filter(|row| row.line > header.line && holds(&hidden.rows, row.line - 1));
    if let Some(row) = rows.next() {
        problems.warn(Place::row(&sheet.source, row.line).problem(format!(
            "this row is hidden or filtered out, and is read all the same.{}",
            and_more(rows.count() + 1)
        )));
    }
    for (place, heading) in header.headings.iter().enumerate() {
        if !heading.meanings.is_empty() && holds(&hidden.columns, place) {
            problems.warn(Place::row(&sheet.source, header.line).problem(format!(
                "the column {} is hidden, and is read all the same.",
                quoted(&heading.text)
            )));
        }
    }
}
