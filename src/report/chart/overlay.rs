//! `diff.svg`: several runs' fronts in one chart.

use plotters::prelude::*;

use super::front::trace;
use super::series::{LEGEND_WIDTH, Look, legend};
use super::{Axis, axes, page};
use crate::report::text::{Units, short};
use crate::run::Run;

pub fn overlay_svg(runs: &[(String, Run)], units: &Units) -> std::io::Result<String> {
    if runs[0].1.front.measure.is_surface() {
        return sections_svg(runs, units);
    }
    let plans = || runs.iter().flat_map(|(_, run)| &run.front.plans);
    let x = Axis::over(units.delay_label(), plans().map(|plan| plan.impact()));
    let y = Axis::over(units.in_money("Total cost"), plans().map(|plan| plan.cost()));
    let title = format!("Cost at equal {}", units.words.noun);
    let subtitle = format!("The lower a front, the less it costs to be as {}", units.words.good);
    page(&title, &subtitle, |page| {
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (index, (_, run)) in runs.iter().enumerate() {
            trace(&mut chart, &run.front.curve(&run.instance.network), Look(index).colour())?;
            Look(index).mark_all(page, &chart, run.front.points().into_iter())?;
        }
        legend(page, runs.iter().map(|(name, _)| name.clone()))
    })
}

/// Each surface with no cap on CO2, and under that of the first run's recommended plan.
fn sections_svg(runs: &[(String, Run)], units: &Units) -> std::io::Result<String> {
    let cap = runs[0].1.knee().co2();
    let sections = |(_, run): &(String, Run)| {
        let curve = run.front.curve(&run.instance.network);
        let (families, _) = curve.families();
        [f64::INFINITY, cap].map(|cap| curve.section(cap, &families))
    };
    let sections: Vec<_> = runs.iter().map(sections).collect();
    let points = || sections.iter().flatten().flatten();
    let x = Axis::over(units.delay_label(), points().map(|point| point.delay));
    let y = Axis::over(units.in_money("Total cost"), points().map(|point| point.cost));
    let subtitle = format!(
        "Thick: no cap on CO2. Thin: at most {} {}, as in the first run's recommended plan",
        short(cap),
        units.co2
    );
    page("Cost at equal delay and CO2", &subtitle, |page| {
        let mut chart = axes(page, &x, &y, LEGEND_WIDTH)?;
        for (own, look) in sections.iter().zip((0..).map(Look)) {
            for (section, width) in own.iter().zip([4, 1]) {
                let line: Vec<_> = section.iter().map(|point| (point.delay, point.cost)).collect();
                chart.draw_series([PathElement::new(
                    line.clone(),
                    look.colour().stroke_width(width),
                )])?;
                look.mark_some(page, &chart, line.into_iter())?;
            }
        }
        legend(page, runs.iter().map(|(name, _)| name.clone()))
    })
}
