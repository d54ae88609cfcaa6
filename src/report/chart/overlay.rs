//! `diff.svg`: several runs' fronts in one chart.

use super::front::trace;
use super::series::{LEGEND_WIDTH, Look, legend};
use super::{Axis, axes, page};
use crate::report::text::Units;
use crate::run::Run;

pub fn overlay_svg(runs: &[(String, Run)], units: &Units) -> std::io::Result<String> {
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
