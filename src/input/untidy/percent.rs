//! Whether the bare figures under a heading with a percent sign count in hundredths.
//!
//! A cell that shows its own sign needs no rule. The others are judged together, so that a 0.5
//! beside a 5 is half a percent.

use super::header::Header;
use super::numbers::{Number, Written};
use crate::input::problem::{Place, Problems, quoted};
use crate::input::schema::{Column, Content};
use crate::input::sheet::{Form, Sheet};
use crate::input::units::Dimension;

/// The columns whose bare figures are in percent.
pub fn columns(header: &Header<'_>, sheet: &Sheet, problems: &mut Problems) -> Vec<Column> {
    let mut columns = header.context.subject.kind().columns().to_vec();
    columns.retain(|&column| is_in_percent(header, sheet, column, problems));
    columns
}

fn is_in_percent(
    header: &Header<'_>,
    sheet: &Sheet,
    column: Column,
    problems: &mut Problems,
) -> bool {
    let is_it = |place: &usize| {
        header.headings[*place]
            .meanings
            .iter()
            .any(|own| own.column == column && own.stated.is_percent())
    };
    let places: Vec<_> = (0..header.headings.len()).filter(is_it).collect();
    let Some(&first) = places.first() else { return false };
    let rules = header.context.rules;
    if rules.factor(column).is_some() || rules.unit(column).is_some() {
        return rules.factor(column) != Some(1.0);
    }
    let cells = places.iter().flat_map(|&place| sheet.below(header.line, place));
    let figures =
        cells.filter(|cell| cell.form != Form::Percent && cell.label != "%").filter_map(|cell| {
            let written = Written::split(cell.text, Content::Share, Dimension::RATIO)?;
            let number = written.number(0, Content::Share).filter(|_| !written.unit.is_percent)?;
            if let Number::Clear(figure, _) = number { Some(figure) } else { None }
        });
    let figures: Vec<f64> = figures.filter(|&figure| figure > 0.0).collect();
    let largest = figures.iter().copied().fold(0.0, f64::max);
    // A factor is 1.2 or 120.
    let largest_fraction = if column.content() == Content::Share { 1.0 } else { 5.0 };
    if figures.is_empty() || largest > largest_fraction {
        return true;
    }
    let heading = quoted(&header.headings[first].text);
    let remedy = "To settle it, write a % in each cell, or give the column a factor in a mapping.";
    let problem =
        |what: String| Place::row(&sheet.source, header.line).problem(format!("{what} {remedy}"));
    let are_whole = figures.iter().all(|figure| figure.fract() == 0.0);
    if are_whole {
        problems.warn(problem(format!("under {heading}, {largest} is read as {largest}%.")));
    } else if largest < 1.0 {
        problems.warn(problem(format!(
            "all figures under {heading} are below 1, so they are read as fractions: {largest} is {}%.",
            (largest * 1e8).round() / 1e6
        )));
    } else {
        problems
            .add(problem(format!("the figures under {heading} may be fractions or percentages.")));
    }
    are_whole
}
