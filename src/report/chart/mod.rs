//! SVG charts. This file holds the look that they share.

mod decision_map;
mod front;
mod labels;
mod map;
mod overlay;
mod sankey;
mod series;
mod study;
mod sweep;

use std::ops::Range;

pub use decision_map::{CAP_COLOURS, decision_map_svg};
pub use front::front_svg;
pub use map::map_svg;
pub use overlay::overlay_svg;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
pub use sankey::sankey_svg;
pub use study::{STUDY_CHARTS, study_svg};
pub use sweep::{abatement_svg, sweep_svg};

use super::text::{magnitude, printable, significant};

const SIZE: (u32, u32) = (1120, 630);
const TITLE_HEIGHT: u32 = 76;
const FONT: &str = "Helvetica, Arial, sans-serif";
const INK: RGBColor = RGBColor(31, 41, 51);
const MUTED: RGBColor = RGBColor(90, 102, 115);
const GRID: RGBColor = RGBColor(229, 233, 238);
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(60, 60, 60),
];

type Page<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

fn font(size: u32, colour: &RGBColor) -> TextStyle<'static> {
    (FONT, size).into_font().color(colour)
}

/// A slide-shaped page with a title and a line below it.
fn page(
    title: &str,
    subtitle: &str,
    draw: impl FnOnce(&Page<'_>) -> Drawn,
) -> std::io::Result<String> {
    sized_page(SIZE, title, subtitle, draw)
}

/// A page whose title is empty, without the room that was kept for it.
fn cropped(svg: &str) -> String {
    let (width, height) = SIZE;
    let size = |top: u32| {
        let height = height - top;
        format!(r#"width="{width}" height="{height}" viewBox="0 {top} {width} {height}""#)
    };
    svg.replacen(&size(0), &size(TITLE_HEIGHT), 1)
}

fn sized_page(
    size: (u32, u32),
    title: &str,
    subtitle: &str,
    draw: impl FnOnce(&Page<'_>) -> Drawn,
) -> std::io::Result<String> {
    let mut svg = String::new();
    let drawn = (|| {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        // A long title, as with several what-ifs, gets smaller letters.
        let letters = (2 * size.0 / title.chars().count().max(1) as u32).clamp(12, 30);
        page.draw_text(&printable(title), &font(letters, &INK), (28, 22))?;
        page.draw_text(&printable(subtitle), &font(19, &MUTED), (28, 56))?;
        draw(&page)?;
        page.present()
    })();
    drawn.map_err(std::io::Error::other)?;
    Ok(svg)
}

struct Axis {
    label: String,
    range: Range<f64>,
    /// Only whole numbers get a label.
    is_whole: bool,
}

impl Axis {
    /// An axis over some values, with a little room at both ends.
    fn over(label: String, values: impl IntoIterator<Item = f64>) -> Self {
        let ends = (f64::INFINITY, f64::NEG_INFINITY);
        let finite = values.into_iter().filter(|value| value.is_finite());
        let (least, most) =
            finite.fold(ends, |(least, most), value| (least.min(value), most.max(value)));
        let (least, most) = if least > most { (0.0, 1.0) } else { (least, most) };
        let size = least.abs().max(most.abs());
        let room = match most - least {
            span if span > 1e-7 * size => 0.07 * span,
            _ if size > 0.0 => 0.05 * size,
            _ => 1.0,
        };
        // A sliver below zero keeps a mark at zero off the axis line, yet earns no tick.
        let low = if least >= 0.0 { (least - room).max(-0.15 * room) } else { least - room };
        Self { label: printable(&label), range: low..most + room, is_whole: false }
    }

    /// All ticks of an axis share one suffix, such as `12.5 M`.
    fn tick(&self, value: f64) -> String {
        if self.is_whole && (value - value.round()).abs() > 1e-9 {
            return String::new();
        }
        let (divisor, suffix) = magnitude(self.range.start.abs().max(self.range.end.abs()));
        if value.abs() < 1e-9 * (self.range.end - self.range.start) {
            return "0".into();
        }
        format!("{}{suffix}", significant(value / divisor, 9))
    }
}

/// Draws the grid and the axes. `right` is the margin kept free for a legend.
fn axes<'a, 'b>(page: &'a Page<'b>, x: &Axis, y: &Axis, right: u32) -> Drawn<Chart<'a, 'b>> {
    let mut chart = ChartBuilder::on(page)
        .margin(20)
        .margin_top(92)
        .margin_right(right)
        .x_label_area_size(56)
        .y_label_area_size(96)
        .build_cartesian_2d(x.range.clone(), y.range.clone())?;
    chart
        .configure_mesh()
        .x_labels(9)
        .y_labels(8)
        .max_light_lines(0)
        .bold_line_style(GRID)
        .axis_style(MUTED)
        .label_style(font(18, &MUTED))
        .axis_desc_style(font(20, &INK))
        .x_desc(&x.label)
        .y_desc(&y.label)
        .x_label_formatter(&|&value| x.tick(value))
        .y_label_formatter(&|&value| y.tick(value))
        .draw()?;
    Ok(chart)
}
