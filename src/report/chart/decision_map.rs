//! `front.svg` with three objectives: cost against delay, with a curve for each of a few caps on CO2
//! (a decision map: Lotov, Bushenkov and Kamenev, 2004).

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::front::{MARK, TODAY};
use super::{Axis, Chart, Drawn, INK, MUTED, Page, SIZE, axes, font, page};
use crate::front::surface::SurfacePoint;
use crate::report::text::short;
use crate::report::view::View;

const LEGEND_WIDTH: u32 = 320;
/// From no cap to the tightest. They differ in lightness too.
pub const CAP_COLOURS: [RGBColor; 5] = [
    RGBColor(37, 52, 148),
    RGBColor(44, 127, 184),
    RGBColor(49, 175, 180),
    RGBColor(112, 191, 96),
    RGBColor(196, 178, 24),
];
/// Plans that cost this share more than the cheapest, and so many times what the featured plan adds,
/// would squash the rest.
const FAR_SHARE: f64 = 0.6;
const FAR_MULTIPLE: f64 = 4.0;

pub fn decision_map_svg(view: &View<'_>) -> std::io::Result<String> {
    let units = &view.units;
    let (families, _) = view.curve.families();
    let caps = view.curve.contour_caps();
    let mut sections: Vec<_> = caps.iter().map(|&cap| view.curve.section(cap, &families)).collect();
    let featured = view.plan().surface_point();
    let cheapest = view.curve.0[0].cost;
    let far =
        cheapest + (FAR_SHARE * cheapest.abs()).max(FAR_MULTIPLE * (featured.cost - cheapest));
    for section in &mut sections {
        let near = section.partition_point(|point| point.cost > far);
        section.drain(..if near < section.len() { near } else { 0 });
    }
    let today = view.run.advice.today.as_ref().and_then(|today| today.curve.0.first());
    let today = today.map(|sample| sample.surface_point());
    let points: Vec<_> =
        sections.iter().flatten().copied().chain([featured]).chain(today).collect();
    let x = Axis::over(units.delay_label(), points.iter().map(|point| point.delay));
    let y = Axis::over(units.in_money("Total cost"), points.iter().map(|point| point.cost));
    let subtitle = "Each curve is the least cost under one cap on CO2. The gap between two is what the cleaner costs.";
    page(&view.heading(), subtitle, |page| {
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        // A tighter cap goes underneath, as it has the same plans wherever it does not bind.
        for (section, colour) in sections.iter().zip(CAP_COLOURS).rev() {
            contour(&mut chart, section, colour, x.range.end)?;
        }
        let mut legend = Legend { page, top: 104 };
        legend.text(&units.co2_label(), &INK)?;
        for (&cap, colour) in caps.iter().zip(CAP_COLOURS) {
            legend.line(
                colour,
                &if cap.is_finite() { format!("At most {}", short(cap)) } else { "No cap".into() },
            )?;
        }
        let name = format!("{}: {}", view.notes(view.featured), view.name(view.featured));
        legend.plan(&chart, (featured, MARK), &name)?;
        today.map_or(Ok(()), |today| legend.plan(&chart, (today, TODAY), "Today's network"))
    })
}

/// Past the cheapest plan under its cap, a curve goes on flat.
fn contour(
    chart: &mut Chart<'_, '_>,
    section: &[SurfacePoint],
    colour: RGBColor,
    end: f64,
) -> Drawn {
    let Some((fastest, cheapest)) = section.first().zip(section.last()) else { return Ok(()) };
    let line: Vec<_> = section.iter().map(|point| (point.delay, point.cost)).collect();
    let flat = vec![(cheapest.delay, cheapest.cost), (end, cheapest.cost)];
    chart.draw_series([
        PathElement::new(flat, colour.stroke_width(1)),
        PathElement::new(line, colour.stroke_width(3)),
    ])?;
    let ends =
        [fastest, cheapest].map(|point| Circle::new((point.delay, point.cost), 4, colour.filled()));
    chart.draw_series(ends).map(drop)
}

/// It is written from the top down.
struct Legend<'a, 'b> {
    page: &'a Page<'b>,
    top: i32,
}

impl Legend<'_, '_> {
    const LEFT: i32 = (SIZE.0 - LEGEND_WIDTH) as i32 + 20;

    fn text(&mut self, text: &str, colour: &RGBColor) -> Drawn {
        let style = font(18, colour).pos(Pos::new(HPos::Left, VPos::Center));
        self.top += 24;
        self.page.draw_text(text, &style, (Self::LEFT + 34, self.top - 24))
    }

    fn line(&mut self, colour: RGBColor, label: &str) -> Drawn {
        self.page.draw(&PathElement::new(
            [(Self::LEFT, self.top), (Self::LEFT + 26, self.top)],
            colour.stroke_width(3),
        ))?;
        self.text(label, &MUTED)
    }

    /// Marks a plan on the chart too.
    fn plan(
        &mut self,
        chart: &Chart<'_, '_>,
        (point, colour): (SurfacePoint, RGBColor),
        name: &str,
    ) -> Drawn {
        self.top += 18;
        for pixel in [chart.backend_coord(&(point.delay, point.cost)), (Self::LEFT + 13, self.top)]
        {
            self.page.draw(&Circle::new(pixel, 9, WHITE.filled()))?;
            self.page.draw(&Circle::new(pixel, 7, colour.filled()))?;
        }
        name.split(": ").try_for_each(|line| self.text(line, &INK))?;
        self.text(&format!("Delay {}, CO2 {}", short(point.delay), short(point.co2)), &MUTED)
    }
}
