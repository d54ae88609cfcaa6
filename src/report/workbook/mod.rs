//! `report.xlsx`: a summary with a chart, and lists to filter.

mod lists;
mod table;

use lists::{FRONT, Lists};
use rust_xlsxwriter::{
    Chart, ChartFormat, ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker,
    ChartMarkerType, ChartSolidFill, ChartType, DocProperties, ExcelDateTime, Format, FormatAlign,
    Workbook, Worksheet, XlsxError,
};
use table::{Cell, MOST_ROWS, Styles, figure, share, size_of};

use super::summary;
use super::text::{Units, counted, printable};
use crate::front::FrontPlan;
use crate::model::{CostParts, Measure, Objective};
use crate::run::Run;

const SUMMARY: &str = "Summary";
/// The summary's rows, counted from 0: its header, and those of cost and delay.
const HEADER: u32 = 3;
const COST: u32 = HEADER + 2;
const DELAY: u32 = HEADER + 4;

pub fn workbook(run: &Run) -> Result<Vec<u8>, XlsxError> {
    let (lists, styles, mut book) = (Lists::new(run), Styles::new(), Workbook::new());
    // With no clock in it, the same run gives the same bytes.
    book.set_properties(
        &DocProperties::new()
            .set_title("Network options")
            .set_creation_datetime(&ExcelDateTime::from_ymd(2000, 1, 1)?),
    );
    write_summary(book.add_worksheet().set_name(SUMMARY)?, &lists, &styles)?;
    lists.all().iter().try_for_each(|list| list.add_to(&mut book, &styles, MOST_ROWS))?;
    book.save_to_buffer()
}

fn figures(lists: &Lists<'_>, position: usize) -> Vec<(String, Cell)> {
    let (units, plans) = (&lists.units, &lists.run.front.plans);
    let plan: &FrontPlan = &plans[position];
    let (account, investments) = (&plan.account, plan.plan.design.investments(lists.network));
    let mut rows = vec![
        ("Plan".into(), Cell::Count(position + 1)),
        (units.in_money("Total cost"), Cell::Figure(plan.cost())),
        (
            units.in_money("Extra cost over the cheapest"),
            Cell::Figure(plan.cost() - plans[0].cost()),
        ),
        (units.delay_label(), Cell::Figure(plan.second())),
        ("Units on time".into(), share(account.on_time_share())),
        (lists.in_time("Mean delivery time"), figure(account.delivery.mean_time())),
        (lists.in_time("Mean collection time"), figure(account.collection.mean_time())),
        ("Sites opened".into(), Cell::Count(investments.iter().filter(|made| made.opens).count())),
        (
            "Expansion steps".into(),
            Cell::Count(investments.iter().map(|made| made.steps as usize).sum()),
        ),
        (
            units.in_money(&format!("No plan this {} costs less than", units.words.good)),
            figure(plan.bound),
        ),
    ];
    if lists.network.allows_closing() {
        rows.push((
            "Sites closed".into(),
            Cell::Count(investments.iter().filter(|made| made.closes).count()),
        ));
    }
    if lists.has_co2 && !lists.run.front.measure.is_co2() {
        let label =
            Units::of(lists.network, Measure { objective: Objective::Co2, ..Measure::default() })
                .delay_label();
        rows.push((label, Cell::Figure(account.co2)));
    }
    let costs = account.parts().signed();
    rows.extend(
        lists
            .parts
            .iter()
            .map(|&part| (units.in_money(CostParts::LABELS[part]), Cell::Figure(costs[part]))),
    );
    rows
}

fn write_summary(
    sheet: &mut Worksheet,
    lists: &Lists<'_>,
    styles: &Styles,
) -> Result<(), XlsxError> {
    let (run, landmarks) = (lists.run, lists.landmarks());
    sheet.write_with_format(
        0,
        0,
        lists.units.words.title,
        &Format::new().set_bold().set_font_size(18),
    )?;
    let advice = [vec![summary::advice(run)], summary::proof(&run.front, &[])].concat().join(" ");
    sheet
        .merge_range(
            1,
            0,
            1,
            3,
            &advice,
            &Format::new().set_text_wrap().set_align(FormatAlign::Top),
        )?
        .set_row_height(1, 66)?;
    write_warnings(sheet, &run.record.warnings)?;
    sheet
        .write_with_format(HEADER, 0, "Option", &styles.heading)?
        .set_column_width(0, 42)?
        .set_column_range_width(1, 3, 19)?;
    let columns: Vec<_> = landmarks.iter().map(|&(_, position)| figures(lists, position)).collect();
    for (((label, _), cells), column) in landmarks.iter().zip(&columns).zip(1..) {
        sheet.write_with_format(HEADER, column, *label, &styles.number_heading)?;
        for (index, (name, cell)) in cells.iter().enumerate() {
            let row = HEADER + 1 + index as u32;
            styles.write(sheet, (row, 0), &name.into(), 0.0)?;
            styles.write(
                sheet,
                (row, column),
                cell,
                size_of(columns.iter().map(|cells| &cells[index].1)),
            )?;
        }
    }
    sheet.insert_chart(
        HEADER + 2 + columns[0].len() as u32,
        0,
        &chart(lists, landmarks.len() as u16),
    )?;
    // Frozen, the warnings would fill the screen.
    let frozen_rows = if run.record.warnings.is_empty() { HEADER + 1 } else { 0 };
    sheet
        .set_freeze_panes(frozen_rows, 0)?
        .set_screen_gridlines(false)
        .set_print_fit_to_pages(1, 1);
    Ok(())
}

