//! `report.xlsx`: a summary with a chart, a sheet for each answer, and lists to filter.

mod charts;
mod lists;
mod overview;
mod table;

use lists::Lists;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Workbook, XlsxError};
use table::{List, MOST_ROWS, Styles};

use super::answers::{self, serving, sweep};
use super::table::{Cell, figure};
use super::view::View;
use crate::advice::sweep::Sweep;

pub fn workbook(view: &View<'_>) -> Result<Vec<u8>, XlsxError> {
    let lists = Lists::new(view);
    let styles = &Styles::new();
    let mut book = Workbook::new();
    // With no clock in it, the same run gives the same bytes.
    book.set_properties(
        &DocProperties::new()
            .set_title("Network options")
            .set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    overview::write(book.add_worksheet(), view, styles)?;
    lists.tradeoffs().add_to(&mut book, styles, MOST_ROWS)?;

    let mut answers = answers::of_front(view);
    for mut answer in answers::of_plan(view, view.featured) {
        answer.sentence =
            format!("This plan is {}. {}", view.full_name(view.featured), answer.sentence);
        answers.push(answer);
    }
    answers.extend(answers::asked_once(view));
    for answer in answers.into_iter().filter(|answer| !answer.table.rows.is_empty()) {
        List::from(answer).add_to(&mut book, styles, MOST_ROWS)?;
    }
    for (own, number) in view.run.advice.sweeps.iter().zip(1..) {
        let name = if number == 1 { "Sweep".into() } else { format!("Sweep {number}") };
        add_sweep(&mut book, name, view, own, styles)?;
    }
    List::from(serving::everyone(view)).add_to(&mut book, styles, MOST_ROWS)?;
    lists.details().iter().try_for_each(|list| list.add_to(&mut book, styles, MOST_ROWS))?;
    book.save_to_buffer()
}

/// The answer, and under it the two charts, each over its figures.
fn add_sweep(
    book: &mut Workbook,
    name: String,
    view: &View<'_>,
    own: &Sweep,
    styles: &Styles,
) -> Result<(), XlsxError> {
    const CHART_ROWS: u32 = 17;
    let list = List { name, fits_one_page: true, ..sweep::answer(view, own).into() };
    list.add_to(book, styles, MOST_ROWS)?;
    let sheet = book.worksheet_from_name(&list.name)?;
    let top = list.header() + list.table.rows.len() as u32 + 2;
    let mut header = top + CHART_ROWS;
    for (plot, place) in sweep::plots(view, own).iter().zip(0..) {
        sheet
            .write_string_with_format(header, 0, &plot.axis, &styles.number_heading)?
            .set_row_height(header, 32)?;
        for (&value, row) in plot.values.iter().zip(header + 1..) {
            let cell =
                if plot.is_count { Cell::Count(value as usize) } else { Cell::Figure(value) };
            styles.write(sheet, (row, 0), &cell, value)?;
        }
        for ((name, costs), column) in plot.series.iter().zip(1..) {
            sheet.write_string_with_format(header, column, name, &styles.number_heading)?;
            for (&cost, row) in costs.iter().zip(header + 1..) {
                styles.write(sheet, (row, column), &figure(cost), cost.unwrap_or(0.0).abs())?;
            }
        }
        if !plot.series.is_empty() {
            let chart = charts::sweep(plot, &list.name, header);
            sheet.insert_chart_with_offset(top, 0, &chart, place * charts::SWEEP_WIDTH, 0)?;
        }
        header += plot.values.len() as u32 + 2;
    }
    Ok(())
}
