//! `front.svg`: cost against delay, with the cheapest, recommended and fastest plans marked, and today.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Axis, Chart, Drawn, INK, MUTED, PALETTE, Page, SIZE, axes, font, page};
use crate::front::{Curve, Sample};
use crate::model::Point;
use crate::report::text::{capitalised, counted, short};
use crate::report::view::View;

const LINE: RGBColor = PALETTE[0];
pub(super) const MARK: RGBColor = PALETTE[1];
pub(super) const TODAY: RGBColor = RGBColor(170, 51, 119);
const BAND: RGBColor = RGBColor(214, 232, 245);
const JUMP: RGBColor = RGBColor(150, 162, 175);

pub fn front_svg(view: &View<'_>) -> std::io::Result<String> {
    let units = &view.units;
    let today = view.run.advice.today.as_ref().map(|today| &today.curve);
    let today = today.filter(|curve| !curve.0.is_empty());
    let floor = if view.is_picked() { Vec::new() } else { view.front.band() };
    let samples = view.curve.0.iter().chain(today.iter().flat_map(|curve| &curve.0));
    let points: Vec<_> = samples.map(Sample::point).chain(floor.iter().copied()).collect();
    let x = Axis::over(units.delay_label(), points.iter().map(|point| point.impact));
    let y = Axis::over(units.in_money("Total cost"), points.iter().map(|point| point.cost));
    let subtitle = match view.curve.0.len() {
        1 => "One plan".into(),
        count => {
            let plans = counted(count, "plan");
            format!("{plans}; none is both cheaper and {} than another", units.words.better)
        }
    };
    page(&view.heading(), &subtitle, |page| {
        let mut chart = axes(page, &x, &y, 36)?;
        let has_band = band(&mut chart, floor, &view.curve)?;
        if let Some(today) = today {
            trace(&mut chart, today, TODAY)?;
            let cheapest = chart.backend_coord(&(today.0[0].impact, today.0[0].cost));
            page.draw(&Circle::new(cheapest, 7, TODAY.filled()))?;
        }
        let (has_curves, has_jumps) = trace(&mut chart, &view.curve, LINE)?;
        marks(page, &chart, view)?;
        legend(page, [today.is_some(), has_curves, has_jumps, has_band])
    })
}

/// Fills the room between a front and the corners of its bound.
fn band(chart: &mut Chart<'_, '_>, mut corners: Vec<Point>, curve: &Curve) -> Drawn<bool> {
    let has_band = !corners.is_empty();
    for pair in curve.0.windows(2) {
        corners.push(pair[0].point());
        corners.extend(
            (!pair[0].blends).then_some(Point { impact: pair[0].impact, cost: pair[1].cost }),
        );
    }
    corners.extend(curve.0.last().map(Sample::point));
    let outline: Vec<_> = corners.iter().map(|corner| (corner.impact, corner.cost)).collect();
    if has_band {
        let edge = PathElement::new(
            outline.clone(),
            BAND.stroke_width(if outline.len() == 2 { 12 } else { 1 }),
        );
        chart.draw_series([edge])?;
        chart.draw_series([Polygon::new(outline, BAND)])?;
    }
    Ok(has_band)
}

/// Draws each design's curve as a line, and each jump to another design as a thin step.
pub(super) fn trace(
    chart: &mut Chart<'_, '_>,
    curve: &Curve,
    colour: RGBColor,
) -> Drawn<(bool, bool)> {
    let pieces = curve.0.split_inclusive(|sample| !sample.blends);
    let pieces: Vec<Vec<_>> = pieces
        .map(|piece| piece.iter().map(|sample| (sample.impact, sample.cost)).collect())
        .collect();
    let step = |pair: &[Vec<(f64, f64)>]| {
        let from = *pair[0].last()?;
        let to = *pair[1].first()?;
        Some(PathElement::new([from, (from.0, to.1), to], JUMP))
    };
    chart.draw_series(pieces.windows(2).filter_map(step))?;
    let curves = pieces.iter().filter(|piece| piece.len() > 1);
    chart.draw_series(
        curves.clone().map(|piece| PathElement::new(piece.clone(), colour.stroke_width(3))),
    )?;
    let radius = if curve.0.len() > 60 { 2 } else { 4 };
    let points = pieces.iter().flatten();
    chart.draw_series(points.map(|&point| Circle::new(point, radius, colour.filled())))?;
    Ok((curves.count() > 0, pieces.len() > 1))
}

/// Each plan that is marked, with what it is and a line about it.
fn marked(view: &View<'_>) -> Vec<(Point, String, String)> {
    let units = &view.units;
    let mark = |position: usize| {
        let point = view.front.plans[position].point;
        let delay = format!("{} {}", capitalised(units.words.noun), short(point.impact));
        let figures = format!("{delay}, plan {}", view.number(position));
        (point, format!("{}: {}", view.notes(position), view.name(position)), figures)
    };
    view.landmark_positions().into_iter().map(mark).collect()
}

fn marks(page: &Page<'_>, chart: &Chart<'_, '_>, view: &View<'_>) -> Drawn {
    for (point, name, figures) in marked(view) {
        let (x, y) = chart.backend_coord(&(point.impact, point.cost));
        page.draw(&Circle::new((x, y), 9, WHITE.filled()))?;
        page.draw(&Circle::new((x, y), 7, MARK.filled()))?;
        // Nothing lies above a front and to its right. At the page's edge a label must go to
        // the left instead, so it is lifted clear of the plans there.
        let is_at_edge = x > SIZE.0 as i32 - 330;
        let mut pixels =
            view.curve.0.iter().map(|plan| chart.backend_coord(&(plan.impact, plan.cost)));
        let ceiling = pixels.find(|&(other, _)| other < x - 220).map_or(y, |(_, top)| top);
        let foot = y;
        let (side, x, y) = match is_at_edge {
            true => (HPos::Right, x + 40, (ceiling - 44).clamp(y - 160, y - 60)),
            false => (HPos::Left, x + 16, y - 30),
        };
        let anchor = Pos::new(side, VPos::Center);
        page.draw_text(&name, &font(20, &INK).pos(anchor), (x, y))?;
        page.draw_text(&figures, &font(17, &MUTED).pos(anchor), (x, y + 19))?;
        if is_at_edge {
            page.draw(&PathElement::new([(x - 40, y + 31), (x - 40, foot - 10)], JUMP))?;
        }
    }
    Ok(())
}

fn legend(page: &Page<'_>, shown: [bool; 4]) -> Drawn {
    let entries = [
        ("Today's network", TODAY.stroke_width(3)),
        ("One design, other routes", LINE.stroke_width(3)),
        ("Jump to the next plan", JUMP.stroke_width(1)),
        ("Room down to the proven bound", BAND.stroke_width(12)),
    ];
    let x = SIZE.0 as i32 - 320;
    let listed = entries.into_iter().zip(shown).filter(|&(_, is_shown)| is_shown);
    for (((label, style), _), y) in listed.zip((108..).step_by(21)) {
        page.draw(&PathElement::new([(x, y), (x + 30, y)], style))?;
        page.draw_text(
            label,
            &font(17, &MUTED).pos(Pos::new(HPos::Left, VPos::Center)),
            (x + 40, y),
        )?;
    }
    Ok(())
}