/// In the row above the header, as many as a row can hold. The assumptions list them all.
fn write_warnings(sheet: &mut Worksheet, warnings: &[String]) -> Result<(), XlsxError> {
    const MOST_SHOWN: usize = 3;
    const LETTERS_PER_LINE: usize = 95;
    const LINE_HEIGHT: usize = 15;
    if warnings.is_empty() {
        return Ok(());
    }
    let mut lines =
        vec![format!("Check the input: it gave {}.", counted(warnings.len(), "warning"))];
    lines.extend(warnings.iter().take(MOST_SHOWN).map(|warning| printable(warning)));
    lines.extend(
        (warnings.len() > MOST_SHOWN).then(|| "The sheet Assumptions has them all.".into()),
    );
    let height: usize =
        lines.iter().map(|line| line.chars().count().div_ceil(LETTERS_PER_LINE)).sum();
    let format =
        Format::new().set_text_wrap().set_align(FormatAlign::Top).set_background_color(0xFFF4E8);
    sheet.merge_range(HEADER - 1, 0, HEADER - 1, 3, &lines.join("\n"), &format)?;
    sheet.set_row_height(HEADER - 1, (LINE_HEIGHT * height + 4) as f64).map(drop)
}

fn chart(lists: &Lists<'_>, landmarks: u16) -> Chart {
    let plans = &lists.run.front.plans;
    let column = |at: u16| (FRONT, 1, at, plans.len().min(MOST_ROWS) as u32, at);
    let marker = |kind, size, colour| {
        ChartMarker::new()
            .set_type(kind)
            .set_size(size)
            .set_format(
                ChartFormat::new()
                    .set_no_border()
                    .set_solid_fill(ChartSolidFill::new().set_color(colour)),
            )
            .clone()
    };
    let mut chart = Chart::new(ChartType::Scatter);
    chart
        .add_series()
        .set_name("Plans")
        .set_categories(column(3))
        .set_values(column(2))
        .set_marker(&marker(ChartMarkerType::Circle, 4, "#0072B2"));
    if plans.len() > 1 && plans[0].bound.is_some() {
        let mut line = ChartLine::new();
        line.set_color("#8896A4").set_width(1.25).set_dash_type(ChartLineDashType::Dash);
        chart
            .add_series()
            .set_name("Lower bound")
            .set_categories(column(3))
            .set_values(column(4))
            .set_marker(ChartMarker::new().set_none())
            .set_format(&mut line);
    }
    let all = format!("Cheapest, recommended, {}", lists.units.words.best);
    let series =
        chart.add_series().set_name(if landmarks > 1 { all.as_str() } else { "Recommended" });
    series
        .set_categories((SUMMARY, DELAY, 1, DELAY, landmarks))
        .set_values((SUMMARY, COST, 1, COST, landmarks))
        .set_marker(&marker(ChartMarkerType::Diamond, 11, "#D55E00"));
    let least = plans[0].bound.unwrap_or(plans[0].cost());
    let step = libm::exp10(
        libm::log10((plans[plans.len() - 1].cost() - least).max(0.01 * least.abs()).max(1e-9))
            .floor(),
    );
    let format = |size: f64| if size >= 100.0 { "#,##0" } else { "General" };
    chart
        .x_axis()
        .set_name(lists.units.delay_label().as_str())
        .set_num_format(format(plans[0].second()));
    chart
        .y_axis()
        .set_name(lists.units.in_money("Total cost").as_str())
        .set_num_format(format(step * 100.0))
        .set_min((least / step).floor() * step);
    chart.y_axis().set_major_gridlines_line(ChartLine::new().set_color("#E5E9EE"));
    chart.legend().set_position(ChartLegendPosition::Bottom);
    chart.title().set_hidden();
    chart.set_width(680).set_height(380);
    chart
}
