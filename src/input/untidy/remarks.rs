//! What there is to say about a sheet's headings: what they lack, and what is passed over.

use std::ops::Range;

use super::aliases::Sureness;
use super::header::Header;
use super::{aliases, guesses, numbers};
use crate::input::mapping::{Selector, UnitRule};
use crate::input::problem::{Place, Problem, Problems, and_more, did_you_mean, quoted};
use crate::input::schema::{Column, Content, TableKind, WHEREABOUTS};
use crate::input::sheet::Sheet;
use crate::input::units::{Dimension, Unit};

/// So many cells show what kind a column is.
const SAMPLED_CELLS: usize = 200;
/// Headings of numbers that are no figures.
const NUMBERINGS: &str = "id no nr number code zip zipcode postcode postalcode plz index row line \
                          order orderid orderno ordernumber population phone";

/// Words by which a row may be meant not to count, or to count the other way.
const VERDICTS: &str = "no n false closed close shut inactive disabled blocked exclude excluded obsolete \
                        discontinued cancelled canceled deleted void rejected expired credit returned";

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

fn names(columns: &[Column], joint: &str) -> String {
    columns.iter().map(|column| column.name()).collect::<Vec<_>>().join(joint)
}

/// Reports what a header lacks, and tells whether it can be used.
pub fn is_usable(header: &Header<'_>, sheet: &Sheet, problems: &mut Problems) -> bool {
    let place = || Place::row(&sheet.source, header.line);
    let rules = header.context.rules;
    let of_units = rules.units.iter().filter_map(|own| match &own.1 {
        UnitRule::Column { column } => Some(column),
        UnitRule::Text(_) => None,
    });
    let of_periods = rules.periods.iter().map(|own| &own.0);
    let selectors = rules.columns.iter().map(|own| &own.1).chain(of_periods).chain(of_units);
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
    let unknown: Vec<_> = header.headings.iter().filter(|own| own.is_unknown()).collect();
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
    let unknown = unknown.filter(|(_, own)| own.is_unknown() && !rules.ignores(&own.text));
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
            let usual = kind.columns().len() - kind.card_columns().len();
            let all =
                names(if usual == 0 { kind.columns() } else { &kind.columns()[..usual] }, ", ");
            let remark = ignored(format!(" The columns of {} are: {all}.", kind.name()));
            let matters =
                counts || (has_figures.is_some() && may_change_plan(header, sheet, place));
            if matters { Remark::Warning(remark) } else { Remark::Note(remark) }
        }
    }
}

/// Whether a column of words says what another table could say, what rows count, or a unit.
fn may_change_plan(header: &Header<'_>, sheet: &Sheet, place: usize) -> bool {
    let name = aliases::split_unit(&header.headings[place].text).0;
    let is_rule = |column: Column| match column.content() {
        Content::Name => matches!(column, Column::Product | Column::Scenario | Column::Mode),
        Content::Setting | Content::Role => false,
        _ => !WHEREABOUTS.contains(&column),
    };
    // Any list may be headed `name`.
    let is_rule_elsewhere = aliases::key(name) != "name"
        && TableKind::ALL.into_iter().filter_map(|kind| aliases::column(kind, name)).any(
            |(column, sureness)| {
                sureness <= Sureness::Alias && is_rule(column) && !header.gives(column)
            },
        );
    let known = header.context.known;
    let texts = || sheet.below(header.line, place).take(SAMPLED_CELLS).map(|cell| cell.text);
    let is_verdict = |text: &str| {
        text.split_whitespace().count() <= 3 && {
            let mut words = text.split(|c: char| !c.is_alphabetic());
            words.any(|word| aliases::among(VERDICTS, &aliases::key(word)))
        }
    };
    let is_scope = |text: &str| {
        let name = aliases::folded(text);
        (known.products.contains(&name) && !header.gives(Column::Product))
            || (known.periods.contains(&name) && !header.gives(Column::Period))
    };
    let is_unit = |text: &str| {
        let dimensions = [Column::UnitCost, Column::Quantity, Column::Time]
            .map(|own| Dimension::of(TableKind::Lanes, own));
        let mut units = dimensions.into_iter().filter_map(|own| Unit::parse(text, own));
        text.len() > 1 && units.any(|unit| !unit.says_nothing())
    };
    is_rule_elsewhere || texts().any(is_verdict) || texts().all(is_scope) || texts().all(is_unit)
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
