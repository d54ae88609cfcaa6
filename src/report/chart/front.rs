//! `front.svg`: cost against delay, with the cheapest, knee and fastest plans marked.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Axis, Chart, Drawn, INK, MUTED, PALETTE, Page, SIZE, axes, font, page};
use crate::front::Front;
use crate::model::{Network, Point};
use crate::report::text::{Units, counted, short};
use crate::report::tradeoffs::landmarks;

const LINE: RGBColor = PALETTE[0];
const MARK: RGBColor = PALETTE[1];
const BAND: RGBColor = RGBColor(214, 232, 245);
const JUMP: RGBColor = RGBColor(150, 162, 175);

pub fn front_svg(network: &Network, front: &Front) -> std::io::Result<String> {
    let units = Units::of(network, front.measure);
    let costs = front.points().into_iter().chain(front.band()).map(|point| point.cost);
    let x = Axis::over(units.delay_label(), front.plans.iter().map(|plan| plan.second()));
    let y = Axis::over(units.in_money("Total cost"), costs);
    let subtitle = match front.plans.len() {
        1 => "One plan".into(),
        count => {
            format!(
                "{}; none is both cheaper and {} than another",
                counted(count, "plan"),
                units.words.better
            )
        }
    };
    page(units.words.title, &subtitle, |page| {
        let mut chart = axes(page, &x, &y, 36)?;
        let has_band = band(&mut chart, network, front)?;
        let (has_curves, has_jumps) = trace(&mut chart, network, front, LINE)?;
        marks(page, &chart, front, &units)?;
        legend(page, [has_curves, has_jumps, has_band])
    })
}

fn band(chart: &mut Chart<'_, '_>, network: &Network, front: &Front) -> Drawn<bool> {
    let mut corners = front.band();
    let has_band = !corners.is_empty();
    for (position, pair) in front.points().windows(2).enumerate() {
        let step = Point { delay: pair[0].delay, cost: pair[1].cost };
        corners.push(pair[0]);
        corners.extend((!front.blends_with_next(network, position)).then_some(step));
    }
    corners.push(front.plans[front.fastest()].point);
    let outline: Vec<_> = corners.iter().map(|corner| (corner.delay, corner.cost)).collect();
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
    network: &Network,
    front: &Front,
    colour: RGBColor,
) -> Drawn<(bool, bool)> {
    let mut pieces: Vec<Vec<(f64, f64)>> = vec![Vec::new()];
    for (position, plan) in front.plans.iter().enumerate() {
        pieces.last_mut().into_iter().for_each(|piece| piece.push((plan.second(), plan.cost())));
        if !front.blends_with_next(network, position) && position < front.fastest() {
            pieces.push(Vec::new());
        }
    }
    let step = |pair: &[Vec<(f64, f64)>]| {
        let (from, to) = (*pair[0].last()?, *pair[1].first()?);
        Some(PathElement::new([from, (from.0, to.1), to], JUMP))
    };
    chart.draw_series(pieces.windows(2).filter_map(step))?;
    let curves = pieces.iter().filter(|piece| piece.len() > 1);
    chart.draw_series(
        curves.clone().map(|piece| PathElement::new(piece.clone(), colour.stroke_width(3))),
    )?;
    let radius = if front.plans.len() > 60 { 2 } else { 4 };
    let points = pieces.iter().flatten();
    chart.draw_series(points.map(|&point| Circle::new(point, radius, colour.filled())))?;
    Ok((curves.count() > 0, pieces.len() > 1))
}

fn marks(page: &Page<'_>, chart: &Chart<'_, '_>, front: &Front, units: &Units) -> Drawn {
    let mut positions = vec![0, front.knee(), front.fastest()];
    positions.dedup();
    for position in positions {
        let plan = &front.plans[position];
        let (x, y) = chart.backend_coord(&(plan.second(), plan.cost()));
        page.draw(&Circle::new((x, y), 9, WHITE.filled()))?;
        page.draw(&Circle::new((x, y), 7, MARK.filled()))?;
        // Nothing lies above a front and to its right. At the page's edge a label must go to
        // the left instead, so it is lifted clear of the plans there.
        let is_at_edge = x > SIZE.0 as i32 - 330;
        let mut pixels =
            front.plans.iter().map(|plan| chart.backend_coord(&(plan.second(), plan.cost())));
        let ceiling = pixels.find(|&(other, _)| other < x - 220).map_or(y, |(_, top)| top);
        let foot = y;
        let (side, x, y) = match is_at_edge {
            true => (HPos::Right, x + 40, (ceiling - 44).clamp(y - 160, y - 60)),
            false => (HPos::Left, x + 16, y - 30),
        };
        let anchor = Pos::new(side, VPos::Center);
        let mut name = format!("{} (plan {})", landmarks(front, position).join(", "), position + 1);
        name[..1].make_ascii_uppercase();
        let figures =
            format!("{}, {} {}", units.money(plan.cost()), units.words.noun, short(plan.second()));
        page.draw_text(&name, &font(20, &INK).pos(anchor), (x, y))?;
        page.draw_text(&figures, &font(17, &MUTED).pos(anchor), (x, y + 19))?;
        if is_at_edge {
            page.draw(&PathElement::new([(x - 40, y + 31), (x - 40, foot - 10)], JUMP))?;
        }
    }
    Ok(())
}

fn legend(page: &Page<'_>, shown: [bool; 3]) -> Drawn {
    let entries = [
        ("One design, other routes", LINE.stroke_width(3)),
        ("Jump to the next plan", JUMP.stroke_width(1)),
        ("Room down to the proven bound", BAND.stroke_width(12)),
    ];
    let x = SIZE.0 as i32 - 310;
    let listed = entries.into_iter().zip(shown).filter(|&(_, is_shown)| is_shown);
    for (((label, style), _), y) in listed.zip((28..).step_by(21)) {
        page.draw(&PathElement::new([(x, y), (x + 30, y)], style))?;
        page.draw_text(
            label,
            &font(17, &MUTED).pos(Pos::new(HPos::Left, VPos::Center)),
            (x + 40, y),
        )?;
    }
    Ok(())
}
