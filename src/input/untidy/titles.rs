//! What stands above a header, or below its rows. It may give the unit of the figures.

use super::aliases;
use super::header::Header;
use super::heading::Meaning;
use crate::input::problem::{Place, Problems, quoted};
use crate::input::schema::Column;
use crate::input::sheet::Sheet;
use crate::input::units::{Base, Dimension, Load, Stated, Unit};

/// Applies a unit that a title clearly gives, and asks about any other. Returns the titles' lines.
pub fn read(header: &mut Header<'_>, sheet: &Sheet, problems: &mut Problems) -> Vec<usize> {
    let width = header.headings.iter().filter(|own| !own.text.is_empty()).count();
    let mut lines = Vec::new();
    let header_line = header.line;
    for row in sheet.rows().take_while(|row| row.line < header_line) {
        let place = Place::row(&sheet.source, row.line);
        let is_in_header = |text| header.headings.iter().any(|own| own.text.contains(text));
        let texts: Vec<_> =
            row.own_cells().map(|cell| cell.text).filter(|text| !is_in_header(*text)).collect();
        lines.extend((!texts.is_empty()).then_some(row.line));
        if texts.len() >= width.max(3) && header.context.rules.header_row.is_none() {
            let message =
                format!("this is ignored, as it stands above the header in row {header_line}.");
            problems.warn(place.problem(message));
            continue;
        }
        for title in texts {
            if !apply(header, title) {
                ask_about_unit(header, title, place.clone(), problems);
            }
        }
    }
    lines
}

/// What follows `in`, a comma or a colon, or stands in brackets at the end.
fn tail(title: &str) -> Option<&str> {
    let bracketed = aliases::split_unit(title).1;
    let after =
        |marks: &[&str]| marks.iter().find_map(|mark| title.rsplit_once(mark)).map(|own| own.1);
    let after_in =
        after(&[" in ", " In "]).or(title.strip_prefix("In ")).or(title.strip_prefix("in "));
    bracketed.or(after_in).or(after(&[", ", ": "])).map(|tail| tail.trim_end_matches('.'))
}

/// The unit that a title gives a column.
fn unit_for(title: &str, dimension: Dimension) -> Option<Stated> {
    let stated = Stated::of(tail(title)?, dimension);
    let mut unit = stated.unit?;
    unit.above.load.take_if(|load| *load == Load::UNIT);
    unit.below.load.take_if(|load| *load == Load::UNIT);
    let is_vague = (unit.above.hours.is_some() && dimension.base != Base::Time)
        || (dimension.base == Base::Money && unit.currency.is_none() && unit.power == 0);
    (!unit.says_nothing() && !unit.has_unknown_word() && !is_vague).then_some(stated)
}

fn names_a_scale(title: &str) -> bool {
    let is_scale = |word: &str| {
        let is_wordy = word.chars().count() > 1 && word.parse::<u32>().map_or(true, |own| own == 0);
        is_wordy && Unit::parse(word, Dimension::MONEY).is_some_and(|unit| unit.power > 0)
    };
    title.split_whitespace().any(is_scale)
}

fn is_bare(header: &Header<'_>, meaning: &Meaning) -> bool {
    let rules = header.context.rules;
    meaning.stated.says_nothing()
        && meaning.unit_columns.is_empty()
        && rules.factor(meaning.column).is_none()
        && rules.unit(meaning.column).is_none()
}

/// The columns of figures that a title's unit may be for.
fn concerned(header: &Header<'_>, title: &str) -> Vec<Column> {
    let kind = header.context.subject.kind();
    let is_understood = |column: &Column| unit_for(title, Dimension::of(kind, *column)).is_some();
    let may_be_scaled = |column: &Column| {
        let dimension = Dimension::of(kind, *column);
        let is_of_money =
            Unit::find_in(title, Dimension::MONEY).is_some_and(|unit| unit.currency.is_some());
        dimension.base == Base::Money || (dimension.counts_goods() && !is_of_money)
    };
    // A matrix of distances or times may be taken for one of costs.
    let is_of_other_matrix = header.across() == Some(Column::To)
        && [Column::Distance, Column::Time].iter().any(is_understood);
    let is_it = |column: &Column| {
        is_understood(column)
            || is_of_other_matrix
            || (names_a_scale(title) && may_be_scaled(column))
    };
    let mut columns = kind.columns().to_vec();
    columns.retain(|column| header.has(*column) && column.content().is_number() && is_it(column));
    columns
}

/// A unit holds where it fits one column alone, or changes no figure. False if it does not.
fn apply(header: &mut Header<'_>, title: &str) -> bool {
    let kind = header.context.subject.kind();
    let columns = concerned(header, title);
    let own_power = header.context.known.money_power;
    let changes_nothing =
        |unit: Unit| unit.power == own_power && Unit { power: 0, ..unit }.is_currency_alone();
    let clear_unit = |column: Column| {
        let stated = unit_for(title, Dimension::of(kind, column))?;
        (columns.len() == 1 || stated.unit.is_some_and(changes_nothing)).then_some(stated)
    };
    if columns.iter().any(|&column| clear_unit(column).is_none()) {
        return false;
    }
    for place in 0..header.headings.len() {
        for at in 0..header.headings[place].meanings.len() {
            let own = &header.headings[place].meanings[at];
            let is_open = columns.contains(&own.column) && is_bare(header, own);
            if let Some(stated) = clear_unit(own.column).filter(|_| is_open) {
                header.headings[place].meanings[at].stated = stated;
            }
        }
    }
    true
}

/// For a title or a footnote that names a unit, where some figures have none.
pub fn ask_about_unit(header: &Header<'_>, text: &str, place: Place, problems: &mut Problems) {
    let columns = concerned(header, text);
    let is_settled = |column: Column| {
        let dimension = Dimension::of(header.context.subject.kind(), column);
        let unit =
            Unit::find_in(text, dimension).or(unit_for(text, dimension).and_then(|own| own.unit));
        unit.is_some_and(|unit| {
            unit.currency.is_some() && unit.power == header.context.known.money_power
        })
    };
    let mut bare =
        header.meanings().filter(|own| columns.contains(&own.column) && is_bare(header, own));
    let Some(first) = bare.find(|own| !is_settled(own.column)) else { return };
    let column = first.column.name();
    problems.has_unknown_names = true;
    problems.add(place.problem(format!(
        "{} names a unit, which may or may not be that of {column}. Put each column's unit into \
             its heading, or give it in a mapping, as units.{column}.",
        quoted(text)
    )));
}
