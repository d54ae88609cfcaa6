//! The workbook's charts, which draw on its cells.

use rust_xlsxwriter::{
    Chart, ChartFormat, ChartLegendPosition, ChartLine, ChartLineDashType, ChartMarker,
    ChartMarkerType, ChartSolidFill, ChartType,
};

use super::lists::{FRONT, TODAY};
use super::overview::{COST, DELAY, NAME};
use super::table::MOST_ROWS;
use crate::report::plot::Plot;
use crate::report::view::View;

/// In pixels.
pub const SWEEP_WIDTH: u32 = 470;
const COLOURS: [&str; 4] = ["#0072B2", "#D55E00", "#009E73", "#CC79A7"];

fn marker(kind: ChartMarkerType, size: u8, colour: &str) -> ChartMarker {
    let mut format = ChartFormat::new();
    format.set_no_border().set_solid_fill(ChartSolidFill::new().set_color(colour));
    ChartMarker::new().set_type(kind).set_size(size).set_format(&mut format).clone()
}

fn number_format(size: f64) -> &'static str {
    if size >= 100.0 { "#,##0" } else { "General" }
}

/// Starts the axis of cost at a round figure under the least, so that differences show.
fn finish(chart: &mut Chart, label: &str, costs: impl Iterator<Item = f64> + Clone) {
    let least = costs.clone().fold(f64::INFINITY, f64::min);
    let range = (costs.fold(least, f64::max) - least).max(0.01 * least.abs()).max(1e-9);
    let step = libm::exp10(libm::log10(range).floor());
    let axis = chart.y_axis().set_name(label).set_num_format(number_format(step * 100.0));
    axis.set_min((least / step).floor() * step);
    axis.set_major_gridlines_line(ChartLine::new().set_color("#E5E9EE"));
    chart.legend().set_position(ChartLegendPosition::Bottom);
    chart.title().set_hidden();
}

pub fn front(view: &View<'_>) -> Chart {
    let plans = &view.curve.0;
    let column = |at: u16| (FRONT, 1, at, plans.len().min(MOST_ROWS) as u32, at);
    let mut chart = Chart::new(ChartType::Scatter);
    let series =
        chart.add_series().set_name("Plans").set_categories(column(3)).set_values(column(2));
    series.set_marker(&marker(ChartMarkerType::Circle, 4, COLOURS[0]));
    let bound =
        view.front.plans[0].bound.filter(|_| view.front.plans.len() > 1 && !view.is_surface());
    if bound.is_some() {
        let mut line = ChartLine::new();
        line.set_color("#8896A4").set_width(1.25).set_dash_type(ChartLineDashType::Dash);
        let series = chart.add_series().set_name("Lower bound").set_categories(column(3));
        series
            .set_values(column(4))
            .set_marker(ChartMarker::new().set_none())
            .set_format(&mut line);
    }
    let todays = view.run.advice.today.as_ref().map_or(&[][..], |today| &today.curve.0);
    if !todays.is_empty() {
        let column = |at: u16| (TODAY, 1, at, todays.len() as u32, at);
        let series =
            chart.add_series().set_name("Today").set_categories(column(1)).set_values(column(0));
        series.set_marker(&marker(ChartMarkerType::Square, 5, "#AA3377"));
    }
    let labels: Vec<_> = view.landmarks().into_iter().map(|landmark| landmark.0).collect();
    let last = labels.len() as u16;
    let series = chart.add_series().set_name(labels.join(", ").as_str());
    series.set_categories((NAME, DELAY, 1, DELAY, last)).set_values((NAME, COST, 1, COST, last));
    series.set_marker(&marker(ChartMarkerType::Diamond, 11, COLOURS[1]));

    let delays = chart.x_axis().set_name(view.units.delay_label().as_str());
    delays.set_num_format(number_format(plans[0].impact));
    let costs = plans.iter().chain(todays).map(|plan| plan.cost).chain(bound);
    finish(&mut chart, &view.units.in_money("Total cost"), costs);
    chart.set_width(780).set_height(380);
    chart
}

/// Its figures stand under a header row: the values in the first column, and each series in one more.
pub fn sweep(plot: &Plot, sheet: &str, header: u32) -> Chart {
    let column = |at: u16| (sheet, header + 1, at, header + plot.values.len() as u32, at);
    let mut chart = Chart::new(ChartType::ScatterStraightWithMarkers);
    for ((_, colour), at) in plot.series.iter().zip(COLOURS).zip(1..) {
        let series = chart.add_series().set_name((sheet, header, at));
        series.set_categories(column(0)).set_values(column(at));
        series.set_format(ChartLine::new().set_color(colour).set_width(2.0));
        series.set_marker(&marker(ChartMarkerType::Circle, 6, colour));
    }
    let axis = chart.x_axis().set_name((sheet, header, 0));
    if let [first, .., last] = plot.values[..] {
        axis.set_min(first).set_max(last);
    }
    finish(&mut chart, &plot.title, plot.series.iter().flat_map(|own| &own.1).flatten().copied());
    chart.set_width(SWEEP_WIDTH - 10).set_height(320);
    chart
}
